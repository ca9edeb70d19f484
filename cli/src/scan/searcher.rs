//! The search of one input after another.

use super::Event;
use super::format::{Format, Report, Style};
use crate::input::Input;
use crate::parallel::Emit;
use crate::patterns::Patterns;
use crate::suspicion::Suspicion;
use crate::text::TextOptions;
use acmatch::{Match, Stream};
use anyhow::Result;
use std::collections::HashSet;
use std::ops::ControlFlow;

pub struct Searcher<'a> {
    patterns: &'a Patterns,
    texts: &'a TextOptions,
    format: Format,
    style: Style,
    stream: Stream,
    /// The patterns that have matched in this input, if only their first matches are wanted.
    seen: Option<HashSet<u32>>,
}

impl<'a> Searcher<'a> {
    pub fn new(
        patterns: &'a Patterns,
        texts: &'a TextOptions,
        format: Format,
        style: Style,
        distinct: bool,
    ) -> Result<Self> {
        let stream = patterns.automaton.stream()?;
        Ok(Self { patterns, texts, format, style, stream, seen: distinct.then(HashSet::new) })
    }

    pub fn search(&mut self, input: Result<Input>, emit: Emit<Event>) {
        let outcome = input.and_then(|input| {
            self.read(&input, emit).map_err(|error| error.context(input.to_string()))
        });
        // A search that ended early has left the stream in the middle of a text.
        self.stream.reset();
        self.seen.iter_mut().for_each(HashSet::clear);
        if let Err(error) = outcome {
            emit(Event::Failed(error));
        }
    }

    fn read(&mut self, input: &Input, emit: Emit<Event>) -> Result<()> {
        let mut text = self.texts.open(input, self.patterns.charset)?;
        let mut suspicion = Suspicion::new(self.patterns, &text);
        let mut report = Report::new(self.patterns, self.format, self.style, input, &text, emit);
        loop {
            let has_more = text.advance()?;
            suspicion.observe(&text);
            let mut outcome = Ok(());
            let on_matches = |matches: &[Match]| {
                outcome = match &mut self.seen {
                    None => report.add(&text, matches),
                    Some(seen) => (matches.iter().filter(|found| seen.insert(found.pattern)))
                        .try_for_each(|&found| report.add(&text, &[found])),
                };
                let is_done = outcome.is_err() || self.format.needs_one_match();
                if is_done { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
            };
            let flow = if has_more {
                self.stream.feed(text.piece(), on_matches)?
            } else {
                self.stream.finish(on_matches)?
            };
            report.end_piece(&mut text, !has_more)?;
            outcome?;
            if !has_more || flow.is_break() {
                break;
            }
        }
        report.finish()?;
        for verdict in suspicion.verdicts(input) {
            emit(Event::Suspicion(verdict));
        }
        Ok(())
    }
}
