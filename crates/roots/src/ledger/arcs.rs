//! Sets of angles, as closed ranges of shares of a turn.

use numeric_runtime::Sort;
use std::ops::Range;

pub(crate) type Arcs = Vec<Range<f64>>;

/// The arcs in order, with those joined that are at most `gap` apart.
pub(crate) fn joined(mut arcs: Arcs, gap: f64) -> Arcs {
    arcs.order_by(|a, b| a.start.total_cmp(&b.start));
    arcs.dedup_by(|next, last| {
        let meets = next.start <= last.end + gap;
        if meets {
            last.end = last.end.max(next.end);
        }
        meets
    });
    arcs
}

/// The same angles in order, from 0 to 1. If `real`, each is taken to its mirror image above the axis, up to 1/2.
/// The arcs must lie between −1 and 2.
pub(crate) fn normalised(arcs: &[Range<f64>], real: bool) -> Arcs {
    let end = if real { 0.5 } else { 1.0 };
    let mut parts = Vec::with_capacity(arcs.len());
    for arc in arcs {
        for image in
            [arc.clone(), 1.0 - arc.end..1.0 - arc.start].into_iter().take(1 + usize::from(real))
        {
            let turns = [-1.0, 0.0, 1.0]
                .map(|turn| (image.start + turn).max(0.0)..(image.end + turn).min(end));
            parts.extend(turns.into_iter().filter(|part| part.start <= part.end));
        }
    }
    joined(parts, 0.0)
}

/// The arcs and their mirror images, in order.
pub(crate) fn with_mirror_images(arcs: &[Range<f64>]) -> Arcs {
    joined(arcs.iter().flat_map(|arc| [arc.clone(), 1.0 - arc.end..1.0 - arc.start]).collect(), 0.0)
}

/// What is left of `arcs` outside `removed`, with its ends. Both are in order and disjoint.
pub(crate) fn without(arcs: &[Range<f64>], removed: &[Range<f64>]) -> Arcs {
    let mut left = Vec::new();
    for arc in arcs {
        let mut start = arc.start;
        let mut is_finished = false;
        let cuts = &removed[removed.partition_point(|cut| cut.end < arc.start)..];
        for cut in cuts.iter().take_while(|cut| cut.start <= arc.end) {
            left.extend((cut.start > start).then_some(start..cut.start));
            (start, is_finished) = (cut.end, cut.end >= arc.end);
        }
        left.extend((!is_finished).then_some(start..arc.end));
    }
    left
}
