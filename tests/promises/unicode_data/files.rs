//! Unicode's own files, from the folder that `UNICODE_DATA` names. `make test-unicode` sets it.
//!
//! They may be of an earlier version than the library's, so only the characters in them are judged.

use super::{Folding, Oracle};
use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::process::Command;

pub struct Files;

impl Oracle for Files {
    fn categories() -> BTreeMap<char, String> {
        let all = values("extracted/DerivedGeneralCategory.txt").into_iter();
        all.filter(|(_, category)| category != "Cn" && category != "Co").collect()
    }

    fn invisible() -> BTreeSet<char> {
        let all = values("DerivedCoreProperties.txt").into_iter();
        all.filter(|(_, name)| name == "Default_Ignorable_Code_Point").map(|it| it.0).collect()
    }

    fn scripts() -> BTreeMap<char, Vec<String>> {
        let aliases =
            records("PropertyValueAliases.txt").into_iter().filter(|line| line[0] == "sc");
        let short: BTreeMap<_, _> =
            aliases.map(|line| (line[2].clone(), line[1].clone())).collect();
        let mut scripts: BTreeMap<_, _> = values("Scripts.txt")
            .into_iter()
            .map(|(one, name)| (one, vec![short[&name].clone()]))
            .collect();
        for (character, users) in values("ScriptExtensions.txt") {
            let known = scripts.get_mut(&character).unwrap();
            if known[0] == "Zyyy" || known[0] == "Zinh" {
                *known = users.split(' ').map(String::from).collect();
            }
        }
        scripts
    }

    fn normal_forms() -> Vec<[String; 5]> {
        let lines = records("NormalizationTest.txt").into_iter();
        lines.map(|fields| std::array::from_fn(|form| spelled(&fields[form]))).collect()
    }

    fn foldings() -> Vec<(Folding, String, String)> {
        let kind = |status: &str| match status {
            "C" => Folding::Common,
            "S" => Folding::Simple,
            "F" => Folding::Full,
            _ => Folding::Turkic,
        };
        let lines = records("CaseFolding.txt").into_iter();
        lines.map(|line| (kind(&line[1]), spelled(&line[0]), spelled(&line[2]))).collect()
    }
}

/// The fields of each line of data.
fn records(name: &str) -> Vec<Vec<String>> {
    let folder = std::env::var_os("UNICODE_DATA").expect("run make test-unicode");
    let path = PathBuf::from(folder).join(name);
    let bytes = std::fs::read(&path).unwrap_or_else(|_| {
        let unpacked = Command::new("bzcat").arg(path.with_extension("txt.bz2")).output();
        let unpacked = unpacked.ok().filter(|output| output.status.success());
        unpacked.unwrap_or_else(|| panic!("no {path:?}: install unicode-data and bzip2")).stdout
    });
    let text = String::from_utf8(bytes).unwrap();
    let data = text.lines().filter_map(|line| line.split(['#', '@']).next());
    data.filter(|line| !line.trim().is_empty())
        .map(|line| line.split(';').map(|field| field.trim().into()).collect())
        .collect()
}

fn number(hex: &str) -> u32 {
    u32::from_str_radix(hex, 16).unwrap()
}

fn spelled(field: &str) -> String {
    field.split(' ').map(|hex| char::from_u32(number(hex)).unwrap()).collect()
}

/// Each character in a file of ranges, with the value that is given to it.
fn values(name: &str) -> Vec<(char, String)> {
    let mut all = Vec::new();
    for record in records(name) {
        let (first, last) = record[0].split_once("..").unwrap_or((&record[0], &record[0]));
        let members = (number(first)..=number(last)).filter_map(char::from_u32);
        all.extend(members.map(|member| (member, record[1].clone())));
    }
    all
}
