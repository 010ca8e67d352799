//! A table with repeated roots is its square-free factors.

use std::sync::Arc;

use bigfloat_series::Polynomial;

use super::traits::Reduction;
use crate::error::Error;
use crate::input::Shared;
use crate::input::dense::Dense;
use crate::ledger::problem::Task;
use crate::settings::{Job, Method, Settings};

/// p = Π fₘᵐ, where no factor has a repeated root, and no two have a common one.
pub(crate) struct SquareFree(Vec<(Arc<Polynomial>, usize)>);

impl SquareFree {
    pub fn new(factors: Vec<(Polynomial, usize)>) -> Self {
        Self(factors.into_iter().map(|(factor, times)| (factor.into(), times)).collect())
    }
}

impl Reduction for SquareFree {
    fn parts<'a>(&self, _: &Shared<'a>, job: Job<'a>) -> Result<Vec<Shared<'a>>, Error> {
        self.0.iter().map(|(factor, _)| Dense::whole(factor.clone(), job)).collect()
    }

    fn task(&self, task: &Task, _: &Settings) -> Task {
        let method = Method::Auto;
        Task { is_whole: true, is_square_free: true, clusters: false, method, ..task.deeper() }
    }

    fn times(&self, part: usize) -> usize {
        self.0[part].1
    }
}
