//! Putting disks in the exact order of their centres.

use rayon::prelude::*;

use crate::disk::{Disk, Form};

/// Shorter lists are not worth waking threads for.
pub(crate) const PARALLEL: usize = 4096;

/// Compact disks are sorted by an integer key, and the slower precise ones are merged into them.
pub(crate) fn sorted(mut disks: Vec<Disk>) -> Vec<Disk> {
    let is_precise = |disk: &Disk| matches!(disk.0, Form::Precise(_));
    let mut precise = Vec::new();
    if disks.len() < PARALLEL || disks.par_chunks(PARALLEL).any(|run| run.iter().any(is_precise)) {
        precise.extend(disks.extract_if(.., |disk| is_precise(disk)));
    }
    if precise.len() < PARALLEL {
        precise.sort_unstable_by(Disk::order);
    } else {
        precise.par_sort_unstable_by(Disk::order);
    }
    sort_compact(&mut disks, None);
    merged(disks, precise)
}

/// `threads` is how many may share the work, if that is known yet.
fn sort_compact(disks: &mut [Disk], threads: Option<usize>) {
    let key = |disk: &Disk| {
        let bits = if let Form::Compact { centre, .. } = disk.0 {
            (centre.re + 0.0).to_bits() as i64
        } else {
            0
        };
        bits ^ ((bits >> 63) & i64::MAX)
    };
    if disks.len() < PARALLEL || threads == Some(1) {
        disks.sort_unstable_by_key(key);
        let columns = disks.chunk_by_mut(|a, b| key(a) == key(b));
        return columns
            .filter(|column| column.len() > 1)
            .for_each(|column| column.sort_unstable_by(Disk::order));
    }
    // The median of a sample parts them in one pass, and keeps equal real parts on one side.
    let mut sample: Vec<_> = disks.iter().step_by(disks.len() / 2048).map(key).collect();
    sample.sort_unstable();
    let median = sample[sample.len() / 2];
    let mut low = 0;
    for index in 0..disks.len() {
        let is_low = key(&disks[index]) < median;
        disks.swap(low, index);
        low += usize::from(is_low);
    }
    let half = threads.unwrap_or_else(rayon::current_num_threads).div_ceil(2);
    let (low, high) = disks.split_at_mut(low);
    rayon::join(|| sort_compact(low, Some(half)), || sort_compact(high, Some(half)));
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
