//! The time and memory that a build takes.
//!
//! Each build runs in a fresh process, whose heap no earlier build has left holes in.

use std::env;
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, bail, ensure};
use clap::{Args, ValueEnum};

use crate::engines::{Engine, Library};
use crate::options::Options;
use crate::resident::{Resident, forget_peak};
use crate::workload::PatternFile;

/// An engine gets no further run on a list once its builds have taken this long.
const BUDGET_SECONDS: f64 = 1.5;

#[derive(Clone, Copy)]
pub struct Footprint {
    pub seconds: f64,
    pub built_mebibytes: f64,
    pub peak_mebibytes: f64,
}

/// The best footprint of each engine, with the engines taking turns.
pub fn measure(
    engines: &[Engine],
    patterns: &PatternFile,
    options: &Options,
) -> Result<Vec<Footprint>> {
    let run = |&engine| Job { engine, patterns: patterns.clone() }.run_in_child(options);
    let mut best: Vec<_> = engines.iter().map(run).collect::<Result<_>>()?;
    for done in 1..options.runs {
        for (engine, best) in engines.iter().zip(&mut best) {
            if best.seconds * f64::from(done) < BUDGET_SECONDS {
                best.seconds = best.seconds.min(run(engine)?.seconds);
            }
        }
    }
    Ok(best)
}

#[derive(Args)]
pub struct Job {
    engine: Engine,
    #[command(flatten)]
    patterns: PatternFile,
}

impl Job {
    fn run_in_child(&self, options: &Options) -> Result<Footprint> {
        let engine = self.engine.to_possible_value().context("an engine has no name")?;
        let child = Command::new(env::current_exe()?)
            .args(["footprint", engine.get_name()])
            .arg(&self.patterns.path)
            .args(self.patterns.hex.then_some("--hex"))
            .args(self.patterns.fold.then_some("--fold"))
            .arg("--library")
            .arg(&options.library)
            .stderr(Stdio::inherit())
            .output()?;
        ensure!(child.status.success(), "building {} ended with {}", self.engine, child.status);

        let report = String::from_utf8(child.stdout)?;
        let figures: Result<Vec<f64>, _> = report.split_whitespace().map(str::parse).collect();
        let [seconds, built_mebibytes, peak_mebibytes] = figures?[..] else {
            bail!("building {} printed {report:?}", self.engine);
        };
        Ok(Footprint { seconds, built_mebibytes, peak_mebibytes })
    }

    /// The child's side: builds, and prints the three figures.
    pub fn run_here(&self, library: &Library) -> Result<()> {
        let patterns = self.patterns.read()?;
        let before = Resident::now()?;
        forget_peak()?;

        let started = Instant::now();
        let _searcher = self.engine.build(library, &patterns, self.patterns.mode(), None)?;
        let seconds = started.elapsed().as_secs_f64();

        let after = Resident::now()?;
        let built = after.data - before.data;
        // The kernel's peak includes code, which is paged in as it first runs.
        let peak = after.peak - after.code - before.data;
        println!("{seconds} {built} {}", peak.max(built));
        Ok(())
    }
}
