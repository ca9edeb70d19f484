//! The search of one input after another.

use super::report::{Format, Report};
use super::style::Style;
use crate::console;
use crate::input::Input;
use crate::join::{self, Joiner};
use crate::patterns::Patterns;
use crate::searching::{Emit, Event};
use crate::suspicion::Suspicion;
use crate::text::{Text, TextOptions};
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

    pub fn search(&mut self, input: Result<Input>, emit: Emit) {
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

    fn read(&mut self, input: &Input, emit: Emit) -> Result<()> {
        let mut text = self.texts.open(input, self.patterns.charset)?;
        let mut suspicion = Suspicion::new(self.patterns, &text);
        let mut report = Report::new(self.patterns, self.format, self.style, input, &text, emit);
        let Patterns { plan, automaton, .. } = self.patterns;
        let mut joiner = (!plan.signatures.is_empty()).then(|| Joiner::new(plan, automaton));
        loop {
            let is_last = !text.advance()?;
            suspicion.observe(&text);
            let flow = match &mut joiner {
                None => self.search_piece(&text, is_last, &mut report),
                Some(joiner) => self.join_piece(&text, is_last, joiner, &mut report),
            };
            report.end_piece(&mut text, is_last)?;
            if flow?.is_break() || is_last {
                break;
            }
        }
        report.finish()?;
        let lists_all = self.seen.is_none() && !self.format.needs_one_match();
        if let Some(name) = joiner.and_then(|joiner| joiner.incomplete).filter(|_| lists_all) {
            console::warn(&format!(
                "{input}: some starts of {name} are left out, since over {} were waiting at open gaps",
                join::MOST_WAITING
            ));
        }
        for verdict in suspicion.verdicts(input) {
            emit(Event::Suspicion(verdict));
        }
        Ok(())
    }

    fn search_piece(
        &mut self,
        text: &Text,
        is_last: bool,
        report: &mut Report,
    ) -> Result<ControlFlow<()>> {
        let mut outcome = Ok(());
        let flow = feed(&mut self.stream, text.piece(), is_last, |matches| {
            outcome = match &mut self.seen {
                None => report.add(text, matches),
                Some(seen) => (matches.iter())
                    .filter(|found| seen.insert(self.patterns.original(found.pattern)))
                    .try_for_each(|&found| report.add(text, &[found])),
            };
            let is_done = outcome.is_err() || self.format.needs_one_match();
            if is_done { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        })?;
        outcome.map(|()| flow)
    }

    /// The same, where some patterns are only the anchors of signatures.
    fn join_piece(
        &mut self,
        text: &Text,
        is_last: bool,
        joiner: &mut Joiner,
        report: &mut Report,
    ) -> Result<ControlFlow<()>> {
        let mut searched = text.window().end - text.piece().len() as u64;
        for stride in text.piece().chunks(join::STRIDE).chain(is_last.then_some(&[][..])) {
            let _ = feed(&mut self.stream, stride, is_last, |matches| {
                joiner.take(matches);
                ControlFlow::Continue(())
            })?;
            searched += stride.len() as u64;
            for found in joiner.settle(text, searched, |start| report.locate(text, start)) {
                if self.seen.as_mut().is_none_or(|seen| seen.insert(found.pattern)) {
                    report.add_joined(found)?;
                }
                if self.format.needs_one_match() {
                    return Ok(ControlFlow::Break(()));
                }
            }
        }
        Ok(ControlFlow::Continue(()))
    }
}

/// The last piece of a text is empty.
fn feed(
    stream: &mut Stream,
    piece: &[u8],
    is_last: bool,
    on_matches: impl FnMut(&[Match]) -> ControlFlow<()>,
) -> acmatch::Result<ControlFlow<()>> {
    if is_last { stream.finish(on_matches) } else { stream.feed(piece, on_matches) }
}
