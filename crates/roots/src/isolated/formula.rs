//! Polynomials that are no dense table: formulas, sparse polynomials, series with a recurrence, and evaluators.
//!
//! Each is a graph, or at least a function. A product is [its factors](factors). Anything else takes the cheaper of two
//! [routes](routes): it is expanded into a table, or it is [evaluated](iterate) as it is written.

use bigfloat_series::{Coefficients, SeriesKind};
use polyformula::{Equation, Form, Graph, Ultraspherical};

use super::{factors, radical, routes};
use crate::control::Control;
use crate::error::Error;
pub(crate) use crate::input::evaluator::{Evaluator, of_evaluator};
use crate::isolated::job::{Answer, Task};
use crate::isolated::pipeline;
use crate::options::Options;
pub(crate) use routes::{few_terms, of_few_terms};

pub(crate) fn of_equation(
    task: &Task,
    equation: &Equation,
    control: &Control,
) -> Result<Answer, Error> {
    match equation.form() {
        Form::Series(series) => of_chebyshev(
            &Task { options: &Options { relative: true, ..task.options.clone() }, ..task.clone() },
            series,
            control,
        ),
        Form::Quotient(numerator, divisors, None) => {
            of_quotient(task, equation, numerator, divisors, control)
        }
        Form::Quotient(numerator, divisors, Some(radical)) => {
            radical::solve(task, numerator, divisors, radical, control)
        }
    }
}

/// A continued fraction has divisors of every degree. One gcd with their product then costs less than solving each.
fn of_quotient(
    task: &Task,
    equation: &Equation,
    numerator: &Graph,
    divisors: &[Graph],
    control: &Control,
) -> Result<Answer, Error> {
    let in_lowest_terms = || {
        let is_possible = !divisors.is_empty()
            && equation.is_exact()
            && !control.skips("expansion")
            && !control.stopped();
        task.options.check_memory(equation.expansion_bytes().ok().filter(|_| is_possible)?).ok()?;
        Some(routes::of_powers(task, &equation.expand().ok()?, control))
    };
    let has_many_poles = divisors.iter().map(Graph::degree_bound).sum::<usize>()
        > 8 * numerator.degree_bound().max(100);
    if has_many_poles && let Some(answer) = in_lowest_terms() {
        return answer;
    }
    let answer = factors::solve(task, numerator, divisors, control)?;
    match (answer.ledger.proof().is_none() && !has_many_poles).then(in_lowest_terms).flatten() {
        Some(later) => routes::better(answer, later),
        None => Ok(answer),
    }
}

/// The answer for coefficients in the basis of the task's options.
pub(crate) fn of_source(
    task: &Task,
    source: &dyn Coefficients,
    control: &Control,
) -> Result<Answer, Error> {
    let has_map = |kind| matches!(kind, SeriesKind::Chebyshev | SeriesKind::Bernstein);
    let Some(series) = task.options.series.as_ref().filter(|series| !has_map(series.kind())) else {
        return pipeline::run(task, source, control);
    };
    if let Some(converted) = Ultraspherical::of_series(series, source) {
        return of_chebyshev(task, &converted, control);
    }
    // The table names any fault of the coefficients.
    control.table(source)?;
    let options = Options { series: None, ..task.options.clone() };
    routes::solve(
        &Task { options: &options, ..task.clone() },
        &Graph::of_series(series, source)?,
        &[],
        control,
    )
}

fn of_chebyshev(task: &Task, series: &Ultraspherical, control: &Control) -> Result<Answer, Error> {
    let options = Options { series: Some(series.series().clone()), ..task.options.clone() };
    options.check_memory(options.table_memory(series.terms(), series.is_real()))?;
    pipeline::run(&Task { options: &options, ..task.clone() }, series, control)
}
