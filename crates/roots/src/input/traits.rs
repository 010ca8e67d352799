//! What the solver may ask of an input.

use std::sync::Arc;

use bigfloat_series::exact::ExactError;
use bigfloat_series::{Ball, Bound, Coefficients, Series};
use fastevals::Table;
#[cfg(feature = "formulas")]
use polyformula::{Divisors, Graph, Radical};

use super::guess::Rational;
use super::values::Values;
#[cfg(feature = "formulas")]
use super::{analytic::AnalyticInput, function::Deflated};
use crate::error::Error;

pub(crate) type Shared<'a> = Arc<dyn Input<'a> + 'a>;
pub(crate) type Source<'a> = Arc<dyn Coefficients + Send + 'a>;
/// A factor of a formula, and how often it occurs.
#[cfg(feature = "formulas")]
pub(crate) type Factor = (Arc<Graph<'static>>, usize);

/// What an input is made of. The steps take a plain one, and each other form has its reduction.
pub(crate) enum Form<'s, 'a> {
    /// A polynomial without a root at zero, or an analytic function.
    Plain(&'s dyn Values),
    /// Another input, times this power of the variable.
    Zeros(usize, &'s Shared<'a>),
    /// A Chebyshev or Bernstein series.
    Series(&'s Series, &'s Source<'a>),
    /// A numerator, its factors, and the divisors whose roots are not wanted.
    #[cfg(feature = "formulas")]
    Quotient(&'s Graph<'static>, &'s [Factor], &'s Divisors<'static>),
    /// Another input in the root of a linear base.
    #[cfg(feature = "formulas")]
    Radical(&'s Radical, &'s Shared<'a>),
}

/// Something that has roots.
pub(crate) trait Input<'a>: Send + Sync {
    fn form(&self) -> Form<'_, 'a>;

    /// Whether all its numbers are rational. Only then can equal roots be told from close ones.
    fn is_exact(&self) -> bool {
        false
    }

    /// Its table, if it has one now, and the coefficients of that, perhaps times a power of the variable.
    fn table(&self) -> Option<(&Table<'_>, &dyn Coefficients)> {
        None
    }

    /// Gives it a table, if it has none. Returns false if its coefficients turn out to have another shape than its values
    /// suggest: more roots at zero, or no imaginary parts.
    fn tabulate(&self) -> Result<bool, Error> {
        Ok(self.table().is_some())
    }

    /// Its values in floats and in balls, if they need no table.
    #[cfg(feature = "formulas")]
    fn function(&self) -> Option<&Deflated<'a>> {
        None
    }

    /// The function, if it is no polynomial.
    #[cfg(feature = "formulas")]
    fn analytic(&self) -> Option<&AnalyticInput<'a>> {
        None
    }

    /// How it is written, perhaps times a power of the variable.
    #[cfg(feature = "formulas")]
    fn graph(&self) -> Option<&Graph<'_>> {
        None
    }

    /// If it is known to have few terms: its coefficients, perhaps times a power of the variable, and the powers that occur.
    fn few_terms(&self) -> Option<(&dyn Coefficients, &[usize])> {
        None
    }

    /// The coefficients of a polynomial with the same roots. They may take an expansion.
    fn coefficients(&self) -> Result<Source<'a>, Error> {
        Err(ExactError::Inexact.into())
    }

    /// At least how often a point is a root, which is zero only if it is none. `None` if that cannot be told.
    fn order_at(&self, _point: &Rational) -> Option<usize> {
        None
    }

    /// A ball that is clear of zero only if `z` holds no root.
    fn value(&self, _z: &Ball, _bits: usize) -> Ball {
        Ball::UNKNOWN
    }

    /// A length that radii may be relative to, where it is above the modulus of their centres.
    fn unit(&self) -> Bound {
        Bound::ZERO
    }
}

impl<'a> dyn Input<'a> + 'a {
    /// The values of a plain input.
    pub fn values(&self) -> Option<&dyn Values> {
        if let Form::Plain(values) = self.form() { Some(values) } else { None }
    }
}
