//! The options that every suite takes.

use std::path::PathBuf;

use anyhow::{Result, bail};
use clap::{Args, value_parser};

use crate::engines::Engine;
use crate::strings::Strings;
use crate::table::Table;
use crate::workload::Workload;

#[derive(Args)]
pub struct Options {
    /// The shared library to time
    #[arg(long, global = true, value_name = "FILE")]
    #[arg(default_value = "target/release/libacmatch.so")]
    pub library: PathBuf,
    /// The folder that workloads.py filled
    #[arg(long, global = true, value_name = "DIR")]
    #[arg(default_value = "target/workloads")]
    data: PathBuf,
    /// Keep the best of this many runs
    #[arg(long, global = true, default_value_t = 5, value_parser = value_parser!(u32).range(1..))]
    pub runs: u32,
    /// Run only the rows whose names start with one of these
    #[arg(long, global = true, value_name = "NAME,...", value_delimiter = ',')]
    only: Vec<String>,
    /// Time acmatch alone; no peer then checks its matches
    #[arg(long, global = true)]
    pub no_peers: bool,
    /// Also run a peer where it is slow to build and far from the fastest
    #[arg(long, global = true, conflicts_with = "no_peers")]
    every_peer: bool,
}

impl Options {
    pub fn selects(&self, row: &str) -> bool {
        self.only.is_empty() || self.only.iter().any(|prefix| row.starts_with(prefix))
    }

    pub fn selected_workloads(&self) -> Result<Vec<Workload>> {
        let mut workloads = Workload::list(&self.data)?;
        workloads.retain(|workload| self.selects(&workload.name));
        Ok(workloads)
    }

    pub fn workload(&self, name: &str) -> Result<Workload> {
        match Workload::list(&self.data)?.into_iter().find(|workload| workload.name == name) {
            Some(workload) => Ok(workload),
            None => bail!("{} has no workload {name}", self.data.display()),
        }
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
        for &peer in peers.iter().filter(|peer| !self.no_peers && peer.suits(patterns)) {
            match peer.reason_to_skip(patterns) {
                Some(reason) if !self.every_peer => {
                    table.note(format!("{row}: {peer} is left out, as {reason}."));
                }
                _ => engines.push(peer),
            }
        }
        engines
    }
}
