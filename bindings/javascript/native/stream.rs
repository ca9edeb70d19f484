//! Streams. One of strings keeps the end of its text, to give offsets as JavaScript counts them.

use crate::exchange::{Answer, Exchange, Output, Refusal, Result, Stop};
use crate::exchange::{extend, hand_over, to_utf16};
use crate::set::{Kind, Needs, Set};

struct Stream {
    stream: acmatch::Stream,
    needs: Needs,
    window: Window,
    /// Matches were lost for this reason, so every feed fails until the text ends.
    failure: Option<Refusal>,
}

/// The end of a string, in which a match may yet begin.
#[derive(Default)]
struct Window {
    bytes: Vec<u8>,
    bytes_before: u64,
    units_before: u64,
}

impl Stream {
    fn feed(&mut self, chunk: &[u8], kind: Kind, is_last: bool, output: &mut Output) -> Result<()> {
        let mut stop = Stop::default();
        let mut keep = |found: &[_]| stop.unless(output.add_matches(found));
        let mut flow = self.stream.feed(chunk, &mut keep);
        let settled = self.stream.settled();
        if is_last && flow.is_ok_and(|flow| flow.is_continue()) {
            flow = self.stream.finish(keep);
        }
        stop.outcome(flow)?;
        if kind != Kind::Bytes {
            extend(&mut self.window.bytes, chunk)?;
            self.window.convert(&mut output.offsets)?;
            self.window.forget_before(settled)?;
        }
        Ok(())
    }
}

impl Window {
    fn convert(&self, offsets: &mut [u64]) -> Result<()> {
        offsets.iter_mut().for_each(|offset| *offset -= self.bytes_before);
        to_utf16(&self.bytes, offsets)?;
        offsets.iter_mut().for_each(|offset| *offset += self.units_before);
        Ok(())
    }

    fn forget_before(&mut self, offset: u64) -> Result<()> {
        let offset = offset.max(self.bytes_before);
        let mut units = [offset];
        self.convert(&mut units)?;
        self.bytes.drain(..(offset - self.bytes_before) as usize);
        (self.bytes_before, self.units_before) = (offset, units[0]);
        // An idle stream should not keep room for its largest chunk.
        if self.bytes.capacity() > 4 * self.bytes.len() + 256 {
            let mut tight = Vec::new();
            extend(&mut tight, &self.bytes)?;
            self.bytes = tight;
        }
        Ok(())
    }
}

#[unsafe(no_mangle)]
extern "C" fn stream_open(exchange: &mut Exchange, set: &Set) -> Answer {
    exchange.answer(|_, _| {
        let stream = set.automaton.stream()?;
        hand_over(Stream { stream, needs: set.needs, window: Window::default(), failure: None })
    })
}

/// Gives the matches that the input decides, and answers how many. Reset it after the last chunk.
#[unsafe(no_mangle)]
extern "C" fn stream_feed(
    exchange: &mut Exchange,
    stream: &mut Stream,
    len: usize,
    kind: Kind,
    is_last: bool,
) -> Answer {
    exchange.answer(|input, output| {
        stream.needs.admit(kind)?;
        if stream.failure.is_none() {
            stream.failure = stream.feed(&input[..len], kind, is_last, output).err();
        }
        stream.failure.map_or(Ok(output.match_count() as Answer), Err)
    })
}

#[unsafe(no_mangle)]
extern "C" fn stream_reset(stream: &mut Stream) {
    stream.stream.reset();
    (stream.window, stream.failure) = (Window::default(), None);
}

#[unsafe(no_mangle)]
extern "C" fn stream_settled(stream: &Stream, is_string: bool) -> f64 {
    (if is_string { stream.window.units_before } else { stream.stream.settled() }) as f64
}

#[unsafe(no_mangle)]
extern "C" fn stream_free(_: Box<Stream>) {}
