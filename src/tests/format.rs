//! The library reads and writes what `docs/format.md` says.

use super::framing::{self, section, words};
use super::naive::{Naive, Own};
use crate::rules::unicode::data_behind;
use crate::{Automaton, Error, Flags};

/// A file made by hand, with no tables, as a later release might leave them out.
fn by_hand() -> Vec<Vec<u8>> {
    let flags = words(&[Flags::FOLD_ASCII.bits()]);
    vec![flags, ".".into(), words(&[2, 2, 6]), "hes.he".into(), words(&[7, 8, 9]), words(&[0, 0])]
}

#[test]
fn the_stable_sections_are_as_documented() {
    let automaton = Automaton::from_bytes(&framing::join(&by_hand())).unwrap();
    let found = automaton.find_all("SH.E").unwrap();
    let found: Vec<_> =
        found.iter().map(|found| (found.start, found.pattern, found.value)).collect();
    assert_eq!(found, [(0, 2, 9), (1, 0, 7)]);

    let saved = automaton.to_bytes().unwrap();
    let sections = framing::split(&saved);
    assert_eq!(sections[..section::LAYOUT], by_hand()[..section::LAYOUT]);
    assert_eq!(framing::join(&sections), saved);
}

#[test]
fn nonsense_in_a_stable_section_is_refused() {
    for (number, nonsense, error) in [
        (section::FLAGS, words(&[1 << 31]), Error::NewerFile),
        (section::FLAGS, words(&[3]), Error::DamagedFile),
        (section::FLAGS, words(&[Flags::EXCEPTION.bits()]), Error::DamagedFile),
        (section::FLAGS, Vec::new(), Error::DamagedFile),
        (section::IGNORED, vec![0xff], Error::DamagedFile),
        (section::IGNORED, "he".into(), Error::DamagedFile),
        (section::ENDS, words(&[3, 2, 6]), Error::DamagedFile),
        (section::ENDS, words(&[2, 2, u32::MAX]), Error::DamagedFile),
        (section::BYTES, b"hes\xffhe".into(), Error::DamagedFile),
        (section::VALUES, words(&[7, 8]), Error::DamagedFile),
        (section::LAYOUT, words(&[0]), Error::DamagedFile),
    ] {
        let mut sections = by_hand();
        sections[number] = nonsense;
        assert_eq!(
            Automaton::from_bytes(&framing::join(&sections)).err(),
            Some(error),
            "{sections:?}"
        );
    }
}

#[test]
fn tables_of_an_unknown_layout_or_folding_are_built_anew() {
    let mut automaton = Automaton::new(Flags::FOLD_UNICODE).unwrap();
    automaton.insert("été", 5).unwrap();
    automaton.build().unwrap();
    let saved = automaton.to_bytes().unwrap();
    for changed in [0, 4] {
        let mut sections = framing::split(&saved);
        sections[section::LAYOUT + 1..].iter_mut().for_each(|table| *table = "nonsense!".into());
        assert_eq!(
            Automaton::from_bytes(&framing::join(&sections)).err(),
            Some(Error::DamagedFile)
        );
        sections[section::LAYOUT][changed] ^= 0x80;
        let rebuilt = Automaton::from_bytes(&framing::join(&sections)).unwrap();
        assert_eq!(rebuilt.to_bytes().unwrap(), saved);
    }
}

/// A file from a release whose Unicode data differs in one byte, and whose build left a pattern out.
#[test]
fn a_change_to_any_unicode_table_makes_the_loader_build_anew() {
    let words = Flags::LEFTMOST_FIRST | Flags::WHOLE_WORDS;
    let all = Flags::IGNORE_ACCENTS | Flags::FOLD_UNICODE;
    for (flags, tables) in [(words, 2), (Flags::FOLD_UNICODE, 2), (Flags::NORMALIZE, 7), (all, 10)]
    {
        let saved = |second: &str| {
            let naive = Naive::new(flags, "", vec!["a".into(), second.into()]);
            framing::split(&naive.build(Automaton::new(flags).unwrap()).to_bytes().unwrap())
        };
        let stale = [&saved("xé")[..section::LAYOUT], &saved("")[section::LAYOUT..]].concat();
        let finds_with = |data: &[Vec<u8>]| {
            let mut sections = stale.clone();
            sections[section::LAYOUT][4..]
                .copy_from_slice(&crc32fast::hash(&data.concat()).to_le_bytes());
            Automaton::from_bytes(&framing::join(&sections)).unwrap().contains("xé").unwrap()
        };
        let data: Vec<_> = data_behind(flags).map(<[u8]>::to_vec).collect();
        assert!(data.len() == tables && !finds_with(&data), "{flags:?} {}", data.len());
        for table in 0..tables {
            let mut changed = data.clone();
            changed[table][data[table].len() / 2] ^= 1;
            assert!(finds_with(&changed), "{flags:?} {table}");
        }
    }
}

/// The same in version 2: `he` has offsets and a label, and `s?e` a mask and a flag.
fn with_options_by_hand() -> Vec<Vec<u8>> {
    let (none, at_end) = (u64::MAX, Flags::AT_END.bits().into());
    let conditions = [[1, 9, 0], [0, none, 0], [0, none, at_end]];
    vec![
        words(&[0]),
        Vec::new(),
        words(&[2, 2, 5]),
        "hes?e".into(),
        words(&[7, 8, 9]),
        conditions.as_flattened().iter().flat_map(|number: &u64| number.to_le_bytes()).collect(),
        words(&[0, 0, 3]),
        vec![0xff, 0, 0xff],
        words(&[4]),
        "name".into(),
        words(&[0, 0]),
    ]
}

