//! Many automata, each asked for what a sensor wants of it.

use anyhow::Result;

use super::Automaton;
use crate::engines::Host;
use crate::engines::library::{Library, Match};
use crate::recording::{Call, Set, Wanted};
use crate::tally::Tally;

pub struct Automata<'a> {
    sets: Vec<(Automaton<'a>, Wanted)>,
    /// Room for a match of each pattern of the largest set.
    found: Vec<Match>,
}

impl<'a> Automata<'a> {
    pub fn build(library: &'a Library, sets: &[Set]) -> Result<Self> {
        let build =
            |set: &Set| Ok((Automaton::of_signatures(library, &set.signatures, 0)?, set.wanted));
        let most = sets.iter().map(|set| set.signatures.len()).max().unwrap_or(0);
        Ok(Self {
            sets: sets.iter().map(build).collect::<Result<_>>()?,
            found: vec![Match::default(); most],
        })
    }
}

impl Host for Automata<'_> {
    fn replay(&mut self, calls: &[Call]) -> Result<Tally> {
        let mut tally = Tally::default();
        for &Call { set, text } in calls {
            let (automaton, wanted) = &self.sets[set];
            match wanted {
                Wanted::Every => automaton.every(text, &mut tally)?,
                Wanted::Distinct => automaton.distinct(text, &mut self.found, &mut tally)?,
                Wanted::First => automaton.first(text, &mut tally)?,
            }
        }
        Ok(tally)
    }

    fn bytes(&self) -> Result<usize> {
        self.sets.iter().map(|(automaton, _)| automaton.memory_usage()).sum()
    }
}
