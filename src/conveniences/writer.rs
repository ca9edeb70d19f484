//! A rewriter as an `io::Write`.

use crate::rewrite::Rewriter;
use std::io::{self, Write};
use std::ops::ControlFlow;

impl Rewriter {
    /// An [`io::Write`] that takes the text, and writes the new text to `output`.
    ///
    /// ```
    /// # use acmatch::{Automaton, Flags};
    /// let secrets = Automaton::from_patterns(Flags::NONE, ["hunter2"])?;
    /// let mut log = secrets.masker('*')?.into_writer(Vec::new());
    /// std::io::copy(&mut "password: hunter2".as_bytes(), &mut log)?;
    /// assert_eq!(log.finish()?, b"password: *******");
    /// # Ok::<(), std::io::Error>(())
    /// ```
    pub fn into_writer<W: Write>(self, output: W) -> Writer<W> {
        Writer { rewriter: self, output: Some(output), has_failed: false }
    }
}

/// Replaces or masks the matches in what is written to it. [`Rewriter::into_writer`] makes one.
///
/// It holds back text that could still be part of a match, even from `flush`, until
/// [`Self::finish`]. Dropping it finishes too, but loses any error. After an error every call
/// fails, since part of the new text is missing.
#[derive(Debug)]
pub struct Writer<W: Write> {
    rewriter: Rewriter,
    /// None only once `finish` has taken it.
    output: Option<W>,
    has_failed: bool,
}

const HAS_OUTPUT: &str = "only `finish` takes the output, and it ends the writer";

impl<W: Write> Writer<W> {
    /// Ends the text, writes the rest of it, flushes, and gives back the output.
    pub fn finish(mut self) -> io::Result<W> {
        self.rewrite(None)?;
        let mut output = self.output.take().expect(HAS_OUTPUT);
        output.flush().map(|()| output)
    }

    /// The output.
    pub fn get_ref(&self) -> &W {
        self.output.as_ref().expect(HAS_OUTPUT)
    }

    /// Takes the next chunk, or with `None` ends the text.
    fn rewrite(&mut self, chunk: Option<&[u8]>) -> io::Result<()> {
        self.check()?;
        let (output, mut written) = (self.output.as_mut().expect(HAS_OUTPUT), Ok(()));
        let write = |bytes: &[u8]| {
            written = output.write_all(bytes);
            if written.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        };
        // It stays set if the output panics.
        self.has_failed = true;
        let _ = match chunk {
            Some(chunk) => self.rewriter.feed(chunk, write),
            None => self.rewriter.finish(write),
        }?;
        self.has_failed = written.is_err();
        written
    }

    fn check(&self) -> io::Result<()> {
        if self.has_failed { Err(io::Error::other("an earlier write failed")) } else { Ok(()) }
    }
}

impl<W: Write> Write for Writer<W> {
    fn write(&mut self, chunk: &[u8]) -> io::Result<usize> {
        self.rewrite(Some(chunk)).map(|()| chunk.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.check()?;
        self.output.as_mut().expect(HAS_OUTPUT).flush()
    }
}

impl<W: Write> Drop for Writer<W> {
    fn drop(&mut self) {
        // A panic may have cut the text short in the middle of what should be hidden.
        if self.output.is_some() && !std::thread::panicking() {
            let _ = self.rewrite(None);
        }
    }
}
