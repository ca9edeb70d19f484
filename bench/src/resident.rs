//! Memory as the kernel counts it, so that engines in Rust and C++, on the heap or in mappings,
//! are all measured alike.

use std::fs;

use anyhow::{Context, Result};

use crate::machine;

pub const MEBIBYTE: f64 = (1 << 20) as f64;

/// This process's resident memory, in MiB.
pub struct Resident {
    pub data: f64,
    pub code: f64,
    pub peak: f64,
}

impl Resident {
    pub fn now() -> Result<Self> {
        // Without this, freed blocks that the allocator keeps would count as in use.
        // SAFETY: the call has no preconditions.
        unsafe { libc::malloc_trim(0) };
        let status = fs::read_to_string("/proc/self/status")?;
        let mebibytes = |key| -> Result<f64> {
            let value = machine::field(&status, key).with_context(|| format!("no {key}"))?;
            Ok(value.trim_end_matches(" kB").parse::<f64>()? / 1024.0)
        };
        Ok(Self {
            data: mebibytes("RssAnon")? + mebibytes("RssShmem")?,
            code: mebibytes("RssFile")?,
            peak: mebibytes("VmHWM")?,
        })
    }
}

pub fn forget_peak() -> Result<()> {
    const RESET_HIGH_WATER_MARK: &str = "5";
    fs::write("/proc/self/clear_refs", RESET_HIGH_WATER_MARK).context("cannot reset peak memory")
}

/// What each of `count` objects adds to the resident memory while all are alive, in bytes. The
/// list that holds their handles is not counted.
pub fn bytes_each<T>(count: usize, mut make: impl FnMut(usize) -> Result<T>) -> Result<f64> {
    let mut alive = Vec::with_capacity(count);
    let before = Resident::now()?.data;
    for index in 0..count {
        alive.push(make(index)?);
    }
    Ok((Resident::now()?.data - before) * MEBIBYTE / count as f64 - size_of::<T>() as f64)
}
