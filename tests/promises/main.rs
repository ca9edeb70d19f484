//! What the library promises, tested through its public API. One program links faster than many.

mod abi;
mod c_programs;
mod toolchain;
