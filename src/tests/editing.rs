//! Random inserts, removals, clones, builds, merges and trips through a file.

use super::answers::{Answers, Calls};
use super::naive::{Naive, value_of};
use crate::Automaton;
use fastrand::Rng;

/// Edits an `automaton` with the rules of `pool` and no patterns, taking new ones from `pool`. After
/// each round it must answer that round's `calls` as the naive matcher does. So must a clone from the
/// way, which counts as one round more.
pub fn edit_at_random<'a>(
    rng: &mut Rng,
    mut automaton: Automaton,
    pool: &Naive,
    text: &[u8],
    rounds: usize,
    calls: impl Fn(usize) -> &'a [Calls],
) {
    let mut naive = Naive::new(pool.flags, &pool.ignored, Vec::new());
    automaton.ignore(&pool.ignored).unwrap();
    let mut kept = None;
    for round in 0..rounds {
        edit(rng, &mut automaton, &mut naive, pool);
        // A clone also shares the patterns that are not built yet.
        let unbuilt = (rng.u8(..4) == 0).then(|| (automaton.clone(), naive.clone()));
        if unbuilt.is_some() {
            edit(rng, &mut automaton, &mut naive, pool);
        }
        automaton.build().unwrap();
        match rng.u8(..10) {
            0 => automaton.merge().unwrap(),
            1 => {
                automaton = Automaton::from_bytes(&automaton.to_bytes().unwrap()).unwrap();
                automaton.force_path(rng.u8(..) | 4, rng.u8(..));
            }
            // The fuzzers write no files.
            #[cfg(test)]
            2 => {
                automaton = mapped(&automaton);
                automaton.force_path(rng.u8(..) | 4, rng.u8(..));
            }
            _ => {}
        }
        check(rng, &automaton, &naive, text, round, calls(round));
        if kept.is_none() || rng.u8(..3) == 0 {
            kept = unbuilt.or_else(|| Some((automaton.clone(), naive.clone())));
        }
    }
    if let Some((mut clone, naive)) = kept {
        clone.build().unwrap();
        check(rng, &clone, &naive, text, rounds, calls(rounds));
    }
}

#[cfg(test)]
#[allow(unsafe_code)]
fn mapped(automaton: &Automaton) -> Automaton {
    let path = tempfile::NamedTempFile::new().unwrap().into_temp_path();
    std::fs::write(&path, automaton.to_bytes().unwrap()).unwrap();
    // SAFETY: nothing else knows the file, whose name goes when this returns.
    unsafe { Automaton::load_mapped(&path) }.unwrap()
}

fn edit(rng: &mut Rng, automaton: &mut Automaton, naive: &mut Naive, pool: &Naive) {
    let [inserts, removals] = [[0, 1, 3, 20], [0, 0, 1, 5]].map(|it| rng.choice(it).unwrap());
    let usable =
        Vec::from_iter((0..pool.patterns.len()).filter(|&it| !pool.patterns[it].is_empty()));
    for _ in 0..inserts {
        let Some(&chosen) = rng.choice(&usable) else { break };
        let (pattern, number) = (&pool.patterns[chosen], naive.patterns.len());
        let inserted = automaton.insert_with(pattern, value_of(number), &pool.options_of(chosen));
        assert_eq!(inserted, Ok(number as u32));
        naive.patterns.push(pattern.clone());
        naive.options.push(pool.options.get(chosen).cloned().unwrap_or_default());
    }
    for _ in 0..removals {
        let Some(number) = rng.choice(0..naive.patterns.len()) else { break };
        let was_there = !std::mem::take(&mut naive.patterns[number]).is_empty();
        assert_eq!(automaton.remove(number as u32).is_ok(), was_there);
    }
}

fn check(
    rng: &mut Rng,
    automaton: &Automaton,
    naive: &Naive,
    text: &[u8],
    round: usize,
    calls: &[Calls],
) {
    for (number, pattern) in naive.patterns.iter().enumerate() {
        let expected = (&pattern[..], value_of(number), naive.options_of(number));
        let found = automaton
            .pattern(number as u32)
            .ok()
            .zip(automaton.pattern_options(number as u32).ok());
        let found = found.map(|((bytes, value), options)| (bytes, value, options));
        assert_eq!(found, (!pattern.is_empty()).then_some(expected));
    }
    let verdict = Answers::to_calls(calls, rng, naive, text.to_vec()).check(rng, automaton);
    assert_eq!(verdict, Ok(()), "in round {round}, {naive:?} on {}", text.escape_ascii());
}
