//! Exact steps. Each gives a simpler problem, and the way back from its roots.

pub(crate) mod power;
pub(crate) mod series;
pub(crate) mod square_free;
