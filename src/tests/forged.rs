//! What the loader fuzzer does with one input. It knows nothing of what the tables mean.

use super::answers::{add_random_options, gather};
use super::framing::{self, section};
use super::naive::Naive;
use super::option_lists::lists_with_options;
use super::word_lists::{one_for_each_engine, text_for};
use crate::{Automaton, Error, Flags, Match};
use fastrand::Rng;
use std::ops::ControlFlow;
use std::sync::LazyLock;

pub const EDIT_LEN: usize = 8;

/// A good file, and a text that has its patterns.
struct Original {
    version: u32,
    sections: Vec<Vec<u8>>,
    text: Vec<u8>,
}

impl Original {
    fn new(automaton: &Automaton, text: Vec<u8>) -> Self {
        let file = automaton.to_bytes().unwrap();
        Self { version: framing::version(&file), sections: framing::split(&file), text }
    }
}

static ORIGINALS: LazyLock<Vec<Original>> = LazyLock::new(|| {
    let mut all = Vec::new();
    for (naive, text) in lists_with_options(4500) {
        all.push(Original::new(&naive.build(Automaton::new(Flags::NONE).unwrap()), text));
    }
    // Left to choice, and with sieves forced: the shuffle, short grams, long ones, and alone.
    for (flags, path, plan) in [
        (Flags::NONE, 3, 1),
        (Flags::COMPACT, 3, 1),
        (Flags::NONE, 7, 1),
        (Flags::COMPACT, 7, 13),
        (Flags::NONE, 7, 37),
        (Flags::NONE, 7, 16),
    ] {
        let build = |naive: &Naive| {
            let mut automaton = Automaton::new(flags).unwrap();
            automaton.force_path(path, plan);
            naive.build(automaton)
        };
        let mut lists: Vec<_> = one_for_each_engine(flags, "", build).into_values().collect();
        lists.push(Naive::new(flags, "", (1..40).map(|len| vec![b'a'; len / 2]).collect()));
        lists.push(Naive::new(flags, "", vec![b"only one".into()]));
        for seed in 0..4 {
            let mut naive = lists[seed % lists.len()].clone();
            add_random_options(&mut Rng::with_seed(seed as u64), &mut naive, 1200);
            lists.push(naive);
        }
        for naive in &lists {
            all.push(Original::new(&build(naive), text_for(naive, 4500)));
        }
    }
    all
});

/// Three bytes choose a good file and text, the rules and the path; the rest are edits, after
/// which the checksum is repaired. Returns whether the file loaded.
pub fn load(input: &[u8]) -> bool {
    let [original, rules, path, edits @ ..] = input else { return false };
    let Original { version, sections, text } =
        &ORIGINALS[usize::from(original & 31 | rules & 32) % ORIGINALS.len()];
    let mut sections = sections.clone();
    sections[section::FLAGS][0] |= rules & 23;
    // Now and then, normalizing and each edge flag.
    sections[section::FLAGS][0] |= if rules & 104 == 104 { 64 } else { 0 };
    sections[section::FLAGS][1] |= if rules & 96 == 32 { 1 << (path % 4) } else { 0 };
    if rules & 128 != 0 {
        sections[section::IGNORED] = ".é".into();
    }
    let (edits, extra_text) = edits.as_chunks::<EDIT_LEN>();
    edits.iter().for_each(|&edit| edit_section(&mut sections, edit));
    let mut file = framing::join_as(*version, &sections);
    for &[_, _, low, high, value, ..] in edits.iter().filter(|edit| edit[0] == u8::MAX) {
        // Lengths and padding too.
        let at = usize::from(u16::from_le_bytes([low, high])) % file.len();
        file[at] = value;
        framing::seal(*version, &mut file);
    }

    match Automaton::from_bytes(&file) {
        Ok(mut automaton) => {
            automaton.force_path(*path, *rules);
            assert!(automaton.memory_usage() < 200 * file.len() + (1 << 20));
            let len = [40, 40, 300, 300, 300, 300, 1200, 4500][usize::from(original >> 5)];
            stays_within(&automaton, &[extra_text, &text[..len]].concat());
            if path >> 5 == 7 {
                is_mended_by_a_build(automaton);
            }
            true
        }
        Err(error) => {
            assert!(matches!(error, Error::DamagedFile | Error::NewerFile), "{error:?}");
            false
        }
    }
}

