//! One module for each question that the benchmark answers.

pub mod build;
mod contest;
pub mod leftmost;
pub mod load;
mod nested;
pub mod rules;
pub mod scale;
pub mod scan;
pub mod stream;

use std::path::Path;

use anyhow::Result;

use crate::engines::Library;
use crate::options::Options;

pub fn run_all(library: &Library, options: &Options, chart: Option<&Path>) -> Result<()> {
    scan::run(library, options, chart)?;
    build::run(options)?;
    leftmost::run(library, options)?;
    stream::run(library, options)?;
    rules::run(library, options)?;
    load::run(library, options)?;
    scale::run(library, options)
}
