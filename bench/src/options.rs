//! The options that every suite takes.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use clap::{Args, value_parser};

use crate::engines::Engine;
use crate::strings::Strings;
use crate::table::Table;
use crate::targets;
use crate::workload::{Group, Workload};

#[derive(Args)]
pub struct Options {
    /// The shared library to time
    #[arg(long, global = true, value_name = "FILE")]
    #[arg(default_value = "target/release/libacmatch.so")]
    pub library: PathBuf,
    /// Race another build of it too, in the suites scan, options, sensor, hostile, flows, leftmost
    /// and rules
    #[arg(long, global = true, value_name = "FILE")]
    pub baseline: Option<PathBuf>,
    /// The folders of workloads, one for each group
    #[arg(long, global = true, value_name = "DIR,...", value_delimiter = ',')]
    #[arg(
        default_value = "target/workloads/real,target/workloads/sampled,target/workloads/varied"
    )]
    data: Vec<PathBuf>,
    /// The folder of a sensor's sets and calls
    #[arg(long, global = true, value_name = "DIR", default_value = "target/workloads/sensor")]
    pub sensor: PathBuf,
    /// Keep Vectorscan's databases in this folder, for the suites that do not time their builds
    #[arg(long, global = true, value_name = "DIR")]
    pub cache: Option<PathBuf>,
    /// Use the cache in every suite, and scan with aho-corasick only where its DFA is the rival
    #[arg(long, global = true, conflicts_with_all = ["peers", "every_peer"])]
    quick: bool,
    /// Keep the best of this many runs
    #[arg(long, global = true, default_value_t = 5, value_parser = value_parser!(u32).range(1..))]
    pub runs: u32,
    /// Run only the rows whose names start with one of these
    #[arg(long, global = true, value_name = "NAME,...", value_delimiter = ',')]
    only: Vec<String>,
    /// Time acmatch alone; no peer then checks its matches
    #[arg(long, global = true)]
    pub no_peers: bool,
    /// Run only these peers
    #[arg(long, global = true, value_name = "NAME,...", value_delimiter = ',')]
    #[arg(conflicts_with = "no_peers")]
    peers: Vec<Engine>,
    /// Also run a peer where it is slow to build and far from the fastest
    #[arg(long, global = true, conflicts_with = "no_peers")]
    pub every_peer: bool,
}

impl Options {
    pub fn selects(&self, row: &str) -> bool {
        self.only.is_empty() || self.only.iter().any(|prefix| row.starts_with(prefix))
    }

    pub fn selects_all(&self) -> bool {
        self.only.is_empty()
    }

    pub fn runs_peer(&self, peer: Engine) -> bool {
        !self.no_peers && (self.peers.is_empty() || self.peers.contains(&peer))
    }

    pub fn cache_for_timed_builds(&self) -> Option<&Path> {
        self.cache.as_deref().filter(|_| self.quick)
    }

    pub fn workloads(&self) -> Result<Vec<Workload>> {
        Ok(self.groups()?.into_iter().flat_map(|group| group.workloads).collect())
    }

    pub fn workload(&self, name: &str) -> Result<Workload> {
        let found = self.workloads()?.into_iter().find(|workload| workload.name == name);
        found.with_context(|| format!("no folder of --data has the workload {name}"))
    }

    /// The selected workloads whose patterns have no options, in the groups that have any.
    pub fn selected_groups(&self) -> Result<Vec<Group>> {
        let mut groups = self.groups()?;
        groups.retain_mut(|group| {
            group.workloads.retain(|it| it.parser.is_none() && self.selects(&it.name));
            !group.workloads.is_empty()
        });
        if groups.is_empty() {
            eprintln!("No workload of plain patterns is selected.");
        }
        Ok(groups)
    }

    pub fn selected_workloads(&self) -> Result<Vec<Workload>> {
        Ok(self.selected_groups()?.into_iter().flat_map(|group| group.workloads).collect())
    }

    fn groups(&self) -> Result<Vec<Group>> {
        self.data.iter().map(|folder| Group::read(folder)).collect()
    }

    /// acmatch, then those of `peers` that should run. The table is told why one does not.
    pub fn line_up(
        &self,
        peers: &[Engine],
        row: &str,
        patterns: &Strings,
        table: &mut Table,
    ) -> Vec<Engine> {
        let mut engines = vec![Engine::Acmatch];
        let runs = |&&peer: &&Engine| {
            self.runs_peer(peer) && peer.suits(patterns) && !self.hurries_past(peer, peers, row)
        };
        for &peer in peers.iter().filter(runs) {
            match peer.reason_to_skip(patterns) {
                Some(reason) if !self.every_peer => {
                    table.note(format!("{row}: {peer} is left out, as {reason}."));
                }
                _ => engines.push(peer),
            }
        }
        engines
    }

    /// aho-corasick takes most of a run's time, and is seldom the fastest of the peers.
    fn hurries_past(&self, peer: Engine, peers: &[Engine], row: &str) -> bool {
        let can_be_spared = match peer {
            Engine::AhoCorasick => true,
            Engine::AhoCorasickDfa => !targets::is_hostile(row),
            _ => false,
        };
        self.quick && can_be_spared && peers.contains(&Engine::Vectorscan)
    }
}
