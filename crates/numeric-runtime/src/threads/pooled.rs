//! Threads, by rayon.

use std::sync::mpsc;
use std::time::Duration;

use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::environment;

/// A thread of the global pool that takes longer to answer may be waiting for this very job.
const PATIENCE: Duration = Duration::from_millis(100);

/// Threads of one's own. They have the standard floating-point environment, whatever the thread that made them has.
#[derive(Debug)]
pub struct Pool(ThreadPool);

impl Pool {
    /// Starts so many threads.
    pub fn new(threads: usize) -> std::io::Result<Self> {
        let builder = ThreadPoolBuilder::new().num_threads(threads);
        let pool = builder.start_handler(|_| environment::adopt_standard()).build();
        pool.map(Self).map_err(std::io::Error::other)
    }

    /// Their number.
    pub fn threads(&self) -> usize {
        self.0.current_num_threads()
    }

    pub(crate) fn install(&self, work: &mut (dyn FnMut() + Send)) {
        self.0.install(work);
    }
}

pub fn current() -> usize {
    rayon::current_num_threads()
}

/// Whether the current threads have the standard environment. A thread inherits its own from the one that starts it.
pub fn are_standard() -> bool {
    // A thread of a pool answers for its fellows, which were started with it. They may be busy with whole jobs of their own.
    if rayon::current_thread_index().is_some() {
        return environment::is_standard_by_itself();
    }
    let (sender, answers) = mpsc::channel();
    rayon::spawn_broadcast(move |_| _ = sender.send(environment::is_standard_by_itself()));
    (0..current()).all(|_| answers.recv_timeout(PATIENCE) == Ok(true))
}

pub fn join(left: impl FnOnce() + Send, right: impl FnOnce() + Send) {
    rayon::join(left, right);
}

pub fn beside(own: impl FnOnce(), other: impl FnOnce() + Send) {
    rayon::in_place_scope(|scope| {
        scope.spawn(|_| other());
        own();
    });
}

pub fn for_each(count: usize, task: impl Fn(usize) + Send + Sync) {
    (0..count).into_par_iter().with_max_len(1).for_each(task);
}

/// Appends so many copies of an item, a `run` at a time.
pub fn append<T: Clone + Send>(list: &mut Vec<T>, item: T, count: usize, run: usize) {
    list.par_extend(rayon::iter::repeat_n(item, count).with_min_len(run));
}
