//! The match rules, spelled out as slowly and plainly as possible. It shares no code with the library.

use crate::{Automaton, Flags, Match, Options};
use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, HirKind};
use std::cell::LazyCell;
use std::cmp::Reverse;
use std::ops::Range;
use std::sync::LazyLock;
use unicode_normalization::UnicodeNormalization;

#[derive(Clone, Debug)]
pub struct Naive {
    pub flags: Flags,
    pub ignored: String,
    /// An empty pattern stands for one that was removed.
    pub patterns: Vec<Vec<u8>>,
    /// The patterns past its end have none.
    pub options: Vec<Own>,
}

/// The options of one pattern.
#[derive(Clone, Debug, Default)]
pub struct Own {
    pub flags: Flags,
    pub min_start: u64,
    pub max_end: Option<u64>,
    pub mask: Option<Vec<u8>>,
    pub label: Option<Vec<u8>>,
}

/// The value that tests insert pattern number `pattern` with. The saved fixtures hold it too.
pub fn value_of(pattern: usize) -> u32 {
    !(pattern as u32)
}

/// A character, or None for an invalid byte, and the part of the text that it stands for.
type Placed = (Option<char>, Range<usize>);

fn characters(text: &[u8]) -> Vec<Placed> {
    let mut all = Vec::new();
    let mut at = 0;
    for part in text.utf8_chunks() {
        for character in part.valid().chars().map(Some).chain(part.invalid().iter().map(|_| None)) {
            let len = character.map_or(1, char::len_utf8);
            all.push((character, at..at + len));
            at += len;
        }
    }
    all
}

fn class(pattern: &str) -> ClassUnicode {
    match regex_syntax::parse(pattern).unwrap().into_kind() {
        HirKind::Class(Class::Unicode(class)) => class,
        other => panic!("{other:?} is no class"),
    }
}

/// Defines a test for each class of characters.
macro_rules! classes {
    ($($name:ident: $pattern:expr,)*) => {$(
        fn $name(character: char) -> bool {
            static CLASS: LazyLock<ClassUnicode> = LazyLock::new(|| class($pattern));
            let ranges = CLASS.ranges();
            ranges
                .get(ranges.partition_point(|range| range.end() < character))
                .is_some_and(|range| range.start() <= character)
        }
    )*};
}

classes! {
    is_word: r"[\p{Letter}\p{Mark}\p{Decimal_Number}_]",
    is_unspaced: r"(?x)[\p{Han}\p{Hiragana}\p{Katakana}\p{Thai}\p{Lao}\p{Khmer}\p{Myanmar}
        \u3006\u3031-\u3035\u303c-\u303f\u3099-\u309c\u30a0\u30fc\u3190-\u319f\u31c0-\u31e5
        \u3220-\u3247\u3280-\u32b0\u32c0-\u32cb\u32ff\u3358-\u3370\u337b-\u337f\u33e0-\u33fe
        \uff70\uff9e\uff9f\u{1d360}-\u{1d371}\u{1f250}\u{1f251}]",
    is_mark: r"\p{Mark}",
    is_space: r"\p{White_Space}",
    has_case: r"[\p{Cased_Letter}[\p{Letter}&&[\p{Lowercase}\p{Uppercase}]]]",
    is_attached: r"[\p{Mark}\p{Join_Control}\u00ad]",
    goes_on_with_unit: r"[\p{Mark}\uff9e\uff9f[\p{Hangul}&&[\p{gcb=V}\p{gcb=T}]]]",
    is_invisible: r"\p{Default_Ignorable_Code_Point}",
    is_accent: r"(?x)[\u0300-\u036f[\p{Nonspacing_Mark}&&
        [\u0590-\u06ff\u0870-\u08ff\ufb1e\u{102e0}\u{10ec0}-\u{10eff}]]]",
}

pub fn first_case(character: char) -> char {
    if character.is_ascii() {
        return character.to_ascii_uppercase();
    }
    let mut cases = ClassUnicode::new([ClassUnicodeRange::new(character, character)]);
    cases.case_fold_simple();
    cases.ranges()[0].start()
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Other,
    Word,
    Unspaced,
}

/// Each character of a text with its kind, by the offset where it starts and where it ends.
struct Neighbours {
    after: Vec<(Option<char>, Kind)>,
    before: Vec<(Option<char>, Kind)>,
}

