//! Generates the C header, and compiles the C test programs.

use crate::Outcome;
use std::path::Path;
use std::{env, fs};

pub fn build(out: &Path) -> Outcome {
    for input in ["c_tests", "src/ffi", "src/found.rs"] {
        println!("cargo::rerun-if-changed={input}");
    }
    generate_header(out)?;
    // They need POSIX threads, which MSVC lacks. `.ci/platforms` builds them for Windows.
    if env::var_os("CARGO_CFG_UNIX").is_some() { compile_c_tests(out) } else { Ok(()) }
}

/// The source tree may be read-only, so the header goes to `out`. A test compares it with the
/// committed one.
fn generate_header(out: &Path) -> Outcome {
    let mut header = Vec::new();
    cbindgen::Builder::new()
        .with_config(cbindgen::Config::from_file("build/cbindgen.toml")?)
        .with_src("src/found.rs")
        .with_src("src/ffi/mod.rs")
        .generate()?
        .write(&mut header);
    Ok(fs::write(out.join("acmatch.h"), crate::outline::arrange(str::from_utf8(&header)?)?)?)
}

/// The library does not exist yet, so each program becomes an archive that a test links later.
fn compile_c_tests(out: &Path) -> Outcome {
    for entry in fs::read_dir("c_tests")? {
        let source = entry?.path();
        if let Some(name) = source.file_name().and_then(|name| name.to_str()?.strip_suffix(".c")) {
            cc::Build::new()
                .file(&source)
                .include(out)
                .std("c99")
                // Every build of the library pays for these, so they are compiled the quick way.
                .opt_level(0)
                .out_dir(out.join("c_tests"))
                .cargo_metadata(false)
                .try_compile(name)?;
        }
    }
    Ok(())
}