/// Each copy of an entry is one more key to try and to keep, and such a sieve has no allowance.
#[test]
fn a_sieve_with_no_walker_may_not_list_a_key_over_and_over() {
    const ENTRY: usize = 32;
    let Original { version, sections, .. } = &ORIGINALS[1];
    let loads_with = |copies: usize| {
        let mut sections = sections.clone();
        // The last part ends with its buckets, its entries and its patterns.
        let [.., buckets, entries, _] = &mut sections[..] else { unreachable!() };
        entries.extend(entries[..ENTRY].repeat(copies));
        *buckets.last_chunk_mut().unwrap() = ((entries.len() / ENTRY) as u32).to_le_bytes();
        Automaton::from_bytes(&framing::join_as(*version, &sections)).map(drop)
    };
    assert_eq!([1, 300].map(loads_with), [Ok(()), Err(Error::DamagedFile)]);
}

fn edit_section(sections: &mut Vec<Vec<u8>>, edit: [u8; EDIT_LEN]) {
    let [kind, number, low, high, value @ ..] = edit;
    let (number, place) =
        (usize::from(number) % sections.len(), usize::from(u16::from_le_bytes([low, high])));
    let (whole, is_only) = (u32::from_le_bytes(value), sections.len() == 1);
    let bytes = &mut sections[number];
    let (len, count) = (bytes.len(), bytes.len() / 4);
    match kind % 16 {
        0..10 if count > 0 => {
            let words = bytes.as_chunks_mut::<4>().0;
            let old = u32::from_le_bytes(words[place % count]);
            let new = match kind % 16 {
                0 => whole,
                1 => value[0].into(),
                2 => old ^ 1 << (whole % 32),
                3..6 => old.wrapping_add_signed((value[0] as i8 >> (value[1] % 8)).into()),
                _ => u32::from_le_bytes(words[whole as usize % count]),
            };
            // Every so many words, which in an array of records is the same field of each.
            let step = if kind % 16 == 9 { 1 << (kind >> 6) } else { count };
            words[place % count..]
                .iter_mut()
                .step_by(step)
                .for_each(|word| *word = new.to_le_bytes());
        }
        10 if len > 0 => bytes[place % len] = value[0],
        11 => bytes.truncate(place % (len + 1)),
        12 => bytes.extend(value.repeat(place % 65)),
        13 if !is_only => drop(sections.remove(number)),
        14 => sections.insert(number, value.repeat(place % 4)),
        _ => {}
    }
}

/// The answers may be nonsense, but each call must end, with matches that are safe to use.
fn stays_within(automaton: &Automaton, text: &[u8]) {
    let check = |matches: &[Match], len: usize| {
        for found in matches {
            assert!(found.start <= found.end && found.end <= len as u64, "{found:?}");
            assert_eq!(automaton.pattern(found.pattern).unwrap().1, found.value);
        }
    };
    check(&automaton.find_all(text).unwrap(), text.len());
    check(&automaton.find_distinct(text).unwrap(), text.len());
    automaton.count(text).unwrap();
    automaton.contains(text).unwrap();
    automaton.count_each(text).unwrap();
    automaton.replace(text, &["x"]).unwrap();
    automaton.mask(text, '*').unwrap();

    let offsets = [0, 0, 3, 21, text.len() as u64 - 9, text.len() as u64];
    let flow = automaton.scan_batch(text, &offsets, |matches, texts| {
        for (&found, &number) in matches.iter().zip(texts) {
            check(&[found], (offsets[number + 1] - offsets[number]) as usize);
        }
        ControlFlow::Continue(())
    });
    assert!(flow.unwrap().is_continue());

    let (mut stream, mut masker) = (automaton.stream().unwrap(), automaton.masker('*').unwrap());
    let (mut streamed, mut masked) = (Vec::new(), Vec::new());
    for cut in offsets.map(|offset| offset as usize).windows(2) {
        assert!(stream.feed(&text[cut[0]..cut[1]], gather(&mut streamed)).unwrap().is_continue());
        assert!(masker.feed(&text[cut[0]..cut[1]], gather(&mut masked)).unwrap().is_continue());
        check(&streamed, cut[1]);
    }
    assert!(stream.finish(gather(&mut streamed)).unwrap().is_continue());
    assert!(masker.finish(gather(&mut masked)).unwrap().is_continue());
    check(&streamed, text.len());
}

fn is_mended_by_a_build(mut automaton: Automaton) {
    Automaton::from_bytes(&automaton.to_bytes().unwrap()).unwrap();
    automaton.trie().unwrap();
    let Ok(number) = automaton.insert("\u{10ffff}", 0) else { return };
    automaton.build().unwrap();
    assert!(automaton.count("\u{10ffff}").unwrap() > 0 && automaton.remove(number).is_ok());
}
