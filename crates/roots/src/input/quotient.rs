//! A formula that is a product or a quotient, or has fractional powers.

use std::sync::Arc;

use bigfloat_series::exact::ExactError;
use polyformula::{Divisors, Equation, Graph, Radical};

use super::guess::Rational;
use super::traits::{Factor, Form, Input, Shared, Source};
use super::{series, without_degree, written};
use crate::error::Error;
use crate::settings::Job;

/// With fractional powers, it is in the root of their base.
struct Quotient<'a> {
    equation: &'a Equation,
    numerator: &'a Graph<'static>,
    factors: Vec<Factor>,
    divisors: &'a Divisors<'static>,
    job: Job<'a>,
}

struct Fractional<'a> {
    radical: &'a Radical,
    quotient: Arc<Quotient<'a>>,
    in_root: Shared<'a>,
}

/// The input of a formula.
pub(crate) fn of_equation<'a>(equation: &'a Equation, job: Job<'a>) -> Result<Shared<'a>, Error> {
    let (numerator, divisors, radical) = match equation.form() {
        polyformula::Form::Series(sum) => {
            return Ok(series::mapped(sum.series().clone(), Arc::new(sum), true, job));
        }
        polyformula::Form::Analytic(function) => {
            return without_degree::of_function(function, job.settings);
        }
        polyformula::Form::Quotient(numerator, divisors, radical) => (numerator, divisors, radical),
    };
    let factors = numerator.factors().into_iter().map(|(factor, times)| (factor.into(), times));
    let quotient =
        Arc::new(Quotient { equation, numerator, factors: factors.collect(), divisors, job });
    let input = match &quotient.factors[..] {
        [(only, 1)] if divisors.is_empty() => written::of_graph(only, job)?,
        _ => quotient.clone(),
    };
    Ok(match radical {
        Some(radical) => Arc::new(Fractional { radical, quotient, in_root: input }),
        None => input,
    })
}

impl<'a> Input<'a> for Quotient<'a> {
    fn form(&self) -> Form<'_, 'a> {
        Form::Quotient(self.numerator, &self.factors, self.divisors)
    }

    fn is_exact(&self) -> bool {
        self.equation.is_exact()
    }

    /// In lowest terms.
    fn coefficients(&self) -> Result<Source<'a>, Error> {
        if !self.is_exact() || self.job.control.skips("expansion") {
            return Err(ExactError::Inexact.into());
        }
        Ok(Arc::new(self.job.budgeted(|budget| self.equation.expand_within(budget))?))
    }

    fn order_at(&self, point: &Rational) -> Option<usize> {
        let factors = &self.factors;
        let orders: Vec<_> =
            factors.iter().map(|(factor, _)| factor.multiplicity_at(point)).collect();
        if orders.iter().all(|&order| order == Some(0)) {
            return Some(0);
        }
        if self.divisors.product().multiplicity_at(point)? > 0 {
            return Some(0);
        }
        let known =
            orders.iter().zip(factors).map(|(order, (_, times))| order.unwrap_or(0) * times);
        Some(known.sum()).filter(|&order| order > 0)
    }
}

impl<'a> Input<'a> for Fractional<'a> {
    fn form(&self) -> Form<'_, 'a> {
        Form::Radical(self.radical, &self.in_root)
    }

    fn is_exact(&self) -> bool {
        self.quotient.is_exact()
    }

    fn order_at(&self, [x, y]: &Rational) -> Option<usize> {
        let Quotient { numerator, divisors, job, .. } = *self.quotient;
        if !y.is_zero() {
            return Some(0);
        }
        let divisors = divisors.each().ok()?;
        self.radical.is_root(numerator, &divisors, x, &|| job.control.stopped()).map(usize::from)
    }
}
