//! The header and the sections of a saved file, written from `docs/format.md` alone.

const HEADER: usize = 24;

/// The place of each stable section. The tables follow them.
pub mod section {
    pub const FLAGS: usize = 0;
    pub const IGNORED: usize = 1;
    pub const ENDS: usize = 2;
    pub const BYTES: usize = 3;
    pub const VALUES: usize = 4;
    pub const LAYOUT: usize = 5;
}

pub fn words(numbers: &[u32]) -> Vec<u8> {
    numbers.iter().flat_map(|number| number.to_le_bytes()).collect()
}

pub fn split(file: &[u8]) -> Vec<Vec<u8>> {
    let (mut sections, mut at) = (Vec::new(), HEADER);
    while at < file.len() {
        let len = u64::from_le_bytes(*file[at..].first_chunk().unwrap()) as usize;
        at = (at + 8).next_multiple_of(64) + len;
        sections.push(file[at - len..at].to_vec());
    }
    sections
}

pub fn join(sections: &[Vec<u8>]) -> Vec<u8> {
    let mut file = vec![0; HEADER];
    for section in sections {
        file.extend((section.len() as u64).to_le_bytes());
        file.resize(file.len().next_multiple_of(64), 0);
        file.extend(section);
    }
    seal(&mut file);
    file
}

/// Writes the right header over the start of `file`.
pub fn seal(file: &mut [u8]) {
    let (len, checksum) = (file.len() as u64, crc32fast::hash(&file[HEADER..]));
    let header = [&b"\x89ACMATCH"[..], &words(&[1, checksum]), &len.to_le_bytes()];
    file[..HEADER].copy_from_slice(&header.concat());
}
