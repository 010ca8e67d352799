//! A formula g(q(x)), written as Π (q(x) − w) over the roots w of g. However much the terms of g cancel, its factors do not,
//! and so floats can still find and prove the roots.

use std::sync::Arc;

use bigfloat_series::{Ball, Bound, Coefficients};
use polyformula::Composition;

use super::step::Context;
use crate::costs::{self, Nanoseconds};
use crate::input::function::{Compiled, Deflated};
use crate::input::written::of_powers;
use crate::ledger::problem::Task;

/// The terms of a shorter g cancel too little to matter.
const LEAST_DEGREE: usize = 16;
/// The roots of g get all the bits of a double-double.
const BITS: i64 = 104;
const DIGITS: usize = 32;

pub(super) struct Composed {
    composition: Composition,
    /// Balls that hold the roots of g, each as often as it counts.
    roots: Vec<Ball>,
}

impl Composed {
    /// `None` unless the input is a composition whose g is solved within the `budget`, and has no cheaper form than its factors.
    pub fn new(context: &Context, budget: Nanoseconds) -> Option<Self> {
        let &Context { input, task, job, .. } = context;
        let composition = input.graph()?.composition(LEAST_DEGREE)?;
        let outer = composition.outer();
        let degree = Some(outer.degree_bound()).filter(|&degree| degree <= outer.operations())?;
        let expansion = outer.expansion_cost().ok()?;
        let cost = costs::expansion(expansion.work)
            + costs::expanded_plane(degree, outer.is_real(), expansion.bits)
            + costs::table_digits(degree, DIGITS);
        if cost > budget || job.control.skips("expansion") {
            return None;
        }
        let table = job.budgeted(|budget| outer.expand_within(budget)).ok()?;
        // It would take thousands of bits of every coefficient to tell whether zero is a root.
        let constant = table.ball(0, 256);
        if !outer.is_exact() && !constant.is_zero() && !constant.is_clear_of_zero() {
            return None;
        }
        let task = Task {
            is_auxiliary: true,
            areas: Vec::new(),
            clusters: true,
            depth: task.depth + 1,
            ..Task::new(job.settings, Bound::power_of_two(-BITS))
        };
        let disks = (context.all_roots)(of_powers(&table, job).ok()?, &task, job)?;
        let copies = disks.iter().flat_map(|disk| vec![disk.to_ball(); disk.multiplicity()]);
        Some(Self { roots: copies.collect(), composition })
    }

    /// A function with the same roots as the input's own.
    pub fn function(&self, own: &Deflated) -> Deflated<'_> {
        let factors = Arc::new(Compiled::new(self.composition.in_factors(&self.roots)));
        let mut function = Deflated::new(factors, own.degree + own.zeros, own.zeros, own.is_real);
        function.is_even = own.is_even;
        function
    }
}
