//! The steps that prove roots. All have one signature, and none calls another.

mod cells;
pub(crate) mod crowds;
pub(crate) mod recover;
pub(crate) mod rings;
pub(crate) mod small;
pub(crate) mod zoom;

use crate::control::Control;
use crate::ledger::{Finding, Ledger};
use crate::problem::Problem;

/// So few missing roots are recovered one by one, before any step that costs as much as the degree.
pub(crate) const FEW: usize = 6;

/// The relative radius that a model in `f64` can be counted on for.
const REACHABLE: f64 = 6e-13;

/// Takes a problem and what is known of it, and returns new disks and the places that are still open.
pub(crate) type Step = fn(&Problem, &Ledger, &Control) -> Finding;
