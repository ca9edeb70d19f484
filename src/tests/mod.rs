//! Tests that force each engine and CPU path, which the public API does not allow.

mod agreement;
mod naive;
mod paths;
