//! One thread's work on a run of polynomials. Each goes to the first of three stages that can finish it: real roots by
//! Descartes' rule in lanes, all the roots in lanes, or the planner.

use std::sync::{Mutex, PoisonError};

use bigfloat_series::Coefficients;
use kantorovich::{Census, FineEnclosure, LineProver, LineRoots, Prover, Small};
use numeric_runtime::{Pool, Sort, environment, share};
use smallsolve::{Aberth, bracketed_roots};

use super::queue::Queue;
use crate::error::Error;
use crate::input::powers::{Basis, Powers};
use crate::query::solver::Solver;
use crate::settings::Uncertainty;

/// Up to this degree, polynomials share vectors for all their roots. Above it, the roots of one fill them nearly as well,
/// and one that is alone in its degree would waste too much.
pub(super) const MAX_SHARED: usize = 80;

/// The relative radius of the disks that a tolerance near the rounding of floats is added to.
const BELOW_ROUNDING: f64 = 1e-18;

/// Where the answers of a run go. A stage's result that is refused sends its row on to the next stage.
pub(super) trait Sink {
    /// Whether only real roots are wanted.
    fn is_on_line(&self) -> bool;
    /// The relative radius that disks must reach.
    fn goal(&self) -> f64;
    /// An interval that holds the real roots that are wanted, unless the row's own makes no sense.
    fn interval(&self, row: usize) -> Option<[f64; 2]>;
    fn take_line(&mut self, row: usize, roots: LineRoots) -> bool;
    /// The census lacks so many roots at zero. Its list may be handed back to the prover.
    fn take_plane(&mut self, row: usize, census: Census, zeros: usize, prover: &mut Prover)
    -> bool;
    /// `is_tried` says that floats have failed on it already.
    fn solve_alone(&mut self, row: usize, is_tried: bool);
}

/// One thread's scratch space.
#[derive(Default)]
struct Lanes {
    powers: Powers,
    line: LineProver,
    small: Small,
    aberth: Aberth,
    prover: Prover,
    /// For each degree, the polynomials that wait for a full vector.
    queues: Vec<Queue>,
    /// The rows that are left to the planner, and whether floats have failed on each.
    alone: Vec<(usize, bool)>,
}

/// The threads of one call, and the scratch space that they have handed back.
pub(super) struct Workers {
    pool: Option<Pool>,
    /// Whether the calling thread does all the work.
    is_alone: bool,
    idle: Mutex<Vec<Lanes>>,
}

impl Workers {
    /// Those that the solver asks for, unless the job is small.
    pub fn new(solver: &Solver, is_small: bool) -> Result<Self, Error> {
        if is_small {
            return Ok(Self::alone());
        }
        Ok(Self { pool: solver.pool()?, is_alone: false, idle: Mutex::default() })
    }

    pub fn alone() -> Self {
        Self { pool: None, is_alone: true, idle: Mutex::default() }
    }

    pub fn threads(&self) -> usize {
        match &self.pool {
            Some(pool) => pool.threads(),
            None if self.is_alone => 1,
            None => share::threads(),
        }
    }

    /// The result of `work` for each run, in the standard environment. The calling thread stands in for a pool of one, since waking that would cost cubics
    /// a fifth of their time.
    pub fn map<T: Send, U: Send>(
        &self,
        runs: Vec<T>,
        work: impl Fn(T) -> U + Send + Sync,
    ) -> Vec<U> {
        let work = |run| environment::standard(|| work(run));
        if self.is_alone {
            return share::alone(|| runs.into_iter().map(work).collect());
        }
        if self.pool.as_ref().is_some_and(|pool| pool.threads() == 1) {
            return runs.into_iter().map(work).collect();
        }
        share::on(self.pool.as_ref(), || share::map(runs, work))
    }

    pub fn solve<C: Coefficients>(
        &self,
        solver: &Solver,
        run: &[C],
        sink: &mut (impl Sink + Send),
    ) {
        let idle = || self.idle.lock().unwrap_or_else(PoisonError::into_inner);
        let mut lanes = idle().pop().unwrap_or_default();
        lanes.solve(solver, run, sink);
        let alone = std::mem::take(&mut lanes.alone);
        idle().push(lanes);
        if !alone.is_empty() {
            share::on(self.pool.as_ref(), || {
                alone.into_iter().for_each(|(row, is_tried)| sink.solve_alone(row, is_tried))
            });
        }
    }
}

