//! Many byte strings in one buffer: a list of patterns, or the texts to search.

/// String `i` is `bytes[offsets[i]..offsets[i + 1]]`, which is what `acmatch_scan_batch` takes.
pub struct Strings {
    buffer: Buffer,
    offsets: Vec<u64>,
}

/// UTF-8 is checked once, here, so that an engine that needs `&str` is not timed for it.
enum Buffer {
    Utf8(String),
    Binary(Vec<u8>),
}

impl Strings {
    pub fn single(bytes: Vec<u8>) -> Self {
        let offsets = vec![0, bytes.len() as u64];
        Self::new(bytes, offsets)
    }

    /// Up to `count` of `strings`, from all over.
    pub fn spread<'a>(strings: impl Iterator<Item = &'a [u8]>, count: usize) -> Self {
        let all = Vec::from_iter(strings);
        let count = count.min(all.len());
        (0..count).map(|number| all[number * all.len() / count]).collect()
    }

    fn new(bytes: Vec<u8>, offsets: Vec<u64>) -> Self {
        let buffer = match String::from_utf8(bytes) {
            Ok(text) => Buffer::Utf8(text),
            Err(error) => Buffer::Binary(error.into_bytes()),
        };
        Self { buffer, offsets }
    }

    pub fn count(&self) -> usize {
        self.offsets.len() - 1
    }

    pub fn bytes(&self) -> &[u8] {
        match &self.buffer {
            Buffer::Utf8(text) => text.as_bytes(),
            Buffer::Binary(bytes) => bytes,
        }
    }

    pub fn offsets(&self) -> &[u64] {
        &self.offsets
    }

    pub fn iter(&self) -> impl Iterator<Item = &[u8]> {
        let bytes = self.bytes();
        self.offsets.windows(2).map(|edges| &bytes[edges[0] as usize..edges[1] as usize])
    }

    /// The strings as text, if they are UTF-8.
    pub fn iter_utf8(&self) -> Option<impl Iterator<Item = &str>> {
        let Buffer::Utf8(text) = &self.buffer else { return None };
        Some(self.offsets.windows(2).map(|edges| &text[edges[0] as usize..edges[1] as usize]))
    }
}

impl<S: AsRef<[u8]>> FromIterator<S> for Strings {
    fn from_iter<I: IntoIterator<Item = S>>(strings: I) -> Self {
        let (mut bytes, mut offsets) = (Vec::new(), vec![0]);
        for string in strings {
            bytes.extend_from_slice(string.as_ref());
            offsets.push(bytes.len() as u64);
        }
        Self::new(bytes, offsets)
    }
}
