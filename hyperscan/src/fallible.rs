//! Vectors that report a failed allocation, where the standard ones abort.

use std::collections::TryReserveError;

pub fn with_capacity<T>(capacity: usize) -> Result<Vec<T>, TryReserveError> {
    let mut list = Vec::new();
    list.try_reserve_exact(capacity)?;
    Ok(list)
}

pub fn collect<T>(items: impl ExactSizeIterator<Item = T>) -> Result<Vec<T>, TryReserveError> {
    let mut list = with_capacity(items.len())?;
    list.extend(items);
    Ok(list)
}

/// Adds zeros until `words` has at least `len`.
pub fn grow(words: &mut Vec<u64>, len: usize) -> Result<(), TryReserveError> {
    if words.len() < len {
        words.try_reserve_exact(len - words.len())?;
        words.resize(len, 0);
    }
    Ok(())
}
