//! Files of format version 1, one for each engine, which every later release must load.
//!
//! Beside each is a JSON file of what went into it.

use crate::naive::Naive;
use crate::saving::loads_as;
use crate::toolchain::in_project;
use crate::word_lists::one_for_each_engine;
use crate::{ENGINES, Flags};
use serde_json::{Value, json};
use std::fs;

const FOLDER: &str = "tests/data/version-1";

#[test]
fn version_1_files_load() {
    let paths = fs::read_dir(in_project(FOLDER)).unwrap().map(|entry| entry.unwrap().path());
    let saved: Vec<_> = paths.filter(|path| path.extension().unwrap() == "acm").collect();
    assert!(saved.len() >= 10);
    for path in saved {
        let recipe: Value =
            serde_json::from_slice(&fs::read(path.with_extension("json")).unwrap()).unwrap();
        let patterns = recipe["patterns"].as_array().unwrap().iter();
        let naive = Naive::new(
            Flags::from_bits(recipe["flags"].as_u64().unwrap() as u32).unwrap(),
            recipe["ignore"].as_str().unwrap(),
            patterns.map(|pattern| pattern.as_str().unwrap().into()).collect(),
        );
        loads_as(&path, &naive);
    }
}

#[test]
#[ignore = "writes the fixtures; see docs/format.md"]
fn write_missing() {
    let folder = in_project(FOLDER);
    fs::create_dir_all(&folder).unwrap();
    for (engine, name) in ENGINES.into_iter().zip(["dense", "double-array"]) {
        let mut lists = one_for_each_engine(engine, "", Naive::automaton);
        assert!(lists.len() >= 4, "this CPU, or these word lists, reach only {:?}", lists.keys());
        let with_rules = Naive::new(
            engine | Flags::LEFTMOST_LONGEST | Flags::FOLD_UNICODE | Flags::WHOLE_WORDS,
            ".，",
            ["Été", "", "e.mail", "猫", "e.mail"].map(Vec::from).into(),
        );
        lists.insert(format!("{name}_rules"), with_rules);
        for (name, naive) in lists {
            let path = folder.join(format!("{name}.acm"));
            if !path.exists() {
                naive.automaton().save(&path).unwrap();
                let patterns = naive.patterns.iter().map(|bytes| str::from_utf8(bytes).unwrap());
                let recipe = json!({
                    "flags": naive.flags.bits(),
                    "ignore": naive.ignored,
                    "patterns": Vec::from_iter(patterns),
                });
                fs::write(path.with_extension("json"), format!("{recipe}\n")).unwrap();
            }
        }
    }
}
