//! The time and memory that it takes to insert the patterns and build.

use anyhow::Result;

use crate::engines::Engine;
use crate::footprint::{self, Footprint};
use crate::options::Options;
use crate::table::{Table, figure, flag};
use crate::targets;

/// The DFA is built from the other aho-corasick automaton, and Vectorscan takes seconds.
const QUICK_PEERS: [Engine; 3] =
    [Engine::AhoCorasick, Engine::Daachorse, Engine::DaachorseCharwise];

struct Row {
    name: String,
    patterns: usize,
    peers: &'static [Engine],
    footprints: Vec<(Engine, Footprint)>,
}

pub fn run(options: &Options) -> Result<()> {
    let peers: &[Engine] = if options.every_peer { &Engine::PEERS } else { &QUICK_PEERS };
    let mut time = table("Insert and build, ms", peers);
    let mut built = table("Memory once built, MiB", peers);
    let mut peak = table("Peak memory while building, MiB", peers);
    time.note("The limit is the fastest peer, and never less than 20 ms.");
    time.note("A slow build gets fewer runs.");
    built.note("Memory is the growth of a fresh process's resident pages, code apart.");
    built.note("The limit is 1.6 times bytewise daachorse, and never less than 16 MiB.");
    peak.note("From 10,000 patterns up, the limit is bytewise daachorse.");

    let mut workloads = options.selected_workloads()?;
    workloads.dedup_by(|next, kept| next.patterns == kept.patterns);
    let mut rows = Vec::new();
    for workload in workloads {
        let patterns = workload.patterns.read()?;
        let engines = options.line_up(peers, &workload.name, &patterns, &mut time);
        let footprints = footprint::measure(&engines, &workload.patterns, options)?;
        let row = Row {
            name: workload.name,
            patterns: patterns.count(),
            peers,
            footprints: engines.into_iter().zip(footprints).collect(),
        };
        let limit = row.fastest_peer_seconds().map(|it| (it * 1e3).max(targets::QUICK_BUILD_MS));
        time.row(row.cells(|it| it.seconds * 1e3, limit));
        rows.push(row);
    }
    time.finish();

    for row in &rows {
        let daachorse = row.of(Engine::Daachorse).map(|it| it.built_mebibytes);
        built.row(row.cells(|it| it.built_mebibytes, daachorse.map(targets::built_mebibytes)));
    }
    built.finish();

    for row in &rows {
        let daachorse = row.of(Engine::Daachorse).map(|it| it.peak_mebibytes);
        peak.row(row.cells(|it| it.peak_mebibytes, daachorse.filter(|_| row.is_large())));
    }
    peak.finish();
    Ok(())
}

fn table(title: &str, peers: &[Engine]) -> Table {
    let mut columns = ["Workload", "Patterns", "acmatch"].map(String::from).to_vec();
    columns.extend(peers.iter().map(Engine::to_string));
    columns.push("Limit".to_owned());
    Table::new(title, columns)
}

impl Row {
    fn is_large(&self) -> bool {
        self.patterns >= targets::LARGE_LIST
    }

    fn of(&self, wanted: Engine) -> Option<Footprint> {
        self.footprints.iter().find(|(engine, _)| *engine == wanted).map(|&(_, it)| it)
    }

    fn fastest_peer_seconds(&self) -> Option<f64> {
        let peers = self.peers.iter().filter_map(|&peer| self.of(peer));
        peers.map(|it| it.seconds).reduce(f64::min)
    }

    fn cells(&self, quantity: fn(Footprint) -> f64, limit: Option<f64>) -> Vec<String> {
        let ours = self.of(Engine::Acmatch).map(quantity);
        let missed = ours.zip(limit).is_some_and(|(ours, limit)| ours > limit);
        let mut cells = vec![self.name.clone(), self.patterns.to_string(), figure(ours, 1)];
        cells.extend(self.peers.iter().map(|&peer| figure(self.of(peer).map(quantity), 1)));
        cells.push(flag(missed, figure(limit, 1)));
        cells
    }
}
