//! The header and the shared library against `tests/data/abi.c`, a list that may only grow.

use crate::toolchain::{compiler, in_project, library_folder, run};
use std::collections::BTreeSet;
use std::process::Command;

const HEADER: &str = include_str!("../../include/acmatch.h");
const LIST: &str = include_str!("../data/abi.c");

pub fn exported() -> BTreeSet<String> {
    let library = library_folder().join("libacmatch.so");
    let symbols = run(Command::new("nm").args(["-D", "--defined-only", "-P"]).arg(library));
    symbols.lines().map(|line| line.split(' ').next().unwrap().into()).collect()
}

/// Each name of ours in C `source`, and whether it is that of a function.
fn names(source: &str) -> BTreeSet<(&str, bool)> {
    let is_break = |character: char| !character.is_alphanumeric() && character != '_';
    let code = source.lines().map(|line| line.split("//").next().unwrap());
    code.flat_map(|line| line.split_inclusive(is_break).chain([""]))
        .filter(|word| word.to_lowercase().starts_with("acmatch_"))
        .map(|word| (word.trim_end_matches(is_break), word.ends_with('(')))
        .filter(|&(name, _)| name != "ACMATCH_H")
        .collect()
}

fn compiles(standard: &str, path: &str) {
    run(compiler()
        .args([standard, "-pedantic", "-Wall", "-Wextra", "-Werror", "-fsyntax-only", "-I"])
        .args([in_project("include"), in_project(path)]));
}

#[test]
fn the_committed_header_is_fresh() {
    let generated = include_str!(concat!(env!("OUT_DIR"), "/acmatch.h"));
    assert!(HEADER == generated, "include/acmatch.h is stale: run `make header`");
}

#[test]
fn the_header_is_strict_c99() {
    compiles("-std=c99", "c_tests/reference.c");
}

#[test]
fn signatures_layouts_and_constants_are_as_listed() {
    compiles("-std=c11", "tests/data/abi.c");
}

#[test]
fn the_list_has_all_that_the_header_declares() {
    assert_eq!(names(HEADER), names(LIST));
}

#[test]
fn the_library_exports_the_listed_functions_and_nothing_else() {
    let functions = names(LIST).into_iter().filter(|name| name.1).map(|name| name.0.into());
    assert_eq!(exported(), functions.collect());
}
