//! The calls of an intrusion sensor, against Vectorscan: many sets, short texts, and offsets.

use std::collections::HashSet;
use std::ops::RangeInclusive;

use anyhow::Result;

use crate::engines::{Automata, Builds, Databases, Engine, Host};
use crate::options::Options;
use crate::race::{BASELINE, Finish, Race, best_time, timed};
use crate::recording::{Call, Recording, Set, Wanted};
use crate::table::{Table, figure, ratio_and_target};
use crate::tally::Tally;
use crate::targets;

/// The calls that make up one row.
enum Class {
    All,
    Bytes(RangeInclusive<usize>),
    Patterns(RangeInclusive<usize>),
    FirstMatch,
}

const CLASSES: [(&str, Class); 11] = [
    ("all", Class::All),
    ("bytes-0-15", Class::Bytes(0..=15)),
    ("bytes-16-63", Class::Bytes(16..=63)),
    ("bytes-64-255", Class::Bytes(64..=255)),
    ("bytes-256-1500", Class::Bytes(256..=1500)),
    ("bytes-over-1500", Class::Bytes(1501..=usize::MAX)),
    ("patterns-1-9", Class::Patterns(1..=9)),
    ("patterns-10-99", Class::Patterns(10..=99)),
    ("patterns-100-999", Class::Patterns(100..=999)),
    ("patterns-1000-up", Class::Patterns(1000..=usize::MAX)),
    ("first-match", Class::FirstMatch),
];
const ONE_SET: &str = "one-set";
/// A class takes a few milliseconds, so it can have many more runs than a long text.
const RUNS_FACTOR: u32 = 4;

impl Class {
    fn has(&self, call: &Call, sets: &[Set]) -> bool {
        let Set { wanted, signatures } = &sets[call.set];
        match self {
            Self::FirstMatch => *wanted == Wanted::First,
            _ if *wanted == Wanted::First => false,
            Self::All => true,
            Self::Bytes(range) => range.contains(&call.text.len()),
            Self::Patterns(range) => range.contains(&signatures.len()),
        }
    }
}

pub fn run(builds: &Builds, options: &Options) -> Result<()> {
    let figures = ["acmatch", "Vectorscan", "Ratio", "Target"];
    let columns = ["Class", "Calls", "Mean bytes", "Matches"].into_iter().chain(figures);
    let mut times = Table::new("A sensor's calls, ns each", columns);
    times
        .note("A call is acmatch_query_distinct, or acmatch_find in first-match, which all omits.");
    times
        .note("In one-set, the calls of all go to one set of all their patterns, for every match.");
    let mut costs = Table::new("A sensor's sets", ["Cost"].into_iter().chain(figures));
    costs.note("Memory is as each library counts it. Vectorscan builds once.");

    let recording = Recording::read(&options.sensor)?;
    let (sets, calls) = (&recording.sets, recording.calls()?);
    let calls_of = |class: &Class| -> Vec<_> {
        calls.iter().copied().filter(|call| class.has(call, sets)).collect()
    };
    let classes: Vec<_> = CLASSES.iter().filter(|class| options.selects(class.0)).collect();
    if !classes.is_empty() {
        let mut hosts = Hosts::build(builds, options, sets)?;
        hosts.verify(sets, &calls, &mut times)?;
        for (name, class) in classes {
            hosts.race(name, &calls_of(class), options.runs * RUNS_FACTOR, &mut times)?;
        }
        hosts.costs(&mut costs)?;
    }
    if options.selects(ONE_SET) {
        let sets = &[united(sets)];
        let calls: Vec<_> =
            calls_of(&Class::All).into_iter().map(|call| Call { set: 0, ..call }).collect();
        let mut hosts = Hosts::build(builds, options, sets)?;
        hosts.verify(sets, &calls, &mut times)?;
        hosts.race(ONE_SET, &calls, options.runs, &mut times)?;
    }
    times.finish();
    costs.finish();
    Ok(())
}

/// The patterns of every distinct search, without repeats.
fn united(sets: &[Set]) -> Set {
    let mut seen = HashSet::new();
    let all = sets.iter().filter(|set| set.wanted != Wanted::First).flat_map(|set| &set.signatures);
    Set { wanted: Wanted::Every, signatures: all.filter(|&it| seen.insert(it)).cloned().collect() }
}

/// Each engine with all the sets, ours first.
struct Hosts<'a>(Vec<Entrant<'a>>);

struct Entrant<'a> {
    name: String,
    host: Box<dyn Host + 'a>,
    /// Unknown if it was read from the cache.
    build_seconds: Option<f64>,
}

