//! Keeping glibc's allocator within a limit on the address space.
//!
//! It reserves 64 MiB for each thread, and twice that for a moment. Under `ulimit -v` a few threads can so use up the limit
//! while they hold almost nothing, and an allocation then aborts the program. Only a call into C can prevent that.

use std::ffi::c_int;

/// From glibc's `malloc.h`.
const M_ARENA_MAX: c_int = -8;

// SAFETY: this is the signature in `malloc.h`. The function takes the allocator's lock, and ignores a value that it cannot use.
unsafe extern "C" {
    safe fn mallopt(parameter: c_int, value: c_int) -> c_int;
}

/// Lets the allocator make one reservation for each GiB of this limit. It is for a program to call before it starts threads.
pub fn fit_arenas_to(bytes: u64) {
    mallopt(M_ARENA_MAX, (bytes >> 30).clamp(1, 1 << 20) as c_int);
}
