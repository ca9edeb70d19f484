//! Editing a built set, against building it anew.

use anyhow::Result;
use fastrand::Rng;

use crate::engines::{Automaton, Library};
use crate::options::Options;
use crate::race::{Race, best_time, timed};
use crate::resident::MEBIBYTE;
use crate::strings::Strings;
use crate::table::{Table, figure, ratio_and_target, value_and_limit};
use crate::tally::Tally;
use crate::targets;

const WORKLOADS: [&str; 2] = ["dictionary-660k", "ad-hosts"];
const FEW_ROUNDS: usize = 100;
const ROUNDS_BEFORE_SEARCH: usize = 1_000;
/// The long run reports at each of these.
const MILESTONES: [usize; 3] = [1_000, 10_000, 100_000];
/// A library that builds in full for each edit would take hours.
const LONGEST_RUN_SECONDS: f64 = 300.0;
/// Each run needs a full build.
const MOST_RUNS: u32 = 3;

pub fn run(library: &Library, options: &Options) -> Result<()> {
    let rounds = ["Workload", "Full build", "100 rounds", "Share", "Limit", "On clones"];
    let columns = rounds.into_iter().chain(["Clone", "Share", "Limit"]);
    let mut costs = Table::new("Editing a built set, ms", columns);
    costs.note("A round inserts a pattern, removes one, and builds.");
    costs.note("A share is of the full build, whose time leaves out the inserts.");
    costs.note("On clones, each of the 100 rounds edits a new clone and frees the last.");
    let mut long_runs = Table::new(
        "A long run of edits",
        ["Workload", "Rounds", "ms", "us/round", "Slowest ms", "MiB"],
    );
    let mut searches = Table::new(
        "Search after 1,000 rounds, MB/s",
        ["Workload", "Fresh", "Edited", "Ratio", "Target", "Merged", "Merge ms", "Method"],
    );
    let mut counts = Table::new(
        "Counting after one removal, MB/s",
        ["Workload", "Removed", "Bytes", "Its matches", "Before", "After", "Ratio", "Target"],
    );
    counts.note("The shortest and the longest pattern, and one of the median length.");

    for name in WORKLOADS.into_iter().filter(|name| options.selects(name)) {
        let workload = options.workload(name)?;
        let patterns = workload.patterns.read()?;
        let edits = draw_edits(&patterns, MILESTONES[MILESTONES.len() - 1]);
        let trial = Trial { library, name, patterns, edits, texts: workload.texts()? };
        costs.row(trial.costs_row(options.runs.min(MOST_RUNS))?);
        trial.long_run(&mut long_runs)?;
        searches.hold(trial.search_row(options.runs)?);
        trial.count_rows(options.runs, &mut counts)?;
    }
    costs.finish();
    long_runs.finish();
    searches.finish();
    counts.finish();
    Ok(())
}

struct Edit {
    inserted: Vec<u8>,
    removed: u32,
}

impl Edit {
    fn apply(&self, automaton: &mut Automaton) -> Result<()> {
        automaton.insert(&self.inserted)?;
        automaton.remove(self.removed)
    }

    fn round(&self, automaton: &mut Automaton) -> Result<()> {
        self.apply(automaton)?;
        automaton.rebuild()
    }
}

/// A new pattern is the front of one and the back of another, so it looks like the rest.
/// The one removed is any that is left, old or new.
fn draw_edits(patterns: &Strings, count: usize) -> Vec<Edit> {
    let mut rng = Rng::with_seed(1975);
    let patterns: Vec<_> = patterns.iter().collect();
    let mut live: Vec<_> = (0..patterns.len() as u32).collect();
    let draw = |number| {
        let [front, back] = [(); 2].map(|()| patterns[rng.usize(..patterns.len())]);
        let inserted = [&front[..front.len() / 2], &back[back.len() / 2..]].concat();
        let place = rng.usize(..live.len());
        Edit { inserted, removed: std::mem::replace(&mut live[place], number) }
    };
    (patterns.len() as u32..).take(count).map(draw).collect()
}

struct Trial<'a> {
    library: &'a Library,
    name: &'a str,
    patterns: Strings,
    edits: Vec<Edit>,
    texts: Strings,
}

impl<'a> Trial<'a> {
    /// The set as some rounds leave it, made by one build, and the seconds of that build.
    fn fresh(&self, rounds: usize) -> Result<(Automaton<'a>, f64)> {
        let mut automaton = Automaton::new(self.library, 0)?;
        self.patterns.iter().try_for_each(|pattern| automaton.insert(pattern))?;
        self.edits[..rounds].iter().try_for_each(|edit| edit.apply(&mut automaton))?;
        let ((), seconds) = timed(|| automaton.rebuild())?;
        Ok((automaton, seconds))
    }

    fn verify(&self, edited: &Automaton, fresh: &Automaton) -> Result<()> {
        let (found, expected) = (edited.scan(&self.texts)?, fresh.scan(&self.texts)?);
        found.verify(self.name, "the edited set", "a fresh build", expected)
    }

