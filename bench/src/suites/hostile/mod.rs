//! Texts made to be slow for a set with options or edits, or for a count or a stream.
//!
//! The hostile rows of the scan suite have plain patterns and one call. Here the speeds of one row
//! can be a thousand times apart, so its text grows until the slowest engine has enough to do.

mod cases;

use anyhow::Result;

use self::cases::{CASES, Case, Question, Recipe};
use super::ours::Ours;
use crate::engines::{
    Automaton, Builds, Calls, Database, Engine, Library, Match, Searcher, Stream, flags,
};
use crate::options::Options;
use crate::race::{Finish, Race};
use crate::strings::Strings;
use crate::table::{Table, figure, ratio_and_target};
use crate::tally::Tally;
use crate::targets;

const CONTROL: &str = "the control";
const SHORTEST_TEXT: usize = 6 << 10;
const LONGEST_TEXT: usize = 4 << 20;
const ENOUGH_SECONDS: f64 = 0.04;
/// The slowest engine gets fewer runs, if they would take longer.
const BUDGET_SECONDS: f64 = 0.5;

pub fn run(builds: &Builds, options: &Options) -> Result<()> {
    let speeds = ["Case", "Text KiB", "Matches", "acmatch", "Vectorscan", "Ratio", "Target"];
    let columns = speeds.into_iter().chain(["Control", "Ratio", "The control's difference"]);
    let mut table =
        Table::new("Hostile texts with options, edits, counts and feeds, MB/s", columns);
    table.note("The control is acmatch on a set that lacks what makes the case hard.");
    table.note("A fed case gets one byte at a time. Once is acmatch_query_distinct.");
    for (name, make) in CASES.into_iter().filter(|case| options.selects(case.0)) {
        let case = make();
        let (text, finishes) = Field::build(builds, options, &case)?.race(name, options.runs)?;
        let speed = |finish: &Finish<Tally>| finish.megabytes_per_second(&text);
        let ours = speed(&finishes[0]);
        let theirs = Finish::named(&finishes, Engine::Vectorscan).map(speed);
        let control = Finish::named(&finishes, CONTROL).map(speed);

        let mut cells = vec![name.to_owned(), (text.len() >> 10).to_string()];
        cells.extend([finishes[0].output.matches.to_string(), figure(ours, 3), figure(theirs, 1)]);
        cells.extend(ratio_and_target(theirs.map(|it| ours / it), targets::hostile(name)));
        cells.extend([figure(control, 1), figure(control.map(|it| ours / it), 4)]);
        cells.push(case.control.map_or("-", |control| control.0).to_owned());
        table.row_with_gain(cells, Finish::gain(&finishes));
    }
    table.finish();
    Ok(())
}

/// The engines of one case.
struct Field<'a> {
    case: &'a Case,
    ours: Ours<'a>,
    control: Option<Automaton<'a>>,
    theirs: Option<Database>,
}

impl<'a> Field<'a> {
    fn build(builds: &'a Builds, options: &Options, case: &'a Case) -> Result<Self> {
        let ours = Ours::build(builds, |library| case.recipe.follow(library))?;
        let control =
            case.control.as_ref().map(|(_, it)| it.follow(&builds.current)).transpose()?;
        let calls = if case.question == Question::Scan { Calls::Block } else { Calls::Stream };
        let compile =
            || Database::of_signatures(&case.recipe.signatures, calls, options.cache.as_deref());
        // Vectorscan cannot count, edit or choose the leftmost, which the cases on a run ask for.
        let has_peer = options.runs_peer(Engine::Vectorscan) && !case.is_on_a_run();
        Ok(Self { case, ours, control, theirs: has_peer.then(compile).transpose()? })
    }

    /// The text that the race was held on, and how it ended.
    fn race(&mut self, row: &str, runs: u32) -> Result<(Vec<u8>, Vec<Finish<Tally>>)> {
        let mut length = SHORTEST_TEXT;
        loop {
            let text = self.case.text(length);
            let mut finishes = self.race_on(row, &text, 1)?;
            let slowest = finishes.iter().map(|finish| finish.seconds).fold(0.0, f64::max);
            if slowest >= ENOUGH_SECONDS || length == LONGEST_TEXT {
                if slowest < BUDGET_SECONDS {
                    finishes =
                        self.race_on(row, &text, runs.min((BUDGET_SECONDS / slowest) as u32))?;
                }
                return Ok((text, finishes));
            }
            length = LONGEST_TEXT.min(2 * length);
        }
    }

