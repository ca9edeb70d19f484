//! Patterns with options of their own, against Vectorscan's `hs_compile_ext_multi`.

use anyhow::Result;

use crate::engines::{Automaton, Database, Engine, Library, Searcher};
use crate::options::Options;
use crate::race::{Race, best_time, timed};
use crate::signature::Parser;
use crate::table::{Table, figure, ratio_and_target, value_and_limit};
use crate::targets;
use crate::workload::Workload;

pub fn run(library: &Library, options: &Options) -> Result<()> {
    let mut tables = Tables {
        scans: Table::new(
            "Options for each pattern, MB/s",
            ["Workload", "Matches", "acmatch", "Vectorscan", "Ratio", "Target", "Method"],
        ),
        builds: Table::new(
            "Insert and build with options, ms",
            ["Workload", "Patterns", "Vectorscan", "acmatch", "Limit"],
        ),
    };
    tables.builds.note("Vectorscan builds once.");
    for workload in options.workloads()?.iter().filter(|it| options.selects(&it.name)) {
        if let Some(parser) = workload.parser {
            tables.add(library, options, workload, parser)?;
        }
    }
    tables.scans.finish();
    tables.builds.finish();
    Ok(())
}

struct Tables {
    scans: Table,
    builds: Table,
}

impl Tables {
    fn add(
        &mut self,
        library: &Library,
        options: &Options,
        workload: &Workload,
        parser: Parser,
    ) -> Result<()> {
        let (signatures, texts) = (workload.patterns.read_signatures(parser)?, &workload.texts()?);
        let (ours, our_build) =
            best_time(options.runs, || Automaton::of_signatures(library, &signatures))?;
        let compile = || timed(|| Database::of_signatures(&signatures));
        let (theirs, their_build) =
            options.runs_peer(Engine::Vectorscan).then(compile).transpose()?.unzip();

        let mut race = Race::new();
        let mut rows = vec![workload.name.clone()];
        race.enter(Engine::Acmatch, || ours.scan(texts));
        if workload.has_many_texts() {
            rows.push(format!("{}-batch", workload.name));
            race.enter("acmatch_scan_batch", || ours.scan_batch(texts));
        }
        if let Some(mut theirs) = theirs {
            race.enter(Engine::Vectorscan, move || theirs.search(texts));
        }
        let finishes = race.run_agreeing(&workload.name, options.runs)?;

        let rival = finishes.get(rows.len()).map(|it| it.megabytes_per_second(texts.bytes()));
        for (name, finish) in rows.into_iter().zip(&finishes) {
            let speed = finish.megabytes_per_second(texts.bytes());
            let target = targets::scan(&name, &library.instructions()?);
            let [ratio, target] = ratio_and_target(rival.map(|rival| speed / rival), target);
            let (matches, method) = (finish.output.matches.to_string(), ours.method()?);
            self.scans.row([
                name,
                matches,
                figure(speed, 0),
                figure(rival, 0),
                ratio,
                target,
                method,
            ]);
        }

        let [ours, limit] = value_and_limit(our_build * 1e3, targets::OPTIONS_BUILD_MS, 1);
        let theirs = figure(their_build.map(|seconds| seconds * 1e3), 1);
        self.builds.hold([
            workload.name.clone(),
            signatures.len().to_string(),
            theirs,
            ours,
            limit,
        ]);
        Ok(())
    }
}
