//! Reductions to one part that has the same roots, other than zero.

use super::traits::Reduction;
use crate::error::Error;
use crate::input::dense::Dense;
use crate::input::{Form, Shared};
use crate::settings::Job;

/// Divides out so many roots at zero.
pub(super) struct Zeros(pub usize);

impl Reduction for Zeros {
    fn parts<'a>(&self, input: &Shared<'a>, _: Job<'a>) -> Result<Vec<Shared<'a>>, Error> {
        match input.form() {
            Form::Zeros(zeros, rest) if zeros == self.0 => Ok(vec![rest.clone()]),
            _ => Err(Error::OtherPolynomial),
        }
    }

    fn zeros(&self) -> usize {
        self.0
    }
}

/// Puts a table in the place of an input whose own ledger that cannot share, such as a quotient in lowest terms.
pub(crate) struct Expanded;

impl Reduction for Expanded {
    fn parts<'a>(&self, input: &Shared<'a>, job: Job<'a>) -> Result<Vec<Shared<'a>>, Error> {
        Ok(vec![Dense::whole(input.coefficients()?, job)?])
    }
}
