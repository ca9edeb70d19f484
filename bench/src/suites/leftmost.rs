//! Leftmost-longest matches, against aho-corasick in the same mode.

use anyhow::Result;

use super::contest::Contest;
use crate::engines::{Engine, Library};
use crate::options::Options;
use crate::targets;

pub fn run(library: &Library, options: &Options) -> Result<()> {
    let peers = &[Engine::AhoCorasick, Engine::AhoCorasickDfa];
    let contest = Contest { library, options, peers, leftmost_longest: true };
    let mut table = contest.table("Leftmost-longest matches, MB/s");
    table.note("The ratio is to the faster of the two configurations.");
    for workload in options.selected_workloads()? {
        let standings = contest.hold(&workload, &mut table)?;
        let rival = standings.fastest_peer().and_then(|peer| standings.speed_of(peer));
        for (name, speed) in standings.our_rows(&workload) {
            table.row(contest.row(&name, &standings, speed, rival, Some(targets::LEFTMOST)));
        }
    }
    table.finish();
    Ok(())
}
