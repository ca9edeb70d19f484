//! Gives the library the name under which programs ask for Hyperscan.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-link-arg-cdylib=-Wl,-soname,libhs.so.5");
}
