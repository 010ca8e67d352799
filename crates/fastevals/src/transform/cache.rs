//! Plans that are kept by their length.

use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

use once_cell::race::OnceBox;

/// A list that only grows. It takes no lock, so a forked process can always use the one that it inherits.
/// Threads that lack the same plan at once each make it, and one is kept.
pub(crate) struct Cache<P: ?Sized>(OnceBox<Entry<P>>);

// A plan is stored whole or not at all, and never changes, so a panic leaves nothing half done.
impl<P: ?Sized> UnwindSafe for Cache<P> {}
impl<P: ?Sized> RefUnwindSafe for Cache<P> {}

struct Entry<P: ?Sized> {
    length: usize,
    plan: Arc<P>,
    rest: Cache<P>,
}

impl<P: ?Sized> Cache<P> {
    pub const fn new() -> Self {
        Self(OnceBox::new())
    }

    pub fn get(&self, length: usize, make: impl Fn() -> Arc<P>) -> Arc<P> {
        let mut cache = self;
        let mut made = None;
        loop {
            let entry = cache.0.get_or_init(|| {
                let plan = made.get_or_insert_with(&make).clone();
                Box::new(Entry { length, plan, rest: Self::new() })
            });
            if entry.length == length {
                return entry.plan.clone();
            }
            cache = &entry.rest;
        }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::mpsc;

    use super::*;

    #[test]
    fn a_plan_that_one_thread_has_half_made_holds_up_no_other() {
        let cache = &Cache::new();
        let (started, has_started) = mpsc::channel();
        let (finish, may_finish) = mpsc::channel();
        std::thread::scope(|scope| {
            let slow = scope.spawn(move || {
                cache.get(8, || {
                    started.send(()).ok().and(may_finish.recv().ok()).map(Arc::new).unwrap()
                })
            });
            has_started.recv().unwrap();
            assert_eq!([4, 8].map(|length| *cache.get(length, || Arc::new(length))), [4, 8]);
            finish.send(0).unwrap();
            assert_eq!(*slow.join().unwrap(), 8);
        });
    }
}
