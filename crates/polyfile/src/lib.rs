#![doc = include_str!("../README.md")]

mod answer;
mod basis;
mod choose;
mod columns;
mod constants;
mod dialect;
mod equations;
mod error;
mod expression;
mod fractions;
mod input;
mod json;
mod limits;
mod list;
mod many;
mod matrix;
mod npy;
mod order;
mod pol;
mod read;
mod reader;
mod sketch;
mod text;
mod values;
mod write;

pub use answer::{Answer, Claim};
pub use basis::NamedBasis;
pub use bigfloat_series::{Coefficients, Complex, Matrix, Memory, Number, Polynomial, Series};
pub use columns::Columns;
pub use equations::Equations;
pub use error::{ReadError, StreamError, WriteError};
pub use input::{Form, Input, Names};
pub use limits::MAX_DEGREE;
pub use many::{Block, Many, Row};
pub use npy::{Values, write_floats, write_npy, write_pairs};
pub use order::{Order, check_symmetric};
pub use pol::write_pol;
pub use polyformula::text::MAX_NESTING;
pub use polyformula::{Equation, Expansion};
pub use reader::{Comma, Reader};
pub use write::{
    Counts, Entries, Format, Layout, ManyWriter, Report, Sides, push_cells, signed_length,
    write_rows,
};
