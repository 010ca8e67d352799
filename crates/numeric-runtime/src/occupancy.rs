//! The time in which only one thread of the process has work.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use crate::Instant;

struct Clock {
    /// How many threads have had work since this moment.
    busy: isize,
    since: Instant,
    serial: Duration,
}

static IS_RUNNING: AtomicBool = AtomicBool::new(false);
static CLOCK: Mutex<Option<Clock>> = Mutex::new(None);

/// Starts to measure [`serial_time`], for a process that has one job. This thread must be its only busy one.
pub fn measure_serial_time() {
    let clock = Clock { busy: 1, since: Instant::now(), serial: Duration::ZERO };
    *CLOCK.lock().unwrap_or_else(PoisonError::into_inner) = Some(clock);
    IS_RUNNING.store(true, Ordering::Relaxed);
}

/// For how long since then no two threads were at work in a [shared](crate::share) loop.
pub fn serial_time() -> Duration {
    note(0)
}

fn note(change: isize) -> Duration {
    if !IS_RUNNING.load(Ordering::Relaxed) {
        return Duration::ZERO;
    }
    let mut clock = CLOCK.lock().unwrap_or_else(PoisonError::into_inner);
    let Some(Clock { busy, since, serial }) = &mut *clock else { return Duration::ZERO };
    let now = Instant::now();
    if *busy < 2 {
        *serial += now - *since;
    }
    *since = now;
    *busy += change;
    *serial
}

/// Counts this thread as idle while it hands out tasks and waits for them.
pub(crate) fn waiting(wait: impl FnOnce()) {
    note(-1);
    wait();
    note(1);
}

/// Counts this thread as busy with one of those.
pub(crate) fn working(task: impl FnOnce()) {
    note(1);
    task();
    note(-1);
}
