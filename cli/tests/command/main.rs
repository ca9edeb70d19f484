//! Runs the real binary, as its users do. The files are one program, so that they link once.

mod encodings;
mod floors;
mod folders;
mod inside;
mod lists;
mod manual;
mod replace;
mod scan;
mod shell;
mod streams;
mod terminal;
