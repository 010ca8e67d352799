//! Time, precision, cancelling and progress. There is one control for a whole job.

mod shortfall;
mod stats;
#[cfg(feature = "system-memory")]
pub(crate) mod system;

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use bigfloat_series::exact::ExactError;
use numeric_runtime::{Instant, Memory};
pub use shortfall::{Location, Shortfall};
pub use stats::{Progress, Stage, Stats, StepRun};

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

/// What can stop a job, and who is told of its progress.
#[derive(Clone, Default)]
pub(crate) struct Limits {
    pub time: Option<Duration>,
    pub cancel: Option<Cancel>,
    pub progress: Option<Arc<dyn Fn(Progress) + Send + Sync>>,
    /// The names of steps that are turned off.
    pub skipped: Vec<&'static str>,
}

impl Limits {
    /// Starts the clock.
    pub fn start(&self) -> Alarm<'_> {
        Alarm::new(self.time, self.cancel.as_ref())
    }
}

/// A time limit that is running, and a token.
#[derive(Clone, Copy)]
pub(crate) struct Alarm<'a> {
    deadline: Option<Instant>,
    cancel: Option<&'a Cancel>,
}

impl<'a> Alarm<'a> {
    pub fn new(time: Option<Duration>, cancel: Option<&'a Cancel>) -> Self {
        Self { deadline: time.and_then(|limit| Instant::now().checked_add(limit)), cancel }
    }

    /// Why the work must stop now, if it must.
    pub fn reason(self) -> Option<Shortfall> {
        if self.cancel.is_some_and(Cancel::is_cancelled) {
            return Some(Shortfall::Cancelled);
        }
        self.deadline.filter(|&deadline| Instant::now() >= deadline).map(|_| Shortfall::TimeLimit)
    }

    /// The time up to the deadline, if there is one.
    pub fn left(self) -> Option<Duration> {
        self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }
}

/// A step of the trace that has not ended.
pub(crate) struct Running {
    index: usize,
    started: Instant,
}

/// What all the stages of one job share.
pub(crate) struct Control<'a> {
    limits: &'a Limits,
    pub alarm: Alarm<'a>,
    /// The most bits that any evaluation may ask for.
    pub ceiling: usize,
    /// What to blame when the ceiling is in the way.
    pub at_ceiling: Shortfall,
    /// What one stage may take.
    pub memory: Memory,
    is_out_of_memory: AtomicBool,
    stats: Mutex<Stats>,
}

impl<'a> Control<'a> {
    pub fn new(limits: &'a Limits, ceiling: usize, at_ceiling: Shortfall, memory: Memory) -> Self {
        Self {
            limits,
            alarm: limits.start(),
            ceiling,
            at_ceiling,
            memory,
            is_out_of_memory: false.into(),
            stats: Mutex::default(),
        }
    }

    /// Why the job must stop now, if it must.
    pub fn interruption(&self) -> Option<Shortfall> {
        match self.alarm.reason() {
            Some(Shortfall::Cancelled) => Some(Shortfall::Cancelled),
            _ if self.is_out_of_memory.load(Ordering::Relaxed) => Some(Shortfall::MemoryLimit),
            reason => reason,
        }
    }

    pub fn stopped(&self) -> bool {
        self.interruption().is_some()
    }

    /// Whether a stage may take this many bytes. If not, the job is stopped.
    pub fn may_take(&self, bytes: u64) -> bool {
        let fits = self.memory.fits(bytes);
        self.is_out_of_memory.fetch_or(!fits, Ordering::Relaxed);
        fits
    }

    /// Runs exact algebra under the job's limits. If it lacks memory, the job is stopped.
    pub fn exactly<T>(
        &self,
        work: impl FnOnce(Memory, &(dyn Fn() -> bool + Sync)) -> Result<T, ExactError>,
    ) -> Result<T, ExactError> {
        work(self.memory, &|| self.stopped()).map_err(|error| {
            self.is_out_of_memory.fetch_or(error == ExactError::Memory, Ordering::Relaxed);
            if self.stopped() { ExactError::Stopped } else { error }
        })
    }

    pub fn report(&self, stage: Stage, done: usize, total: usize) {
        if let Some(callback) = &self.limits.progress {
            callback(Progress { stage, done, total });
        }
    }

    pub fn record(&self, change: impl FnOnce(&mut Stats)) {
        change(&mut self.stats.lock().unwrap_or_else(PoisonError::into_inner));
    }

    pub fn skips(&self, step: &str) -> bool {
        self.limits.skipped.contains(&step)
    }

    /// Adds a step to the trace, with the nanoseconds that it is expected to take.
    pub fn begin(&self, name: &'static str, depth: usize, cost: Option<f64>) -> Running {
        let expected = cost.map(|cost| Duration::from_nanos(cost as u64));
        let mut index = 0;
        self.record(|stats| {
            index = stats.trace.len();
            stats.trace.push(StepRun { name, depth, expected, elapsed: Duration::ZERO, roots: 0 });
        });
        Running { index, started: Instant::now() }
    }

    /// Notes that the step is over, and how many roots have a disk.
    pub fn end(&self, Running { index, started }: Running, roots: usize) {
        self.record(|stats| {
            (stats.trace[index].elapsed, stats.trace[index].roots) = (started.elapsed(), roots)
        });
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

    pub fn take_stats(&self) -> Stats {
        std::mem::take(&mut self.stats.lock().unwrap_or_else(PoisonError::into_inner))
    }
}
