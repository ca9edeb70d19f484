//! acmatch against its peers on one workload: what the scan and leftmost suites share.

use anyhow::Result;

use super::ours::{Ours, Row};
use crate::engines::{Automaton, Builds, Engine, Mode};
use crate::options::Options;
use crate::race::{Finish, Race};

use crate::table::{Table, figure, ratio_and_target};
use crate::targets;
use crate::workload::Workload;

pub struct Contest<'a> {
    pub builds: &'a Builds,
    pub options: &'a Options,
    pub peers: &'a [Engine],
    pub leftmost_longest: bool,
}

/// Speeds in MB/s, from searches that all found the same matches.
pub struct Standings {
    pub ours: Vec<Row>,
    peers: Vec<(Engine, f64)>,
    matches: u64,
    method: String,
}

impl Contest<'_> {
    pub fn table(&self, title: impl Into<String>) -> Table {
        let mut columns = ["Workload", "Matches", "acmatch"].map(String::from).to_vec();
        columns.extend(self.shown_peers().map(|peer| peer.to_string()));
        columns.extend(["Ratio", "Target", "Method"].map(String::from));
        Table::new(title, columns)
    }

    pub fn hold(&self, workload: &Workload, table: &mut Table) -> Result<Standings> {
        let (patterns, texts) = (workload.patterns.read()?, &workload.texts()?);
        let mode = Mode { leftmost_longest: self.leftmost_longest, ..workload.patterns.mode() };
        let peers = &self.options.line_up(self.peers, &workload.name, &patterns, table)[1..];
        let ours = Ours::build(self.builds, |library| {
            Automaton::build(library, &patterns, mode.into(), "")
        })?;

        let mut race = Race::new();
        ours.enter(&mut race, workload, texts);
        for &peer in peers {
            let cache = self.options.cache.as_deref();
            let mut searcher = peer.build(&self.builds.current, &patterns, mode, cache)?;
            let job = move || searcher.search(texts);
            if peer == Engine::AhoCorasickDfa && targets::is_hostile(&workload.name) {
                race.enter(peer, job);
            } else {
                race.enter_peer(peer, job);
            }
        }
        let finishes = race.run_agreeing(&workload.name, self.options.runs)?;

        let speed = |&peer| {
            Some((peer, Finish::named(&finishes, peer)?.megabytes_per_second(texts.bytes())))
        };
        Ok(Standings {
            ours: ours.rows(&finishes, workload, texts),
            peers: peers.iter().filter_map(speed).collect(),
            matches: finishes[0].output.matches,
            method: ours.current().method()?,
        })
    }

    pub fn row(
        &self,
        name: &str,
        standings: &Standings,
        ours: f64,
        rival: Option<f64>,
        target: Option<f64>,
    ) -> Vec<String> {
        let mut cells = vec![name.to_owned(), standings.matches.to_string(), figure(ours, 0)];
        cells.extend(self.shown_peers().map(|peer| figure(standings.speed_of(peer), 0)));
        cells.extend(ratio_and_target(rival.map(|rival| ours / rival), target));
        cells.push(standings.method.clone());
        cells
    }

    fn shown_peers(&self) -> impl Iterator<Item = Engine> {
        self.peers.iter().copied().filter(|&peer| self.options.runs_peer(peer))
    }
}

impl Standings {
    pub fn speed_of(&self, engine: Engine) -> Option<f64> {
        self.peers.iter().find(|(peer, _)| *peer == engine).map(|&(_, speed)| speed)
    }

    pub fn fastest_peer(&self) -> Option<Engine> {
        self.peers.iter().max_by(|a, b| a.1.total_cmp(&b.1)).map(|&(peer, _)| peer)
    }
}
