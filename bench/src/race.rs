//! Times several jobs in turn, so that a slow spell of the machine hits them all.

use std::time::Instant;

use anyhow::{Context, Result};

use crate::tally::Tally;

/// A peer this many times slower than another cannot be the rival, so it gets no further run...
const FAR_BEHIND: f64 = 2.5;
/// ...once it has had this long to show its speed.
const FAIR_CHANCE_SECONDS: f64 = 0.2;

/// The name under which another build of acmatch is entered.
pub const BASELINE: &str = "the baseline";

pub struct Race<'a, T> {
    entrants: Vec<Entrant<'a, T>>,
    runs_in_a_row: u32,
}

struct Entrant<'a, T> {
    name: String,
    job: Job<'a, T>,
    is_peer: bool,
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
        Self { entrants: Vec::new(), runs_in_a_row: 1 }
    }

    /// For jobs so short that the other jobs' use of the CPU's caches would decide their time.
    pub fn twice_in_a_row(self) -> Self {
        Self { runs_in_a_row: 2, ..self }
    }

    pub fn enter(&mut self, name: impl ToString, job: impl FnMut() -> Result<T> + 'a) {
        self.entrants.push(Entrant { name: name.to_string(), job: Box::new(job), is_peer: false });
    }

    /// Enters one of several jobs of which only the fastest matters.
    pub fn enter_peer(&mut self, name: impl ToString, job: impl FnMut() -> Result<T> + 'a) {
        self.entrants.push(Entrant { name: name.to_string(), job: Box::new(job), is_peer: true });
    }

    /// The results are in the order of entry. Dropping an output is not timed.
    pub fn run(mut self, runs: u32) -> Result<Vec<Finish<T>>> {
        let mut best: Vec<_> = self.entrants.iter_mut().map(Entrant::run).collect::<Result<_>>()?;
        let mut order = Vec::from_iter(0..best.len());
        for done in 1..runs {
            // The second of two builds finds the text in the CPU's caches, so they change places.
            for job in (1..best.len()).filter(|&job| self.entrants[job].name == BASELINE) {
                order.swap(job - 1, job);
            }
            let peers = self.entrants.iter().zip(&best).filter(|(entrant, _)| entrant.is_peer);
            let fastest_peer = peers.map(|(_, best)| best.seconds).fold(f64::INFINITY, f64::min);
            let hopeless = (FAR_BEHIND * fastest_peer).max(FAIR_CHANCE_SECONDS / f64::from(done));
            for &job in &order {
                let (entrant, best) = (&mut self.entrants[job], &mut best[job]);
                if entrant.is_peer && best.seconds > hopeless {
                    continue;
                }
                for _ in 0..self.runs_in_a_row {
                    let latest = entrant.run()?;
                    if latest.seconds < best.seconds {
                        *best = latest;
                    }
                }
            }
        }
        Ok(best)
    }
}

impl<T> Entrant<'_, T> {
    fn run(&mut self) -> Result<Finish<T>> {
        let name = self.name.clone();
        let (output, seconds) = timed(&mut self.job).with_context(|| format!("{name} failed"))?;
        Ok(Finish { name, seconds, output })
    }
}

/// What a job made, and its seconds.
pub fn timed<T>(job: impl FnOnce() -> Result<T>) -> Result<(T, f64)> {
    let started = Instant::now();
    let output = job()?;
    Ok((output, started.elapsed().as_secs_f64()))
}

/// The same for the best of several runs.
pub fn best_time<T>(runs: u32, job: impl FnMut() -> Result<T>) -> Result<(T, f64)> {
    let mut race = Race::new();
    race.enter("acmatch", job);
    let finish = race.run(runs)?.remove(0);
    Ok((finish.output, finish.seconds))
}

impl Race<'_, Tally> {
    /// Runs searches that must all find the same matches. Peers have faults too, so one that
    /// differs from the first job and from two other peers is only reported.
    pub fn run_agreeing(self, row: &str, runs: u32) -> Result<Vec<Finish<Tally>>> {
        let is_peer: Vec<_> = self.entrants.iter().map(|entrant| entrant.is_peer).collect();
        let finishes = self.run(runs).with_context(|| row.to_owned())?;
        let agree = |job: usize| finishes[job].output == finishes[0].output;
        let witnesses = (1..finishes.len()).filter(|&job| is_peer[job] && agree(job)).count();
        for (other, is_peer) in finishes.iter().zip(is_peer.iter().copied()).skip(1) {
            match finishes[0].verify(row, &other.name, other.output) {
                Err(dissent) if is_peer && witnesses >= 2 => {
                    eprintln!("{dissent}. {witnesses} other peers agree with the first.");
                }
                verdict => verdict?,
            }
        }
        Ok(finishes)
    }
}

impl<T> Finish<T> {
    pub fn named(finishes: &[Self], name: impl ToString) -> Option<&Self> {
        finishes.iter().find(|finish| finish.name == name.to_string())
    }

    /// The speed of the first job over the baseline's, if that ran.
    pub fn gain(finishes: &[Self]) -> Option<f64> {
        Self::named(finishes, BASELINE).map(|baseline| baseline.seconds / finishes[0].seconds)
    }
}

impl Finish<Tally> {
    pub fn verify(&self, row: &str, witness: &str, expected: Tally) -> Result<()> {
        self.output.verify(row, &self.name, witness, expected)
    }

    pub fn megabytes_per_second(&self, text: &[u8]) -> f64 {
        text.len() as f64 / 1e6 / self.seconds
    }
}

#[cfg(test)]
mod tests {
    use super::{Race, Tally};

    /// Whether a race passes, given where the one match of each of our jobs and each peer ends.
    fn passes(ours: &[u64], peers: &[u64]) -> bool {
        let finding = |end| {
            let mut tally = Tally::default();
            tally.add(0, end, 0);
            move || Ok(tally)
        };
        let mut race = Race::new();
        ours.iter().for_each(|&end| race.enter("acmatch", finding(end)));
        peers.iter().for_each(|&end| race.enter_peer("a peer", finding(end)));
        race.run_agreeing("a row", 1).is_ok()
    }

    #[test]
    fn only_a_peer_can_be_outvoted_and_only_by_two_others() {
        assert!(passes(&[1], &[1]));
        assert!(passes(&[1], &[1, 1, 2]));
        assert!(!passes(&[1], &[2]));
        assert!(!passes(&[1], &[2, 2, 2]));
        assert!(!passes(&[1, 1], &[1, 2]));
        assert!(!passes(&[1, 2], &[1, 1]));
    }
}
