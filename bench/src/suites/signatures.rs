//! Patterns with options of their own, against Vectorscan's `hs_compile_ext_multi`.

use anyhow::Result;

use super::ours::{Ours, Row};
use crate::engines::{Automaton, Builds, Calls, Database, Engine, Searcher};
use crate::options::Options;
use crate::race::{Finish, Race, best_time, timed};
use crate::signature::Parser;
use crate::table::{Table, figure, ratio_and_target, value_and_limit};
use crate::targets;
use crate::workload::Workload;

pub fn run(builds: &Builds, options: &Options) -> Result<()> {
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
            tables.add(builds, options, workload, parser)?;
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
        builds: &Builds,
        options: &Options,
        workload: &Workload,
        parser: Parser,
    ) -> Result<()> {
        let (signatures, texts) = (workload.patterns.read_signatures(parser)?, &workload.texts()?);
        let build = |library| Automaton::of_signatures(library, &signatures, 0);
        let (_, our_build) = best_time(options.runs, || build(&builds.current))?;
        let ours = Ours::build(builds, build)?;
        let cache = options.cache_for_timed_builds();
        let compile = || timed(|| Database::of_signatures(&signatures, Calls::Block, cache));
        let (theirs, their_build) =
            options.runs_peer(Engine::Vectorscan).then(compile).transpose()?.unzip();

        let mut race = Race::new();
        ours.enter(&mut race, workload, texts);
        if let Some(mut theirs) = theirs {
            race.enter(Engine::Vectorscan, move || theirs.search(texts));
        }
        let finishes = race.run_agreeing(&workload.name, options.runs)?;

        let rival = Finish::named(&finishes, Engine::Vectorscan)
            .map(|it| it.megabytes_per_second(texts.bytes()));
        for Row { name, speed, gain } in ours.rows(&finishes, workload, texts) {
            let target = targets::scan(&name, &builds.current.instructions()?);
            let mut cells = vec![name, finishes[0].output.matches.to_string()];
            cells.extend([figure(speed, 0), figure(rival, 0)]);
            cells.extend(ratio_and_target(rival.map(|rival| speed / rival), target));
            cells.push(ours.current().method()?);
            self.scans.row_with_gain(cells, gain);
        }

        let [ours, limit] = value_and_limit(our_build * 1e3, targets::OPTIONS_BUILD_MS, 1);
        let theirs =
            figure(their_build.filter(|_| cache.is_none()).map(|seconds| seconds * 1e3), 1);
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
