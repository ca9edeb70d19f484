//! Runs the real binary, as its users do. The files are one program, so that they link once.

mod encoded;
mod encodings;
#[path = "../../../tests/promises/floors.rs"]
mod floors;
mod folders;
mod gaps;
mod grep;
mod hosts;
mod in_place;
mod inside;
mod lists;
mod manual;
mod packed;
mod replace;
mod rules;
mod scan;
mod shell;
mod signatures;
mod streams;
mod tables;
mod terminal;