    fn costs_row(&self, runs: u32) -> Result<Vec<String>> {
        let edits = &self.edits[..FEW_ROUNDS];
        let mut best = [f64::INFINITY; 4];
        for run in 0..runs {
            let (mut original, build) = self.fresh(0)?;
            let (_, clone) = best_time(runs, || original.try_clone())?;
            let (latest, on_clones) = timed(|| {
                edits.iter().try_fold(original.try_clone()?, |current, edit| {
                    let mut next = current.try_clone()?;
                    edit.round(&mut next).map(|()| next)
                })
            })?;
            if run == 0 {
                self.verify(&latest, &self.fresh(FEW_ROUNDS)?.0)?;
            }
            drop(latest);
            let ((), rounds) = timed(|| edits.iter().try_for_each(|it| it.round(&mut original)))?;
            for (best, seconds) in best.iter_mut().zip([build, rounds, on_clones, clone]) {
                *best = best.min(seconds * 1e3);
            }
        }
        let [build, rounds, on_clones, clone] = best;
        let mut cells = vec![self.name.to_owned(), figure(build, 1), figure(rounds, 1)];
        cells.extend(value_and_limit(rounds / build, targets::HUNDRED_EDITS, 3));
        cells.extend([figure(on_clones, 1), figure(clone, 3)]);
        cells.extend(value_and_limit(clone / build, targets::CLONE, 3));
        Ok(cells)
    }

    fn long_run(&self, table: &mut Table) -> Result<()> {
        let (mut automaton, _) = self.fresh(0)?;
        let (mut total, mut slowest, mut rounds) = (0.0, 0.0_f64, 0);
        for edit in &self.edits {
            let ((), seconds) = timed(|| edit.round(&mut automaton))?;
            (total, slowest, rounds) = (total + seconds, slowest.max(seconds), rounds + 1);
            let is_late = total > LONGEST_RUN_SECONDS;
            if MILESTONES.contains(&rounds) || is_late {
                table.hold([
                    self.name.to_owned(),
                    rounds.to_string(),
                    figure(total * 1e3, 0),
                    figure(total * 1e6 / rounds as f64, 1),
                    figure(slowest * 1e3, 1),
                    figure(automaton.memory_usage()? as f64 / MEBIBYTE, 1),
                ]);
            }
            if is_late {
                table.note(format!("{}: stopped after {LONGEST_RUN_SECONDS} s.", self.name));
                break;
            }
        }
        self.verify(&automaton, &self.fresh(rounds)?.0)
    }

    fn search_row(&self, runs: u32) -> Result<Vec<String>> {
        let ((fresh, _), (mut edited, _)) = (self.fresh(ROUNDS_BEFORE_SEARCH)?, self.fresh(0)?);
        self.edits[..ROUNDS_BEFORE_SEARCH].iter().try_for_each(|edit| edit.round(&mut edited))?;
        let mut merged = edited.try_clone()?;
        let ((), merge) = timed(|| merged.merge())?;

        let mut race = Race::new();
        race.enter("a fresh build", || fresh.scan(&self.texts));
        race.enter("the edited set", || edited.scan(&self.texts));
        race.enter("the merged set", || merged.scan(&self.texts));
        let finishes = race.run_agreeing(self.name, runs)?;

        let speeds = [0, 1, 2].map(|job| finishes[job].megabytes_per_second(self.texts.bytes()));
        let mut cells = vec![self.name.to_owned(), figure(speeds[0], 0), figure(speeds[1], 0)];
        let ratio = speeds[1] / speeds[0];
        cells.extend(ratio_and_target(Some(ratio), Some(targets::SEARCH_AFTER_EDITS)));
        cells.extend([figure(speeds[2], 0), figure(merge * 1e3, 1), edited.method()?]);
        Ok(cells)
    }

    fn count_rows(&self, runs: u32, table: &mut Table) -> Result<()> {
        let ((whole, _), text) = (self.fresh(0)?, self.texts.bytes());
        let mut by_length: Vec<_> = (0..).zip(self.patterns.iter()).collect();
        by_length.sort_by_key(|(_, pattern)| pattern.len());
        let last = by_length.len() - 1;
        for (which, rank) in [("shortest", 0), ("median", last / 2), ("longest", last)] {
            let (number, pattern) = by_length[rank];
            let mut edited = whole.try_clone()?;
            edited.remove(number)?;
            edited.rebuild()?;

            let mut race = Race::new();
            race.enter("the whole set", || whole.count(text).map(Tally::of_count));
            race.enter("the edited set", || edited.count(text).map(Tally::of_count));
            let finishes = race.run(runs)?;
            let lost = text.windows(pattern.len()).filter(|&window| window == pattern).count();
            let left = Tally::of_count(finishes[0].output.matches - lost as u64);
            finishes[1].verify(self.name, "a plain search for the removed pattern", left)?;

            let [before, after] = [0, 1].map(|job| finishes[job].megabytes_per_second(text));
            let mut cells = vec![self.name.to_owned(), which.to_owned()];
            cells.extend([pattern.len(), lost].map(|count| count.to_string()));
            cells.extend([figure(before, 0), figure(after, 0)]);
            cells.extend(ratio_and_target(Some(after / before), Some(targets::SEARCH_AFTER_EDITS)));
            table.hold(cells);
        }
        Ok(())
    }
}