impl Neighbours {
    fn new(text: &[u8]) -> Self {
        let nothing = vec![(None, Kind::Other); text.len() + 1];
        let (mut after, mut before) = (nothing.clone(), nothing);
        let mut kind = Kind::Other;
        for (character, place) in characters(text) {
            kind = match character {
                Some(character) if is_attached(character) && place.start > 0 => kind,
                Some(character) if is_unspaced(character) => Kind::Unspaced,
                Some(character) if is_word(character) => Kind::Word,
                _ => Kind::Other,
            };
            (after[place.start], before[place.end]) = ((character, kind), (character, kind));
        }
        Self { after, before }
    }

    fn is_whole_word(&self, start: usize, end: usize, drops: impl Fn(char) -> bool) -> bool {
        let is_edge = |inside, outside| outside != Kind::Word || inside == Kind::Unspaced;
        let cuts_mark =
            |left, right: Option<char>| left != Kind::Other && right.is_some_and(is_mark);
        let (outside, (first, inside)) = (self.before[start].1, self.after[start]);
        if !is_edge(inside, outside) || cuts_mark(outside, first) {
            return false;
        }
        let (inside, mut next) = (self.before[end].1, end);
        while let (Some(character), Kind::Word | Kind::Unspaced) = self.after[next]
            && is_attached(character)
            && drops(character)
        {
            next += character.len_utf8();
        }
        is_edge(inside, self.after[next].1) && !cuts_mark(inside, self.after[next].0)
    }
}

fn first_character(text: &[u8]) -> Option<char> {
    text[..text.len().min(4)].utf8_chunks().next()?.valid().chars().next()
}

/// Whether `text` ends with a letter that has case, and any number of marks.
fn ends_with_letter(mut text: &[u8]) -> bool {
    while let Some((Some(last), _)) = characters(&text[text.len().saturating_sub(4)..]).pop() {
        if !is_mark(last) {
            return has_case(last);
        }
        text = &text[..text.len() - last.len_utf8()];
    }
    false
}

fn is_host(text: &[u8], start: usize, end: usize) -> bool {
    let (before, found, after) = (&text[..start], &text[start..end], &text[end..]);
    let is_name = |it: char| it.is_ascii_digit() || "-_".contains(it) || has_case(it);
    let begins_inside = ends_with_letter(before)
        || before.last().is_some_and(|&byte| byte.is_ascii() && is_name(byte.into()));
    let name_goes_on = first_character(after.strip_prefix(b".").unwrap_or(after))
        .is_some_and(is_name)
        || first_character(after).is_some_and(is_mark) && ends_with_letter(&text[..end]);
    let address_goes_on = matches!(after, [b':', next, ..] if next.is_ascii_hexdigit())
        && found.iter().filter(|&&byte| byte == b':').count() >= 2;
    (!begins_inside || found[0] == b'.') && !name_goes_on && !address_goes_on
}

/// Makes one space of each run of white space, and one unit of all the units that the run touches.
fn join_spaces(pieces: Vec<Placed>) -> Vec<Placed> {
    let mut joined: Vec<Placed> = Vec::new();
    for (piece, mut unit) in pieces {
        let piece = piece.map(|piece| if is_space(piece) { ' ' } else { piece });
        let Some((last, last_unit)) = joined.last().cloned() else {
            joined.push((piece, unit));
            continue;
        };
        let goes_on = (last, piece) == (Some(' '), Some(' '));
        if goes_on || last_unit.end == unit.end {
            unit.start = last_unit.start;
            let same = joined.iter_mut().rev().take_while(|earlier| earlier.1 == last_unit);
            same.for_each(|earlier| earlier.1.end = unit.end);
        }
        joined.extend((!goes_on).then_some((piece, unit)));
    }
    joined
}

/// Whether `text[start..end]` has the edges that `flags` ask for, but for those of words.
fn has_edges(text: &[u8], start: usize, end: usize, flags: Flags) -> bool {
    let (before, after) = (&text[..start], &text[end..]);
    let is_line = matches!(before, [] | [.., b'\n'])
        && matches!(after, [] | [b'\n', ..] | [b'\r', b'\n', ..]);
    [
        (Flags::AT_START, before.is_empty()),
        (Flags::AT_END, after.is_empty()),
        (Flags::WHOLE_LINES, is_line),
        (Flags::WHOLE_HOSTS, flags.contains(Flags::WHOLE_HOSTS) && is_host(text, start, end)),
    ]
    .into_iter()
    .all(|(flag, holds)| holds || !flags.contains(flag))
}

