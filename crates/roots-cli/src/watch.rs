//! The time limit and Ctrl-C, from the start of a job to its answer.
//!
//! The solver stops by itself, with the roots that it has. But reading cannot, and nor can one
//! operation on numbers of millions of digits. Then the watch ends the program with an empty answer.

use std::cell::Cell;
use std::fmt::Display;
use std::io::Write;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{JoinHandle, sleep};
use std::time::{Duration, Instant};

use roots::{Cancel, Options, Shortfall};

use crate::failure::{Failure, INCOMPLETE, say};
use crate::output::{self, Abort};
use crate::progress;

/// How long a job may take to stop: this, or for a huge one the time to sort its disks.
const GRACE: Duration = Duration::from_millis(700);
const GRACE_FOR_EACH_ROOT: f64 = 5e-8;
/// A solver that reports progress in that time is not stuck, but gathering its roots. It gets this much more.
const GATHERING: Duration = Duration::from_secs(2);
const GATHERING_FOR_EACH_ROOT: f64 = 3e-5;

#[derive(Clone, Copy, Default)]
enum Phase {
    #[default]
    Reading,
    Solving {
        degree: Option<usize>,
    },
    Answered,
}

pub struct Watch {
    started: Instant,
    limit: Option<Duration>,
    cancel: Cancel,
    state: Arc<State>,
    thread: Cell<Option<JoinHandle<()>>>,
}

/// What the job shows to the thread that watches it.
#[derive(Default)]
struct State {
    phase: Mutex<Phase>,
    /// Whether the solver has reported progress since this was last cleared.
    is_alive: AtomicBool,
}

impl State {
    fn phase(&self) -> MutexGuard<'_, Phase> {
        self.phase.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// A token that Ctrl-C cancels, before it calls `then`. A second Ctrl-C ends the program at once. If the
/// system gives no handler, so does the first.
pub fn on_interrupt(then: impl Fn() + Send + 'static) -> Cancel {
    let cancel = Cancel::new();
    let handler = cancel.clone();
    _ = ctrlc::set_handler(move || {
        if handler.is_cancelled() {
            std::process::exit(130);
        }
        handler.cancel();
        then();
    });
    cancel
}

impl Watch {
    /// For a job that needs no thread to watch it.
    pub fn unwatched(limit: Option<Duration>, cancel: Cancel) -> Self {
        Self {
            started: Instant::now(),
            limit,
            cancel,
            state: Arc::default(),
            thread: Cell::default(),
        }
    }

    /// `give_up` writes an answer without roots, for the degree that it is given if there is one, to `path`.
    pub fn start<E: Into<Abort>>(
        limit: Option<Duration>,
        path: Option<PathBuf>,
        give_up: impl FnOnce(Option<usize>, &mut dyn Write) -> Result<(), E> + Send + 'static,
    ) -> Self {
        let (interrupt, interrupted) = mpsc::channel();
        let cancel = on_interrupt(move || _ = interrupt.send(()));
        let watch = Self::unwatched(limit, cancel);
        let state = watch.state.clone();
        let limit = limit.unwrap_or(Duration::MAX);
        let thread = std::thread::Builder::new().stack_size(1 << 18).spawn(move || {
            let reason = match interrupted.recv_timeout(limit) {
                Ok(()) => Shortfall::Cancelled,
                Err(RecvTimeoutError::Timeout) => Shortfall::TimeLimit,
                Err(RecvTimeoutError::Disconnected) => {
                    sleep(limit);
                    Shortfall::TimeLimit
                }
            };
            let degree =
                |phase: Phase| if let Phase::Solving { degree } = phase { degree } else { Some(0) };
            let for_roots = |seconds: f64| {
                Duration::from_secs_f64(degree(*state.phase()).unwrap_or(0) as f64 * seconds)
            };
            state.is_alive.store(false, Ordering::Relaxed);
            sleep(GRACE.max(for_roots(GRACE_FOR_EACH_ROOT)));
            if state.is_alive.load(Ordering::Relaxed) {
                sleep(GATHERING + for_roots(GATHERING_FOR_EACH_ROOT));
            }
            // The lock is held to the end, so that the job cannot answer too.
            let phase = state.phase();
            let lost = match *phase {
                Phase::Answered => return,
                Phase::Reading => "the input was still being read",
                Phase::Solving { .. } => "no roots were ready",
            };
            progress::clear();
            say(format_args!("incomplete: {lost} when {reason}"));
            let written = output::write(path.as_deref(), |out| give_up(degree(*phase), out));
            std::process::exit(written.map_or_else(Failure::report, |()| INCOMPLETE).into());
        });
        watch.thread.set(thread.ok());
        watch
    }

    /// Leaves it to the watch to end a job that was stopped before it had an answer. It returns only if nothing watches.
    pub fn give_up(&self) {
        if let Some(thread) = self.thread.take() {
            _ = thread.join();
        }
    }

    /// Notes that the solving starts, and gives its options the token of Ctrl-C and the time that is left.
    pub fn hand_over(&self, options: &Options, degree: Option<usize>) -> Options {
        *self.state.phase() = Phase::Solving { degree };
        let mut options = options.clone();
        options.cancel = Some(self.cancel.clone());
        options.time_limit = self.limit.map(|limit| limit.saturating_sub(self.started.elapsed()));
        options
    }

    /// What to call with the stage, the work done and the whole, whenever the solver reports progress.
    pub fn reporter(&self) -> impl Fn(&dyn Display, usize, usize) + Send + Sync + use<> {
        let state = self.state.clone();
        let has_bar = progress::is_shown();
        move |stage, done, total| {
            state.is_alive.store(true, Ordering::Relaxed);
            if has_bar {
                progress::update(stage, done as u64, total as u64);
            }
        }
    }

    /// Whether the job has been told to stop.
    pub fn is_over(&self) -> bool {
        self.cancel.is_cancelled()
            || self.limit.is_some_and(|limit| self.started.elapsed() >= limit)
    }

    /// Leaves the output to the caller.
    pub fn answered(&self) {
        *self.state.phase() = Phase::Answered;
    }
}
