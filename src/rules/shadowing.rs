//! When an earlier key that begins a later one always beats it, in the leftmost-first mode.
//! Leaving the later one out keeps a nest of patterns from slowing the search.

use super::Rules;
use super::unicode::{Kind, decode};
use crate::flags::Flags;

#[derive(Clone, Copy)]
pub struct Shadowing {
    whole_words: bool,
    /// Then a word may go on in the text where it ends in the key.
    ignores_word_characters: bool,
}

impl Shadowing {
    pub fn under(rules: &Rules) -> Option<Self> {
        let whole_words = rules.flags.whole_words();
        rules.flags.contains(Flags::LEFTMOST_FIRST).then(|| Self {
            whole_words,
            ignores_word_characters: whole_words
                && rules.ignored().any(|ignored| Kind::of(ignored) == Kind::Word),
        })
    }

    /// Whether the first `len` bytes of `key` are a match wherever all of it is.
    pub fn shadows(self, key: &[u8], len: usize) -> bool {
        let (prefix, rest) = key.split_at(len);
        !self.whole_words
            || rest.is_empty()
            || Kind::of_last(prefix) == Kind::Unspaced
            || !self.ignores_word_characters
                && decode(rest).is_some_and(|(next, _)| Kind::of(next) != Kind::Word)
    }
}

#[test]
fn folding_keeps_the_kind_of_a_character() {
    let changed =
        |&character: &char| Kind::of(character) != Kind::of(super::unicode::fold(character));
    assert_eq!(('\0'..=char::MAX).find(changed), None);
}
