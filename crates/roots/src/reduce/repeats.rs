//! Repeated roots: p = Π fₘᵐ, where no factor has a repeated root.

use bigfloat_series::Polynomial;
use bigfloat_series::exact::{ExactError, square_free_factors_within};

use super::power::Power;
use crate::control::Control;
use crate::problem::Problem;

/// Each fₘ with its m, or `None` if it is proved that no root is repeated.
pub(crate) fn factors(
    problem: &Problem,
    control: &Control,
) -> Result<Option<Vec<(Polynomial, usize)>>, ExactError> {
    control
        .exactly(|memory, stop| square_free_factors_within(&Power::new(problem, 1), memory, stop))
}
