//! No text makes a search slow, and a search that wants less does less.

use super::answers::gather;
use super::linear::{self, FOR_A_BYTE, feed};
use super::naive::{Naive, Own};
use super::sample::sampled;
use crate::{Automaton, Flags};
use fastrand::Rng;

const LEN: usize = 20_000;

fn with(flags: Flags, patterns: impl IntoIterator<Item = (Vec<u8>, Own)>) -> Naive {
    let (patterns, options) = patterns.into_iter().unzip();
    Naive { options, ..Naive::new(flags, "", patterns) }
}

fn plain(pattern: impl Into<Vec<u8>>) -> (Vec<u8>, Own) {
    (pattern.into(), Own::default())
}

fn folded(pattern: impl Into<Vec<u8>>) -> (Vec<u8>, Own) {
    (pattern.into(), Own { flags: Flags::FOLD_ASCII, ..Own::default() })
}

fn between(pattern: &[u8], min_start: u64, max_end: Option<u64>) -> (Vec<u8>, Own) {
    (pattern.into(), Own { min_start, max_end, ..Own::default() })
}

fn letters(rng: &mut Rng, len: usize) -> Vec<u8> {
    (0..len).map(|_| rng.lowercase() as u8).collect()
}

fn nest(deepest: usize) -> impl Iterator<Item = (Vec<u8>, Own)> + Clone {
    (1..=deepest).map(|len| plain(vec![b'a'; len]))
}

fn counting(automaton: &Automaton, text: &[u8]) -> u64 {
    Automaton::work_of(|| assert!(automaton.count(text).is_ok()))
}

fn distinct(automaton: &Automaton, text: &[u8]) -> u64 {
    Automaton::work_of(|| assert!(automaton.find_distinct(text).is_ok()))
}

/// The most work for a byte, in one call and in feeds of several sizes.
fn for_a_byte(automaton: &Automaton, text: &[u8]) -> u64 {
    let fed = [1, 20, 100, 1500].map(|len| feed(automaton, text, len));
    let finding = Automaton::work_of(|| assert!(automaton.find(text).is_ok()));
    let whole = [counting(automaton, text), distinct(automaton, text), finding];
    fed.into_iter().chain(whole).max().unwrap() / text.len() as u64
}

#[test]
fn a_long_near_miss_beside_a_folded_pattern() {
    let mut blanks = b" \0".repeat(1000);
    blanks[1990] = b'x';
    let automaton = with(Flags::NONE, [plain(blanks), folded("GET ")]).unforced();
    assert!(for_a_byte(&automaton, &b" \0".repeat(LEN)) < 100);
}

/// The sieve looks back along a run for the start of such a pattern.
#[test]
fn a_pattern_that_starts_with_a_very_long_run() {
    let automaton =
        with(Flags::NONE, [plain([&vec![b'a'; 1 << 20][..], b"xyz"].concat())]).unforced();
    assert!(counting(&automaton, &vec![0; 4 << 20]) < 30 * (4 << 20));
}

/// Under these rules a stream keeps something for each byte of a key that has begun.
#[test]
fn a_very_long_near_miss_fed_a_byte_at_a_time() {
    let text = b"a ".repeat(LEN);
    for flags in [Flags::WHOLE_WORDS, Flags::WHOLE_HOSTS, Flags::ANY_SPACE, Flags::NORMALIZE] {
        let automaton = with(flags, [plain([&text[..], b"x"].concat())]).unforced();
        let work = feed(&automaton, &text, 1) / text.len() as u64;
        assert!(work < 100, "{flags:?} {work}");
    }
}

/// Each of them might be an IPv6 address that goes on, until its colons are counted.
#[test]
fn many_long_hosts_that_end_before_one_colon() {
    let rng = &mut Rng::with_seed(8);
    let host = Vec::from_iter((0..500).flat_map(|_| [vec![b'.'], letters(rng, 3)]).flatten());
    let own = Own { flags: Flags::WHOLE_HOSTS, ..Own::default() };
    let ends = (0..host.len()).step_by(4).map(|start| (host[start..].to_vec(), own.clone()));
    let (automaton, text) = (with(Flags::NONE, ends).unforced(), [&host[..], b":1 "].concat());
    assert_eq!(automaton.count(&text), Ok(500));
    let work = counting(&automaton, &text.repeat(20)) / (20 * text.len()) as u64;
    assert!(work < 100, "{work}");
}

