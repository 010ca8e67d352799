//! Fourier transforms with error bounds: rustfft's for many short rows, and our own for one long one.

pub(crate) mod cache;
mod columns;
pub(crate) mod long;
pub(crate) mod planned;
pub(crate) mod powers;
pub(crate) mod real;
