#![doc = include_str!("../README.md")]

mod answer;
mod basis;
mod choose;
mod comments;
mod constants;
mod counts;
mod decode;
mod dialect;
mod error;
mod expression;
mod foreign;
mod input;
mod json;
mod list;
mod many;
mod npy;
mod order;
mod pol;
mod read;
mod sketch;
mod write;

pub use answer::{Answer, Claim, Labels};
pub use basis::NamedBasis;
pub use bigfloat_series::{Coefficients, Complex, Memory, Number, Polynomial, Series};
pub use counts::{Counts, Sides};
pub use error::{ReadError, WriteError};
#[doc(hidden)]
pub use expression::Equations;
pub use input::{Form, Input};
pub use list::Columns;
pub use many::{Block, Entries, Layout, Many, ManyWriter, Row, StreamError};
pub use npy::{Values, write_floats, write_npy, write_pairs};
pub use order::{Order, check_symmetric};
pub use pol::write_pol;
pub use polyformula::{Equation, Expansion};
pub use read::{Comma, Reader};
pub use write::{Format, Report, write_rows};

/// The largest degree that any input may have.
pub const MAX_DEGREE: usize = polyformula::MAX_DEGREE;
/// The deepest that an expression may nest its parentheses and powers.
pub const MAX_NESTING: usize = 200;
