//! A saved automaton comes back whole, or not at all. `c_tests/saving.c` has the failing disks.

use crate::memory::measure;
use crate::naive::{Naive, value_of};
use crate::word_lists::{one_for_each_engine, text_for};
use crate::{Automaton, ENGINES, Flags, built, streamed};
use acmatch::Error;
use std::fs;
use std::path::Path;

fn load_mapped(path: &Path) -> acmatch::Result<Automaton> {
    // SAFETY: no test changes a file while it is loaded.
    unsafe { Automaton::load_mapped(path) }
}

/// Each way of loading `path` gives what `naive` describes, which can then be edited.
pub fn loads_as(path: &Path, naive: &Naive) {
    let text = text_for(naive, 5000);
    let mut edited = naive.clone();
    edited.patterns[0].clear();
    edited.patterns.push("É猫".into());
    let (before, after) = (naive.matches(&text), edited.matches(&text));
    assert!(!before.is_empty() && before != after);

    let from_bytes = Automaton::from_bytes(&fs::read(path).unwrap());
    for loaded in [Automaton::load(path), load_mapped(path), from_bytes] {
        let mut automaton = loaded.unwrap();
        assert_eq!(automaton.flags(), naive.flags);
        assert_eq!(automaton.pattern_count(), naive.patterns.len());
        for (number, pattern) in naive.patterns.iter().enumerate() {
            let kept = (!pattern.is_empty()).then_some((&pattern[..], value_of(number)));
            assert_eq!(automaton.pattern(number as u32).ok(), kept);
        }
        assert_eq!(automaton.find_all(&text).unwrap(), before, "{path:?}");
        assert_eq!(streamed(&automaton, text.chunks(333)), before);

        automaton.remove(0).unwrap();
        let number = naive.patterns.len();
        assert_eq!(automaton.insert("É猫", value_of(number)), Ok(number as u32));
        automaton.build().unwrap();
        assert_eq!(automaton.find_all(&text).unwrap(), after);
        assert!(automaton.to_bytes() == edited.automaton().to_bytes());
    }
}

#[test]
fn every_engine_comes_back_whole_and_editable() {
    let folder = tempfile::tempdir().unwrap();
    for engine in ENGINES {
        for (rules, ignored) in
            [(Flags::NONE, ""), (Flags::FOLD_UNICODE | Flags::LEFTMOST_FIRST, "-，")]
        {
            for (name, naive) in one_for_each_engine(engine | rules, ignored, Naive::automaton) {
                let (automaton, path) = (naive.automaton(), folder.path().join(name));
                automaton.save(&path).unwrap();
                assert!(fs::read(&path).unwrap() == automaton.to_bytes().unwrap());
                loads_as(&path, &naive);
            }
        }
    }
}

#[test]
fn an_automaton_without_patterns_comes_back() {
    for engine in ENGINES {
        let saved = built(engine, [""; 0]).to_bytes().unwrap();
        let mut automaton = Automaton::from_bytes(&saved).unwrap();
        assert_eq!(automaton.count([0; 5000]), Ok(0));
        automaton.ignore(".").unwrap();
        automaton.insert("ab", 0).unwrap();
        automaton.build().unwrap();
        assert_eq!(automaton.count("a.b"), Ok(1));
    }
}

#[test]
fn every_cut_and_every_flipped_bit_is_named() {
    for engine in ENGINES {
        let mut file = built(engine, ["he", "she"]).to_bytes().unwrap();
        for at in 0..file.len() {
            assert_eq!(Automaton::from_bytes(&file[..at]).err(), Some(Error::TruncatedFile));
            for bit in (0..8).map(|place| 1 << place) {
                file[at] ^= bit;
                let grew = file[at] & bit != 0;
                let cause = match at {
                    0..8 => Error::ForeignFile,
                    8..12 if grew => Error::NewerFile,
                    16..24 if grew => Error::TruncatedFile,
                    _ => Error::DamagedFile,
                };
                assert_eq!(Automaton::from_bytes(&file).err(), Some(cause), "byte {at}");
                file[at] ^= bit;
            }
        }
    }
}

#[test]
fn a_huge_length_in_the_header_allocates_nothing() {
    use std::io::Write;
    use std::os::fd::AsRawFd;
    let mut bytes = built(Flags::NONE, ["a"]).to_bytes().unwrap();
    bytes[20] = 1;
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, &bytes).unwrap();
    let (reader, mut writer) = std::io::pipe().unwrap();
    writer.write_all(&bytes[..500]).unwrap();
    drop(writer);
    for path in [file.path(), Path::new(&format!("/dev/fd/{}", reader.as_raw_fd()))] {
        let (outcome, usage) = measure(|| Automaton::load(path));
        assert_eq!(outcome.err(), Some(Error::TruncatedFile));
        assert!(usage.peak < 10_000);
    }
}

#[test]
fn a_mapped_load_copies_no_table() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("large");
    for engine in ENGINES {
        built(engine, (0..50_000).map(|number| format!("{number:020}"))).save(&path).unwrap();
        let (automaton, usage) = measure(|| load_mapped(&path).unwrap());
        assert!(usage.peak < 20_000 && automaton.memory_usage() > 1 << 20, "{}", usage.peak);
        assert_eq!(automaton.count(format!("{:020}", 49_999)), Ok(1));
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_file_with_no_name_is_written_through_its_descriptor() {
    use std::os::fd::AsRawFd;
    let folder = tempfile::tempdir().unwrap();
    let nameless = tempfile::tempfile_in(&folder).unwrap();
    let link = folder.path().join("link");
    std::os::unix::fs::symlink(format!("/dev/fd/{}", nameless.as_raw_fd()), &link).unwrap();
    let automaton = built(Flags::NONE, ["a"]);
    automaton.save(&link).unwrap();
    assert!(fs::read(&link).unwrap() == automaton.to_bytes().unwrap());
    assert!(link.is_symlink() && fs::read_dir(&folder).unwrap().count() == 1);
}