impl<'a> Hosts<'a> {
    fn build(builds: &'a Builds, options: &Options, sets: &[Set]) -> Result<Self> {
        let mut entrants = Vec::new();
        for (name, library) in builds.named() {
            let (host, seconds) = best_time(options.runs, || Automata::build(library, sets))?;
            let (name, host) = (name.to_owned(), Box::new(host));
            entrants.push(Entrant { name, host, build_seconds: Some(seconds) });
        }
        if options.runs_peer(Engine::Vectorscan) {
            let cache = options.cache_for_timed_builds();
            let (host, seconds) = timed(|| Databases::build(sets, cache))?;
            let (name, host) = (Engine::Vectorscan.to_string(), Box::new(host));
            entrants.push(Entrant {
                name,
                host,
                build_seconds: cache.is_none().then_some(seconds),
            });
        }
        Ok(Self(entrants))
    }

    /// Compares the answers call by call. Vectorscan 5.4.9 misses some patterns of one byte, so
    /// where another engine differs from ours, a plain comparison at each place decides.
    fn verify(&mut self, sets: &[Set], calls: &[Call], table: &mut Table) -> Result<()> {
        let (ours, others) = self.0.split_at_mut(1);
        for other in others {
            let mut wrong = 0;
            for (number, &call) in calls.iter().enumerate() {
                let found = ours[0].host.replay(&[call])?;
                if found != other.host.replay(&[call])? {
                    let expected = by_brute_force(&sets[call.set], call.text);
                    found.verify(&format!("call {number}"), "acmatch", "the text has", expected)?;
                    wrong += 1;
                }
            }
            if wrong > 0 {
                table.note(format!("{} is wrong in {wrong} of {} calls.", other.name, calls.len()));
            }
        }
        Ok(())
    }

    fn race(&mut self, row: &str, calls: &[Call], runs: u32, table: &mut Table) -> Result<()> {
        if calls.is_empty() {
            table.note(format!("No call is of the class {row}."));
            return Ok(());
        }
        let mut race = Race::new().twice_in_a_row();
        for Entrant { name, host, .. } in &mut self.0 {
            race.enter(name, || host.replay(calls));
        }
        let finishes = race.run(runs)?;

        let each = |finish: &Finish<Tally>| finish.seconds * 1e9 / calls.len() as f64;
        let ours = each(&finishes[0]);
        let theirs = Finish::named(&finishes, Engine::Vectorscan).map(each);
        let bytes = calls.iter().map(|call| call.text.len()).sum::<usize>() / calls.len();
        let mut cells = vec![row.to_owned(), calls.len().to_string(), bytes.to_string()];
        cells.extend([finishes[0].output.matches.to_string(), figure(ours, 1), figure(theirs, 1)]);
        cells.extend(ratio_and_target(theirs.map(|it| it / ours), Some(targets::sensor(row))));
        table.row_with_gain(cells, Finish::gain(&finishes));
        Ok(())
    }

    fn costs(&self, table: &mut Table) -> Result<()> {
        let mut hold = |row: &str, cost: fn(&Entrant) -> Result<Option<f64>>| -> Result<()> {
            let of = |name: &str| self.0.iter().find(|it| it.name == name).map_or(Ok(None), cost);
            let (ours, theirs) = (cost(&self.0[0])?, of(&Engine::Vectorscan.to_string())?);
            let over_ours = |other: Option<f64>| Some(other? / ours?);
            let [ratio, target] = ratio_and_target(over_ours(theirs), Some(targets::sensor(row)));
            let cells = [row.to_owned(), figure(ours, 1), figure(theirs, 1), ratio, target];
            table.hold_with_gain(cells, over_ours(of(BASELINE)?));
            Ok(())
        };
        hold("build-ms", |it| Ok(it.build_seconds.map(|seconds| seconds * 1e3)))?;
        hold("memory-KiB", |it| Ok(Some(it.host.bytes()? as f64 / 1024.0)))
    }
}

fn by_brute_force(set: &Set, text: &[u8]) -> Tally {
    let most_each = if set.wanted == Wanted::Every { usize::MAX } else { 1 };
    let mut matches = Vec::new();
    for (pattern, signature) in (0..).zip(&set.signatures) {
        let len = signature.bytes.len();
        let starts = signature.starts_in(text).take(most_each);
        matches.extend(starts.map(|start| (start + len, start, pattern)));
    }
    matches.sort_unstable();
    let mut tally = Tally::default();
    let most = if set.wanted == Wanted::First { 1 } else { usize::MAX };
    for (end, start, pattern) in matches.into_iter().take(most) {
        tally.add(start as u64, end as u64, pattern);
    }
    tally
}
