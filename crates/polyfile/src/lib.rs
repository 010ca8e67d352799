#![doc = include_str!("../README.md")]

mod decode;
mod error;
mod expression;
mod json;
mod list;
mod npy;
mod pol;
mod read;
mod write;

pub use bigfloat_series::{Coefficients, Complex, Number, Polynomial};
pub use error::{ReadError, WriteError};
pub use npy::write_npy;
pub use pol::write_pol;
pub use read::{Comma, Form, Input, Order, Reader};
pub use write::{Format, Report, write_rows};

/// The largest degree that any input may have.
pub const MAX_DEGREE: usize = 1_000_000_000;
/// The deepest that an expression may nest its parentheses and powers.
pub const MAX_NESTING: usize = 200;