#[test]
fn a_nest_beside_a_folded_or_a_masked_pattern() {
    let masked = (b"G?T ".to_vec(), Own { mask: Some(vec![255, 0, 255, 255]), ..Own::default() });
    for flags in [Flags::NONE, Flags::LEFTMOST_LONGEST, Flags::LEFTMOST_FIRST] {
        for other in [folded("GET "), masked.clone()] {
            let automaton = with(flags, nest(200).chain([other])).unforced();
            assert!(for_a_byte(&automaton, &[b'a'; LEN]) < 100, "{flags:?}");
        }
    }
}

#[test]
fn a_nest_with_exceptions_in_it() {
    let exception = |len| (vec![b'a'; len], Own { flags: Flags::EXCEPTION, ..Own::default() });
    for flags in [Flags::NONE, Flags::LEFTMOST_LONGEST] {
        // All of each chain is covered but its head, or all of it.
        for longest in [239, 300] {
            let patterns = nest(240).chain([7, 100, longest].map(exception));
            let automaton = with(flags, patterns).unforced();
            assert!(for_a_byte(&automaton, &[b'a'; LEN]) < 150, "{flags:?} {longest}");
        }
    }
}

/// The exception has a walker of its own, so its hit is not in the chain that it covers.
#[test]
fn a_nest_under_a_folded_exception() {
    let own = Own { flags: Flags::EXCEPTION | Flags::FOLD_ASCII, ..Own::default() };
    let automaton =
        with(Flags::NONE, [(vec![b'a'; 500], own)].into_iter().chain(nest(500))).unforced();
    assert_eq!(automaton.find([b'a'; LEN]), Ok(None));
    let work = for_a_byte(&automaton, &[b'a'; LEN]);
    assert!(work < 150, "{work}");
}

/// The hit waits for the end of the run, and none of its keys may start where it does.
#[test]
fn a_rewriter_does_not_follow_a_long_chain_at_each_feed_of_a_run() {
    let patterns = nest(2000).map(|(pattern, _)| plain([&pattern[..], b" "].concat()));
    let automaton = with(Flags::ANY_SPACE | Flags::WHOLE_WORDS, patterns).unforced();
    let (mut masker, mut written) = (automaton.masker('*').unwrap(), Vec::new());
    let mut feed = |piece: &[u8]| assert!(masker.feed(piece, gather(&mut written)).is_ok());
    feed(&[&b"b"[..], &[b'a'; 2000], b" "].concat());
    let work = Automaton::work_of(|| (0..1000).for_each(|_| feed(b" "))) / 1000;
    assert!(work < 150, "{work}");
}

#[test]
fn many_matches_that_wait_for_one_long_exception() {
    let exception = Own { flags: Flags::EXCEPTION, ..Own::default() };
    let long = [&b"a"[..], &[b'b'; 3000], b"c"].concat();
    let waiting = (0..2000).map(|more| between(b"a", 0, Some(1_000_000 + more)));
    let automaton = with(Flags::NONE, waiting.chain([(long.clone(), exception)])).unforced();
    assert!(feed(&automaton, &long[..3000], 1) < 100 * 3000);
}

#[test]
fn many_exceptions_that_begin_alike_and_are_ruled_out() {
    let own = Own { flags: Flags::EXCEPTION, max_end: Some(10), ..Own::default() };
    let exceptions = (0..900).map(|number| (format!("a{number:04}").into_bytes(), own.clone()));
    let automaton = with(Flags::NONE, exceptions.chain([plain("a"), plain("ab")])).unforced();
    assert!(feed(&automaton, &[b'a'; LEN], 1) < 200 * LEN as u64);
}

#[test]
fn a_rewriter_does_not_read_through_a_long_list() {
    let rng = &mut Rng::with_seed(7);
    let exception = (b"zzzz".to_vec(), Own { flags: Flags::EXCEPTION, ..Own::default() });
    let words = (0..20_000).map(|_| plain(letters(rng, 8)));
    let automaton = with(Flags::NONE, words.chain([exception])).unforced();
    let (mut masker, mut written) = (automaton.masker('*').unwrap(), Vec::new());
    let work = Automaton::work_of(|| {
        for letter in b'a'..=b'z' {
            assert!(masker.feed([b' ', letter], gather(&mut written)).is_ok());
        }
    });
    assert_eq!(written.len(), 2 * 26 - 1, "only the last letter is held");
    assert!(work < 10_000, "{work}");
}

