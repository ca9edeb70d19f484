//! Every overlapping match, against the fastest peer.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};

use super::contest::Contest;
use crate::chart::{self, Bar};
use crate::engines::{Engine, Library};
use crate::options::Options;
use crate::{machine, targets};

pub fn run(library: &Library, options: &Options, chart: Option<&Path>) -> Result<()> {
    let contest = Contest { library, options, peers: &Engine::PEERS, leftmost_longest: false };
    let mut table = contest.table("Overlapping matches, MB/s");
    table.note("The ratio is to the fastest peer, or to the DFA on hostile and near-miss rows.");
    table.note("A batch row is one acmatch_scan_batch call, against a peer's call for each line.");
    table.note("To fold case, daachorse lowercases a copy of the text, within its time.");

    let mut bars = Vec::new();
    for workload in options.selected_workloads()? {
        let standings = contest.hold(&workload, &mut table)?;
        let rival = if targets::is_hostile(&workload.name) {
            Some(Engine::AhoCorasickDfa)
        } else {
            standings.fastest_peer()
        };
        let rival_speed = rival.and_then(|rival| standings.speed_of(rival));
        for (name, speed) in standings.our_rows(&workload) {
            let target = targets::scan(&name);
            table.row(contest.row(&name, &standings, speed, rival_speed, target));
            if let Some((rival, rival_speed)) = rival.zip(rival_speed) {
                bars.push(Bar {
                    name,
                    ratio: speed / rival_speed,
                    target,
                    rival: rival.to_string(),
                });
            }
        }
    }
    table.finish();

    if let Some(path) = chart {
        ensure!(!bars.is_empty(), "there is no ratio to draw: a chart needs peers and a row");
        fs::write(path, chart::draw(&bars, &machine::description())?)
            .with_context(|| format!("cannot write {}", path.display()))?;
    }
    Ok(())
}
