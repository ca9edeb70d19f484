//! The fuzzers' way to every path, and to the count of work. No ordinary build has it.

use crate::Automaton;
use crate::kernels::Cpu;
use crate::memory::Arc;
use crate::tuning::{Force, Tuning};

impl Automaton {
    /// The work of `search`, in rough cycles.
    pub fn work_of(search: impl FnOnce()) -> u64 {
        crate::work::of(search)
    }

    /// Makes the current build and later ones take the path that the low 5 bits of `choice` pick,
    /// and later ones follow the `plan`.
    pub fn force_path(&mut self, choice: u8, plan: u8) {
        self.tuning = Tuning {
            cpu: Cpu::supported().take(usize::from(choice & 3) + 1).last().unwrap(),
            force: match (choice & 4 != 0, plan % 4) {
                (false, 0) => Force::Walk,
                (false, _) => Force::Nothing,
                (true, 0) => Force::SiftAlone(plan / 4),
                (true, _) => Force::Sift(plan / 4),
            },
            ..Tuning::default()
        };
        if choice & 8 != 0 {
            self.tuning.segment = if choice & 16 == 0 { 700 } else { 7 };
        }
        if let Some(built) = &mut self.built {
            Arc::get_mut(built).unwrap().tuning = self.tuning;
        }
    }
}
