//! Writing answers.

mod counts;
mod format;
mod many;
mod report;
mod rows;

pub use counts::Counts;
pub use format::{Format, Sides};
pub use many::{Entries, Layout, ManyWriter};
pub use report::Report;
pub use rows::{push_cells, signed_length, write_rows};
