//! Every way that a search can take through the library.

use super::naive::Naive;
use crate::kernels::Cpu;
use crate::memory::Arc;
use crate::tuning::{Force, Tuning};
use crate::{Automaton, Flags};

#[derive(Clone, Copy, Debug)]
pub struct Path {
    pub compact: bool,
    pub tuning: Tuning,
}

/// Both storages with a sieve forced on and left to choice, and a sieve alone, on each CPU level of
/// this machine.
pub fn all_paths() -> Vec<Path> {
    let plans = [
        (false, Force::Nothing),
        (true, Force::Walk),
        (false, Force::Sift(0)),
        (true, Force::Sift(5)),
        (false, Force::SiftAlone(3)),
    ];
    let on = |cpu| {
        plans.map(|(compact, force)| Path {
            compact,
            tuning: Tuning { cpu, force, ..Tuning::default() },
        })
    };
    Cpu::supported().flat_map(on).collect()
}

/// Every combination of the flags that bear on the result.
pub fn all_rules() -> Vec<Flags> {
    (0..32).filter_map(|bits| Flags::from_bits(bits).ok()).collect()
}

impl Path {
    /// Makes a freshly loaded automaton search on this path.
    pub fn adopt(self, automaton: &mut Automaton) {
        Arc::get_mut(automaton.built.as_mut().unwrap()).unwrap().tuning = self.tuning;
    }

    /// An automaton with no patterns. The design of a forced sieve moves on by `turn`.
    pub fn empty(self, flags: Flags, turn: usize) -> Automaton {
        let flags = if self.compact { flags | Flags::COMPACT } else { flags };
        let mut automaton = Automaton::new(flags).unwrap();
        automaton.tuning = self.tuning;
        if let Force::Sift(design) | Force::SiftAlone(design) = &mut automaton.tuning.force {
            *design = design.wrapping_add(turn as u8);
        }
        automaton
    }

    /// The patterns choose the design, so that a test of many sets meets them all.
    pub fn build(self, naive: &Naive) -> Automaton {
        naive.build(self.empty(naive.flags, naive.patterns.iter().map(Vec::len).sum()))
    }
}
