//! Generates the Unicode tables and, for the C API, its header and test programs.

#[cfg(feature = "c-api")]
#[path = "build/c_api.rs"]
mod c_api;
#[cfg(feature = "c-api")]
#[path = "build/outline.rs"]
mod outline;
#[path = "build/unicode.rs"]
mod unicode;

use std::error::Error;
use std::path::PathBuf;
use std::{env, fs};

type Outcome = Result<(), Box<dyn Error>>;

fn main() -> Outcome {
    println!("cargo::rerun-if-changed=build");
    let out = PathBuf::from(env::var("OUT_DIR")?);
    fs::write(out.join("unicode.rs"), unicode::tables()?)?;
    #[cfg(feature = "c-api")]
    c_api::build(&out)?;
    Ok(())
}
