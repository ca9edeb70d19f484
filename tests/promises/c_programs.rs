//! Links the programs of `c_tests`, which `build.rs` compiled, to the shared library and runs them.

use crate::toolchain::{compiler, in_project, library_folder, run};
use std::fs;
use std::process::Command;

#[cfg(not(target_arch = "aarch64"))]
const CPUS: [&str; 3] = ["portable", "avx2", "avx512"];
#[cfg(target_arch = "aarch64")]
const CPUS: [&str; 2] = ["portable", "neon"];

/// What the program prints with each of `caps` as `ACMATCH_CPU`.
fn outputs<const N: usize>(name: &str, caps: [&str; N]) -> [String; N] {
    let folder = tempfile::tempdir().unwrap();
    let program = folder.path().join(name);
    run(compiler()
        .arg(format!("{}/c_tests/lib{name}.a", env!("OUT_DIR")))
        .arg("-L")
        .arg(library_folder())
        .args(["-lacmatch", "-pthread", "-ldl", "-o"])
        .arg(&program));
    caps.map(|cap| {
        let scratch = tempfile::tempdir().unwrap();
        run(Command::new(&program)
            .current_dir(&scratch)
            .env("LD_LIBRARY_PATH", library_folder())
            .env("ACMATCH_CPU", cap))
    })
}

macro_rules! silent_programs {
    ($($name:ident),*) => {
        const SILENT: &[&str] = &[$(stringify!($name)),*];
        $(#[test]
        fn $name() {
            assert_eq!(outputs(stringify!($name), CPUS), CPUS.map(|_| ""));
        })*
    };
}

silent_programs!(
    bad_input, editing, exchange, no_memory, null, options, rewriting, search, streams, threads
);

#[test]
fn saving() {
    // It names what it could not test here. That goes past the harness, which would hide it.
    let [untested, ..] = outputs("saving", CPUS);
    std::io::Write::write_all(&mut std::io::stderr(), untested.as_bytes()).unwrap();
}

#[test]
fn reference() {
    assert_eq!(outputs("reference", CPUS), CPUS.map(|_| include_str!("../data/reference.txt")));
}

#[test]
fn describe() {
    let caps = ["portable", CPUS[1], CPUS[CPUS.len() - 1], "", "AVX2"];
    let cpus = outputs("describe", caps).map(|line| {
        let cpu = line.strip_prefix(concat!(env!("CARGO_PKG_VERSION"), " ")).unwrap().trim_end();
        CPUS.iter().position(|&known| known == cpu).unwrap()
    });
    let best = cpus[3];
    assert_eq!(cpus, [0, best.min(1), best, best, best]);
    #[cfg(target_arch = "x86_64")]
    assert!(best > 0 || !is_x86_feature_detected!("avx2"));
}

#[test]
fn every_program_is_run_and_every_call_is_made() {
    let mut sources = String::new();
    for entry in fs::read_dir(in_project("c_tests")).unwrap() {
        let path = entry.unwrap().path();
        if let Some(name) = path.file_name().unwrap().to_str().unwrap().strip_suffix(".c") {
            assert!(
                SILENT.contains(&name) || ["reference", "describe", "saving"].contains(&name),
                "{name}"
            );
            // Being refused is not being used.
            if !["null", "bad_input"].contains(&name) {
                sources += &fs::read_to_string(&path).unwrap();
            }
        }
    }
    sources += include_str!("../../c_tests/check.h");
    for call in crate::abi::exported() {
        assert!(sources.contains(&format!("{call}(")), "no C test calls {call}");
    }
}
