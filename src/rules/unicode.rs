//! What the rules need to know about characters. `build/unicode.rs` makes the tables.

use crate::flags::Flags;
use bytemuck::Pod;

/// A value for each code point, with each distinct page of them stored once.
struct Paged<T: 'static> {
    index: &'static [u16; (char::MAX as usize + 1) / PAGE],
    pages: &'static [[T; PAGE]],
}

impl<T: Pod> Paged<T> {
    #[inline]
    fn get(&self, character: char) -> T {
        let code = character as usize;
        self.pages[usize::from(self.index[code / PAGE])][code % PAGE]
    }

    fn bytes(&self) -> [&'static [u8]; 2] {
        [bytemuck::cast_slice(self.index), bytemuck::cast_slice(self.pages.as_flattened())]
    }
}

include!(concat!(env!("OUT_DIR"), "/unicode.rs"));

/// The part that a character plays in a word boundary.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Also an invalid byte, and a split character.
    Other,
    /// A letter, mark, decimal digit or `_`.
    Word,
    /// Of a script written without spaces.
    Unspaced,
}

/// The properties of a character. An invalid byte has none.
#[derive(Clone, Copy, Default)]
pub struct Class(u8);

impl Class {
    #[inline]
    pub fn of(character: char) -> Self {
        Self(CLASSES.get(character))
    }

    /// Its own kind, whatever comes before it.
    #[inline]
    pub fn kind(self) -> Kind {
        match self.0 & (WORD | UNSPACED) {
            0 => Kind::Other,
            WORD => Kind::Word,
            _ => Kind::Unspaced,
        }
    }

    #[inline]
    pub fn is_mark(self) -> bool {
        self.0 & MARK != 0
    }

    /// Whether it is a letter of a script that has case.
    #[inline]
    pub fn is_cased_letter(self) -> bool {
        self.0 & CASED_LETTER != 0
    }

    /// Whether it takes the kind of the character before it: a mark, a joiner or the soft hyphen.
    #[inline]
    pub fn attaches(self) -> bool {
        self.0 & ATTACHES != 0
    }

    /// Whether it goes on with the unit before it: a mark, or a Hangul vowel or final jamo.
    #[inline]
    pub fn follows(self) -> bool {
        self.0 & FOLLOWS != 0
    }

    /// Whether normalizing under `flags` leaves it out.
    #[inline]
    pub fn vanishes(self, flags: Flags) -> bool {
        (flags.decomposes() && self.0 & INVISIBLE != 0)
            || (flags.contains(Flags::IGNORE_ACCENTS) && self.0 & ACCENT != 0)
    }
}

/// The one character that stands for all the cases of `character`. It is never longer.
#[inline]
pub fn fold(character: char) -> char {
    let shifted = u32::from(character).wrapping_add_signed(FOLD_SHIFTS.get(character));
    char::from_u32(shifted).unwrap_or(character)
}

/// The full folding of a `folded` character that does not decompose, if it is longer: `ss` for `ß`.
#[inline]
pub fn long_fold(folded: char) -> Option<&'static str> {
    LONG_FOLDS.iter().find_map(|entry| entry.strip_prefix(folded))
}

/// The canonical combining class. Marks are sorted by it, and none moves past a 0.
#[inline]
pub fn mark_order(character: char) -> u8 {
    MARK_ORDERS.get(character)
}

/// Calls `each` with the parts of the compatibility decomposition of `character`.
#[inline]
pub fn decompose(character: char, mut each: impl FnMut(char)) {
    const VOWELS: u32 = 21;
    /// Final 0 stands for none.
    const FINALS: u32 = 28;
    if let '가'..='힣' = character {
        let number = u32::from(character) - u32::from('가');
        let (initial, vowel, last) =
            (number / FINALS / VOWELS, number / FINALS % VOWELS, number % FINALS);
        let jamo = [0x1100 + initial, 0x1161 + vowel, 0x11a7 + last];
        let count = if last == 0 { 2 } else { 3 };
        return jamo[..count].iter().copied().filter_map(char::from_u32).for_each(each);
    }
    // Each decomposition comes after a byte that gives its length.
    match usize::from(DECOMPOSITION_PLACES.get(character)) {
        0 => each(character),
        place => {
            let len = usize::from(DECOMPOSITIONS.as_bytes()[place]);
            DECOMPOSITIONS[place + 1..][..len].chars().for_each(each);
        }
    }
}

/// All the data that a build under `flags` consults.
pub fn data_behind(flags: Flags) -> impl Iterator<Item = &'static [u8]> {
    let (folds, decomposes) = (flags.contains(Flags::FOLD_UNICODE), flags.decomposes());
    let shadows_words = flags.contains(Flags::LEFTMOST_FIRST | Flags::WHOLE_WORDS);
    let paged = [
        (folds, FOLD_SHIFTS.bytes()),
        (decomposes || shadows_words, CLASSES.bytes()),
        (decomposes, MARK_ORDERS.bytes()),
        (decomposes, DECOMPOSITION_PLACES.bytes()),
    ];
    let long_folds = LONG_FOLDS.iter().copied().filter(move |_| folds && decomposes);
    let strings = decomposes.then_some(DECOMPOSITIONS).into_iter().chain(long_folds);
    let consulted = paged.into_iter().filter_map(|(used, bytes)| used.then_some(bytes));
    consulted.flatten().chain(strings.map(str::as_bytes))
}

#[test]
fn the_tables_take_what_the_manual_says() {
    let all = data_behind(Flags::NORMALIZE | Flags::FOLD_UNICODE).map(<[u8]>::len);
    let bytes =
        all.sum::<usize>() + size_of_val(&FOLDING_PREFIXES) + size_of_val(&DECOMPOSING_PREFIXES);
    let claim = format!(" {} KB of tables", bytes.div_ceil(1000));
    assert!(bytes < 300_000 && include_str!("../../docs/rules.md").contains(&claim), "{claim}");
}
