//! From patterns to a finished build.
//!
//! A build is a few *layers*, each a run of patterns. The `planner` deals a layer's keys into
//! *parts*, and gives each part its engines.

mod built;
mod facts;
mod group;
mod layer;
pub mod part;
mod planner;

pub use built::{Built, Layers, PLAIN_PROGRESS};
pub use group::KINDS;
pub use layer::Layer;
