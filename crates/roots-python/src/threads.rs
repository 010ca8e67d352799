//! Running a job off the interpreter's thread, so that Ctrl-C can stop it.
//!
//! Rayon's global pool is never used, because a forked process would inherit it without its threads.

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::{Mutex, PoisonError, mpsc};
use std::time::{Duration, Instant};

use numpy::PyArray1;
use numpy::prelude::*;
use pyo3::prelude::*;
use rayon::ThreadPool;
use roots::{Cancel, Error, InstructionSet, Shortfall};

use crate::errors::{Failure, refused};
use crate::options::Options;

/// How often signals are looked for.
const POLL: Duration = Duration::from_millis(40);
/// So many idle pools of each size are kept.
const MOST_IDLE: usize = 64;

/// Idle pools, by process and number of threads. Only a thread that holds the interpreter locks it,
/// so that no fork finds it locked. Those of a parent process are never touched.
type Pools = BTreeMap<(u32, usize), Vec<ThreadPool>>;
static IDLE: Mutex<Pools> = Mutex::new(BTreeMap::new());

/// Sets up what the dependencies would otherwise set up on first use, behind a lock. A process that forked at that
/// moment would inherit the lock without the thread that holds it.
pub fn prepare_for_forks(py: Python<'_>) -> PyResult<()> {
    InstructionSet::current();
    crossbeam_epoch::default_collector();
    // The tables of numpy's functions, of its version, and of the arrays that are borrowed.
    let array = PyArray1::from_vec(py, vec![0.0f64]);
    array.dtype().itemsize();
    array.try_readonly()?;
    Ok(())
}

/// Runs `job` on a pool that no other job uses. At the time limit it is cancelled, and gives what it has.
pub fn run<T: Send + 'static>(
    py: Python<'_>,
    options: &Options,
    job: impl FnOnce(roots::Options) -> T + Send + 'static,
) -> PyResult<T> {
    wait(py, options, true, job)
}

/// The same, but a small job runs on this thread. It is over before a signal or the time limit could matter.
pub fn run_sized<T: Send + 'static>(
    py: Python<'_>,
    options: &Options,
    is_small: bool,
    job: impl FnOnce(roots::Options) -> T + Send + 'static,
) -> PyResult<T> {
    if !is_small || options.named.time_limit == Some(Duration::ZERO) {
        return run(py, options, job);
    }
    let options = options.named.clone();
    Ok(py.detach(|| roots::share::alone(|| roots::environment::standard(|| job(options)))))
}

/// The same for a job that has nothing to give unless it ends. At the time limit it is cancelled and left behind.
pub fn run_whole<T: Send + 'static>(
    py: Python<'_>,
    options: &Options,
    job: impl FnOnce(roots::Options) -> T + Send + 'static,
) -> PyResult<T> {
    wait(py, options, false, job)
}

fn wait<T: Send + 'static>(
    py: Python<'_>,
    options: &Options,
    is_patient: bool,
    job: impl FnOnce(roots::Options) -> T + Send + 'static,
) -> PyResult<T> {
    let key = (std::process::id(), options.threads.unwrap_or(0));
    let idle = || IDLE.lock().unwrap_or_else(PoisonError::into_inner);
    // A thread inherits the floating-point environment, which any library in the process may have changed.
    let start = |_| roots::environment::adopt_standard();
    let build = || rayon::ThreadPoolBuilder::new().num_threads(key.1).start_handler(start).build();
    let kept = idle().get_mut(&key).and_then(Vec::pop);
    let pool =
        kept.map_or_else(build, Ok).map_err(|error| refused(Error::Threads(error.to_string())))?;

    let (sender, mut receiver) = mpsc::channel();
    let cancel = Cancel::new();
    let started = Instant::now();
    let limit = options.named.time_limit;
    let mut options = options.named.clone();
    options.cancel = Some(cancel.clone());
    if is_patient && limit == Some(Duration::ZERO) {
        cancel.cancel();
    }
    pool.spawn(move || _ = sender.send(catch_unwind(AssertUnwindSafe(|| job(options)))));
    loop {
        let waiting = &mut receiver;
        if let Ok(result) = py.detach(move || waiting.recv_timeout(POLL)) {
            let mut idle = idle();
            let pools = idle.entry(key).or_default();
            pools.extend((pools.len() < MOST_IDLE).then_some(pool));
            return Ok(result.unwrap_or_else(|panic| resume_unwind(panic)));
        }
        // The job owns its data, so it can wind down by itself.
        py.check_signals().inspect_err(|_| cancel.cancel())?;
        if limit.is_some_and(|limit| started.elapsed() >= limit) {
            cancel.cancel();
            if !is_patient {
                return Err(Failure::Incomplete(Shortfall::TimeLimit).into());
            }
        }
    }
}

/// Calls a function of the Python half in the standard floating-point environment.
#[pyfunction]
pub fn call_in_standard<'py>(
    function: &Bound<'py, PyAny>,
    args: &Bound<'py, pyo3::types::PyTuple>,
    kwargs: &Bound<'py, pyo3::types::PyDict>,
) -> PyResult<Bound<'py, PyAny>> {
    roots::environment::standard(|| function.call(args, Some(kwargs)))
}
