//! Parallel loops that are quick to compile.
//!
//! Each use of rayon's iterators compiles its scheduler again, which takes a quarter of a second. These loops go
//! through functions that are not generic. They cost an indirect call and a lock for each item.
//!
//! A small job runs [`alone`]. Nothing here then starts a thread, or asks rayon for one.

use std::cell::Cell;
use std::sync::{Mutex, PoisonError};

use crate::occupancy::{waiting, working};
use crate::threads::{self, Pool};

/// So many items of a few nanoseconds each are worth a task.
pub const RUN: usize = 4096;
/// The same for items that are only read or copied.
pub const LONG_RUN: usize = 1 << 15;

thread_local! {
    static IS_ALONE: Cell<bool> = const { Cell::new(false) };
}

/// Runs `work` on this thread, with all the loops that it would share.
///
/// ```
/// use numeric_runtime::share;
///
/// let threads = share::alone(|| share::map(0..100, |_| std::thread::current().id()));
/// assert_eq!(threads, [std::thread::current().id(); 100]);
/// ```
pub fn alone<T>(work: impl FnOnce() -> T) -> T {
    /// Puts the flag back, also after a panic.
    struct Restore(bool);

    impl Drop for Restore {
        fn drop(&mut self) {
            IS_ALONE.set(self.0);
        }
    }

    let _restore = Restore(IS_ALONE.replace(true));
    work()
}

/// Whether this is within [`alone`].
pub fn is_alone() -> bool {
    IS_ALONE.get()
}

/// How many threads share a loop.
pub fn threads() -> usize {
    if is_alone() { 1 } else { threads::current() }
}

/// Runs both, side by side if a thread is free.
pub fn join(left: &mut (dyn FnMut() + Send), right: &mut (dyn FnMut() + Send)) {
    if is_alone() {
        left();
        right();
    } else {
        waiting(|| threads::join(|| working(left), || working(right)));
    }
}

/// The same, where this thread does its `own` part itself.
pub fn beside(own: &mut dyn FnMut(), other: &mut (dyn FnMut() + Send)) {
    if is_alone() {
        own();
        return other();
    }
    waiting(|| threads::beside(|| working(own), || working(other)));
}

/// Runs `work` on the threads of a pool, or with none on the current ones.
pub fn on<T: Send>(pool: Option<&Pool>, work: impl FnOnce() -> T + Send) -> T {
    let mut work = Some(work);
    let mut result = None;
    install(pool, &mut || result = work.take().map(|work| work()));
    result.unwrap_or_else(|| unreachable!("a pool runs what it is given"))
}

#[inline(never)]
fn install(pool: Option<&Pool>, work: &mut (dyn FnMut() + Send)) {
    match pool {
        Some(pool) => pool.install(work),
        None => work(),
    }
}

/// As many new threads as there are current ones, if those do not have the standard floating-point environment.
pub fn substitute() -> std::io::Result<Option<Pool>> {
    if is_alone() || threads::are_standard() {
        return Ok(None);
    }
    Pool::new(threads::current()).map(Some)
}

fn for_each_index(count: usize, work: &(dyn Fn(usize) + Sync)) {
    if count < 2 || is_alone() {
        (0..count).for_each(work);
    } else {
        let run = count.div_ceil(256);
        let task = |i: usize| working(|| (i * run..count.min((i + 1) * run)).for_each(work));
        waiting(|| threads::for_each(count.div_ceil(run), task));
    }
}

/// The result of `work` for each item, in their order.
pub fn map<T: Send, U: Send>(
    items: impl IntoIterator<Item = T>,
    work: impl Fn(T) -> U + Sync,
) -> Vec<U> {
    let items = items.into_iter();
    let mut slots = Vec::with_capacity(items.size_hint().0);
    for item in items {
        slots.push(Mutex::new((Some(item), None)));
    }
    for_each_index(slots.len(), &|index| {
        let (item, result) = &mut *slots[index].lock().unwrap_or_else(PoisonError::into_inner);
        *result = item.take().map(&work);
    });
    let mut results = Vec::with_capacity(slots.len());
    for slot in &mut slots {
        if let Ok((_, result)) = slot.get_mut()
            && let Some(result) = result.take()
        {
            results.push(result);
        }
    }
    results
}

/// The results that `work` gives for the indices below `count`, in their order. A task takes a `run` of them.
pub fn gather<I: IntoIterator<Item: Send>>(
    count: usize,
    run: usize,
    work: impl Fn(usize) -> I + Sync,
) -> Vec<I::Item> {
    let runs = map((0..count).step_by(run), |first| {
        let mut results = Vec::new();
        for index in first..count.min(first + run) {
            results.extend(work(index));
        }
        results
    });
    let mut all = Vec::with_capacity(runs.iter().map(Vec::len).sum());
    runs.into_iter().for_each(|mut run| all.append(&mut run));
    all
}

/// What `work` makes of a list, from what it makes of each long run. `join` takes those in their order.
#[inline(always)]
pub fn reduce<T: Sync, U: Send>(
    items: &[T],
    work: impl Fn(&[T]) -> U + Sync,
    join: impl FnMut(U, U) -> U,
) -> U {
    if items.len() <= LONG_RUN {
        return work(items);
    }
    map(items.chunks(LONG_RUN), work)
        .into_iter()
        .reduce(join)
        .unwrap_or_else(|| unreachable!("a long list has a run"))
}

/// The index of the first item of a long list that passes a test.
#[inline]
pub fn position<T: Sync>(items: &[T], test: impl Fn(&T) -> bool + Sync) -> Option<usize> {
    let search = |run: &[T]| run.iter().position(&test).ok_or(run.len());
    let join = |first: Result<usize, usize>, next: Result<usize, usize>| {
        first.or_else(|passed| next.map(|at| passed + at).map_err(|len| passed + len))
    };
    reduce(items, search, join).ok()
}

/// Each item of a long list, as a number.
pub fn convert<T: Sync, U: bytemuck::Zeroable + Send>(
    items: &[T],
    work: impl Fn(&T) -> U + Sync,
) -> Vec<U> {
    let mut numbers = bytemuck::zeroed_vec(items.len());
    map(numbers.chunks_mut(LONG_RUN).zip(items.chunks(LONG_RUN)), |(numbers, items)| {
        numbers.iter_mut().zip(items).for_each(|(number, item)| *number = work(item));
    });
    numbers
}

/// One list from parts, each with the number of items that it gives. `fill` puts those in the place of `blank` ones.
pub fn concat<P: Send, T: Clone + Send>(
    parts: Vec<(P, usize)>,
    blank: T,
    fill: impl Fn(P, &mut [T]) + Sync,
) -> Vec<T> {
    let mut list = Vec::new();
    lengthen(&mut list, parts.iter().map(|part| part.1).sum(), blank);
    let mut rest = &mut list[..];
    let placed =
        parts.into_iter().filter_map(|(part, len)| Some((part, rest.split_off_mut(..len)?)));
    map(placed, |(part, place)| fill(part, place));
    list
}

/// Lengthens a list with copies of an item. The threads share the first touch of its new pages.
pub fn lengthen<T: Clone + Send>(list: &mut Vec<T>, len: usize, item: T) {
    let more = len.saturating_sub(list.len());
    if more < 2 * LONG_RUN || threads() == 1 {
        return list.resize(list.len() + more, item);
    }
    working(|| threads::append(list, item, more, LONG_RUN));
}