impl Naive {
    pub fn new(flags: Flags, ignored: &str, patterns: Vec<Vec<u8>>) -> Self {
        Self { flags, ignored: ignored.into(), patterns, options: Vec::new() }
    }

    pub fn options_of(&self, pattern: usize) -> Options<'_> {
        let mut options = Options::default();
        if let Some(own) = self.options.get(pattern) {
            (options.flags, options.min_start, options.max_end) =
                (own.flags, own.min_start, own.max_end);
            (options.mask, options.label) = (own.mask.as_deref(), own.label.as_deref());
        }
        options
    }

    /// Gives the same patterns to an empty `automaton`, and builds it.
    pub fn build(&self, mut automaton: Automaton) -> Automaton {
        automaton.ignore(&self.ignored).unwrap();
        for (number, pattern) in self.patterns.iter().enumerate() {
            if pattern.is_empty() {
                automaton.insert("removed", value_of(number)).unwrap();
                automaton.remove(number as u32).unwrap();
            } else {
                automaton.insert_with(pattern, value_of(number), &self.options_of(number)).unwrap();
            }
        }
        automaton.build().unwrap();
        automaton
    }

    fn decomposes(&self) -> bool {
        self.flags.contains(Flags::NORMALIZE) || self.flags.contains(Flags::IGNORE_ACCENTS)
    }

    pub fn needs_utf8(&self) -> bool {
        self.decomposes()
            || self.flags.contains(Flags::FOLD_UNICODE)
            || self.flags.contains(Flags::ANY_SPACE)
            || !self.ignored.is_empty()
    }

    fn drops(&self, character: char) -> bool {
        self.ignored.chars().any(|ignored| ignored == character)
            || (self.decomposes() && is_invisible(character))
            || (self.flags.contains(Flags::IGNORE_ACCENTS) && is_accent(character))
    }

    /// What is compared, each piece with the place of its whole unit.
    pub fn pieces(&self, text: &[u8]) -> Vec<Placed> {
        let mut pieces = if self.decomposes() {
            self.decomposed(text)
        } else if self.needs_utf8() {
            characters(text)
        } else {
            (0..).zip(text).map(|(at, &byte)| (Some(char::from(byte)), at..at + 1)).collect()
        };
        pieces.retain(|(piece, _)| !piece.is_some_and(|piece| self.drops(piece)));
        if self.flags.contains(Flags::ANY_SPACE) {
            pieces = join_spaces(pieces);
        }
        if self.flags.contains(Flags::FOLD_UNICODE) {
            let mut folded = Vec::new();
            for (piece, unit) in pieces {
                match piece.map(first_case) {
                    Some('ß') if self.decomposes() => folded.extend(vec![(Some('S'), unit); 2]),
                    other => folded.push((other, unit)),
                }
            }
            return folded;
        }
        pieces
    }

    fn decomposed(&self, text: &[u8]) -> Vec<Placed> {
        let mut units: Vec<(Option<String>, Range<usize>)> = Vec::new();
        let goes_on = |&character: &char| goes_on_with_unit(character);
        for (character, place) in characters(text) {
            match (units.last_mut(), character.filter(goes_on)) {
                (Some((Some(unit), whole)), Some(character))
                    if unit.chars().filter(goes_on).count() < 30 =>
                {
                    unit.push(character);
                    whole.end = place.end;
                }
                _ => units.push((character.map(String::from), place)),
            }
        }
        let mut pieces = Vec::new();
        for (unit, place) in units {
            let Some(unit) = unit else {
                pieces.push((None, place));
                continue;
            };
            let kept = unit.chars().filter(|&character| !self.ignored.contains(character));
            // Dropping a character may bring two marks together, so they are sorted again.
            let parts = kept.nfkd().filter(|&part| !self.drops(part)).nfkd();
            pieces.extend(parts.map(|part| (Some(part), place.clone())));
        }
        pieces
    }

    pub fn is_exception(&self, pattern: u32) -> bool {
        self.options_of(pattern as usize).flags.contains(Flags::EXCEPTION)
    }

    fn overlapping(&self, text: &[u8]) -> Vec<Match> {
        let (exceptions, mut found): (Vec<_>, Vec<_>) =
            self.occurrences(text).into_iter().partition(|it| self.is_exception(it.pattern));
        // For each offset, the furthest end of an exception that starts there or sooner.
        let mut covered_until = vec![0; text.len() + 1];
        exceptions.iter().for_each(|it| covered_until[it.start as usize] = it.end);
        (1..=text.len())
            .for_each(|at| covered_until[at] = covered_until[at].max(covered_until[at - 1]));
        found.retain(|it| covered_until[it.start as usize] < it.end);
        found
    }

    /// The matches of all patterns, exceptions too, in order.
    fn occurrences(&self, text: &[u8]) -> Vec<Match> {
        let (pieces, neighbours) = (self.pieces(text), LazyCell::new(|| Neighbours::new(text)));
        let begins_unit =
            |at: usize| at == 0 || at == pieces.len() || pieces[at - 1].1 != pieces[at].1;
        let mut found = Vec::new();
        for (pattern, bytes) in
            self.patterns.iter().enumerate().filter(|(_, bytes)| !bytes.is_empty())
        {
            let (key, options) = (self.pieces(bytes), self.options_of(pattern));
            let flags = self.flags | options.flags;
            let folds = flags.contains(Flags::FOLD_ASCII);
            let agree = |place: usize, seen: Option<char>| match (
                seen,
                key[place].0,
                options.mask.map_or(0xff, |mask| mask[place]),
            ) {
                (Some(seen), Some(wanted), 0xff) if folds => seen.eq_ignore_ascii_case(&wanted),
                (Some(seen), Some(wanted), bits @ ..0xff) => {
                    seen as u8 & bits == wanted as u8 & bits
                }
                (seen, wanted, _) => seen == wanted,
            };
            for (at, run) in pieces.windows(key.len()).enumerate() {
                let (start, end) = (run[0].1.start, run[key.len() - 1].1.end);
                if run.iter().enumerate().all(|(place, seen)| agree(place, seen.0))
                    && start as u64 >= options.min_start
                    && options.max_end.is_none_or(|most| end as u64 <= most)
                    && begins_unit(at)
                    && begins_unit(at + key.len())
                    && has_edges(text, start, end, flags)
                    && (!flags.contains(Flags::WHOLE_WORDS)
                        || neighbours.is_whole_word(start, end, |character| self.drops(character)))
                {
                    let (start, end, value) = (start as u64, end as u64, value_of(pattern));
                    found.push(Match { start, end, pattern: pattern as u32, value });
                }
            }
        }
        found.sort_by_key(|found| (found.end, found.start, found.pattern));
        found
    }

    fn leftmost(&self, text: &[u8]) -> Vec<Match> {
        let mut found = self.overlapping(text);
        let longest = !self.flags.contains(Flags::LEFTMOST_FIRST);
        found.sort_by_key(|found| {
            (found.start, longest.then_some(Reverse(found.end)), found.pattern)
        });
        let mut free = 0;
        found.retain(|found| {
            let wins = found.start >= free;
            free = if wins { found.end } else { free };
            wins
        });
        found
    }

    pub fn matches(&self, text: &[u8]) -> Vec<Match> {
        let leftmost = self.flags.contains(Flags::LEFTMOST_LONGEST)
            || self.flags.contains(Flags::LEFTMOST_FIRST);
        if leftmost { self.leftmost(text) } else { self.overlapping(text) }
    }

    pub fn replace(&self, text: &[u8], replacements: &[Vec<u8>]) -> Vec<u8> {
        let (mut new, mut at) = (Vec::new(), 0);
        for found in self.leftmost(text) {
            new.extend(&text[at..found.start as usize]);
            new.extend(&replacements[found.pattern as usize]);
            at = found.end as usize;
        }
        [&new, &text[at..]].concat()
    }

    pub fn mask(&self, text: &[u8], mask: &str) -> Vec<u8> {
        let mut marked: Vec<_> = text.iter().map(|&byte| (byte, false)).collect();
        for found in self.matches(text) {
            marked[found.start as usize..found.end as usize]
                .iter_mut()
                .for_each(|byte| byte.1 = true);
        }
        let runs = marked.chunk_by(|a, b| a.1 == b.1).map(|run| {
            let bytes: Vec<u8> = run.iter().map(|byte| byte.0).collect();
            if run[0].1 { mask.repeat(characters(&bytes).len()).into_bytes() } else { bytes }
        });
        runs.flatten().collect()
    }
}
