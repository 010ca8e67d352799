//! From a [table](crate::Table) to the terms of one ring, ready for a transform.

pub(crate) mod fold;
pub(crate) mod gaussian;
pub(crate) mod series;
pub(crate) mod thin;
pub(crate) mod weigh;
