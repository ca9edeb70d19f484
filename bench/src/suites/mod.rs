//! One module for each question that the benchmark answers.

pub mod build;
mod contest;
pub mod edits;
pub mod flows;
pub mod leftmost;
pub mod load;
pub mod memory;
mod nested;
pub mod rules;
pub mod scale;
pub mod scan;
pub mod signatures;

use std::path::Path;

use anyhow::Result;

use crate::engines::Library;
use crate::options::Options;

pub fn run_all(library: &Library, options: &Options, chart: Option<&Path>) -> Result<()> {
    scan::run(library, options, chart)?;
    signatures::run(library, options)?;
    flows::run(library, options)?;
    edits::run(library, options)?;
    memory::run(library, options)?;
    build::run(options)?;
    leftmost::run(library, options)?;
    rules::run(library, options)?;
    load::run(library, options)?;
    scale::run(library, options)
}