#[test]
fn a_nest_and_a_crowd_beside_a_trie_too_large_to_build() {
    let rng = &mut Rng::with_seed(1);
    let long: Vec<_> = (0..20_000).map(|_| plain(letters(rng, 100))).collect();
    let start = letters(rng, 60);
    let crowd = (0..500).map(|_| plain([&start[..], &letters(rng, 2), &start].concat()));
    let automaton = with(Flags::COMPACT, nest(100).chain(long).chain(crowd)).unforced();
    assert!(automaton.memory_usage() < 20 << 20, "the trie alone would take 25 MB");
    let work = counting(&automaton, &vec![b'a'; 50 * LEN]) / (50 * LEN) as u64;
    assert!(work < 100, "{work}");
    for text in [vec![b'a'; LEN], start.repeat(300)] {
        assert!(for_a_byte(&automaton, &text) < FOR_A_BYTE);
    }
}

#[test]
fn folded_patterns_that_share_a_long_start() {
    let rng = &mut Rng::with_seed(2);
    let start = letters(rng, 140);
    let patterns = (0..2000).map(|_| folded([start.clone(), letters(rng, 10)].concat()));
    assert!(for_a_byte(&with(Flags::NONE, patterns).unforced(), &start.repeat(140)) < 100);
}

#[test]
fn masked_patterns_with_no_two_fixed_bytes_together() {
    let rng = &mut Rng::with_seed(3);
    let own = Own { mask: Some([255, 0].repeat(12)), ..Own::default() };
    let automaton =
        with(Flags::NONE, (0..2000).map(|_| (letters(rng, 24), own.clone()))).unforced();
    assert!(counting(&automaton, &letters(rng, LEN)) < 10 * LEN as u64);
}

#[test]
fn small_feeds_compare_a_masked_pattern_no_more_than_one_call_does() {
    let (mut pattern, mut mask) = (vec![b'a'; 2000], vec![255; 2000]);
    (pattern[1000], mask[1000], mask[500]) = (b'b', 0x0f, 0);
    let automaton =
        with(Flags::NONE, [(pattern, Own { mask: Some(mask), ..Own::default() })]).unforced();
    let text = [b'a'; LEN];
    assert!(feed(&automaton, &text, 1) < 3 * counting(&automaton, &text));
}

#[test]
fn many_repeats_fed_a_byte_at_a_time() {
    let automaton = with(Flags::LEFTMOST_LONGEST, nest(6).cycle().take(36_000)).unforced();
    assert!(for_a_byte(&automaton, &[b'a'; LEN]) < 100);
}

#[test]
fn a_removal_leaves_counting_as_quick() {
    let rng = &mut Rng::with_seed(4);
    let words: Vec<_> = (0..3000).map(|_| plain(letters(rng, 8))).chain(nest(60).skip(4)).collect();
    // A word that the text lacks, and the shortest of the nest.
    for removed in [7, 3000] {
        // A forced path keeps its layers.
        let mut automaton = Automaton::new(Flags::NONE).unwrap();
        automaton.force_path(3, 0);
        automaton = with(Flags::NONE, words.clone()).build(automaton);
        for (pattern, _) in nest(4).cycle().take(10_000) {
            automaton.insert(pattern, 0).unwrap();
        }
        automaton.build().unwrap();
        let (text, before) = ([b'a'; LEN], automaton.clone());
        automaton.remove(removed).unwrap();
        automaton.build().unwrap();
        let lost = if removed == 7 { 0 } else { LEN as u64 - 4 };
        assert_eq!(automaton.count(text), before.count(text).map(|count| count - lost));
        assert!(counting(&automaton, &text) < 2 * counting(&before, &text));
        assert!(distinct(&automaton, &text) < 2 * distinct(&before, &text));
    }
}

