//! The fast path: what floats prove of one small polynomial, on the calling thread.

use bigfloat_series::exact::{common_factor, square_free_factors};
use bigfloat_series::{Bound, Coefficients};
use kantorovich::{Census, FineEnclosure, Small};

use super::answer::Answer;
use super::marginal::Rounding;
use super::question::Question;
use super::solver::Solver;
use super::subject::Subject;
use super::tolerance;
use crate::costs::{self, SMALL_DEGREE};
use crate::settings::{Method, Settings};

impl Solver {
    /// Whether a small polynomial may be answered from floats alone.
    pub(crate) fn uses_floats(&self) -> bool {
        let settings @ Settings { method, limits, uncertainty, .. } = &self.settings;
        let is_plain = uncertainty.is_none() || settings.has_tolerance() && !settings.is_search();
        *method == Method::Auto && limits.skipped.is_empty() && is_plain
    }

    /// Whether floats go on where roots are repeated or close. They keep no record of the factors, and they have no witness
    /// for a root on a curve other than the real axis.
    pub(crate) fn parts_in_floats<Q: Question>(&self, question: Q) -> bool {
        let settings = &self.settings;
        settings.is_single_use
            && settings.uncertainty.is_none()
            && question.radius(settings) >= FineEnclosure::COMPACT_GOAL.into()
            && question.curves(settings).all(|curve| curve.is_real_axis())
    }

    pub(super) fn in_floats<Q: Question>(
        &self,
        source: &dyn Coefficients,
        question: Q,
    ) -> Option<Q::Output> {
        let settings = &self.settings;
        let is_allowed = source.terms() <= costs::hasty_degree(true) + 1
            && self.uses_floats()
            && settings.series.is_none();
        if !is_allowed || settings.check().is_err() || settings.check_source(source, 0).is_err() {
            return None;
        }
        let mut small = Small::default();
        let radius = question.radius(settings);
        // A search has cheaper rings, and more digits than floats hold need the planner anyway.
        let is_worth_haste = source.terms() > SMALL_DEGREE + 1
            && radius > 1e-15.into()
            && !question.settings(settings).is_search();
        let most = match (settings.uncertainty.is_some(), is_worth_haste) {
            (true, _) => tolerance::small::MAX_DEGREE,
            (false, true) => costs::hasty_degree(source.is_real()),
            (false, false) => SMALL_DEGREE,
        };
        if !small.load(source, most) {
            return None;
        }
        let found = small.solve(radius);
        let mut census = Census::new(small.degree(), small.real);
        census.extend(found.disks);
        if !is_enough(&census, radius) && self.parts_in_floats(question) && self.are_small([source])
        {
            census = match square_free_factors(source, &|| false).ok()? {
                Some(factors) => of_factors(&factors, small.real, radius)?,
                None => small.prove_together(&found.guesses, radius.to_f64()),
            };
            // A symmetric polynomial may have a root at ±1 in the middle of a close group, where its slope is least.
            if !is_enough(&census, radius) {
                let [at_ones, rest, _] = common_factor(source, &[-1, 0, 1], &|| false).ok()?;
                if at_ones.terms() == 1 {
                    return None;
                }
                census = of_factors(&[(at_ones, 1), (rest, 1)], small.real, radius)?;
            }
        }
        let output = self.shortcut(source, census, small.zeros, question)?;
        Some(question.signed(output, Subject::Coefficients(source), settings))
    }

    /// The result, if these disks of `source` are all that it needs.
    #[inline(always)]
    pub(crate) fn shortcut<Q: Question>(
        &self,
        source: &dyn Coefficients,
        census: Census,
        zeros: usize,
        question: Q,
    ) -> Option<Q::Output> {
        let settings = &self.settings;
        let radius = question.radius(settings);
        let Some(uncertainty) = &settings.uncertainty else {
            let mut answer = Answer::at_once(census, zeros, radius, question.curves(settings))?;
            if let Some(rounding) = Rounding::of::<Q>(source, settings) {
                answer.marginal = Some(rounding.marginal(&answer, f64::INFINITY, &|| false));
            }
            return question.at_once(answer, settings);
        };
        let answer = Answer::at_once(census, zeros, radius, std::iter::empty())?;
        let curve = question.curves(settings).next();
        let family = tolerance::small::family(source, uncertainty, answer, curve.as_ref())?;
        Some(question.of_small_family(family, settings))
    }
}

fn is_enough(census: &Census, radius: Bound) -> bool {
    census.is_complete() && census.disks().iter().all(|disk| disk.meets(radius))
}

/// The census of a product of square-free and coprime factors, without its roots at zero.
fn of_factors(
    factors: &[(impl Coefficients, usize)],
    is_real: bool,
    radius: Bound,
) -> Option<Census> {
    let mut small = Small::default();
    let mut censuses = Vec::with_capacity(factors.len());
    for (factor, times) in factors {
        if !small.load(factor, SMALL_DEGREE) {
            return None;
        }
        let found = small.solve(radius);
        let mut census = Census::new(small.degree(), small.real);
        census.extend(found.disks);
        if !is_enough(&census, radius) {
            census = small.prove_together(&found.guesses, radius.to_f64());
        }
        // A complete census lacks no root that could be near a disk of another.
        if !census.is_complete() {
            return None;
        }
        censuses.push((if is_real { census } else { census.into_complex() }, *times));
    }
    let parts: Vec<_> = censuses.iter().map(|(census, times)| (census, *times)).collect();
    Census::joined(&parts)
}
