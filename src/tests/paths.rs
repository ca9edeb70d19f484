//! Every way that a search can take through the library.

use super::naive::Naive;
use crate::engines::Tuning;
use crate::kernels::Cpu;
use crate::memory::Arc;
use crate::{Automaton, Flags};

#[derive(Clone, Copy, Debug)]
pub struct Path {
    pub compact: bool,
    pub tuning: Tuning,
}

/// Both layouts, with the filter forced on and left to choice, on each CPU level of this machine.
pub fn all_paths() -> Vec<Path> {
    let mut paths = Vec::new();
    for cpu in Cpu::supported() {
        for compact in [false, true] {
            for force_filter in [false, true] {
                paths.push(Path {
                    compact,
                    tuning: Tuning { cpu, force_filter, ..Tuning::default() },
                });
            }
        }
    }
    paths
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

    pub fn build(self, naive: &Naive) -> Automaton {
        let mut automaton =
            Automaton::new(if self.compact { naive.flags | Flags::COMPACT } else { naive.flags })
                .unwrap();
        automaton.tuning = self.tuning;
        naive.build(automaton)
    }
}
