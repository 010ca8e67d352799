//! Parallel loops for code that is compiled once for each rung.
//!
//! Rayon's iterators would be compiled that many times too. These go through one function that is not generic.

pub(super) fn join(left: &mut (dyn FnMut() + Send), right: &mut (dyn FnMut() + Send)) {
    rayon::join(left, right);
}

/// Calls `work` on each item and its index, which counts from `first`.
pub(super) fn for_each<T: Send>(
    items: &mut [T],
    first: usize,
    work: &(dyn Fn(usize, &mut T) + Sync),
) {
    if let [item] = items {
        work(first, item);
    } else if !items.is_empty() {
        let (low, high) = items.split_at_mut(items.len() / 2);
        let middle = first + low.len();
        join(&mut || for_each(low, first, work), &mut || for_each(high, middle, work));
    }
}

/// The results of `work` for each index below `count`.
pub(super) fn map<T: Send>(count: usize, work: &(dyn Fn(usize) -> T + Sync)) -> Vec<T> {
    let mut slots: Vec<Option<T>> = (0..count).map(|_| None).collect();
    for_each(&mut slots, 0, &|index, slot| *slot = Some(work(index)));
    slots.into_iter().flatten().collect()
}
