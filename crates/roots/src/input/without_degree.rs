//! An analytic function, as an input of the planner.

use std::sync::Arc;

use super::analytic::{AnalyticInput, Taylor};
use super::guess::Rational;
use super::traits::{Form, Input, Shared};
use crate::error::Error;
use crate::settings::Settings;

pub(super) fn of_function<'a>(
    taylor: impl Taylor + 'a,
    settings: &Settings,
) -> Result<Shared<'a>, Error> {
    Ok(Arc::new(AnalyticInput::new(taylor, settings)?))
}

impl<'a> Input<'a> for AnalyticInput<'a> {
    fn form(&self) -> Form<'_, 'a> {
        Form::Plain(self)
    }

    fn analytic(&self) -> Option<&Self> {
        Some(self)
    }

    fn order_at(&self, point: &Rational) -> Option<usize> {
        self.multiplicity_at(point)
    }
}
