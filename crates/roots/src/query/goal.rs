//! What a job is for, and how its answer becomes a result.

use bigfloat_series::{Bound, Coefficients};
use kantorovich::LineRoots;

use crate::control::{Control, Stage};
use crate::error::Error;
use crate::isolated::job::Answer;
use crate::options::Options;
use crate::options::Uncertainty;
use crate::options::curve::Curve;
use crate::query::count::Count;
use crate::query::solution::Solution;
use crate::query::tolerance as uncertain;

/// What a job is for: `()` for the roots, or a curve for a count.
pub(crate) trait Goal: Copy + Send + Sync {
    type Output: Send;

    /// The options that play a part in it.
    fn options(self, options: &Options) -> Options;
    /// The relative radius that disks must reach.
    fn radius(self, options: &Options) -> Bound;
    fn curves(self, options: &Options) -> impl Iterator<Item = Curve>;
    fn finish(self, answer: Answer, options: &Options, control: Option<Control>) -> Self::Output;
    /// The whole job for the polynomials within a tolerance.
    fn of_family(
        self,
        options: &Options,
        uncertainty: &Uncertainty,
        source: &dyn Coefficients,
        control: Control,
    ) -> Result<Self::Output, Error>;

    /// The result, with what it is to remember of its coefficients.
    #[inline]
    fn signed(self, output: Self::Output, _: &dyn Coefficients, _: &Options) -> Self::Output {
        output
    }

    /// The result, if the real roots in an interval are all that it needs, and their disks have this relative radius.
    fn on_line(self, _: LineRoots, _radius: f64, _: &Options) -> Option<Self::Output> {
        None
    }
}

impl Goal for () {
    type Output = Solution;

    fn options(self, options: &Options) -> Options {
        options.clone()
    }

    #[inline]
    fn radius(self, options: &Options) -> Bound {
        options.goal()
    }

    #[inline]
    fn curves(self, options: &Options) -> impl Iterator<Item = Curve> {
        options.curves().chain(&options.sides).cloned()
    }

    #[inline(always)]
    fn finish(self, answer: Answer, options: &Options, control: Option<Control>) -> Solution {
        let Some(control) = control else {
            return Solution::new(answer, options, None);
        };
        let finish = || Solution::new(answer, options, control.interruption());
        control.timed(Stage::Merge, finish).with_stats(control.into_stats())
    }

    fn of_family(
        self,
        options: &Options,
        uncertainty: &Uncertainty,
        source: &dyn Coefficients,
        control: Control,
    ) -> Result<Solution, Error> {
        let family = uncertain::solve(
            options,
            uncertainty,
            source,
            (options.sides.as_ref(), false),
            &control,
        )?;
        Ok(Solution::of_family(family, options, control.interruption())
            .with_stats(control.into_stats()))
    }

    #[inline]
    fn signed(
        self,
        mut solution: Solution,
        source: &dyn Coefficients,
        options: &Options,
    ) -> Solution {
        solution.origin = options.origin(source);
        solution
    }

    #[inline(always)]
    fn on_line(self, roots: LineRoots, radius: f64, options: &Options) -> Option<Solution> {
        options
            .sides
            .is_none()
            .then(|| Solution::on_line(roots, radius, options.region.as_ref()))?
    }
}

impl Goal for &Curve {
    type Output = Count;

    fn options(self, options: &Options) -> Options {
        Options { real_only: false, region: None, sides: None, ..options.clone() }
    }

    fn radius(self, _: &Options) -> Bound {
        1e-5.into()
    }

    fn curves(self, _: &Options) -> impl Iterator<Item = Curve> {
        std::iter::once(self.clone())
    }

    fn finish(self, answer: Answer, _: &Options, control: Option<Control>) -> Count {
        Count::new(answer, control.and_then(|control| control.interruption()))
    }

    fn of_family(
        self,
        options: &Options,
        uncertainty: &Uncertainty,
        source: &dyn Coefficients,
        control: Control,
    ) -> Result<Count, Error> {
        let family = uncertain::solve(options, uncertainty, source, (Some(self), true), &control)?;
        Ok(Count::of_family(family, control.interruption()))
    }
}
