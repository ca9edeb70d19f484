//! What the figures were measured on.

use std::{env, fs};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Vectors {
    Portable,
    Avx2,
    Avx512,
}

impl Vectors {
    /// The widest instructions that both the CPU and `ACMATCH_CPU` allow.
    pub fn allowed() -> Self {
        let cap = match env::var("ACMATCH_CPU").as_deref() {
            Ok("portable") => Self::Portable,
            Ok("avx2") => Self::Avx2,
            _ => Self::Avx512,
        };
        cap.min(Self::detected())
    }

    fn detected() -> Self {
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("avx512bw") {
            return Self::Avx512;
        } else if is_x86_feature_detected!("avx2") {
            return Self::Avx2;
        }
        Self::Portable
    }
}

pub fn description() -> String {
    let cpuinfo = fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let cpu = |key| field(&cpuinfo, key).unwrap_or("unknown");
    format!(
        "CPU: {} (family {}, model {}); ACMATCH_CPU: {}",
        cpu("model name"),
        cpu("cpu family"),
        cpu("model"),
        env::var("ACMATCH_CPU").as_deref().unwrap_or("unset"),
    )
}

/// The value on the first `key: value` line of a file from `/proc`.
pub fn field<'a>(contents: &'a str, key: &str) -> Option<&'a str> {
    let mut pairs = contents.lines().filter_map(|line| line.split_once(':'));
    pairs.find(|(name, _)| name.trim() == key).map(|(_, value)| value.trim())
}
