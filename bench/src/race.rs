//! Times several jobs in turn, so that a slow spell of the machine hits them all.

use std::time::Instant;

use anyhow::{Context, Result, ensure};

use crate::tally::Tally;

pub struct Race<'a, T> {
    jobs: Vec<(String, Job<'a, T>)>,
}

type Job<'a, T> = Box<dyn FnMut() -> Result<T> + 'a>;

/// A job's best time, and what it made.
pub struct Finish<T> {
    pub name: String,
    pub seconds: f64,
    pub output: T,
}

impl<'a, T> Race<'a, T> {
    pub fn new() -> Self {
        Self { jobs: Vec::new() }
    }

    pub fn enter(&mut self, name: impl ToString, job: impl FnMut() -> Result<T> + 'a) {
        self.jobs.push((name.to_string(), Box::new(job)));
    }

    /// The results are in the order of entry. Dropping an output is not timed.
    pub fn run(mut self, runs: u32) -> Result<Vec<Finish<T>>> {
        let mut best = self.round()?;
        for _ in 1..runs {
            for (best, latest) in best.iter_mut().zip(self.round()?) {
                if latest.seconds < best.seconds {
                    *best = latest;
                }
            }
        }
        Ok(best)
    }

    fn round(&mut self) -> Result<Vec<Finish<T>>> {
        let time = |(name, job): &mut (String, Job<T>)| {
            let started = Instant::now();
            let output = job().with_context(|| format!("{name} failed"))?;
            let seconds = started.elapsed().as_secs_f64();
            Ok(Finish { name: name.clone(), seconds, output })
        };
        self.jobs.iter_mut().map(time).collect()
    }
}

impl Race<'_, Tally> {
    /// Runs searches that must all find the same matches.
    pub fn run_agreeing(self, row: &str, runs: u32) -> Result<Vec<Finish<Tally>>> {
        let finishes = self.run(runs).with_context(|| row.to_owned())?;
        for other in &finishes[1..] {
            finishes[0].verify(row, &other.name, other.output)?;
        }
        Ok(finishes)
    }
}

impl Finish<Tally> {
    pub fn verify(&self, row: &str, witness: &str, expected: Tally) -> Result<()> {
        let Self { name, output, .. } = self;
        ensure!(*output == expected, "{row}: {name} found {output}, but {witness} {expected}");
        Ok(())
    }

    pub fn megabytes_per_second(&self, text: &[u8]) -> f64 {
        text.len() as f64 / 1e6 / self.seconds
    }
}
