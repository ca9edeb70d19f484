//! The header and the sections of a saved file, written from `docs/format.md` alone.

const HEADER: usize = 24;

/// The place of each stable section. The tables follow them.
pub mod section {
    pub const FLAGS: usize = 0;
    pub const IGNORED: usize = 1;
    pub const ENDS: usize = 2;
    pub const BYTES: usize = 3;
    pub const VALUES: usize = 4;
    /// In version 1.
    pub const LAYOUT: usize = 5;
    /// In version 2, where the layout follows these five.
    pub const CONDITIONS: usize = 5;
    pub const MASK_ENDS: usize = 6;
    pub const MASKS: usize = 7;
    pub const LABEL_ENDS: usize = 8;
    pub const LABELS: usize = 9;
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

pub fn version(file: &[u8]) -> u32 {
    u32::from_le_bytes(*file[8..].first_chunk().unwrap())
}

pub fn join(sections: &[Vec<u8>]) -> Vec<u8> {
    join_as(1, sections)
}

pub fn join_as(version: u32, sections: &[Vec<u8>]) -> Vec<u8> {
    let mut file = vec![0; HEADER];
    for section in sections {
        file.extend((section.len() as u64).to_le_bytes());
        file.resize(file.len().next_multiple_of(64), 0);
        file.extend(section);
    }
    seal(version, &mut file);
    file
}

/// Writes the right header over the start of `file`.
pub fn seal(version: u32, file: &mut [u8]) {
    let (len, checksum) = (file.len() as u64, crc32fast::hash(&file[HEADER..]));
    let header = [&b"\x89ACMATCH"[..], &words(&[version, checksum]), &len.to_le_bytes()];
    file[..HEADER].copy_from_slice(&header.concat());
}
