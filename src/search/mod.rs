//! What a user can ask of a text: in one call, in a batch of many, or as a stream.

mod batch;
mod offsets;
mod query;
mod stream;

pub use offsets::{Unit, convert_offsets};
pub use stream::Stream;
