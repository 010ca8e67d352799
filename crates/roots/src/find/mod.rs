//! The steps that prove roots. All have one signature, and none calls another.

mod cells;
pub(crate) mod recover;
pub(crate) mod rings;
pub(crate) mod small;
pub(crate) mod zoom;

use crate::control::Control;
use crate::ledger::{Finding, Ledger};
use crate::problem::Problem;

/// Takes a problem and what is known of it, and returns new disks and the places that are still open.
pub(crate) type Step = fn(&Problem, &Ledger, &Control) -> Finding;
