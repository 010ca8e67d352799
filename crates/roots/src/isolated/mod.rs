//! An input with its ledger.

pub(crate) mod digits;
pub(crate) mod factors;
pub(crate) mod formula;
pub(crate) mod job;
pub(crate) mod pipeline;
pub(crate) mod placing;
pub(crate) mod radical;
pub(crate) mod rational;
pub(crate) mod routes;
pub(crate) mod witness;
