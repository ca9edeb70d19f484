//! Leftmost-longest matches, against aho-corasick in the same mode.

use anyhow::Result;

use super::contest::Contest;
use super::ours::Row;
use crate::engines::{Builds, Engine};
use crate::options::Options;
use crate::targets;

pub fn run(builds: &Builds, options: &Options) -> Result<()> {
    let peers = &[Engine::AhoCorasick, Engine::AhoCorasickDfa];
    let contest = Contest { builds, options, peers, leftmost_longest: true };
    let mut table = contest.table("Leftmost-longest matches, MB/s");
    table.note("The ratio is to the faster of the two configurations.");
    for workload in options.selected_workloads()? {
        let standings = contest.hold(&workload, &mut table)?;
        let rival = standings.fastest_peer().and_then(|peer| standings.speed_of(peer));
        for Row { name, speed, gain } in &standings.ours {
            let cells = contest.row(name, &standings, *speed, rival, Some(targets::LEFTMOST));
            table.row_with_gain(cells, *gain);
        }
    }
    table.finish();
    Ok(())
}
