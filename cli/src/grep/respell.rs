//! Reading a command line as GNU grep does, where clap would read it otherwise.

use super::Options;
use clap::Command;
use std::ffi::OsString;

/// Spells for clap what it would read otherwise than grep: `-3` is `-C 3`, and `-e=x` finds `=x`.
pub fn respell(arguments: Vec<OsString>) -> Vec<OsString> {
    let command = <Options as clap::Args>::augment_args(Command::new("grep"));
    let needs_value =
        |option: &&clap::Arg| option.get_action().takes_values() && !option.is_require_equals_set();
    let with_values = || command.get_arguments().filter(needs_value);
    let (mut arguments, mut spelled) = (arguments.into_iter(), Vec::new());
    while let Some(argument) = arguments.next() {
        let word = argument.to_str().unwrap_or_default();
        let mut is_value_next = false;
        if word == "--" {
            spelled.extend([argument].into_iter().chain(arguments.by_ref()));
        } else if let Some(name) = word.strip_prefix("--") {
            let is_named = |option: &clap::Arg| option.get_long().is_some_and(|long| long == name);
            is_value_next = with_values().any(is_named);
            spelled.push(argument);
        } else if let Some(letters) = word.strip_prefix('-').filter(|rest| !rest.is_empty()) {
            is_value_next = split_letters(letters, &mut spelled, |letter| {
                with_values().any(|option| option.get_short() == Some(letter))
            });
        } else {
            spelled.push(argument);
        }
        if is_value_next {
            spelled.extend(arguments.next());
        }
    }
    spelled
}

/// Spells a run of short options one by one. True if the last still needs its value.
fn split_letters(
    mut letters: &str,
    spelled: &mut Vec<OsString>,
    needs_value: impl Fn(char) -> bool,
) -> bool {
    while let Some(letter) = letters.chars().next() {
        let digits = letters.bytes().take_while(u8::is_ascii_digit).count();
        let option;
        (option, letters) = letters.split_at(digits.max(letter.len_utf8()));
        spelled.push(format!("-{}{option}", if digits > 0 { "C" } else { "" }).into());
        if needs_value(letter) {
            spelled.extend((!letters.is_empty()).then(|| letters.into()));
            return letters.is_empty();
        }
    }
    false
}
