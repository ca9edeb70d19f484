//! The modules import each other in one direction, that of the map in `main.rs`.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;
use walkdir::WalkDir;

/// The row of each module in the map, from the top.
fn rows(main: &str) -> BTreeMap<&str, usize> {
    let cells = main.lines().filter_map(|line| line.strip_prefix("//! |")?.split('|').next());
    let names = cells.map(|cell| cell.split('`').skip(1).step_by(2));
    names.zip(0..).flat_map(|(names, row)| names.map(move |name| (name, row))).collect()
}

/// The first name of each path that follows `root` in `source`, in groups too.
fn names_after<'a>(root: &str, source: &'a str) -> BTreeSet<&'a str> {
    let first_name = |path: &'a str| {
        path.trim_start().split(|next: char| !next.is_alphanumeric() && next != '_').next()
    };
    let mut names = BTreeSet::new();
    for path in source.split(root).skip(1) {
        names.extend(first_name(path));
        let mut depth = 0;
        for (index, character) in path.char_indices() {
            depth += i32::from(character == '{') - i32::from(character == '}');
            match (depth, character) {
                (0, _) => break,
                (1, '{' | ',') => names.extend(first_name(&path[index + 1..])),
                _ => {}
            }
        }
    }
    names.remove("");
    names
}

#[test]
fn imports_are_read_in_every_form() {
    let source = "use crate::{a::{self, X},\n b}; use crate::c::{Y, Z}; crate::d::f(e, g);";
    assert_eq!(names_after("crate::", source), ["a", "b", "c", "d"].into());
}

#[test]
fn a_module_uses_only_those_below_it() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let main = fs::read_to_string(folder.join("main.rs")).unwrap();
    let (rows, mut modules) = (rows(&main), BTreeSet::new());
    for entry in WalkDir::new(&folder).into_iter().map(Result::unwrap) {
        let path = entry.path().strip_prefix(&folder).unwrap().with_extension("");
        let steps: Vec<_> = path.iter().map(|step| step.to_str().unwrap()).collect();
        if !entry.file_type().is_file() || steps == ["main"] {
            continue;
        }
        let (module, source) = (steps[0], fs::read_to_string(entry.path()).unwrap());
        let depth = steps.iter().filter(|&&step| step != "mod").count();
        for root in ["crate::".into(), "super::".repeat(depth)] {
            for used in names_after(&root, &source) {
                let is_below = rows.get(used).is_some_and(|row| Some(row) > rows.get(module));
                assert!(used == module || is_below, "{path:?} reaches up to {used}");
            }
        }
        modules.insert(module.to_owned());
    }
    assert!(modules.iter().eq(rows.keys()), "the map must list {modules:?}");
}
