//! Exact steps. Each gives simpler inputs, and the way back from their roots.

#[cfg(feature = "formulas")]
mod divisors;
#[cfg(feature = "formulas")]
mod factors;
mod identity;
pub(crate) mod power;
#[cfg(feature = "formulas")]
mod radical;
mod series;
pub(crate) mod square_free;
mod traits;

use std::sync::Arc;

pub(crate) use identity::Expanded;
pub(crate) use traits::{Images, Map, Reduced, Reduction, Regrouped, Unmapped};

use crate::error::Error;
use crate::input::{Form, Shared};
use crate::settings::Job;

/// The reduction that the form of an input calls for. A plain input has none.
pub(crate) fn by_form<'a>(input: &Shared<'a>, job: Job<'a>) -> Result<Option<Reduced<'a>>, Error> {
    let reduction: Arc<dyn Reduction> = match input.form() {
        Form::Plain(_) => return Ok(None),
        Form::Zeros(zeros, _) => Arc::new(identity::Zeros(zeros)),
        Form::Series(series, source) => return series::reduce(series, source, job).map(Some),
        #[cfg(feature = "formulas")]
        Form::Radical(radical, _) => Arc::new(radical::InRoot(radical.clone())),
        #[cfg(feature = "formulas")]
        Form::Quotient(numerator, factors, divisors) => {
            let whole = job.control.skips("factors").then(|| [(numerator.clone().into(), 1)]);
            Arc::new(divisors::parts(whole.as_ref().map_or(factors, |whole| whole), divisors, job)?)
        }
    };
    Reduced::new(reduction, input, job).map(Some)
}
