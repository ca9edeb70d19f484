//! What the search fuzzer does with one input.

use super::answers::{Answers, Calls, add_random_exceptions, add_random_options};
use super::editing::edit_at_random;
use super::linear;
use super::naive::Naive;
use super::option_lists::pin_to_occurrences;
use crate::{Automaton, Flags};
use fastrand::Rng;

/// Parts the patterns from each other and from the text, which comes last. It is not UTF-8.
pub const SEPARATOR: u8 = 0xfe;

/// Which text is searched.
#[derive(Clone, Copy, PartialEq)]
pub enum Text {
    AsGiven,
    /// Often made far longer from its own pieces and the patterns, which takes far longer to check.
    Stretched,
}

/// Six bytes choose the rules, the options and edits, the path, the length of the text, and the calls
/// to make. Their answers must be those of the naive matcher.
pub fn search(input: &[u8], kind: Text) {
    let [rules, more_rules, options, path, stretch, calls, rest @ ..] = input else { return };
    // Several edge flags at once would leave few matches, so there are two at most.
    let edges = [0, 0, 0, 0, 0, 0, 1, 2, 4, 4, 8, 8, 1 | 2, 1 | 4, 2 | 8, 4 | 8];
    let form = [0, 0, 1, 2, 3][usize::from(more_rules >> 4) % 5];
    let bits = u32::from(rules & 63) | form << 6 | edges[usize::from(more_rules & 15)] << 8;
    let Ok(flags) = Flags::from_bits(bits) else { return };
    let flags = if options & 48 == 48 { flags | Flags::ANY_SPACE } else { flags };
    let ignored = ["", "", ". ", "\0é，😀\u{301}"][usize::from(rules >> 6)];
    let mut patterns: Vec<_> = rest.split(|&byte| byte == SEPARATOR).map(<[u8]>::to_vec).collect();
    let seed = patterns.pop().unwrap();
    let rules = Naive::new(flags, ignored, Vec::new());
    for pattern in patterns.iter_mut().filter(|_| rules.needs_utf8()) {
        let valid: String = pattern.utf8_chunks().map(|part| part.valid()).collect();
        *pattern =
            if rules.pieces(valid.as_bytes()).is_empty() { Vec::new() } else { valid.into() };
    }

    // A stream keeps only so much of a text, and no input has room for a pattern that is longer.
    if let Some(first) = patterns.first_mut().filter(|_| kind == Text::Stretched && *calls >= 192) {
        first.splice(..0, vec![b'a'; usize::from(*calls) - 64]);
    }

    // Inputs are short, and the lanes and filters begin on long texts.
    let rng = &mut Rng::with_seed(u64::from(*stretch));
    let mut text = seed.clone();
    let len = [0, 0, 0, 150, 150, 400, 1100, 8300][usize::from(stretch & 7)];
    // The longest are kept sparse, or they would take all the fuzzer's time.
    let longest_gap = (1 << (stretch >> 5)) + len / 1000 * 100;
    while kind == Text::Stretched && text.len() < len {
        text.extend(rng.choice(&patterns).unwrap_or(&seed));
        text.extend(&seed[rng.usize(..=seed.len())..]);
        text.extend(vec![b'.'; rng.usize(..=longest_gap)]);
    }

    let mut naive = Naive::new(flags, ignored, patterns);
    if *options >= 128 {
        add_random_options(&mut Rng::with_seed(u64::from(*options)), &mut naive, text.len());
    }
    if options & 48 == 48 {
        pin_to_occurrences(rng, &mut naive, &text);
    }
    if options & 64 != 0 {
        add_random_exceptions(&mut Rng::with_seed(u64::from(*options)), &mut naive);
    }
    if options % 8 == 1 {
        // On a few bytes, the allowance for a call would hide the work for each.
        let text = text.repeat(256usize.div_ceil(text.len().max(1)));
        return linear::check(&naive, &text, 1 + usize::from(*path));
    }
    // The edits and the pieces go by the whole input. A seed that the fuzzer could keep would drift
    // to the longest runs of edits, which reach the most code and take the most time.
    let rng = &mut Rng::with_seed(crc32fast::hash(input).into());
    let calls = &[Calls::ALL[usize::from(*calls) % Calls::ALL.len()]];
    let mut automaton = Automaton::new(flags).unwrap();
    automaton.force_path(*path, *stretch);
    if options % 8 == 0 {
        // Other inputs stop sooner, so only the last round is searched, or else the clone.
        let rounds = rng.usize(1..=5);
        let searched = rounds - usize::from(rng.u8(..4) > 0);
        let calls = |round| if round == searched { &calls[..] } else { &[] };
        return edit_at_random(
            rng,
            automaton,
            &naive,
            &text[..text.len().min(1100)],
            rounds,
            calls,
        );
    }
    automaton = naive.build(automaton);
    if path >> 5 >= 5 {
        automaton = Automaton::from_bytes(&automaton.to_bytes().unwrap()).unwrap();
        automaton.force_path(path.wrapping_add(path >> 5), *stretch);
    }
    let answers = Answers::to_calls(calls, rng, &naive, text);
    assert_eq!(answers.check(rng, &automaton), Ok(()), "{naive:?}");
}
