//! A stream fed in chunks, against one call on the whole text.

use anyhow::Result;

use crate::engines::{Automaton, Library};
use crate::options::Options;
use crate::race::Race;
use crate::table::{Table, figure, ratio_and_target};
use crate::targets;

const CHUNK_BYTES: usize = 64 << 10;

pub fn run(library: &Library, options: &Options) -> Result<()> {
    let columns = ["Workload", "One call", "Stream", "Ratio", "Target"];
    let mut table = Table::new("A stream of 64 KiB chunks, MB/s", columns);
    for workload in options.selected_workloads()? {
        let (patterns, text) = (workload.patterns.read()?, workload.whole_text()?);
        let automaton = Automaton::build(library, &patterns, workload.patterns.mode().into(), "")?;

        let mut race = Race::new();
        race.enter("one call", || automaton.scan(&text));
        race.enter("the stream", || automaton.scan_stream(text.bytes(), CHUNK_BYTES));
        let finishes = race.run_agreeing(&workload.name, options.runs)?;

        let [whole, stream] = [0, 1].map(|job| finishes[job].megabytes_per_second(text.bytes()));
        let [ratio, target] = ratio_and_target(Some(stream / whole), Some(targets::STREAM));
        table.row([workload.name, figure(whole, 0), figure(stream, 0), ratio, target]);
    }
    table.finish();
    Ok(())
}
