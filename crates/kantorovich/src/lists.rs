//! Shortening and lengthening long ordered lists of disks in place, on all threads.

use std::ops::Range;

use numeric_runtime::share;

use crate::Disk;

/// Takes out the disks that are marked.
pub(crate) fn remove(disks: &mut Vec<Disk>, is_marked: &[bool]) {
    let mut marks = is_marked.iter();
    disks.retain(|_| marks.next() == Some(&false));
}

/// Ordered disks on or above the axis, and the mirror images of those above, in order.
pub(crate) fn with_mirror_images(mut all: Vec<Disk>) -> Vec<Disk> {
    let mirrored = |run: &[Disk]| run.len() + run.iter().filter(|disk| !disk.is_on_axis()).count();
    let count = all.len();
    if count <= share::LONG_RUN {
        all.resize(mirrored(&all), Disk::BLANK);
        spread(&mut all, count);
        return all;
    }
    let mut runs = whole_columns(&all);
    let mut lengths = share::map(&runs, |run| mirrored(&all[run.clone()]));
    let mut end = lengths.iter().sum();
    share::lengthen(&mut all, end, Disk::BLANK);
    // The last runs go side by side, as many as have their new places beyond all the old ones.
    while let Some(last) = runs.last() {
        let (mut old, mut free) = all[..end].split_at_mut(last.end);
        let mut tasks = Vec::new();
        while let Some(length) = lengths.pop_if(|length| *length <= free.len()) {
            let run = runs.pop().and_then(|run| old.split_off_mut(run.start..));
            tasks.extend(run.zip(free.split_off_mut(free.len() - length..)));
            end -= length;
        }
        let is_stuck = tasks.is_empty();
        share::map(tasks, |(run, place)| {
            place[..run.len()].swap_with_slice(run);
            spread(place, run.len());
        });
        if is_stuck && let Some((run, length)) = runs.pop().zip(lengths.pop()) {
            end -= length;
            all[run.start..end + run.len()].rotate_left(run.len());
            spread(&mut all[end..end + length], run.len());
        }
    }
    all
}

/// Runs of an ordered list that part no two disks with equal real parts.
fn whole_columns(disks: &[Disk]) -> Vec<Range<usize>> {
    let mut runs = Vec::new();
    let mut start = 0;
    while start < disks.len() {
        let mut end = disks.len().min(start + share::RUN);
        while end < disks.len() && disks[end].is_in_line_with(&disks[end - 1]) {
            end += 1;
        }
        runs.push(start..end);
        start = end;
    }
    runs
}

/// Spreads the first `end` disks over the whole list, which has just the room for their mirror images. Within a column of equal real
/// parts, those come first, in reverse.
fn spread(all: &mut [Disk], mut end: usize) {
    let mut free = all.len();
    while free > end {
        let beside =
            all[..end - 1].iter().rev().take_while(|disk| disk.is_in_line_with(&all[end - 1]));
        let column = free - beside.count() - 1..free;
        for _ in column.clone() {
            end -= 1;
            free -= 1;
            all.swap(end, free);
        }
        for index in column {
            if !all[index].is_on_axis() {
                free -= 1;
                all[free] = all[index].conj();
            }
        }
    }
}
