//! The fuzzers' checks on seeded inputs.

use super::sample::sampled;
use super::{forged, fuzzed};
use fastrand::Rng;

#[test]
fn seeded_forgeries() {
    let mut rng = Rng::with_seed(6);
    let (tries, mut loaded) = (sampled(0..20_000).count(), 0);
    for _ in 0..tries {
        let len = 3 + forged::EDIT_LEN * rng.choice([1, 1, 2, 4]).unwrap();
        let input: Vec<u8> = (0..len).map(|_| rng.u8(..)).collect();
        let outcome = std::panic::catch_unwind(|| forged::load(&input));
        loaded += usize::from(outcome.unwrap_or_else(|_| panic!("the input was {input:?}")));
    }
    assert!((tries / 20..tries / 2).contains(&loaded), "{loaded} forgeries got inside");
}

#[test]
fn seeded_searches() {
    let mut rng = Rng::with_seed(7);
    let alphabet = ["aaabbA. \r\né\u{301}".as_bytes(), &[fuzzed::SEPARATOR; 2]].concat();
    for _ in sampled(0..3000) {
        let mut input = Vec::from([0; 6].map(|_| rng.u8(..)));
        input.extend((0..rng.usize(..60)).map(|_| rng.choice(&alphabet).unwrap()));
        fuzzed::search(&input, fuzzed::Text::AsGiven);
        fuzzed::search(&input, fuzzed::Text::Stretched);
    }
}
