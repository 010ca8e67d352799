//! Putting disks in the exact order of their centres.

use numeric_runtime::{Sort, share};

use crate::disk::{Disk, Form};

/// Shorter lists are not worth waking threads for.
pub(crate) const PARALLEL: usize = 4096;
/// So many disks and a copy of them fit in a core's own cache.
const CACHED: usize = 12_000;
/// Fewer than this are sorted by comparisons.
const FEW: usize = 600;
/// The bits of a digit of the radix sort.
const DIGIT: u32 = 10;

/// Compact disks are sorted by an integer key, and the slower precise ones are merged into them.
pub(crate) fn sorted(mut disks: Vec<Disk>) -> Vec<Disk> {
    let is_precise = |disk: &Disk| matches!(disk.0, Form::Precise(_));
    let mut precise = Vec::new();
    if share::position(&disks, is_precise).is_some() {
        precise.extend(disks.extract_if(.., |disk| is_precise(disk)));
    }
    precise.order_shared_by(Disk::order);
    let threads = if disks.len() > CACHED { share::threads() } else { 1 };
    sort_compact(&mut disks, threads);
    merged(disks, precise)
}

#[inline(always)]
fn real_part(disk: &Disk) -> f64 {
    if let Form::Compact { centre, .. } = disk.0 { centre.re } else { 0.0 }
}

/// Halves a list until its parts fit in the cache. So many `threads` have no other part to work on.
fn sort_compact(disks: &mut [Disk], threads: usize) {
    if disks.len() < FEW {
        return by_comparisons(disks);
    }
    if disks.len() <= CACHED {
        return by_digits(disks);
    }
    // The median of a sample keeps equal real parts on one side.
    let mut sample: Vec<_> = disks.iter().step_by(disks.len() / 255).map(real_part).collect();
    let middle = sample.len() / 2;
    let median = *sample.select_nth_unstable_by(middle, f64::total_cmp).1;
    let low = match partition(disks, median, threads) {
        0 => partition(disks, median.next_up(), threads),
        low => low,
    };
    if low == disks.len() {
        return by_comparisons(disks);
    }
    let (low, high) = disks.split_at_mut(low);
    let half = threads.div_ceil(2);
    share::join(&mut || sort_compact(low, half), &mut || sort_compact(high, half));
}

/// Moves the disks that lie to the left of `border` to the front, and returns their number.
fn partition(disks: &mut [Disk], border: f64, threads: usize) -> usize {
    if threads == 1 || disks.len() < 2 * share::LONG_RUN {
        let mut low = 0;
        for index in 0..disks.len() {
            let is_low = real_part(&disks[index]) < border;
            disks.swap(low, index);
            low += usize::from(is_low);
        }
        return low;
    }
    let (left, right) = disks.split_at_mut(disks.len() / 2);
    let [mut a, mut b] = [0; 2];
    let half = threads.div_ceil(2);
    share::join(&mut || a = partition(left, border, half), &mut || {
        b = partition(right, border, half)
    });
    let moved = b.min(left.len() - a);
    let highs = left[a..a + moved].chunks_mut(share::LONG_RUN);
    let lows = right[b - moved..b].chunks_mut(share::LONG_RUN);
    share::map(highs.zip(lows), |(highs, lows)| highs.swap_with_slice(lows));
    a + b
}

/// A radix sort on two digits of the real parts, and comparisons where those agree. Each rounding keeps the order.
fn by_digits(disks: &mut [Disk]) {
    let parts: Vec<_> = disks.iter().map(real_part).collect();
    let least = parts.iter().copied().fold(f64::INFINITY, f64::min);
    let most = parts.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    let last = (1 << (2 * DIGIT)) - 1;
    let rate = f64::from(last) / (most - least).max(1e-300);
    let key = |x: f64| (((x - least) * rate) as u32).min(last);
    let mut entries: Vec<[u32; 2]> = parts.iter().zip(0..).map(|(&x, i)| [key(x), i]).collect();
    let mut moved = entries.clone();
    for shift in [0, DIGIT] {
        let digit = |entry: &[u32; 2]| (entry[0] >> shift) as usize % (1 << DIGIT);
        let mut places = [0u32; 1 << DIGIT];
        entries.iter().for_each(|entry| places[digit(entry)] += 1);
        places.iter_mut().fold(0, |before, place| before + std::mem::replace(place, before));
        for entry in &entries {
            moved[places[digit(entry)] as usize] = *entry;
            places[digit(entry)] += 1;
        }
        std::mem::swap(&mut entries, &mut moved);
    }
    let take = |entry: &[u32; 2]| std::mem::replace(&mut disks[entry[1] as usize], Disk::BLANK);
    let mut sorted: Vec<_> = entries.iter().map(take).collect();
    disks.swap_with_slice(&mut sorted);
    let mut start = 0;
    for alike in entries.chunk_by(|a, b| a[0] == b[0]) {
        if alike.len() > 1 {
            by_comparisons(&mut disks[start..start + alike.len()]);
        }
        start += alike.len();
    }
}

fn by_comparisons(disks: &mut [Disk]) {
    let key = |disk: &Disk| {
        let bits = (real_part(disk) + 0.0).to_bits() as i64;
        bits ^ ((bits >> 63) & i64::MAX)
    };
    disks.sort_unstable_by_key(key);
    let columns = disks.chunk_by_mut(|a, b| key(a) == key(b));
    columns
        .filter(|column| column.len() > 1)
        .for_each(|column| column.sort_unstable_by(Disk::order));
}

/// Two ordered lists as one, with a number of comparisons that depends little on the longer.
pub(crate) fn merged(a: Vec<Disk>, b: Vec<Disk>) -> Vec<Disk> {
    let (long, short) = if a.len() < b.len() { (b, a) } else { (a, b) };
    if short.is_empty() {
        return long;
    }
    let mut all = Vec::with_capacity(long.len() + short.len());
    let mut long = long.into_iter();
    for disk in short {
        let rest = long.as_slice();
        let before = |other: &Disk| other.order(&disk).is_lt();
        let mut end = 1;
        while rest.get(end).is_some_and(before) {
            end *= 2;
        }
        let count = rest[..rest.len().min(end)].partition_point(before);
        all.extend(long.by_ref().take(count));
        all.push(disk);
    }
    all.extend(long);
    all
}
