//! Reads a regular expression that is only a fixed string, and refuses every other.
//!
//! `^GET\x20\/` is the five bytes `GET /`, at the start of the text. In `GET .`, the dot at offset
//! 4 is refused.
//!
//! The syntax is PCRE's, as Hyperscan reads it. `regex-syntax` reads another: there `\v` is one
//! byte and not a class, `\<` is a word boundary and not a `<`, and an expression must be UTF-8.

use crate::error::{Reason, Result, ensure};

/// The flags that bear on how an expression is read.
#[derive(Clone, Copy)]
pub struct Dialect {
    /// Escapes stand for code points, and not for bytes.
    pub is_utf8: bool,
    /// `^` also matches after each line end.
    pub is_multiline: bool,
}

#[derive(Clone, Copy, Default)]
pub struct Anchors {
    pub at_start: bool,
    pub at_end: bool,
}

/// Appends the string that `expression` stands for to `bytes`.
pub fn read(expression: &[u8], dialect: Dialect, bytes: &mut Vec<u8>) -> Result<Anchors, Reason> {
    let is_well_formed = !dialect.is_utf8 || str::from_utf8(expression).is_ok();
    ensure(is_well_formed, Reason::Invalid("it is not valid UTF-8"))?;
    // No escape is shorter than what it stands for.
    bytes.try_reserve(expression.len())?;

    let mut reader = Reader { rest: expression, dialect };
    let at_start = reader.skip(br"\A") || !dialect.is_multiline && reader.skip(b"^");
    while !matches!(reader.rest, b"" | br"\z") {
        let at = expression.len() - reader.rest.len();
        match reader.piece().ok_or(Reason::Syntax(at))? {
            Piece::Verbatim(verbatim) => bytes.extend_from_slice(verbatim),
            Piece::Code(code) if dialect.is_utf8 => {
                let character = char::from_u32(code).ok_or(Reason::Syntax(at))?;
                bytes.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes());
            }
            Piece::Code(code) => bytes.push(code.try_into().or(Err(Reason::Syntax(at)))?),
        }
    }
    Ok(Anchors { at_start, at_end: !reader.rest.is_empty() })
}

enum Piece<'a> {
    Verbatim(&'a [u8]),
    /// The number of a byte, or in UTF-8 of a character.
    Code(u32),
}

/// Its methods return `None` for syntax that is wrong or means more than a fixed string.
struct Reader<'a> {
    rest: &'a [u8],
    dialect: Dialect,
}

impl<'a> Reader<'a> {
    fn piece(&mut self) -> Option<Piece<'a>> {
        match self.rest {
            [b'\\', ..] => self.escape(),
            [b'^' | b'$' | b'.' | b'[' | b'|' | b'(' | b')' | b'?' | b'*' | b'+', ..] => None,
            [b'{', after @ ..] if is_repeat_count(after) => None,
            _ => self.rest.split_off(..1).map(Piece::Verbatim),
        }
    }

    fn escape(&mut self) -> Option<Piece<'a>> {
        self.skip(br"\");
        // A lone digit from 1 to 7 refers to a group.
        if let [b'0', ..] | [b'1'..=b'7', b'0'..=b'7', ..] = self.rest {
            return self.number(8, 3).map(Piece::Code);
        }
        let escaped = self.rest.split_off(..1)?;
        Some(Piece::Code(match escaped[0] {
            b'a' => 0x07,
            b'e' => 0x1b,
            b'f' => 0x0c,
            b'n' => 0x0a,
            b'r' => 0x0d,
            b't' => 0x09,
            b'c' => self.control()?,
            b'o' => self.number_in_braces(8)?,
            b'x' if self.rest.starts_with(b"{") => self.number_in_braces(16)?,
            b'x' => self.number(16, 2)?,
            b'Q' => return Some(Piece::Verbatim(self.quoted())),
            b'E' => return Some(Piece::Verbatim(b"")),
            other if other.is_ascii_alphanumeric() => return None,
            // Hyperscan refuses to escape a character of several bytes.
            0x80.. if self.dialect.is_utf8 => return None,
            _ => return Some(Piece::Verbatim(escaped)),
        }))
    }

    /// What follows `\c`.
    fn control(&mut self) -> Option<u32> {
        let key = self.rest.split_off_first().filter(|key| key.is_ascii())?;
        Some((key.to_ascii_uppercase() ^ 0x40).into())
    }

    /// What follows `\Q`, as far as `\E` or the end.
    fn quoted(&mut self) -> &'a [u8] {
        let len = self.rest.windows(2).position(|pair| pair == br"\E").unwrap_or(self.rest.len());
        let quoted;
        (quoted, self.rest) = self.rest.split_at(len);
        quoted
    }

    fn number_in_braces(&mut self, radix: u32) -> Option<u32> {
        self.skip(b"{").then_some(())?;
        self.number(radix, usize::MAX).filter(|_| self.skip(b"}"))
    }

    /// From one to `most_digits` digits.
    fn number(&mut self, radix: u32, most_digits: usize) -> Option<u32> {
        let digits = self.rest.iter().map_while(|&byte| char::from(byte).to_digit(radix));
        let (count, number) =
            digits.take(most_digits).try_fold((0, 0u32), |(count, sum), digit| {
                Some((count + 1, sum.checked_mul(radix)?.checked_add(digit)?))
            })?;
        self.rest = &self.rest[count..];
        (count > 0).then_some(number)
    }

    /// Whether `prefix` came next.
    fn skip(&mut self, prefix: &[u8]) -> bool {
        self.rest.strip_prefix(prefix).map(|rest| self.rest = rest).is_some()
    }
}

/// Whether a brace before `text` opens `{2}`, `{2,}` or `{2,5}`. Any other brace is itself.
fn is_repeat_count(text: &[u8]) -> bool {
    fn after_digits(text: &[u8]) -> &[u8] {
        &text[text.iter().take_while(|byte| byte.is_ascii_digit()).count()..]
    }
    let rest = after_digits(text);
    rest.len() < text.len() && rest.strip_prefix(b",").map_or(rest, after_digits).starts_with(b"}")
}
