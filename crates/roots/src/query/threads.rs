//! Threads whose arithmetic can carry a proof.
//!
//! A thread inherits its floating-point environment from the one that starts it. The threads of a pool that is made here are
//! given the standard one. Those of any other pool are asked, and are left alone if they have another.

use std::sync::mpsc;
use std::time::Duration;

use numeric_runtime::{environment, share};
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::error::Error;

/// A thread of the global pool that takes longer to answer may be waiting for this very job.
const PATIENCE: Duration = Duration::from_millis(100);

/// A pool of so many threads.
pub(crate) fn pool(threads: usize) -> Result<ThreadPool, Error> {
    let builder = ThreadPoolBuilder::new().num_threads(threads);
    let pool = builder.start_handler(|_| environment::adopt_standard()).build();
    pool.map_err(|error| Error::Threads(error.to_string()))
}

/// Runs `work` in the standard environment: on rayon's current threads if they have it, and otherwise on as many new ones.
/// A thread that is alone does it itself.
pub(crate) fn on_standard<T: Send>(work: impl FnOnce() -> T + Send) -> Result<T, Error> {
    environment::check()?;
    environment::standard(|| {
        if share::is_alone() {
            return Ok(work());
        }
        let threads = rayon::current_num_threads();
        let substitute = if are_standard(threads) { None } else { Some(pool(threads)?) };
        Ok(share::on(substitute.as_ref(), work))
    })
}

fn are_standard(threads: usize) -> bool {
    // A thread of a pool answers for its fellows, which were started with it. They may be busy with whole jobs of their own.
    if rayon::current_thread_index().is_some() {
        return environment::is_standard_by_itself();
    }
    let (sender, answers) = mpsc::channel();
    rayon::spawn_broadcast(move |_| _ = sender.send(environment::is_standard_by_itself()));
    (0..threads).all(|_| answers.recv_timeout(PATIENCE) == Ok(true))
}
