//! Parallel loops that are quick to compile.
//!
//! Each use of rayon's iterators compiles its scheduler again, which takes a quarter of a second. These loops go
//! through functions that are not generic. They cost an indirect call and a lock for each item.

use std::sync::{Mutex, PoisonError};

use rayon::ThreadPool;
use rayon::prelude::*;

/// So many items of a few nanoseconds each are worth a task.
pub const RUN: usize = 4096;

/// Runs both, side by side if a thread is free.
pub fn join(left: &mut (dyn FnMut() + Send), right: &mut (dyn FnMut() + Send)) {
    rayon::join(left, right);
}

/// Runs `work` on the threads of a pool, or with none on the current ones.
pub fn on<T: Send>(pool: Option<&ThreadPool>, work: impl FnOnce() -> T + Send) -> T {
    fn install(pool: &ThreadPool, work: &mut (dyn FnMut() + Send)) {
        pool.install(work);
    }
    let Some(pool) = pool else { return work() };
    let mut work = Some(work);
    let mut result = None;
    install(pool, &mut || result = work.take().map(|work| work()));
    result.expect("a pool runs what it is given")
}

fn for_each_index(count: usize, work: &(dyn Fn(usize) + Sync)) {
    match count {
        0 | 1 => (0..count).for_each(work),
        _ => (0..count).into_par_iter().with_max_len(count.div_ceil(256)).for_each(work),
    }
}

/// The result of `work` for each item, in their order.
pub fn map<T: Send, U: Send>(
    items: impl IntoIterator<Item = T>,
    work: impl Fn(T) -> U + Sync,
) -> Vec<U> {
    let slots: Vec<_> = items.into_iter().map(|item| Mutex::new((Some(item), None))).collect();
    for_each_index(slots.len(), &|index| {
        let (item, result) = &mut *slots[index].lock().unwrap_or_else(PoisonError::into_inner);
        *result = item.take().map(&work);
    });
    let result = |slot: Mutex<(_, _)>| slot.into_inner().unwrap_or_else(PoisonError::into_inner).1;
    slots.into_iter().filter_map(result).collect()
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
