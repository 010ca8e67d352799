//! Putting disks in the exact order of their centres.

use rayon::prelude::*;

use crate::disk::{Disk, Form};

/// Shorter lists are not worth waking threads for.
pub(crate) const PARALLEL: usize = 4096;

/// Compact disks are sorted by an integer key, and the slower precise ones are merged into them.
pub(crate) fn sorted(mut disks: Vec<Disk>) -> Vec<Disk> {
    let mut precise: Vec<_> =
        disks.extract_if(.., |disk| matches!(disk.0, Form::Precise(_))).collect();
    if precise.len() < PARALLEL {
        precise.sort_unstable_by(Disk::order);
    } else {
        precise.par_sort_unstable_by(Disk::order);
    }
    sort_by_real_part(&mut disks, None);
    for column in disks.chunk_by_mut(Disk::is_in_line_with).filter(|column| column.len() > 1) {
        column.sort_unstable_by(Disk::order);
    }
    merged(disks, precise)
}

/// `threads` is how many may share the work, if that is known yet.
fn sort_by_real_part(disks: &mut [Disk], threads: Option<usize>) {
    let key = |disk: &Disk| {
        let bits =
            if let Form::Compact { centre, .. } = disk.0 { centre.re.to_bits() as i64 } else { 0 };
        bits ^ ((bits >> 63) & i64::MAX)
    };
    if disks.len() < PARALLEL || threads == Some(1) {
        return disks.sort_unstable_by_key(key);
    }
    let half = threads.unwrap_or_else(rayon::current_num_threads).div_ceil(2);
    let (low, _, high) = disks.select_nth_unstable_by_key(disks.len() / 2, key);
    rayon::join(|| sort_by_real_part(low, Some(half)), || sort_by_real_part(high, Some(half)));
}

/// Two ordered lists as one, with a number of comparisons that depends little on the longer.
pub(crate) fn merged(a: Vec<Disk>, b: Vec<Disk>) -> Vec<Disk> {
    let (long, short) = if a.len() < b.len() { (b, a) } else { (a, b) };
    if short.is_empty() {
        return long;
    }
    let (mut all, mut long) = (Vec::with_capacity(long.len() + short.len()), long.into_iter());
    for disk in short {
        let (rest, before) = (long.as_slice(), |other: &Disk| other.order(&disk).is_lt());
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