#[test]
fn a_pattern_costs_nothing_outside_its_offsets() {
    let (zeros, others) = ([0; 10 * LEN], [plain("password"), plain("secret")]);
    let alone = counting(&with(Flags::NONE, others.clone()).unforced(), &zeros);
    let late = zeros.len() as u64 - 100;
    for (min_start, max_end) in [(17, Some(97)), (0, Some(1000)), (5000, Some(5005)), (late, None)]
    {
        for len in [1, 5, 40] {
            let bounded = between(&zeros[..len], min_start, max_end);
            let automaton = with(Flags::NONE, others.iter().cloned().chain([bounded])).unforced();
            assert!(
                counting(&automaton, &zeros) < alone + 100_000,
                "{min_start} {max_end:?} {len}"
            );
        }
    }
}

/// Such a pattern shares the pass of the others.
#[test]
fn a_long_pattern_that_ends_early_costs_nothing_later() {
    let rng = &mut Rng::with_seed(6);
    // Any pattern with offsets bears on how the walkers are stored, so both sets have one.
    let words = (0..500).map(|_| plain(letters(rng, 8)));
    let others: Vec<_> = words.chain([between(b"x", 0, Some(1))]).collect();
    let (early, text) = (between(b"GET /INDEX", 0, Some(100)), b"GET /INDEX".repeat(LEN));
    for cpu in 0..4 {
        let [alone, beside] = [None, Some(early.clone())].map(|early| {
            let mut automaton = Automaton::new(Flags::NONE).unwrap();
            automaton.force_path(cpu, 1);
            with(Flags::NONE, others.iter().cloned().chain(early)).build(automaton)
        });
        assert_eq!(beside.count(&text), Ok(10));
        assert!(counting(&beside, &text) < counting(&alone, &text) + 20_000, "{cpu}");
        assert!(feed(&beside, &text, 1) < feed(&alone, &text, 1) + 20_000, "{cpu}");
    }
}

#[test]
fn a_search_that_wants_less_does_less() {
    let text = "a needle".repeat(LEN / 8).into_bytes();
    for others in [0, 5] {
        let rng = &mut Rng::with_seed(5);
        let patterns = (0..others).map(|_| plain(letters(rng, 7))).chain([plain("needle")]);
        let mut automaton = Automaton::new(Flags::NONE).unwrap();
        automaton.force_path(7, 1);
        let automaton = with(Flags::NONE, patterns).build(automaton);
        let all = counting(&automaton, &text);
        assert!(
            Automaton::work_of(|| assert!(automaton.find(&text).unwrap().is_some())) < all / 50
        );
        assert!(distinct(&automaton, &text) < all / 5);
        assert_eq!(counting(&automaton, b"needl"), 0);
    }
}

/// Families of patterns that overlap themselves and each other, with any options, on texts made of them.
#[test]
fn random_hostile_cases_stay_within_the_bound() {
    for seed in sampled(0..150) {
        let rng = &mut Rng::with_seed(seed);
        let unit: Vec<_> = (0..rng.choice([1, 1, 2, 3, 9, 70]).unwrap())
            .map(|_| *rng.choice(b"aAb \0").unwrap())
            .collect();
        let periodic: Vec<_> = unit.iter().copied().cycle().take(6000).collect();
        let (longest, misses) = (rng.choice([8, 130, 1500]).unwrap(), rng.bool());
        let choices = [
            Own::default(),
            Own { flags: Flags::FOLD_ASCII, ..Own::default() },
            Own { flags: Flags::WHOLE_WORDS, ..Own::default() },
            Own { min_start: 3, ..Own::default() },
            Own { max_end: Some(200), flags: Flags::FOLD_ASCII, ..Own::default() },
        ];
        let usual = rng.choice(&choices).unwrap();
        let patterns = (0..rng.choice([1, 2, 30, 300]).unwrap()).map(|_| {
            let mut pattern = periodic[rng.usize(..unit.len())..][..rng.usize(1..longest)].to_vec();
            let own = if rng.u8(..10) == 0 { rng.choice(&choices).unwrap() } else { usual };
            if misses || own.flags == Flags::WHOLE_WORDS || own.min_start > 0 {
                pattern.insert(rng.usize(pattern.len() / 2..=pattern.len()), rng.u8(b'c'..=b'z'));
            }
            (pattern, own.clone())
        });
        let naive = with(Flags::NONE, patterns.collect::<Vec<_>>());
        let flags = rng.choice([Flags::NONE, Flags::COMPACT, Flags::FOLD_ASCII]).unwrap();
        linear::check(
            &Naive { flags, ..naive },
            &periodic,
            rng.choice([1, 7, 13, 65, 700]).unwrap(),
        );
    }
}
