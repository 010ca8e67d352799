//! Time, precision, cancelling and progress. There is one control for a whole job.

mod stats;

use std::fmt;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

pub use stats::{Progress, Stage, Stats};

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

/// Why a solution is incomplete.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize), serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Shortfall {
    /// The job was cancelled.
    Cancelled,
    /// The time limit was reached.
    TimeLimit,
    /// The precision limit was reached.
    PrecisionLimit,
    /// The precision that the bound κ allows was not enough.
    KappaTooLow,
    /// The iteration stopped making progress, or a bit stream stopped giving bits.
    Stalled,
    /// A root may be on the line or circle, and the coefficients are not exact enough to tell.
    Undecidable,
}

impl fmt::Display for Shortfall {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Cancelled => "the job was interrupted",
            Self::TimeLimit => "the time limit was reached",
            Self::PrecisionLimit => "the precision limit was reached",
            Self::KappaTooLow => "the bound kappa is too low for this polynomial",
            Self::Stalled => "the iteration stopped making progress",
            Self::Undecidable => {
                "only exact coefficients can show that a root is on a line or circle"
            }
        })
    }
}

/// What can stop a job, and who is told of its progress.
#[derive(Clone, Default)]
pub(crate) struct Limits {
    pub time: Option<Duration>,
    pub cancel: Option<Cancel>,
    pub progress: Option<Arc<dyn Fn(Progress) + Send + Sync>>,
}

/// What all the stages of one job share.
pub(crate) struct Control<'a> {
    limits: &'a Limits,
    deadline: Option<Instant>,
    /// The most bits that any evaluation may ask for.
    pub ceiling: usize,
    /// What to blame when the ceiling is in the way.
    pub at_ceiling: Shortfall,
    stats: Mutex<Stats>,
}

impl<'a> Control<'a> {
    pub fn new(limits: &'a Limits, ceiling: usize, at_ceiling: Shortfall) -> Self {
        let deadline = limits.time.and_then(|limit| Instant::now().checked_add(limit));
        Self { limits, deadline, ceiling, at_ceiling, stats: Mutex::default() }
    }

    /// Why the job must stop now, if it must.
    pub fn interruption(&self) -> Option<Shortfall> {
        if self.limits.cancel.as_ref().is_some_and(Cancel::is_cancelled) {
            return Some(Shortfall::Cancelled);
        }
        self.deadline.filter(|&deadline| Instant::now() >= deadline).map(|_| Shortfall::TimeLimit)
    }

    pub fn stopped(&self) -> bool {
        self.interruption().is_some()
    }

    pub fn report(&self, stage: Stage, done: usize, total: usize) {
        if let Some(callback) = &self.limits.progress {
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
