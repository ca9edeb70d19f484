//! An automaton, with what Hyperscan adds to it: a mode, and the rules for reporting ids.

use crate::error::{Reason, Refusal, Result, ensure};
use crate::fallible;
use crate::pattern::Source;
use crate::reporting::Reporting;
use acmatch::{Automaton, Flags};

/// Which calls may search a database. The values are those of `HS_MODE_BLOCK` and the others.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(u8)]
pub enum Mode {
    Block = 1,
    Stream = 2,
    Vectored = 4,
}

/// The three `HS_MODE_SOM_HORIZON_` flags. Starts are exact whichever is chosen.
const HORIZONS: u32 = 7 << 24;

impl Mode {
    pub fn from_bits(bits: u32) -> Option<Self> {
        [Self::Block, Self::Stream, Self::Vectored].into_iter().find(|&mode| mode as u32 == bits)
    }
}

pub struct Database {
    pub mode: Mode,
    /// Whether the automaton has only one pattern.
    pub is_single: bool,
    pub reporting: Reporting,
    /// The value of each pattern is its id.
    pub automaton: Automaton,
}

impl Database {
    pub fn new(mode: Mode, reporting: Reporting, automaton: Automaton) -> Self {
        Self { mode, is_single: automaton.pattern_count() == 1, reporting, automaton }
    }

    /// `mode_bits` is the `mode` of a compile call.
    pub fn compile(sources: &[Source], mode_bits: u32) -> Result<Self, Refusal> {
        ensure(!sources.is_empty(), Reason::Invalid("there are no expressions"))?;
        let mode = Mode::from_bits(mode_bits & !HORIZONS).ok_or(Reason::Invalid(
            "the mode must be one of HS_MODE_BLOCK, HS_MODE_STREAM and HS_MODE_VECTORED",
        ))?;
        let horizons = (mode_bits & HORIZONS).count_ones();
        ensure(
            horizons <= u32::from(mode == Mode::Stream),
            Reason::Invalid("only HS_MODE_STREAM takes a horizon, and only one"),
        )?;
        let lacks_horizon = mode == Mode::Stream && horizons == 0;

        // Patterns with no flags of their own have more engines to choose from.
        let all_fold = sources.iter().all(Source::is_caseless);
        let mut automaton = Automaton::new(if all_fold { Flags::FOLD_ASCII } else { Flags::NONE })?;
        let mut buffer = Vec::new();
        let mut insert = |source: &Source| {
            let mut pattern = source.read(&mut buffer)?;
            ensure(
                !(pattern.traits.with_start && lacks_horizon && !source.is_verbatim),
                Reason::Invalid("HS_FLAG_SOM_LEFTMOST on a stream needs a horizon in the mode"),
            )?;
            if source.is_caseless() && !all_fold {
                pattern.options.flags |= Flags::FOLD_ASCII;
            }
            // `stream.rs` says why it tests this itself.
            if pattern.traits.at_end && mode == Mode::Block {
                pattern.options.flags |= Flags::AT_END;
            }
            automaton.insert_with(pattern.bytes, source.id, &pattern.options)?;
            Ok::<_, Reason>(pattern.traits)
        };

        let mut patterns = fallible::with_capacity(sources.len())?;
        for (index, source) in sources.iter().enumerate() {
            let traits = insert(source).map_err(|reason| reason.of_expression(index))?;
            patterns.push((source.id, traits));
        }
        let reporting = Reporting::new(&patterns)?;
        automaton.build()?;
        Ok(Self::new(mode, reporting, automaton))
    }

    /// The bytes that it holds outside itself.
    pub fn memory_usage(&self) -> usize {
        self.automaton.memory_usage() - size_of::<Automaton>() + self.reporting.memory_usage()
    }
}
