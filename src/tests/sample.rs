//! Fewer cases, for a quick run or an emulator.

/// Every nth of `cases`, where n is `ACMATCH_TEST_STEP`. Without that, all of them.
pub fn sampled<I: IntoIterator>(cases: I) -> impl Iterator<Item = I::Item> {
    cases.into_iter().step_by(step())
}

/// Whether cases are left out, so that those of a rare kind may all be missed.
pub fn is_sampled() -> bool {
    step() > 1
}

fn step() -> usize {
    std::env::var("ACMATCH_TEST_STEP").map_or(1, |step| step.parse().unwrap())
}
