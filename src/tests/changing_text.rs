//! A text may change while it is searched, as a mapped file does. The matches may then be wrong, but
//! they lie within the text, and nothing panics.

use super::naive::{Naive, Own};
use super::paths::all_paths;
use super::sample::sampled;
use crate::{Automaton, Flags, Match, Unit, convert_offsets};
use fastrand::Rng;
use memmap2::{Mmap, MmapMut};
use std::ops::ControlFlow::Continue;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

const LEN: usize = 400;
const ROUNDS: usize = 15;

/// Each is repeated to fill the text. They differ in all that a rule could learn from a first look:
/// validity, the lengths of characters and of units, and how much a unit grows.
const FILLERS: [&[u8]; 12] = [
    b"cat ",
    b"\0",
    b"\xf0",
    b"\x80",
    b". \t\r\n",
    b"1::a:",
    "猫".as_bytes(),
    "A.É ".as_bytes(),
    "😀".as_bytes(),
    "\u{301}".as_bytes(),
    "\u{fdfa}".as_bytes(),
    "\u{a0}\u{344}학".as_bytes(),
];
const PATTERNS: [&str; 9] =
    ["cat", "at ", "猫猫", "a.é", "😀", "e\u{301}\u{301}", "\u{fdfa}", "1::a", "t cat c"];

fn rules() -> Vec<Naive> {
    let forms = [
        Flags::NONE,
        Flags::FOLD_UNICODE,
        Flags::NORMALIZE,
        Flags::ANY_SPACE,
        Flags::ANY_SPACE | Flags::NORMALIZE,
        Flags::IGNORE_ACCENTS | Flags::FOLD_UNICODE,
    ];
    let others = [
        Flags::NONE,
        Flags::LEFTMOST_LONGEST,
        Flags::LEFTMOST_FIRST | Flags::WHOLE_WORDS,
        Flags::WHOLE_HOSTS | Flags::FOLD_ASCII,
        Flags::WHOLE_LINES,
        Flags::AT_START | Flags::AT_END,
    ];
    let own_flags = [Flags::WHOLE_WORDS, Flags::WHOLE_HOSTS, Flags::AT_END, Flags::EXCEPTION];
    let mut all = Vec::new();
    for flags in forms.into_iter().flat_map(|form| others.map(|other| form | other)) {
        for ignored in ["", ".，"] {
            let plain = Naive::new(flags, ignored, PATTERNS.map(Vec::from).into());
            let options = own_flags.map(|flags| Own { flags, ..Own::default() }).into();
            all.extend([plain.clone(), Naive { options, ..plain }]);
        }
    }
    all
}

fn assert_within(matches: &[Match], len: usize) {
    assert!(matches.iter().all(|it| it.start <= it.end && it.end <= len as u64), "{matches:?}");
}

fn search_in_every_way(rng: &mut Rng, automaton: &Automaton, text: &[u8]) {
    let len = text.len();
    assert_within(&automaton.find_all(text).unwrap(), len);
    assert_within(&automaton.find_distinct(text).unwrap(), len);
    assert_within(automaton.find(text).unwrap().as_slice(), len);
    automaton.contains(text).unwrap();
    automaton.count(text).unwrap();
    automaton.count_each(text).unwrap();
    assert!(automaton.replace(text, &[""]).unwrap().len() <= len);
    assert!(automaton.mask(text, '*').unwrap().len() <= len);
    convert_offsets(text, Unit::Utf16, &mut [len as u64, len as u64 / 2]).unwrap();

    let mut cuts = [0; 6].map(|_| rng.u64(..=len as u64));
    cuts.sort_unstable();
    let batch = automaton.scan_batch(text, &cuts, |matches, texts| {
        for (&found, &number) in matches.iter().zip(texts) {
            assert_within(&[found], (cuts[number + 1] - cuts[number]) as usize);
        }
        Continue(())
    });
    assert!(batch.unwrap().is_continue());

    let mut stream = automaton.stream().unwrap();
    let mut rewriters = [automaton.replacer(&[""]).unwrap(), automaton.masker('*').unwrap()];
    let on_matches = |matches: &[Match]| {
        assert_within(matches, len);
        Continue(())
    };
    for chunk in text.chunks(rng.usize(1..LEN)) {
        assert!(stream.feed(chunk, on_matches).unwrap().is_continue());
        assert!(stream.settled() <= len as u64);
        for rewriter in &mut rewriters {
            assert!(rewriter.feed(chunk, |_| Continue(())).unwrap().is_continue());
        }
    }
    assert!(stream.finish(on_matches).unwrap().is_continue());
    for rewriter in &mut rewriters {
        assert!(rewriter.finish(|_| Continue(())).unwrap().is_continue());
    }
}

fn keep_overwriting(text: &mut [u8], is_done: &AtomicBool) {
    let contents = FILLERS.map(|filler| filler.repeat(LEN + 4));
    let mut rng = Rng::with_seed(1);
    while !is_done.load(Relaxed) {
        let (content, start) = (rng.choice(&contents).unwrap(), rng.usize(..LEN) * rng.usize(..2));
        text[start..].copy_from_slice(&content[rng.usize(..4)..][..LEN - start]);
    }
}

#[test]
fn every_call_survives_under_every_rule() {
    let file = tempfile::tempfile().unwrap();
    file.set_len(LEN as u64).unwrap();
    // SAFETY: none, by Rust's rules. Callers in other languages do just this, and are promised that
    // it does no harm.
    let (text, mut same_text) = unsafe { (Mmap::map(&file), MmapMut::map_mut(&file)) };
    let (text, same_text) = (text.unwrap(), same_text.as_mut().unwrap());
    let is_done = AtomicBool::new(false);
    std::thread::scope(|scope| {
        scope.spawn(|| keep_overwriting(same_text, &is_done));
        let searches = scope.spawn(|| {
            let (rng, paths) = (&mut Rng::with_seed(2), all_paths());
            for naive in sampled(rules()) {
                for path in rng.choose_multiple(&paths, 3) {
                    let automaton = path.build(&naive);
                    for _ in 0..ROUNDS {
                        let start = rng.usize(..LEN);
                        search_in_every_way(rng, &automaton, &text[start..]);
                    }
                }
            }
        });
        let outcome = searches.join();
        is_done.store(true, Relaxed);
        outcome.unwrap();
    });
}
