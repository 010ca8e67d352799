//! Repeated roots: p = Π fₘᵐ, where no factor has a repeated root.

use bigfloat_series::Polynomial;
use bigfloat_series::exact::{ExactError, square_free_factors_within};
use kantorovich::{Census, Disk};

use super::power::Power;
use crate::control::{Shortfall, Stage};
use crate::costs::{self, Nanoseconds};
use crate::ledger::problem::{Problem, Repeats};
use crate::ledger::{Finding, Ledger};
use crate::options::Method;
use crate::steps::newton::{finer, refine};
use crate::steps::step::{Aim, Context, Offer, Outcome, Step};

/// Tests for repeated roots. If there are any, it solves each factor.
pub(crate) struct SquareFree;

impl Step for SquareFree {
    fn name(&self) -> &'static str {
        "square-free factors"
    }

    fn offer(&mut self, Context { problem, .. }: &Context, ledger: &Ledger) -> Option<Offer> {
        // A repeated root shows as a missing one, so until the plane is surveyed there is no sign of any.
        ledger.plane().filter(|_| ledger.repeats() == Repeats::Unchecked)?;
        Some(Aim::Plane.at(costs::square_free(problem.table.degree())))
    }

    fn run(&mut self, context: &Context, ledger: &mut Ledger, _: Nanoseconds) -> Outcome {
        let (source, control) = (Power::new(context.problem, 1), context.control);
        let factorise =
            || control.exactly(|memory, stop| square_free_factors_within(&source, memory, stop));
        match control.timed(Stage::Recovery, factorise) {
            Ok(None) => ledger.learn(Repeats::Excluded),
            Ok(Some(factors)) => {
                match solve_factors(context, &factors) {
                    Ok(census) => *ledger = Ledger::of_factors(census, factors),
                    Err(shortfall) => {
                        ledger.enter(Finding { shortfall: Some(shortfall), ..Finding::default() })
                    }
                }
                return Outcome::Final;
            }
            Err(ExactError::Stopped) => return Outcome::Final,
            Err(_) => ledger.learn(Repeats::Undecidable),
        }
        Outcome::Done
    }
}

/// Solves each factor, and shrinks disks until those of different factors are apart.
fn solve_factors(context: &Context, factors: &[(Polynomial, usize)]) -> Result<Census, Shortfall> {
    let &Context { problem, control, isolate } = context;
    let (mut goal, mut parts) = (problem.goal, Vec::new());
    for (source, _) in factors {
        let table = control.table(source).map_err(|_| Shortfall::Stalled)?;
        let factor = Problem {
            table: &table,
            source,
            areas: &[],
            repeats: Repeats::Excluded,
            clusters: false,
            method: Method::Auto,
            depth: problem.depth + 1,
            ..*problem
        };
        let mut ledger = isolate(&factor, control);
        ledger.verdict()?;
        if !problem.table.is_real() {
            ledger = ledger.into_census().into_complex().into();
        }
        parts.push((table, ledger));
    }
    loop {
        let censuses =
            parts.iter().zip(factors).map(|((_, ledger), (_, times))| (ledger.census(), *times));
        let crowded = match Census::product(&censuses.collect::<Vec<_>>()) {
            Ok(census) => return Ok(census),
            Err(crowded) if crowded.is_empty() => return Err(Shortfall::Stalled),
            Err(crowded) => crowded,
        };
        goal = finer(goal);
        for (index, (table, ledger)) in parts.iter_mut().enumerate() {
            let own = crowded.iter().filter(|(factor, _)| *factor == index);
            let picked: Vec<_> = own.map(|&(_, i)| ledger.census().disks()[i].to_wide()).collect();
            let is_picked = |disk: &Disk| picked.contains(&disk.to_wide());
            refine(table, ledger, goal, is_picked, control).map_or(Ok(()), Err)?;
        }
    }
}
