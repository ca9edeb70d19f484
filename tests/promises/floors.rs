//! The modules import each other in one direction, that of the map in `lib.rs` or `main.rs`.
//!
//! The command's tests include this file too, and it then judges the command.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

/// The row of each module in the map, from the top.
fn rows(root: &str) -> BTreeMap<&str, usize> {
    let cells = root.lines().filter_map(|line| line.strip_prefix("//! |")?.split('|').next());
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

fn files(path: &Path) -> Vec<PathBuf> {
    match fs::read_dir(path) {
        Ok(entries) => entries.flat_map(|entry| files(&entry.unwrap().path())).collect(),
        Err(_) => vec![path.into()],
    }
}

/// The module that `name` is, or from which the `root` of the crate exports it.
fn module_of<'a>(name: &'a str, root: &'a str) -> &'a str {
    let mut exports = root.lines().filter_map(|it| it.strip_prefix("pub use ")?.split_once("::"));
    let has_name = |names: &str| names.split(['{', '}', ',', ' ', ';']).any(|it| it == name);
    exports.find(|(_, names)| has_name(names)).map_or(name, |(module, _)| module)
}

/// The modules that the `source` of a file uses and must not. Its path from `src` has these `steps`.
fn reached_up<'a>(root: &'a str, steps: &[&str], source: &'a str) -> Vec<&'a str> {
    let (rows, depth) = (rows(root), steps.iter().filter(|&&step| step != "mod").count());
    let is_below = |used| rows.get(used).is_some_and(|row| Some(row) > rows.get(steps[0]));
    let names = ["crate::".into(), "super::".repeat(depth)].map(|it| names_after(&it, source));
    let used = names.into_iter().flatten().map(|name| module_of(name, root));
    used.filter(|&used| used != steps[0] && !is_below(used)).collect()
}

#[test]
fn reaching_up_or_sideways_is_noticed() {
    let root = "//! | `top` |\n//! | `left`, `right` |\n//! | `low` |\npub use top::{Top, Other};";
    let source = "use crate::{Top, left, low}; use super::super::right::X; use super::near;";
    assert_eq!(reached_up(root, &["left", "file"], source), ["top", "right"]);
}

#[test]
fn a_module_uses_only_those_below_it() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let read = |name| fs::read_to_string(folder.join(name));
    let (root, mut modules) = (read("lib.rs").or(read("main.rs")).unwrap(), BTreeSet::new());
    for file in files(&folder) {
        let path = file.strip_prefix(&folder).unwrap().with_extension("");
        let steps: Vec<_> = path.iter().map(|step| step.to_str().unwrap()).collect();
        if !["lib", "main", "tests"].contains(&steps[0]) {
            let source = fs::read_to_string(&file).unwrap();
            let above = reached_up(&root, &steps, &source);
            assert!(above.is_empty(), "{path:?} reaches up to {above:?}");
            modules.insert(steps[0].to_owned());
        }
    }
    assert!(modules.iter().eq(rows(&root).keys()), "the map must list {modules:?}");
}
