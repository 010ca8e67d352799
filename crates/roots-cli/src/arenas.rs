//! Keeping glibc's allocator within a limit on the address space.
//!
//! It reserves 64 MiB for each thread, and twice that for a moment. Under `ulimit -v` a few threads can so use up
//! the limit while they hold almost nothing, and an allocation then aborts the program.

use std::os::unix::process::CommandExt;
use std::process::Command;

use rustix::process::{Resource, getrlimit};

/// The variable that limits the number of those reservations. It is read only when a program starts.
const MOST_ARENAS: &str = "MALLOC_ARENA_MAX";

/// If the address space is limited, starts the program again with one arena for each GiB of it.
pub fn fit_to_limit() {
    let Some(limit) = getrlimit(Resource::As).current else { return };
    let (mut arguments, arenas) = (std::env::args_os(), (limit >> 30).max(1));
    if let (None, Ok(program), Some(name)) =
        (std::env::var_os(MOST_ARENAS), std::env::current_exe(), arguments.next())
    {
        // This returns only if it fails, and then the program goes on as it is.
        _ = Command::new(program)
            .arg0(name)
            .args(arguments)
            .env(MOST_ARENAS, arenas.to_string())
            .exec();
    }
}
