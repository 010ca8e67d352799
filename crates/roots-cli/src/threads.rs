//! The threads that all the work uses.

use std::num::NonZero;

use crate::failure::Failure;

/// The share of a limit on the address space that each thread needs. glibc reserves 64 MiB for the heap of each, however
/// little it holds, and that may take an eighth of the limit.
const SHARE: u64 = 512 << 20;

/// Starts so many threads, or one for each core, of which this thread is one. A limit on the address space may allow fewer.
///
/// One small polynomial needs none. So unless a number is set or they are needed `now`, rayon starts them on first use.
pub fn start(asked: Option<usize>, now: bool) -> Result<(), Failure> {
    let cores = || std::thread::available_parallelism().map_or(1, NonZero::get);
    let most = address_space().map(|bytes| (bytes / SHARE).max(1) as usize);
    let threads = most.map(|most| asked.unwrap_or_else(cores).min(most)).or(asked);
    if threads.is_none() && !now {
        return Ok(());
    }
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.unwrap_or(0));
    let started = pool.use_current_thread().build_global();
    started.map_err(|error| Failure::Input(format!("cannot start threads: {error}")))
}

#[cfg(target_os = "linux")]
fn address_space() -> Option<u64> {
    rustix::process::getrlimit(rustix::process::Resource::As).current
}

#[cfg(not(target_os = "linux"))]
fn address_space() -> Option<u64> {
    None
}
