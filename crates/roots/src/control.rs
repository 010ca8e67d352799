//! Limits, cancellation, progress and statistics of a running job.

use std::fmt;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use crate::{Shortfall, Solver, Stats};

/// Stops a job from another thread. Clones share their state.
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    /// A token that has not been cancelled.
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes each job that holds this token return soon, with the roots proved so far.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether [`cancel`](Self::cancel) was called.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// A part of the work.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stage {
    /// Rounding the coefficients, and taking their Newton polygon.
    Coefficients,
    /// Laying out the rings.
    Cover,
    /// Weighing and folding the terms.
    Fold,
    /// Fourier transforms.
    Transform,
    /// Finding candidates in the cells.
    Candidates,
    /// Proving them.
    Proofs,
    /// Sorting the disks, and proving them disjoint.
    Merge,
    /// Finding the roots that the rings missed.
    Recovery,
    /// Shrinking disks to the digits asked for.
    Refinement,
}

impl Stage {
    pub(crate) const ALL: [Self; 9] = [
        Self::Coefficients,
        Self::Cover,
        Self::Fold,
        Self::Transform,
        Self::Candidates,
        Self::Proofs,
        Self::Merge,
        Self::Recovery,
        Self::Refinement,
    ];
}

impl fmt::Display for Stage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(
            [
                "coefficients",
                "cover",
                "fold",
                "FFT",
                "candidates",
                "proofs",
                "merge",
                "recovery",
                "refinement",
            ][*self as usize],
        )
    }
}

/// How far a stage has come.
#[derive(Clone, Copy, Debug)]
pub struct Progress {
    stage: Stage,
    done: usize,
    total: usize,
}

impl Progress {
    /// The stage. All the work on rings is reported as [`Stage::Proofs`].
    pub fn stage(&self) -> Stage {
        self.stage
    }

    /// The cells or roots that it has dealt with.
    pub fn done(&self) -> usize {
        self.done
    }

    /// The cells or roots that it has to deal with in all.
    pub fn total(&self) -> usize {
        self.total
    }
}

/// What all the stages of one job share.
pub(crate) struct Control<'a> {
    pub solver: &'a Solver,
    deadline: Option<Instant>,
    /// The most bits that any evaluation may ask for.
    pub ceiling: usize,
    /// What to blame when the ceiling is in the way.
    pub at_ceiling: Shortfall,
    stats: Mutex<Stats>,
}

impl<'a> Control<'a> {
    pub fn new(solver: &'a Solver, degree: usize, exact: bool) -> Self {
        let (ceiling, at_ceiling) = solver.ceiling(degree, exact);
        let deadline = solver.time_limit.and_then(|limit| Instant::now().checked_add(limit));
        Self { solver, deadline, ceiling, at_ceiling, stats: Mutex::default() }
    }

    /// Why the job must stop now, if it must.
    pub fn interruption(&self) -> Option<Shortfall> {
        if self.solver.cancel.as_ref().is_some_and(Cancel::is_cancelled) {
            return Some(Shortfall::Cancelled);
        }
        self.deadline.filter(|&deadline| Instant::now() >= deadline).map(|_| Shortfall::TimeLimit)
    }

    pub fn stopped(&self) -> bool {
        self.interruption().is_some()
    }

    pub fn report(&self, stage: Stage, done: usize, total: usize) {
        if let Some(callback) = &self.solver.progress {
            callback(Progress { stage, done, total });
        }
    }

    pub fn record(&self, change: impl FnOnce(&mut Stats)) {
        change(&mut self.stats.lock().unwrap_or_else(PoisonError::into_inner));
    }

    pub fn spend(&self, stage: Stage, time: Duration) {
        self.record(|stats| stats.times[stage as usize] += time);
    }

    pub fn timed<T>(&self, stage: Stage, work: impl FnOnce() -> T) -> T {
        let started = Instant::now();
        let result = work();
        self.spend(stage, started.elapsed());
        result
    }

    /// `bits` brought under the ceiling, and noted as used.
    pub fn allow(&self, bits: usize) -> usize {
        let bits = bits.min(self.ceiling);
        self.record(|stats| stats.precision = stats.precision.max(bits));
        bits
    }

    pub fn into_stats(self) -> Stats {
        self.stats.into_inner().unwrap_or_else(PoisonError::into_inner)
    }
}
