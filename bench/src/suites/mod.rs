//! One module for each question that the benchmark answers.

pub mod build;
mod contest;
pub mod edits;
mod exceptions;
pub mod flows;
pub mod hostile;
pub mod leftmost;
pub mod load;
pub mod memory;
mod nested;
mod ours;
pub mod rules;
pub mod scale;
pub mod scan;
pub mod sensor;
pub mod signatures;

use std::path::Path;

use anyhow::Result;

use crate::engines::Builds;
use crate::options::Options;

pub fn run_all(builds: &Builds, options: &Options, chart: Option<&Path>) -> Result<()> {
    let library = &builds.current;
    scan::run(builds, options, chart)?;
    signatures::run(builds, options)?;
    sensor::run(builds, options)?;
    hostile::run(builds, options)?;
    flows::run(builds, options)?;
    edits::run(library, options)?;
    memory::run(library, options)?;
    build::run(options)?;
    leftmost::run(builds, options)?;
    rules::run(builds, options)?;
    load::run(library, options)?;
    scale::run(library, options)
}