    fn race_on(&mut self, row: &str, text: &[u8], runs: u32) -> Result<Vec<Finish<Tally>>> {
        let (case, texts) = (self.case, &Strings::single(text.to_vec()));
        let mut race = Race::new();
        let control = self.control.as_ref().map(|automaton| (CONTROL, automaton));
        for (name, automaton) in self.ours.named().chain(control) {
            let mut room = Vec::new();
            if case.question == Question::Distinct {
                room.resize(
                    case.recipe.signatures.len() + case.recipe.added.len(),
                    Match::default(),
                );
            }
            race.enter(name, move || match case.question {
                Question::Scan => automaton.scan(texts),
                Question::ByteFeeds => byte_by_byte(automaton.open_stream()?, text),
                Question::Count => automaton.count(text).map(Tally::of_count),
                Question::Distinct => {
                    let mut tally = Tally::default();
                    automaton.distinct(text, &mut room, &mut tally).map(|()| tally)
                }
            });
        }
        if let Some(database) = &mut self.theirs {
            race.enter(Engine::Vectorscan, || match case.question {
                Question::ByteFeeds => byte_by_byte(database.open_stream()?, text),
                _ => database.search(texts),
            });
        }
        let finishes = race.run_agreeing(row, runs)?;
        if case.is_on_a_run() {
            finishes[0].verify(row, "the text has", case.answer_on_a_run(text.len() as u64))?;
        }
        Ok(finishes)
    }
}

fn byte_by_byte(mut stream: impl Stream, text: &[u8]) -> Result<Tally> {
    let mut tally = Tally::default();
    text.chunks(1).try_for_each(|byte| stream.feed(byte, &mut tally))?;
    stream.finish(&mut tally)?;
    Ok(tally)
}

impl Recipe {
    fn follow<'a>(&self, library: &'a Library) -> Result<Automaton<'a>> {
        let mut automaton = Automaton::of_signatures(library, &self.signatures, self.flags)?;
        self.added.iter().try_for_each(|signature| automaton.insert_with(signature))?;
        automaton.rebuild()?;
        if self.removes_first {
            automaton.remove(0)?;
            automaton.rebuild()?;
        }
        Ok(automaton)
    }
}

impl Case {
    /// Whether the text is nothing but `a`.
    fn is_on_a_run(&self) -> bool {
        self.filler == b"a"
    }

    /// Other texts end in a pattern, so that the engines have a match to agree on.
    fn text(&self, length: usize) -> Vec<u8> {
        let ending = if self.is_on_a_run() { &[][..] } else { &self.recipe.signatures[0].bytes };
        self.filler.iter().cycle().take(length - ending.len()).chain(ending).copied().collect()
    }

    /// On a run, the matches follow from the lengths of the patterns that are runs too.
    fn answer_on_a_run(&self, length: u64) -> Tally {
        let Recipe { signatures, added, .. } = &self.recipe;
        let runs: Vec<_> = (0..)
            .zip(signatures.iter().chain(added))
            .filter(|(_, signature)| signature.bytes.iter().all(|&byte| byte == b'a'))
            .map(|(pattern, signature)| (pattern, signature.bytes.len() as u64))
            .collect();
        let mut tally = Tally::default();
        if self.recipe.flags == flags::LEFTMOST_LONGEST {
            let longest = runs.iter().map(|run| run.1).max().unwrap_or(1);
            for start in (0..length).step_by(longest as usize) {
                let winner = runs.iter().find(|run| run.1 == longest.min(length - start));
                winner
                    .into_iter()
                    .for_each(|&(pattern, len)| tally.add(start, start + len, pattern));
            }
        } else if self.question == Question::Distinct {
            runs.iter().for_each(|&(pattern, len)| tally.add(0, len, pattern));
        } else {
            tally = Tally::of_count(runs.iter().map(|run| length + 1 - run.1).sum());
        }
        tally
    }
}
