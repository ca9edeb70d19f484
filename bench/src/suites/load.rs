//! Loading a saved dictionary, against building it with daachorse.

use anyhow::{Result, ensure};

use crate::engines::{Automaton, Engine, Library, Loader, Mode, Searcher};
use crate::options::Options;
use crate::race::Race;
use crate::table::{Table, figure, ratio_and_target};
use crate::targets;

const WORKLOAD: &str = "dictionary-660k";
const LOADERS: [(&str, Loader); 2] =
    [("acmatch_load", Loader::Copying), ("acmatch_load_mapped", Loader::Mapping)];

pub fn run(library: &Library, options: &Options) -> Result<()> {
    let columns = ["Call", "Time", "daachorse build", "Ratio", "Target"];
    let mut table = Table::new("Loading dictionary-660k, ms", columns);
    if options.selects(WORKLOAD) {
        measure(library, options, &mut table)?;
    }
    table.finish();
    Ok(())
}

fn measure(library: &Library, options: &Options, table: &mut Table) -> Result<()> {
    let workload = options.workload(WORKLOAD)?;
    let (patterns, text) = (workload.patterns.read()?, workload.whole_text()?);
    let folder = tempfile::tempdir()?;
    let path = &folder.path().join("saved");
    let original = Automaton::build(library, &patterns, 0, "")?;
    original.save(path)?;
    let megabytes = path.metadata()?.len() as f64 / 1e6;
    table.note(format!("The file has {megabytes:.1} MB, and is in the page cache."));

    let mut race = Race::<Box<dyn Searcher>>::new();
    for (name, loader) in LOADERS {
        race.enter(name, move || Ok(Box::new(Automaton::load(library, path, loader)?)));
    }
    if options.runs_peer(Engine::Daachorse) {
        race.enter(Engine::Daachorse, || {
            Engine::Daachorse.build(library, &patterns, Mode::default(), None)
        });
    }
    let mut finishes = race.run(options.runs)?;

    let expected = original.scan(&text)?;
    for finish in &mut finishes {
        let found = finish.output.search(&text)?;
        ensure!(found == expected, "{} found {found}, but the original {expected}", finish.name);
    }

    let (loads, daachorse) = finishes.split_at(LOADERS.len());
    let daachorse = daachorse.first().map(|build| build.seconds * 1e3);
    for load in loads {
        let ours = load.seconds * 1e3;
        let [ratio, target] =
            ratio_and_target(daachorse.map(|theirs| theirs / ours), Some(targets::LOAD));
        table.row([load.name.clone(), figure(ours, 1), figure(daachorse, 1), ratio, target]);
    }
    Ok(())
}
