//! The options that say how texts are read.

use super::{Charset, PIECE, Text};
use crate::input::{Input, Reader};
use crate::utf8::whole_characters;
use anyhow::Result;
use bstr::ByteSlice;

#[derive(clap::Args)]
pub struct TextOptions {
    /// Read the contents of gzip, zstd and xz files
    #[arg(short = 'z', long)]
    decompress: bool,

    /// Read texts as the bytes that they are, whatever their byte-order mark or format
    #[arg(long, conflicts_with = "encoding")]
    raw: bool,

    /// Read a file that is valid UTF-8 as that, and only the others in the --encoding
    #[arg(long, requires = "encoding")]
    prefer_utf8: bool,
}

impl TextOptions {
    /// `charset` is what the patterns call for.
    pub fn open(&self, input: &Input, charset: Charset) -> Result<Text> {
        let reader = self.reader(input)?;
        let charset = match input {
            _ if self.raw => Charset::Bytes { is_raw: true },
            Input::File(_) if self.prefer_utf8 && reader.is_regular() => {
                if is_utf_8(self.reader(input)?)? { Charset::Unicode } else { charset }
            }
            // It cannot be read twice, so its start must tell.
            _ if self.prefer_utf8 => {
                return Text::open(reader, |head| {
                    let head = whole_characters(head);
                    if head.is_utf8() && !head.is_ascii() { Charset::Unicode } else { charset }
                });
            }
            _ => charset,
        };
        Text::open(reader, |_| charset)
    }

    fn reader(&self, input: &Input) -> Result<Reader> {
        let mut reader = input.open()?.apart_from_output()?;
        if self.decompress {
            reader.decompress()?;
        }
        Ok(reader)
    }
}

fn is_utf_8(mut reader: Reader) -> Result<bool> {
    let mut bytes = Vec::new();
    while reader.read_more(&mut bytes, PIECE)? > 0 {
        let whole = whole_characters(&bytes);
        if !whole.is_utf8() {
            return Ok(false);
        }
        bytes.drain(..whole.len());
    }
    Ok(bytes.is_empty())
}
