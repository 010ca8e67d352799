//! Work on a stream by all threads, with the results in order and only a few in memory.

use std::collections::VecDeque;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;

use rayon::Yield;

/// Each thread has this many items in flight.
const AHEAD: usize = 8;
/// With nothing to do, this thread waits so long for a result before it looks for work again.
const NAP: Duration = Duration::from_micros(200);

/// Reads `items` and calls `write` on this thread, which joins in the `work` when it has time. No thread waits
/// for another until the stream ends, or one item holds up all those in flight. The items before a fault
/// in the stream are all written.
pub fn in_order<I: Send, O: Send, E>(
    items: impl Iterator<Item = Result<I, E>>,
    work: impl Fn(I) -> O + Sync,
    mut write: impl FnMut(O) -> Result<(), E>,
) -> Result<(), E> {
    let mut items = items.fuse();
    if roots::share::is_alone() {
        return items.try_for_each(|item| write(work(item?)));
    }
    let work = &work;
    let most = AHEAD * rayon::current_num_threads();
    rayon::in_place_scope_fifo(|scope| {
        let mut results = VecDeque::with_capacity(most);
        let mut end = Ok(());
        loop {
            while end.is_ok()
                && results.len() < most
                && let Some(item) = items.next()
            {
                end = item.map(|item| {
                    let (sender, receiver) = mpsc::sync_channel(1);
                    scope.spawn_fifo(move |_| _ = sender.send(work(item)));
                    results.push_back(receiver);
                });
            }
            // A result is lost only to a panic, which the scope passes on.
            match results.pop_front().and_then(work_until) {
                Some(result) => write(result)?,
                None => return end,
            }
        }
    })
}

/// Takes part in the pool's work until the result is there.
fn work_until<O>(result: Receiver<O>) -> Option<O> {
    let mut patience = Duration::ZERO;
    loop {
        match result.recv_timeout(patience) {
            Err(RecvTimeoutError::Timeout) => {}
            outcome => return outcome.ok(),
        }
        let was_busy = rayon::yield_now() == Some(Yield::Executed);
        patience = if was_busy { Duration::ZERO } else { NAP };
    }
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use super::*;

    #[test]
    fn results_keep_their_order_and_reading_waits_for_a_slow_item() {
        let read = Cell::new(0);
        let mut written = 0;
        let items = (0..).map(Ok).inspect(|_| read.set(read.get() + 1));
        let work = |n: usize| {
            std::thread::sleep(Duration::from_millis(if n.is_multiple_of(100) { 5 } else { 0 }));
            n
        };
        let outcome = in_order(items, work, |n| {
            assert!(n == written && read.get() <= n + AHEAD * rayon::current_num_threads());
            written += 1;
            if written < 500 { Ok(()) } else { Err("full") }
        });
        assert_eq!((outcome, written), (Err("full"), 500));
    }

    #[test]
    fn all_that_came_before_a_fault_is_written() {
        let mut written = Vec::new();
        let items = [Ok(1), Ok(2), Err("cut short"), Ok(3)].into_iter();
        let write = |n| {
            written.push(n);
            Ok(())
        };
        assert_eq!(in_order(items, |n| 10 * n, write), Err("cut short"));
        assert_eq!(written, [10, 20]);
    }
}
