//! Allocation that reports failure, where the standard library would abort.

mod budget;
mod image;
mod list;
mod prefetch;
mod sections;
mod table;

pub use budget::Budget;
pub use image::Image;
pub use list::{List, Scratch, carve, room};
pub use prefetch::prefetch;
pub use sections::{Reader, Sections};
pub use table::Table;
pub use triomphe::Arc;
/// A `Box` could not be made fallibly.
pub use triomphe::UniqueArc as Boxed;

use crate::error::{Error, Result};

pub fn share<T>(value: T) -> Result<Arc<T>> {
    Arc::try_new(value).map_err(|_| Error::OutOfMemory)
}

pub fn boxed<T>(value: T) -> Result<Boxed<T>> {
    Boxed::try_new(value).map_err(|_| Error::OutOfMemory)
}

/// The growing calls of `Vec`, made fallible.
pub trait TryGrow<T> {
    fn try_push(&mut self, item: T) -> Result<()>;
    fn try_extend(&mut self, items: &[T]) -> Result<()>;
    /// Appends zeros until the length is at least `len`.
    fn try_grow_to(&mut self, len: usize) -> Result<()>;
}

impl<T: Copy + Default> TryGrow<T> for Vec<T> {
    #[inline]
    fn try_push(&mut self, item: T) -> Result<()> {
        self.try_reserve(1)?;
        self.push(item);
        Ok(())
    }

    #[inline]
    fn try_extend(&mut self, items: &[T]) -> Result<()> {
        self.try_reserve(items.len())?;
        self.extend_from_slice(items);
        Ok(())
    }

    #[inline]
    fn try_grow_to(&mut self, len: usize) -> Result<()> {
        if len > self.len() {
            self.try_reserve(len - self.len())?;
            self.resize(len, T::default());
        }
        Ok(())
    }
}
