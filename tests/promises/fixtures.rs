//! Files of each format version, which every later release must load.
//!
//! Beside each is a JSON file of what went into it.

use crate::naive::{Naive, Own};
use crate::saving::loads_as;
use crate::toolchain::in_project;
use crate::{Automaton, ENGINES, Flags};
use serde_json::{Value, json};
use std::fs;

fn flags(bits: &Value) -> Flags {
    Flags::from_bits(bits.as_u64().unwrap_or(0) as u32).unwrap()
}

fn follow(recipe: &Value) -> Naive {
    let patterns = recipe["patterns"].as_array().unwrap().iter();
    let patterns = patterns.map(|pattern| pattern.as_str().unwrap().into()).collect();
    let mut naive =
        Naive::new(flags(&recipe["flags"]), recipe["ignore"].as_str().unwrap(), patterns);
    for own in recipe["options"].as_array().into_iter().flatten() {
        naive.options.push(Own {
            flags: flags(&own["flags"]),
            min_start: own["min_start"].as_u64().unwrap_or(0),
            max_end: own["max_end"].as_u64(),
            mask: serde_json::from_value(own["mask"].clone()).unwrap(),
            label: own["label"].as_str().map(Vec::from),
        });
    }
    naive
}

/// Returns how many files there are.
fn load_all(version: u8) -> usize {
    let entries = fs::read_dir(in_project(&format!("tests/data/version-{version}"))).unwrap();
    let paths = entries.map(|entry| entry.unwrap().path());
    let saved: Vec<_> = paths.filter(|path| path.extension().unwrap() == "acm").collect();
    for path in &saved {
        let recipe = fs::read(path.with_extension("json")).unwrap();
        let naive = follow(&serde_json::from_slice(&recipe).unwrap());
        assert_eq!(fs::read(path).unwrap()[8], version);
        loads_as(path, &naive);
        let automaton = Automaton::load(path).unwrap();
        for number in (0..naive.patterns.len()).filter(|&it| !naive.patterns[it].is_empty()) {
            assert_eq!(automaton.pattern_options(number as u32), Ok(naive.options_of(number)));
        }
    }
    saved.len()
}

#[test]
fn version_1_files_load() {
    assert!(load_all(1) >= 10);
}

/// Release 1.0 wrote these under whole words, and gave the opposite answers.
#[test]
fn version_1_files_have_the_corrected_word_boundaries() {
    for name in ["dense_rules", "double-array_rules"] {
        let words = Automaton::load(in_project(&format!("tests/data/version-1/{name}.acm")));
        let texts = ["⚠\u{fe0f}email", "ユーザーemail", "email\u{ad}s", "email\u{200c}s"];
        assert_eq!(texts.map(|text| words.as_ref().unwrap().count(text).unwrap()), [1, 1, 0, 0]);
    }
}

#[test]
fn version_2_files_load() {
    assert!(load_all(2) >= 10);
}

#[test]
#[ignore = "writes the fixtures; see docs/format.md"]
fn write_missing() {
    let folder = in_project("tests/data/version-2");
    let normalizing = Flags::LEFTMOST_FIRST | Flags::IGNORE_ACCENTS | Flags::FOLD_UNICODE;
    for (engine, suffix) in ENGINES.into_iter().zip(["", "_compact"]) {
        let signatures = json!({
            "flags": engine.bits(),
            "ignore": "",
            "patterns": ["abc", "", "Abc", "abc", "d?f0", "evil.com", "gh", "gh", "gh", "plain"],
            "options": [
                {"label": "first"},
                {},
                {"flags": Flags::FOLD_ASCII.bits(), "min_start": 100, "max_end": 4000},
                {"flags": Flags::WHOLE_WORDS.bits(), "label": "猫\u{0}"},
                {"mask": [255, 0, 255, 240]},
                {"flags": Flags::WHOLE_HOSTS.bits()},
                {"flags": Flags::AT_START.bits()},
                {"flags": Flags::AT_END.bits()},
                {"flags": Flags::WHOLE_LINES.bits()},
            ],
        });
        let words = json!({
            "flags": (engine | normalizing).bits(),
            "ignore": ".，",
            "patterns": ["Été", "grüße", "e.mail", "猫"],
            "options": [{}, {"flags": Flags::WHOLE_WORDS.bits()}, {"max_end": 2000, "label": "mail"}],
        });
        let spaces = json!({
            "flags": (engine | Flags::ANY_SPACE).bits(),
            "ignore": "",
            "patterns": ["Ann Lee", " of\t\n", "plain"],
            "options": [{"label": "name"}],
        });
        let exception = Flags::EXCEPTION.bits();
        let exceptions = json!({
            "flags": (engine | Flags::LEFTMOST_FIRST).bits(),
            "ignore": "",
            "patterns": ["rat", "pirate", "rates", "cat", "CATALOG"],
            "options": [{}, {"flags": exception}, {}, {}, {"flags": exception | Flags::FOLD_ASCII.bits()}],
        });
        for (name, recipe) in [
            ("signatures", signatures),
            ("words", words),
            ("spaces", spaces),
            ("exceptions", exceptions),
        ] {
            let path = folder.join(format!("{name}{suffix}.acm"));
            if !path.exists() {
                follow(&recipe).automaton().save(&path).unwrap();
                fs::write(path.with_extension("json"), format!("{recipe}\n")).unwrap();
            }
        }
    }
}
