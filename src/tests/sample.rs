//! Fewer cases, for an emulator.

/// Every nth of `cases`, where n is `ACMATCH_TEST_STEP`. Without that, all of them.
pub fn sampled<I: IntoIterator>(cases: I) -> impl Iterator<Item = I::Item> {
    let step = std::env::var("ACMATCH_TEST_STEP").map_or(1, |step| step.parse().unwrap());
    cases.into_iter().step_by(step)
}
