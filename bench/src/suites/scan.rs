//! Every overlapping match, against the fastest peer.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};

use super::contest::Contest;
use super::ours::Row;
use crate::chart::{self, Bar, Section};
use crate::engines::{Builds, Engine};
use crate::options::Options;
use crate::summary::Summary;
use crate::workload::Group;
use crate::{machine, targets};

pub fn run(builds: &Builds, options: &Options, chart: Option<&Path>) -> Result<()> {
    let contest = Contest { builds, options, peers: &Engine::PEERS, leftmost_longest: false };
    let instructions = builds.current.instructions()?;
    let mut sections = Vec::new();
    for group in options.selected_groups()? {
        let bars = run_group(&contest, &group, &instructions)?;
        if !bars.is_empty() {
            sections.push(Section { group: group.name, bars });
        }
    }
    if let Some(path) = chart {
        ensure!(!sections.is_empty(), "there is no ratio to draw: a chart needs peers and a row");
        fs::write(path, chart::draw(&sections, &machine::description(&instructions))?)
            .with_context(|| format!("cannot write {}", path.display()))?;
    }
    Ok(())
}

/// Prints a group's table, and gives the rows that count towards its mean.
fn run_group(contest: &Contest, group: &Group, instructions: &str) -> Result<Vec<Bar>> {
    let mut table = contest.table(format!("Overlapping matches, {} lists, MB/s", group.name));
    let (mut summary, mut bars) = (Summary::default(), Vec::new());
    for workload in &group.workloads {
        let standings = contest.hold(workload, &mut table)?;
        let is_hostile = targets::is_hostile(&workload.name);
        let rival =
            if is_hostile { Some(Engine::AhoCorasickDfa) } else { standings.fastest_peer() };
        let rival_speed = rival.and_then(|rival| standings.speed_of(rival));
        for Row { name, speed, gain } in standings.ours.iter().cloned() {
            let target = targets::scan(&name, instructions);
            table.row_with_gain(contest.row(&name, &standings, speed, rival_speed, target), gain);
            if let Some((rival, rival_speed)) = rival.zip(rival_speed)
                && name == workload.name
                && !is_hostile
            {
                summary.add(&name, speed / rival_speed);
                bars.push(Bar { name, ratio: speed / rival_speed, rival: rival.to_string() });
            }
        }
    }
    let target = targets::scan_mean(&group.name, instructions);
    table.summarize(&summary, target.filter(|_| contest.options.selects_all()));
    table.note("The ratio is to the fastest peer, or to the DFA on hostile and near-miss rows.");
    table.note("A batch row is one acmatch_scan_batch call, against a peer's call for each text.");
    table.note("The mean leaves out batch, hostile and near-miss rows.");
    table.note("To fold case, daachorse lowercases a copy of the text, within its time.");
    table.finish();
    Ok(bars)
}
