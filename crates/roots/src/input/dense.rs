//! A table of the coefficients of powers.

use std::sync::Arc;

use bigfloat_series::exact::common_factor;
use bigfloat_series::{Ball, Coefficients, Complex, Number};
use fastevals::Table;
use self_cell::self_cell;

use super::guess::Rational;
use super::strided::strided;
use super::traits::{Form, Input, Shared, Source};
use super::values::Stop;
use super::zeros::with_zeros;
use crate::control::Stage;
use crate::costs::LONGEST_HORNER;
use crate::error::Error;
use crate::settings::Job;

self_cell!(
    struct Rounded<'a> {
        owner: Source<'a>,
        #[covariant]
        dependent: Table,
    }
);

/// A polynomial without its roots at zero.
pub(crate) struct Dense<'a> {
    rounded: Rounded<'a>,
    job: Job<'a>,
}

impl<'a> Dense<'a> {
    pub fn new(source: Source<'a>, job: Job<'a>) -> Result<Self, Error> {
        job.settings.check_table(source.terms().saturating_sub(1), source.is_real(), 0)?;
        let rounded = Rounded::try_new(source, |source| {
            let mut table = job.control.timed(Stage::Coefficients, || Table::new(&**source))?;
            table.remove_zero_roots();
            Ok::<_, Error>(table.within(job.control.memory))
        })?;
        Ok(Self { rounded, job })
    }

    /// The input of a source, with its roots at zero.
    pub fn whole(source: Source<'a>, job: Job<'a>) -> Result<Shared<'a>, Error> {
        let dense = Self::new(source, job)?;
        Ok(with_zeros(dense.zeros(), Arc::new(dense)))
    }

    pub fn rounded(&self) -> &Table<'_> {
        self.rounded.borrow_dependent()
    }

    /// The multiplicity of its source's root at zero.
    pub fn zeros(&self) -> usize {
        self.rounded().offset()
    }
}

impl<'a> Input<'a> for Dense<'a> {
    fn form(&self) -> Form<'_, 'a> {
        Form::Plain(self.rounded())
    }

    fn is_exact(&self) -> bool {
        self.rounded.borrow_owner().exact(0).is_some()
    }

    fn table(&self) -> Option<(&Table<'_>, &dyn Coefficients)> {
        Some((self.rounded(), &**self.rounded.borrow_owner()))
    }

    fn coefficients(&self) -> Result<Source<'a>, Error> {
        Ok(strided(self.rounded.borrow_owner().clone(), self.zeros(), self.rounded().degree(), 1))
    }

    fn order_at(&self, point: &Rational) -> Option<usize> {
        let source = self.coefficients().ok().filter(|_| self.is_exact())?;
        vanishes_at(&source, point, &|| self.job.control.stopped()).ok().map(usize::from)
    }

    fn value(&self, z: &Ball, bits: usize) -> Ball {
        let table = self.rounded();
        if table.degree() > LONGEST_HORNER {
            return Ball::UNKNOWN;
        }
        let step = |sum: Ball, k| sum.mul(z, bits).add(&table.ball(k, bits), bits);
        (0..=table.degree()).rev().fold(Ball::ZERO, step)
    }
}

/// Whether a point is a root of exact coefficients.
pub(crate) fn vanishes_at(
    source: &dyn Coefficients,
    [re, im]: &Rational,
    stop: Stop,
) -> Result<bool, Error> {
    let line =
        [Complex::new(Number::from(-re), Number::from(-im)), Complex::new(1.into(), 0.into())];
    let [common, ..] = common_factor(source, &line, stop)?;
    Ok(common.terms() > 1)
}
