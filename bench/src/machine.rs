//! What the figures were measured on.

use std::fs;

pub fn cpu() -> String {
    let cpuinfo = fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let cpu = |key| field(&cpuinfo, key).unwrap_or("unknown");
    format!("{} (family {}, model {})", cpu("model name"), cpu("cpu family"), cpu("model"))
}

pub fn description(instructions: &str) -> String {
    format!("{}, with acmatch on its {instructions} path", cpu())
}

/// The value on the first `key: value` line of a file from `/proc`.
pub fn field<'a>(contents: &'a str, key: &str) -> Option<&'a str> {
    let mut pairs = contents.lines().filter_map(|line| line.split_once(':'));
    pairs.find(|(name, _)| name.trim() == key).map(|(_, value)| value.trim())
}
