//! The native methods of the Java class `acmatch.Native`.
//!
//! Java holds each Rust object by its address, in a `long`. The methods here declare that argument
//! as what it is: a `&T`, a `&mut T`, or a `Box<T>` to free. The class `Handle` makes that sound: it
//! passes only live addresses, and takes an exclusive lock for the last two.

#[cfg(not(all(unix, target_pointer_width = "64")))]
compile_error!("the Java package needs a 64-bit Unix system");

mod arrays;
mod failure;
mod search;
mod set;
mod store;
mod stream;
mod text;
mod utf16;
