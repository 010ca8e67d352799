//! Sorting that is quick to compile.
//!
//! The standard library's sorts are compiled anew for each comparison. These sort a list of indices in a function
//! that is not generic, and then move the items. Each comparison is then an indirect call, so the hottest loops keep the standard ones.

use std::cmp::Ordering;

use crate::share;

/// Up to this length, items are inserted one by one.
const SHORT: usize = 12;

/// Stable sorts of a slice.
///
/// ```
/// use numeric_runtime::Sort;
///
/// let mut numbers: Vec<_> = (0..30).collect();
/// numbers.order_by_key(|n| n % 10);
/// assert_eq!(numbers[..4], [0, 10, 20, 1]);
/// ```
pub trait Sort<T>: AsMut<[T]> {
    /// As `sort_by`.
    fn order_by(&mut self, compare: impl Fn(&T, &T) -> Ordering) {
        let items = self.as_mut();
        let compare: &dyn Fn(&T, &T) -> Ordering = &compare;
        sort(items, compare);
    }

    /// As `sort_by_key`.
    fn order_by_key<K: Ord>(&mut self, key: impl Fn(&T) -> K) {
        self.order_by(|a, b| key(a).cmp(&key(b)));
    }

    /// As `sort`.
    fn order(&mut self)
    where
        T: Ord,
    {
        self.order_by(T::cmp);
    }

    /// As [`order_by`](Self::order_by), where the threads share a long list.
    fn order_shared_by(&mut self, compare: impl Fn(&T, &T) -> Ordering + Sync)
    where
        T: Sync,
    {
        let items = self.as_mut();
        if items.len() > 1 {
            permute(items, &mut shared_indices(items.len(), &|i, j| compare(&items[i], &items[j])));
        }
    }
}

impl<T> Sort<T> for [T] {}

fn sort<T>(items: &mut [T], compare: &dyn Fn(&T, &T) -> Ordering) {
    if items.len() > SHORT {
        return permute(items, &mut indices(items.len(), &|i, j| compare(&items[i], &items[j])));
    }
    for mut at in 1..items.len() {
        while at > 0 && compare(&items[at], &items[at - 1]).is_lt() {
            items.swap(at, at - 1);
            at -= 1;
        }
    }
}

/// Moves the item at `sources[i]` to the place i, for each i.
fn permute<T>(items: &mut [T], sources: &mut [usize]) {
    for start in 0..items.len() {
        let mut at = start;
        while sources[at] != start {
            items.swap(at, sources[at]);
            at = std::mem::replace(&mut sources[at], at);
        }
        sources[at] = at;
    }
}

fn indices(len: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut indices: Vec<_> = (0..len).collect();
    indices.sort_by(|&i, &j| compare(i, j));
    indices
}

fn shared_indices(len: usize, compare: &(dyn Fn(usize, usize) -> Ordering + Sync)) -> Vec<usize> {
    let mut indices: Vec<_> = (0..len).collect();
    in_halves(&mut indices, &|&i, &j| compare(i, j).then(i.cmp(&j)), None);
    indices
}

/// Sorts indices by their keys, and then by themselves. The threads share a long list.
pub fn sort_keyed(pairs: &mut [(f64, usize)]) {
    in_halves(pairs, &|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)), None);
}

/// No two items may be equal, so that the order does not depend on the `threads`. Without a number, those are the current ones.
fn in_halves<T: Send>(
    items: &mut [T],
    compare: &(impl Fn(&T, &T) -> Ordering + Sync),
    threads: Option<usize>,
) {
    let threads = if items.len() < share::RUN { 1 } else { threads.unwrap_or_else(share::threads) };
    if threads == 1 {
        return items.sort_unstable_by(compare);
    }
    let (low, _, high) = items.select_nth_unstable_by(items.len() / 2, compare);
    let half = Some(threads.div_ceil(2));
    share::join(&mut || in_halves(low, compare, half), &mut || in_halves(high, compare, half));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_sort_gives_the_order_of_the_standard_stable_one() {
        for len in [0, 1, 2, SHORT, SHORT + 1, 100, 3 * share::RUN] {
            let pairs: Vec<_> = (0..len).map(|i| ((i * i * 31 % 17) as f64, i)).collect();
            let [mut expected, mut own, mut shared, mut keyed] = [(); 4].map(|()| pairs.clone());
            expected.sort_by(|a, b| a.0.total_cmp(&b.0));
            own.order_by(|a, b| a.0.total_cmp(&b.0));
            shared.order_shared_by(|a, b| a.0.total_cmp(&b.0));
            sort_keyed(&mut keyed);
            assert!([own, shared, keyed].iter().all(|sorted| *sorted == expected), "{len}");
        }
    }
}
