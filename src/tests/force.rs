//! The fuzzers' way to every path. No ordinary build has it.

use crate::Automaton;
use crate::engines::Tuning;
use crate::kernels::Cpu;
use crate::memory::Arc;

impl Automaton {
    /// Makes the current build and later ones take the path that the low 5 bits of `choice` pick.
    pub fn force_path(&mut self, choice: u8) {
        self.tuning = Tuning {
            cpu: Cpu::supported().take(usize::from(choice & 3) + 1).last().unwrap(),
            force_filter: choice & 4 != 0,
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
