//! A compressed file as the series of members that it may be, with zeros between or after them.

use std::io::{self, BufRead, Read};

/// `Decoder` reads one member from `Packed`, and no byte past it.
pub struct Members<Packed, Decoder> {
    /// None at the end.
    member: Option<Decoder>,
    open: fn(Packed) -> Decoder,
    close: fn(Decoder) -> Packed,
}

impl<Packed, Decoder> Members<Packed, Decoder> {
    pub fn new(packed: Packed, open: fn(Packed) -> Decoder, close: fn(Decoder) -> Packed) -> Self {
        Self { member: Some(open(packed)), open, close }
    }
}

impl<Packed: BufRead, Decoder: Read> Read for Members<Packed, Decoder> {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        while let Some(mut member) = self.member.take() {
            let len = member.read(bytes)?;
            if len > 0 || bytes.is_empty() {
                self.member = Some(member);
                return Ok(len);
            }
            let mut packed = (self.close)(member);
            while let zeros @ 1.. = packed.fill_buf()?.iter().take_while(|&&byte| byte == 0).count()
            {
                packed.consume(zeros);
            }
            if !packed.fill_buf()?.is_empty() {
                self.member = Some((self.open)(packed));
            }
        }
        Ok(0)
    }
}
