//! The language of formulas. Most callers need only `text.parse::<Formula>()`; the rest is for readers of files.
//!
//! A text is [split](lex) into statements, the names in them are told apart, each is parsed, and the last is built into a formula.
//! Its size is checked before any of it is written out.

mod bound;
mod build;
mod heading;
pub mod lex;
mod limits;
mod names;
mod numbers;
mod parse;
mod quote;
mod read;
mod rehearse;
mod scope;
mod tree;
mod words;

pub use bound::{is_formula, standing_alone};
pub use limits::MAX_NESTING;
pub use parse::Lines;
pub use quote::quoted;
pub use read::{Parsed, parsed, position, read, splitting_bytes};
pub use scope::Scope;
pub use words::{is_among, is_reserved, is_unit};
