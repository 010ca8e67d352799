//! From models to the polynomial's values.

mod cells;
pub(crate) mod circle;
pub(crate) mod evaluation;
pub(crate) mod placing;
pub(crate) mod points;
