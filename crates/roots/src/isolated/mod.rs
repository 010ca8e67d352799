//! An input with its ledger. Every question about its roots is answered by shrinking and placing those disks.

mod carrying;
mod ends;
mod parting;
mod picked;
mod placing;
mod record;
mod shrinking;
mod tree;
pub(crate) mod witness;

pub(crate) use picked::Picked;
pub(crate) use placing::Wanted;
pub(crate) use record::Record;
pub(crate) use shrinking::{Ladder, Shrink};
pub(crate) use tree::{Isolated, Workshop};
