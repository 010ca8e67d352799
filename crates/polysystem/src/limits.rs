//! What can stop a job, and who is told of its progress.

use std::sync::Arc;
use std::time::Instant;

use bigfloat_series::exact::ExactError;
use numeric_runtime::Memory;
use roots::{Cancel, Shortfall};

use crate::Error;

pub(crate) type Callback = Arc<dyn Fn(&str, usize, usize) + Send + Sync>;

/// Why a stage has no result.
pub(crate) enum Halt {
    Stopped(Shortfall),
    Refused(Error),
}

impl<E: Into<Error>> From<E> for Halt {
    fn from(error: E) -> Self {
        Self::Refused(error.into())
    }
}

pub(crate) struct Limits {
    pub deadline: Option<Instant>,
    pub cancel: Cancel,
    pub memory: Memory,
    pub max_precision: Option<usize>,
    pub progress: Option<Callback>,
}

impl Limits {
    pub fn check(&self) -> Result<(), Halt> {
        match self.deadline {
            _ if self.cancel.is_cancelled() => Err(Halt::Stopped(Shortfall::Cancelled)),
            Some(deadline) if Instant::now() >= deadline => {
                Err(Halt::Stopped(Shortfall::TimeLimit))
            }
            _ => Ok(()),
        }
    }

    pub fn is_over(&self) -> bool {
        self.check().is_err()
    }

    pub fn report(&self, stage: &str, done: usize, total: usize) {
        self.progress.iter().for_each(|callback| callback(stage, done, total));
    }

    /// What a failure of exact algebra means for the job.
    pub fn blame(&self, error: ExactError) -> Halt {
        let reason =
            if error == ExactError::Memory { Shortfall::MemoryLimit } else { Shortfall::Stalled };
        self.check().err().unwrap_or(Halt::Stopped(reason))
    }

    /// A solver of one variable that keeps to what is left of these limits.
    pub fn solver(&self) -> roots::Solver {
        let mut solver = roots::Solver::new().cancel_with(self.cancel.clone());
        if let Some(deadline) = self.deadline {
            solver = solver.time_limit(deadline.saturating_duration_since(Instant::now()));
        }
        if let Some(callback) = self.progress.clone() {
            solver = solver.on_progress(move |now| {
                callback(&now.stage().to_string(), now.done(), now.total())
            });
        }
        let solver = self.max_precision.into_iter().fold(solver, roots::Solver::max_precision);
        self.memory.short_of(u64::MAX).into_iter().fold(solver, roots::Solver::memory_limit)
    }
}
