//! The vector operations, and a file of them for each instruction set.

#[cfg(target_arch = "x86_64")]
pub mod avx2;
#[cfg(target_arch = "x86_64")]
pub mod avx512;
#[cfg(target_arch = "aarch64")]
pub mod neon;
pub mod portable;
pub mod simd;
#[cfg(target_feature = "simd128")]
pub mod simd128;
