//! What a front end needs: options by name, and one type for whatever was given.

mod input;
mod options;
mod questions;
mod refusal;
mod values;

pub use input::Given;
pub use options::Options;
pub use refusal::Refusal;
pub use values::Tolerance;
