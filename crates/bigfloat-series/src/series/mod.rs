//! Series in the classical bases, and their coefficients in powers.

mod basis;
mod change;
mod expand;

pub use basis::{DomainError, Series, SeriesKind};
pub use change::BasisChange;
pub use expand::expand_series;
