//! What the library promises, tested through its public API. One program links faster than many.

#[cfg(feature = "c-api")]
mod abi;
#[cfg(feature = "c-api")]
mod c_programs;
mod cases;
mod documented_rules;
mod editing;
mod fixtures;
mod floors;
mod footprint;
mod idiomatic;
mod limits;
mod memory;
#[path = "../../src/tests/naive.rs"]
mod naive;
mod options;
mod saving;
#[cfg_attr(not(feature = "c-api"), allow(dead_code))]
mod toolchain;
mod unicode;
mod unicode_data;
#[path = "../../src/tests/word_lists.rs"]
mod word_lists;

use acmatch::{Automaton, Flags, Match, Options};
use std::ops::ControlFlow;

const ENGINES: [Flags; 2] = [Flags::NONE, Flags::COMPACT];

fn unbuilt(flags: Flags, patterns: impl IntoIterator<Item: AsRef<[u8]>>) -> Automaton {
    let mut automaton = Automaton::new(flags).unwrap();
    for pattern in patterns {
        automaton.insert(pattern, 0).unwrap();
    }
    automaton
}

fn built(flags: Flags, patterns: impl IntoIterator<Item: AsRef<[u8]>>) -> Automaton {
    let mut automaton = unbuilt(flags, patterns);
    automaton.build().unwrap();
    automaton
}

impl naive::Naive {
    fn automaton(&self) -> Automaton {
        self.build(Automaton::new(self.flags).unwrap())
    }
}

fn streamed<'a>(automaton: &Automaton, chunks: impl IntoIterator<Item = &'a [u8]>) -> Vec<Match> {
    let (mut stream, mut all) = (automaton.stream().unwrap(), Vec::new());
    let mut keep = |matches: &[Match]| {
        all.extend_from_slice(matches);
        ControlFlow::Continue(())
    };
    for chunk in chunks {
        assert!(stream.feed(chunk, &mut keep).unwrap().is_continue());
    }
    assert!(stream.finish(&mut keep).unwrap().is_continue());
    all
}

/// The start, end and pattern of each match.
fn spans(matches: &[Match]) -> Vec<(u64, u64, u32)> {
    matches.iter().map(|found| (found.start, found.end, found.pattern)).collect()
}
