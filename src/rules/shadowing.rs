//! When an earlier key that begins a later one always beats it, in the leftmost-first mode.
//! Leaving the later one out keeps a nest of patterns from slowing the search.

use super::Rules;
use super::unicode::{Class, Kind};
use super::utf8::decode;
use crate::flags::Flags;

/// Which rests of a longer key prove that its beginning passes the tests of a match's end.
#[derive(Clone, Copy)]
pub enum Shadowing {
    Any,
    /// One that begins with a character which ends any word.
    PartingWords,
    OnlyEmpty,
}

impl Shadowing {
    pub fn under(rules: &Rules) -> Option<Self> {
        // With such a character ignored, a word may go on in the text where it ends in the key.
        let joins = |ignored| Class::of(ignored).kind() == Kind::Word;
        rules.flags.contains(Flags::LEFTMOST_FIRST).then(|| match rules.flags.end_tests() {
            Flags::NONE => Self::Any,
            Flags::WHOLE_WORDS if !rules.ignored().any(joins) => Self::PartingWords,
            _ => Self::OnlyEmpty,
        })
    }

    /// Whether the first `len` bytes of `key` are a match wherever all of it is.
    pub fn shadows(self, key: &[u8], len: usize) -> bool {
        match (self, decode(&key[len..])) {
            (Self::Any, _) => true,
            (Self::PartingWords, Some((next, _))) => parts_words(next),
            _ => len == key.len(),
        }
    }
}

fn parts_words(next: char) -> bool {
    Class::of(next).kind() != Kind::Word && !Class::of(next).attaches()
}

#[test]
fn folding_never_changes_whether_a_character_parts_words() {
    let changed = |&one: &char| parts_words(one) != parts_words(super::unicode::fold(one));
    assert_eq!(('\0'..=char::MAX).find(changed), None);
}
