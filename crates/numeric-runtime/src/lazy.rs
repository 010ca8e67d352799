//! Values that are computed once for the whole process.

use std::ops::Deref;

use once_cell::race::OnceBox;

/// A value that is computed when it is first used.
///
/// No thread ever waits for another: if several find it missing, each computes it, and one result is kept.
/// A lock would hang a forked process, which inherits it without the thread that holds it.
#[derive(Debug)]
pub struct Lazy<T> {
    value: OnceBox<T>,
    compute: fn() -> T,
}

impl<T> Lazy<T> {
    /// The value that `compute` will give.
    pub const fn new(compute: fn() -> T) -> Self {
        Self { value: OnceBox::new(), compute }
    }
}

impl<T> Deref for Lazy<T> {
    type Target = T;

    #[inline]
    fn deref(&self) -> &T {
        self.value.get_or_init(|| Box::new((self.compute)()))
    }
}
