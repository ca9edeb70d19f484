//! Edits to a set that is large enough for a build to keep its tables.
//! `src/tests/editing.rs` forces that on small sets, under every rule.

use crate::memory::measure;
use crate::naive::{Naive, Own, value_of};
use crate::{Automaton, Flags, built, spans, streamed};
use fastrand::Rng;

fn words(rng: &mut Rng, count: usize) -> Vec<Vec<u8>> {
    let mut word = || (0..rng.usize(4..9)).map(|_| rng.u8(b'a'..=b'h')).collect();
    (0..count).map(|_| word()).collect()
}

#[test]
fn a_mapped_set_that_is_edited_answers_as_a_fresh_build() {
    let folder = tempfile::tempdir().unwrap();
    for flags in [Flags::NONE, Flags::LEFTMOST_FIRST, Flags::NORMALIZE | Flags::WHOLE_WORDS] {
        let rng = &mut Rng::with_seed(flags.bits().into());
        let mut naive = Naive::new(flags, "", words(rng, 4000));
        naive.options.resize(naive.patterns.len(), Own::default());
        let (added, path) = (words(rng, 40), folder.path().join(flags.bits().to_string()));
        let text = [&added[..], &naive.patterns[..40]].concat().join(&b' ');
        naive.automaton().save(&path).unwrap();
        let saved = std::fs::read(&path).unwrap();

        // SAFETY: nothing writes to the file, as the end of the test shows.
        let mut automaton = unsafe { Automaton::load_mapped(&path) }.unwrap();
        for (round, word) in added.iter().enumerate() {
            let number = naive.patterns.len();
            naive.patterns.push(word.clone());
            naive.options.push(Own { min_start: 150 * rng.u64(..2), ..Own::default() });
            automaton.insert_with(word, value_of(number), &naive.options_of(number)).unwrap();
            let gone = if round % 4 == 3 { number - 2 } else { round };
            naive.patterns[gone].clear();
            automaton.remove(gone as u32).unwrap();
            automaton.build().unwrap();
            if round % 8 == 7 {
                let expected = naive.matches(&text);
                assert_eq!(automaton.find_all(&text).unwrap(), expected, "{flags:?} {round}");
                assert_eq!(streamed(&automaton, text.chunks(7)), expected, "{flags:?} {round}");
            }
        }
        assert!(automaton.to_bytes() == naive.automaton().to_bytes());
        assert!(std::fs::read(&path).unwrap() == saved);
    }
}

#[test]
fn removing_a_pattern_brings_back_those_that_it_hid() {
    let others = words(&mut Rng::with_seed(1), 4000);
    let patterns = ["sam".into(), "samwise".into()].into_iter().chain(others);
    let original = built(Flags::LEFTMOST_FIRST, patterns);
    let mut clone = original.clone();
    clone.remove(0).unwrap();
    clone.build().unwrap();
    assert_eq!(spans(&clone.find_all("samwise").unwrap()), [(0, 7, 1)]);
    assert_eq!(spans(&original.find_all("samwise").unwrap()), [(0, 3, 0)]);
}

#[test]
fn a_clone_and_an_edit_copy_no_tables() {
    let original = built(Flags::NONE, words(&mut Rng::with_seed(2), 50_000));
    let (mut clone, cloning) = measure(|| original.clone());
    let ((), editing) = measure(|| {
        clone.remove(49_999).unwrap();
        clone.insert("xyz", 0).unwrap();
        clone.build().unwrap();
    });
    assert_eq!((cloning.peak, clone.count("xyz")), (0, Ok(1)));
    assert!(editing.peak < original.memory_usage() / 10, "{}", editing.peak);
}
