//! The choice between expanding a polynomial and evaluating it. Where the cheaper route leaves something open that the
//! other could settle, that one follows.

use std::sync::OnceLock;

use bigfloat_series::{Coefficients, Complex64};
use kantorovich::{Census, Disk, Small};
use polyformula::{Expansion, Graph};

use super::rational;
use crate::control::{Control, Shortfall};
use crate::costs;
use crate::costs::{Nanoseconds, SMALL_DEGREE};
use crate::error::Error;
use crate::input::function::{Compiled, DOUBLE_BITS, Deflated, Function};
use crate::isolated::job::{Answer, Task};
use crate::isolated::pipeline;
use crate::isolated::witness::Witness;
use crate::ledger::problem::Repeats;
use crate::ledger::{Finding, Ledger};
use crate::options::{Method, Options, memory};
use crate::steps::iterate;
use crate::steps::tiles::Sparse;

/// Exact algebra is not tried on a higher degree.
pub(crate) const ALGEBRA_DEGREE: usize = 1 << 22;
/// A sum of monomials with up to so many operations is expanded without a look at the other route.
const FLAT_TERMS: usize = 1 << 22;

/// An answer without roots, for a job that could not go on.
pub(crate) fn unanswered(task: &Task, degree: usize, shortfall: Shortfall) -> Answer {
    let mut ledger = Ledger::from(Census::new(degree, false));
    ledger.enter(Finding { shortfall: Some(shortfall), ..Finding::default() });
    let witnesses = task.curves.iter().map(|curve| (curve.clone(), Witness::Nothing)).collect();
    Answer { ledger, zeros: 0, witnesses, unplaced: shortfall, dropped: 0 }
}

/// Whether exact algebra on the coefficients could add nothing to an answer.
fn is_settled(task: &Task, answer: &Answer) -> bool {
    let is_clear = |disk: &Disk| {
        (task.allows_clusters() || !disk.is_cluster())
            && answer.witnesses.iter().all(|(curve, witness)| {
                witness.side(curve, disk).is_some() || !task.options.wants(disk)
            })
    };
    answer.ledger.proof().is_some() && answer.ledger.census().disks().iter().all(is_clear)
}

/// The powers of a source, if a search among them is expected to cost less than one on its table.
pub(crate) fn few_terms(options: &Options, source: &dyn Coefficients) -> Option<Vec<usize>> {
    let applies = options.is_search() && options.series.is_none() && options.method == Method::Auto;
    let degree = source.terms().saturating_sub(1);
    (applies && degree <= polyformula::MAX_DEGREE && !options.limits.skipped.contains(&"tiles"))
        .then_some(())?;
    let powers = source.sparse_powers().filter(|powers| powers.len().pow(2) < degree)?;
    let roots = Sparse::new(source, &powers)?.roots_in(options);
    let fits = || options.check_memory(options.table_memory(degree, source.is_real())).is_ok();
    let table = costs::counted_ring(degree, roots as usize) * 8.0;
    let is_cheaper = costs::tiles(powers.len(), roots) < table;
    (is_cheaper || !fits() && roots < 1e-2 * degree as f64).then_some(powers)
}

/// A search among the terms that [`few_terms`] gave.
pub(crate) fn of_few_terms(
    task: &Task,
    source: &dyn Coefficients,
    powers: &[usize],
    control: &Control,
) -> Result<Answer, Error> {
    let (graph, degree) = (Graph::of_terms(source, powers)?, source.terms() - 1);
    let Some(sparse) = Sparse::new(source, powers) else { return of_table(task, source, control) };
    task.options.check_memory(memory::of_iteration(
        sparse.roots_in(task.options) as usize,
        task.options.digits,
    ))?;
    let function = Compiled::new(&graph);
    let values = Deflated::new(&function, powers[powers.len() - 1], powers[0], source.is_real());
    let ledger =
        rational::with_multiple_roots(&graph, sparse.search(task, &graph, control), task.goal);
    let mut answer = iterate::finish(task, &values, &|| None, ledger, control);
    rational::place(&graph, &mut answer);
    if is_settled(task, &answer)
        || control.stopped()
        || !graph.is_exact()
        || degree > ALGEBRA_DEGREE
    {
        return Ok(answer);
    }
    Ok(of_table(task, source, control).unwrap_or(answer))
}

fn of_table(task: &Task, source: &dyn Coefficients, control: &Control) -> Result<Answer, Error> {
    let (options, mut small) = (task.options, Small::default());
    if options.method == Method::Auto
        && options.limits.skipped.is_empty()
        && small.load(source, SMALL_DEGREE)
    {
        let mut census = Census::new(small.degree(), small.real);
        census.extend(small.solve(task.goal).disks);
        if let Some(answer) =
            Answer::at_once(census, small.zeros, task.goal, task.curves.iter().cloned())
        {
            return Ok(answer);
        }
    }
    options
        .check_memory(options.table_memory(source.terms().saturating_sub(1), source.is_real()))?;
    pipeline::run(task, source, control)
}

/// The answer for coefficients of powers. A search among few terms is one even if the task asks for the whole plane.
pub(crate) fn of_powers(
    task: &Task,
    source: &dyn Coefficients,
    control: &Control,
) -> Result<Answer, Error> {
    match (source.terms() > SMALL_DEGREE + 1).then(|| few_terms(task.options, source)).flatten() {
        Some(powers) => of_few_terms(task, source, &powers, control),
        None => of_table(task, source, control),
    }
}