impl Lanes {
    fn solve<C: Coefficients>(&mut self, solver: &Solver, run: &[C], sink: &mut impl Sink) {
        let mut rows: Vec<_> = (0..run.len()).collect();
        let basis = solver.basis.as_deref();
        let shares = solver.uses_floats()
            && sink.goal() >= FineEnclosure::FINEST_GOAL
            && solver.settings.check_source(&[1.0; MAX_SHARED + 1], 0).is_ok();
        if !shares {
            return self.alone.extend(rows.into_iter().map(|row| (row, false)));
        }
        if sink.is_on_line() {
            if run.array_windows().any(|[a, b]| a.terms() > b.terms()) {
                rows.order_by_key(|&row| run[row].terms());
            }
            let mut rest = Vec::new();
            let mut left = &rows[..];
            while let Some(&first) = left.first() {
                let count = left.partition_point(|&row| run[row].terms() == run[first].terms());
                let first = &run[first];
                let alike = left.split_off(..count).unwrap_or_default();
                match first.terms() <= LineProver::MAX_TERMS
                    && solver.settings.check_source(first, 0).is_ok()
                {
                    true => self.on_line(basis, run, alike, sink, &mut rest),
                    false => rest.extend(alike),
                }
            }
            rows = rest;
        }
        let is_fine =
            solver.settings.uncertainty.as_ref().is_some_and(Uncertainty::is_near_rounding);
        let goal = if is_fine { sink.goal().min(BELOW_ROUNDING) } else { sink.goal() };
        self.in_plane(basis, run, &rows, goal, sink);
    }

    /// For rows of equal length. It adds those that it cannot finish to `rest`.
    fn on_line<C: Coefficients>(
        &mut self,
        basis: Option<&Basis>,
        run: &[C],
        rows: &[usize],
        sink: &mut impl Sink,
        rest: &mut Vec<usize>,
    ) {
        let Self { powers, line, .. } = self;
        let map = basis.and_then(Basis::map);
        let first = rest.len();
        line.start(run[rows[0]].terms());
        for &row in rows {
            let is_taken = sink.interval(row).is_some_and(|ends| match run[row].floats() {
                Some(floats) if basis.is_none() => line.push_floats(floats, ends),
                _ => {
                    let ends = map.map_or(ends, |map| map.around_preimage(ends));
                    run[row].is_real()
                        && powers.load(basis, &run[row], true)
                        && line.push(&powers.re, &powers.errors, ends)
                }
            });
            if !is_taken {
                rest.push(row);
            }
        }
        line.run(sink.goal(), map, &bracketed_roots);
        let mut refused = first..rest.len();
        for (position, &row) in rows.iter().enumerate() {
            if !refused.is_empty() && rest[refused.start] == row {
                refused.start += 1;
                continue;
            }
            let position = position + first - refused.start;
            if !line.roots(position).is_some_and(|roots| sink.take_line(row, roots)) {
                rest.push(row);
            }
        }
    }

    fn in_plane<C: Coefficients>(
        &mut self,
        basis: Option<&Basis>,
        run: &[C],
        rows: &[usize],
        goal: f64,
        sink: &mut impl Sink,
    ) {
        for &row in rows {
            let Self { powers, small, queues, .. } = self;
            let is_small = match basis {
                None => small.load(&run[row], MAX_SHARED),
                Some(_) => {
                    powers.load(basis, &run[row], run[row].is_real())
                        && small.load_doubles([&powers.re, &powers.im], &powers.errors)
                }
            };
            if !is_small || small.degree() == 0 {
                self.alone.push((row, false));
                continue;
            }
            let degree = small.degree();
            if queues.len() <= degree {
                queues.resize_with(degree + 1, Queue::default);
            }
            if queues[degree].push(row, small) {
                self.flush(degree, basis, goal, sink);
            }
        }
        (0..self.queues.len()).for_each(|degree| self.flush(degree, basis, goal, sink));
    }

    fn flush(&mut self, degree: usize, basis: Option<&Basis>, goal: f64, sink: &mut impl Sink) {
        let Self { aberth, prover, queues, alone, .. } = self;
        let map = basis.and_then(Basis::map);
        queues[degree].solve(aberth, prover, (goal, map), |row, census, zeros, prover| {
            if !sink.take_plane(row, census, zeros, prover) {
                alone.push((row, true));
            }
        });
    }
}
