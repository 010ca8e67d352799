//! What a text or a file shows beside its polynomial.

use polyfile::{Form, Input};
use pyo3::prelude::*;

/// In Python, it is a dictionary.
#[derive(IntoPyObject)]
pub struct Layout {
    notes: Vec<String>,
    variable: Option<String>,
    /// Whether it lists the highest power first, if it lists its coefficients in a known order.
    descending: Option<bool>,
}

impl Layout {
    /// `has_order` says whether the reader was told the order of a bare list.
    pub fn of(input: &Input, has_order: bool) -> Self {
        let descending = match input.form() {
            _ if input.is_reversed() => Some(true),
            // Terms that name their powers may come in any order.
            Form::Expression | Form::Terms | Form::Matrix => None,
            form if form.is_bare() && !has_order => None,
            _ => Some(false),
        };
        Self {
            notes: input.notes().to_vec(),
            variable: input.variable().map(str::to_owned),
            descending,
        }
    }
}