fn by_expansion(task: &Task, graph: &Graph, control: &Control) -> Result<Answer, Error> {
    let entry = control.begin("expansion", task.depth, None);
    let expansion = graph.expand(&|| control.stopped());
    control.end(entry, 0);
    match control.interruption() {
        Some(shortfall) => Ok(unanswered(task, graph.degree()?, shortfall)),
        None => of_powers(task, &expansion?, control),
    }
}

/// What expanding a graph and solving its table would cost, if that can be done.
fn expanded_cost(task: &Task, graph: &Graph, degree: usize) -> Option<Nanoseconds> {
    let (cost, options) = (graph.expansion_cost().ok()?, task.options);
    options.check_memory(cost.bytes).ok()?;
    if options.is_search() && cost.terms.powi(2) < degree as f64 {
        return Some(costs::expansion(cost.work));
    }
    options.check_memory(cost.bytes + options.table_memory(degree, graph.is_real())).ok()?;
    let digits = 1.0 + options.digits as f64 / 12.0;
    let refinement = degree as f64 * (degree as f64).min(1e3) * 2.0 * digits.powf(1.3);
    Some(
        costs::expansion(cost.work)
            + costs::expanded_plane(degree, graph.is_real(), cost.bits)
            + refinement * f64::from(options.digits > 15),
    )
}

/// The answer for one polynomial. `poles` are those of the formula that it is the numerator of.
pub(crate) fn solve(
    task: &Task,
    graph: &Graph,
    poles: &[Complex64],
    control: &Control,
) -> Result<Answer, Error> {
    let is_written_out = graph.is_flat() && graph.operations() < FLAT_TERMS;
    if (is_written_out || graph.degree_bound() <= 2)
        && !control.skips("expansion")
        && let Ok(expansion) = graph.expand(&|| control.stopped())
    {
        return of_powers(task, &expansion, control);
    }
    let (degree, function) = (graph.degree()?, Compiled::new(graph));
    if let Some(shortfall) = control.interruption() {
        return Ok(unanswered(task, degree, shortfall));
    }
    let expanded = expanded_cost(task, graph, degree).filter(|_| !control.skips("expansion"));
    let (bits, wanted) =
        (-task.goal.log2(), if graph.is_real() { degree / 2 } else { degree } as f64);
    let each_value = |bits: f64| costs::ball_value(graph.operations(), bits);
    let refinement =
        if bits + 8.0 > DOUBLE_BITS as f64 { 3.0 * wanted * each_value(bits) } else { 0.0 };
    let fits = task.options.check_memory(memory::of_iteration(degree, task.options.digits));
    // Where most of the leading terms cancel exactly, their rounding errors would not.
    let is_forced = graph.degree_bound() > 2 * degree
        || task.options.method != Method::Auto
        || control.skips("iteration")
        || fits.is_err();
    if expanded.is_some_and(|cost| {
        is_forced || cost < costs::iteration(degree, function.cost()) + refinement
    }) {
        return by_expansion(task, graph, control);
    }
    fits?;

    let zeros = graph.zeros();
    let mut values = Deflated::new(
        &function,
        degree,
        zeros.unwrap_or_else(|least| least).min(degree),
        graph.is_real(),
    );
    values.is_clear_at_zero = zeros.is_ok();
    values.is_even = graph.has_parity() && values.degree.is_multiple_of(2);
    let mut ledger = iterate::isolate(task, &values, poles, expanded, control);
    let recovery = ledger.missing() as f64 * (30.0 * each_value(256.0) + 100.0 * degree as f64);
    if ledger.proof().is_some() || expanded.is_none_or(|cost| recovery < cost) {
        iterate::recover(task, &values, &mut ledger, Repeats::Undecidable, control);
        let expansion = OnceLock::<Option<Expansion>>::new();
        let expand = || {
            expanded
                .filter(|_| graph.is_exact())
                .and_then(|_| graph.expand(&|| control.stopped()).ok())
        };
        let source =
            || expansion.get_or_init(expand).as_ref().map(|source| source as &dyn Coefficients);
        let ledger = rational::with_multiple_roots(graph, ledger, task.goal);
        let mut answer = iterate::finish(task, &values, &source, ledger, control);
        rational::place(graph, &mut answer);
        let is_final =
            is_settled(task, &answer) || !graph.is_exact() && answer.ledger.proof().is_some();
        if is_final || expanded.is_none() || control.stopped() {
            return Ok(answer);
        }
        return better(answer, by_expansion(task, graph, control));
    }
    let expanded = by_expansion(task, graph, control);
    if !control.stopped() {
        return expanded;
    }
    better(iterate::finish(task, &values, &|| None, ledger, control), expanded)
}

/// The later answer, unless a limit left it with fewer roots than the earlier.
pub(crate) fn better(earlier: Answer, later: Result<Answer, Error>) -> Result<Answer, Error> {
    let count = |answer: &Answer| answer.ledger.census().count();
    Ok(later
        .ok()
        .filter(|later| later.ledger.proof().is_some() || count(later) >= count(&earlier))
        .unwrap_or(earlier))
}