#[test]
fn the_sections_of_options_are_as_documented() {
    let mut automaton =
        Automaton::from_bytes(&framing::join_as(2, &with_options_by_hand())).unwrap();
    let found = automaton.find_all("he she s-e").unwrap();
    let found: Vec<_> = found.iter().map(|found| (found.start, found.value)).collect();
    assert_eq!(found, [(4, 7), (7, 9)]);
    assert_eq!(automaton.pattern_options(0).unwrap().label, Some(&b"name"[..]));

    let saved = automaton.to_bytes().unwrap();
    let sections = framing::split(&saved);
    assert_eq!(sections[..=section::LABELS], with_options_by_hand()[..=section::LABELS]);
    assert_eq!(framing::join_as(2, &sections), saved);

    [0, 2].into_iter().for_each(|pattern| automaton.remove(pattern).unwrap());
    automaton.build().unwrap();
    assert_eq!(framing::version(&automaton.to_bytes().unwrap()), 1);
}

#[test]
fn nonsense_in_the_options_is_refused() {
    for (number, nonsense, error) in [
        (section::FLAGS, words(&[Flags::FOLD_UNICODE.bits()]), Error::DamagedFile),
        (section::CONDITIONS, words(&[0, 0, 9, 0, 1 << 31, 0]), Error::NewerFile),
        (section::CONDITIONS, words(&[0, 0, 9, 0]), Error::DamagedFile),
        (section::CONDITIONS, words(&[0; 4 * 6]), Error::DamagedFile),
        (section::MASK_ENDS, words(&[1, 1, 3]), Error::DamagedFile),
        (section::MASK_ENDS, words(&[0, 0, 3, 3]), Error::DamagedFile),
        (section::MASKS, vec![0xfe, 0, 0x0f], Error::DamagedFile),
        (section::LABEL_ENDS, words(&[0, 0, 0, 4]), Error::DamagedFile),
        (section::LABELS, "nam".into(), Error::DamagedFile),
    ] {
        let mut sections = with_options_by_hand();
        sections[number] = nonsense;
        let loaded = Automaton::from_bytes(&framing::join_as(2, &sections));
        assert_eq!(loaded.err(), Some(error), "{sections:?}");
    }
    let later = Automaton::from_bytes(&framing::join_as(3, &with_options_by_hand()));
    assert_eq!(later.err(), Some(Error::NewerFile));
}

const LISTS_NUMBERS: u32 = 1 << 30;

/// The patterns of [`by_hand`] with the numbers 1, 2 and 9, of 12 that were given out.
fn with_numbers_by_hand() -> Vec<Vec<u8>> {
    let mut sections = by_hand();
    sections[section::FLAGS] = words(&[Flags::FOLD_ASCII.bits() | LISTS_NUMBERS]);
    sections.insert(section::LAYOUT, vec![0b0000_0110, 0b0001_0010]);
    sections
}

#[test]
fn the_section_of_numbers_is_as_documented() {
    let by_hand = framing::join(&with_numbers_by_hand());
    let saved = Automaton::from_bytes(&by_hand).unwrap().to_bytes().unwrap();
    let stable = ..=section::LAYOUT;
    assert_eq!(framing::split(&saved)[stable], with_numbers_by_hand()[stable]);
    for file in [by_hand, saved] {
        let mut automaton = Automaton::from_bytes(&file).unwrap();
        let found = automaton.find_all("SH.E").unwrap();
        assert!(found.iter().map(|found| (found.pattern, found.value)).eq([(9, 9), (1, 7)]));
        assert!((0..13).filter(|&number| automaton.pattern(number).is_ok()).eq([1, 9]));
        assert_eq!((automaton.flags(), automaton.insert("new", 0)), (Flags::FOLD_ASCII, Ok(12)));
    }
    // This is what makes earlier releases refuse the file as newer.
    assert_eq!(Flags::from_bits(LISTS_NUMBERS), Err(Error::UnknownFlags));
}

#[test]
fn numbers_that_do_not_fit_the_patterns_are_refused() {
    let past_the_limit = [vec![0b111], vec![0; 100_000_000 / 8 - 1], vec![2]].concat();
    for nonsense in [vec![], vec![0b111], vec![0b1_1111], past_the_limit] {
        let mut sections = with_numbers_by_hand();
        sections[section::LAYOUT] = nonsense;
        let loaded = Automaton::from_bytes(&framing::join(&sections));
        assert_eq!(loaded.err(), Some(Error::DamagedFile));
    }
}

/// Earlier releases gave each removed pattern an empty entry.
#[test]
fn a_file_that_is_mostly_gaps_is_closed_up_by_a_merge_or_a_save() {
    let mut sections = by_hand();
    sections[section::ENDS] = words(&[&[2; 9_999][..], &[6]].concat());
    sections[section::VALUES] = words(&[7; 10_000]);
    let closed_up = Automaton::from_bytes(&framing::join(&sections)).unwrap();
    assert!(closed_up.to_bytes().unwrap().len() < 10_000);
}

/// Every release refuses a file as newer if either of these two places has a flag that it does not know.
#[test]
fn any_space_and_exceptions_are_saved_where_earlier_releases_look_for_flags() {
    let mut naive = Naive::new(Flags::ANY_SPACE, "", vec!["a".into()]);
    naive.options = vec![Own { flags: Flags::EXCEPTION, ..Own::default() }];
    let saved = naive.build(Automaton::new(naive.flags).unwrap()).to_bytes().unwrap();
    let sections = framing::split(&saved);
    assert_eq!(sections[section::FLAGS], words(&[4096]));
    assert_eq!(sections[section::CONDITIONS], words(&[0, 0, u32::MAX, u32::MAX, 8192, 0]));
}
