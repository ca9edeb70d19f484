//! acmatch against its peers on one workload: what the scan and leftmost suites share.

use anyhow::Result;

use crate::engines::{Automaton, Engine, Library, Mode};
use crate::options::Options;
use crate::race::Race;
use crate::table::{Table, figure, ratio_and_target};
use crate::targets;
use crate::workload::Workload;

pub struct Contest<'a> {
    pub library: &'a Library,
    pub options: &'a Options,
    pub peers: &'a [Engine],
    pub leftmost_longest: bool,
}

/// Speeds in MB/s, from searches that all found the same matches.
pub struct Standings {
    ours: f64,
    /// Our speed with all the texts in one call, if the workload has many.
    ours_batched: Option<f64>,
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
        let ours = Automaton::build(self.library, &patterns, mode.into(), "")?;

        let mut race = Race::new();
        race.enter(Engine::Acmatch, || ours.scan(texts));
        for &peer in peers {
            let cache = self.options.cache.as_deref();
            let mut searcher = peer.build(self.library, &patterns, mode, cache)?;
            let job = move || searcher.search(texts);
            if peer == Engine::AhoCorasickDfa && targets::is_hostile(&workload.name) {
                race.enter(peer, job);
            } else {
                race.enter_peer(peer, job);
            }
        }
        if workload.has_many_texts() {
            race.enter("acmatch_scan_batch", || ours.scan_batch(texts));
        }
        let finishes = race.run_agreeing(&workload.name, self.options.runs)?;

        let speeds: Vec<_> =
            finishes.iter().map(|finish| finish.megabytes_per_second(texts.bytes())).collect();
        Ok(Standings {
            ours: speeds[0],
            ours_batched: speeds.get(1 + peers.len()).copied(),
            peers: peers.iter().copied().zip(speeds[1..].iter().copied()).collect(),
            matches: finishes[0].output.matches,
            method: ours.method()?,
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
    /// Our speeds, each with the name of its row.
    pub fn our_rows(&self, workload: &Workload) -> impl Iterator<Item = (String, f64)> {
        let batched = self.ours_batched.map(|speed| (format!("{}-batch", workload.name), speed));
        [(workload.name.clone(), self.ours)].into_iter().chain(batched)
    }

    pub fn speed_of(&self, engine: Engine) -> Option<f64> {
        self.peers.iter().find(|(peer, _)| *peer == engine).map(|&(_, speed)| speed)
    }

    pub fn fastest_peer(&self) -> Option<Engine> {
        self.peers.iter().max_by(|a, b| a.1.total_cmp(&b.1)).map(|&(peer, _)| peer)
    }
}
