//! Our side of a race on one workload: each build of the library, in each way of calling it.

use anyhow::Result;

use crate::engines::{Automaton, Builds, Library};
use crate::race::{Finish, Race};
use crate::strings::Strings;
use crate::tally::Tally;
use crate::workload::Workload;

/// The current build's automaton, and then the baseline's if there is one.
pub struct Ours<'a>(Vec<(&'static str, Automaton<'a>)>);

#[derive(Clone)]
pub struct Row {
    pub name: String,
    /// In MB/s.
    pub speed: f64,
    pub gain: Option<f64>,
}

impl<'a> Ours<'a> {
    pub fn build(
        builds: &'a Builds,
        build: impl Fn(&'a Library) -> Result<Automaton<'a>>,
    ) -> Result<Self> {
        let named = builds.named().map(|(name, library)| Ok((name, build(library)?)));
        Ok(Self(named.collect::<Result<_>>()?))
    }

    pub fn current(&self) -> &Automaton<'a> {
        &self.0[0].1
    }

    pub fn named(&self) -> impl Iterator<Item = (&'static str, &Automaton<'a>)> {
        self.0.iter().map(|(name, automaton)| (*name, automaton))
    }

    /// Enters a call for each text, and one call for all if there are many. The race must be empty.
    pub fn enter<'r>(
        &'r self,
        race: &mut Race<'r, Tally>,
        workload: &Workload,
        texts: &'r Strings,
    ) {
        for (name, automaton) in self.named() {
            race.enter(name, || automaton.scan(texts));
        }
        for (name, automaton) in self.named().filter(|_| workload.has_many_texts()) {
            race.enter(name, || automaton.scan_batch(texts));
        }
    }

    /// A row for each way of calling that was entered.
    pub fn rows(
        &self,
        finishes: &[Finish<Tally>],
        workload: &Workload,
        texts: &Strings,
    ) -> Vec<Row> {
        let batch = workload.has_many_texts().then(|| format!("{}-batch", workload.name));
        let names = [workload.name.clone()].into_iter().chain(batch);
        let row = |(name, finishes): (String, &[Finish<Tally>])| {
            let speed = finishes[0].megabytes_per_second(texts.bytes());
            Row { name, speed, gain: Finish::gain(finishes) }
        };
        names.zip(finishes.chunks(self.0.len())).map(row).collect()
    }
}
