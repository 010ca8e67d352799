//! What can stop a job, and who is told of its progress.

use std::sync::Arc;

use bigfloat_series::exact::ExactError;
use numeric_runtime::Instant;
use roots::{Cancel, Options, Shortfall};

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

/// The limits of a job that has started.
#[derive(Default)]
pub(crate) struct Limits {
    /// Those on precision and memory, and the token.
    pub options: Options,
    deadline: Option<Instant>,
    progress: Option<Callback>,
}

impl Limits {
    pub fn start(given: &Options, progress: Option<Callback>) -> Self {
        let mut options = Options::default();
        options.max_precision = given.max_precision;
        options.max_memory = given.max_memory;
        options.cancel = given.cancel.clone();
        let deadline = given.time_limit.and_then(|limit| Instant::now().checked_add(limit));
        Self { options, deadline, progress }
    }

    pub fn check(&self) -> Result<(), Halt> {
        if self.options.cancel.as_ref().is_some_and(Cancel::is_cancelled) {
            return Err(Halt::Stopped(Shortfall::Cancelled));
        }
        if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            return Err(Halt::Stopped(Shortfall::TimeLimit));
        }
        Ok(())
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
        let mut solver = self.options.solver().expect("only a basis or a tolerance is refused");
        if let Some(deadline) = self.deadline {
            solver = solver.time_limit(deadline.saturating_duration_since(Instant::now()));
        }
        if let Some(callback) = self.progress.clone() {
            solver = solver.on_progress(move |now| {
                callback(&now.stage().to_string(), now.done(), now.total())
            });
        }
        solver
    }
}
