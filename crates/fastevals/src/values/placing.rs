//! Finding the ring, the comb and the cell of each of many points.

use bigfloat_series::Wide;
use cover::fitted::across;
use cover::{CELL_RADIUS, Domain, Polygon, Ring};
use numeric_runtime::share;

use crate::Depth;
use crate::models::comb::Interleaving;

/// Points are evaluated only this near the centre of their cell, which rounding cannot pass.
pub(crate) const FARTHEST: f64 = CELL_RADIUS + 0.01;

/// Rings through points that are sorted by log2 |z|, each with its share of them.
///
/// The first is centred on the median, where the points are densest, and so on for each side.
pub(crate) fn rings_through<'a>(
    polygon: &Polygon,
    sorted: &'a [(f64, usize)],
) -> Vec<(Ring, &'a [(f64, usize)])> {
    let middle = sorted.len() / 2;
    let Some(&(median, _)) = sorted.get(middle) else { return Vec::new() };
    let ring_from = |t: f64| across(polygon, t..t, &Depth::Hardware, Domain::Plane).remove(0);
    let mut ring = ring_from(median);
    let width = ring.radii().end - median;
    if middle > 0 {
        let centred = ring_from((median - width / 2.0).max(sorted[0].0));
        ring = if centred.radii().end >= median { centred } else { ring };
    }
    let radii = ring.radii();
    let first = sorted.partition_point(|point| point.0 < radii.start - width * 1e-3).min(middle);
    let end = sorted.partition_point(|point| point.0 <= radii.end).max(middle + 1);
    let mut rings = Vec::new();
    let mut outer = Vec::new();
    share::join(&mut || rings = rings_through(polygon, &sorted[..first]), &mut || {
        outer = rings_through(polygon, &sorted[end..])
    });
    rings.push((ring, &sorted[first..end]));
    rings.extend(outer);
    rings
}

/// log2 of the modulus and the index of each point that is finite and not zero, from the smallest on.
pub(crate) fn by_modulus(
    count: usize,
    point: &(dyn Fn(usize) -> Wide + Sync),
) -> Vec<(f64, usize)> {
    let entry = |index| Some((point(index).log2_norm(), index)).filter(|(t, _)| t.is_finite());
    let mut sorted = share::gather(count, share::RUN, entry);
    numeric_runtime::sort_keyed(&mut sorted);
    sorted
}

/// A point in a comb.
#[derive(Clone, Copy)]
pub(crate) struct Member {
    pub index: usize,
    pub output: usize,
    /// Whether it is the point's mirror image that lies in that output's cell.
    pub mirrored: bool,
}

/// Sorts points, given by index and angle, into the combs that hold any.
pub(crate) fn place(
    interleaving: Interleaving,
    points: impl Iterator<Item = (usize, f64)>,
) -> Vec<(usize, Vec<Member>)> {
    let mut combs = vec![Vec::new(); interleaving.count()];
    for (index, angle) in points {
        let (comb, output, mirrored) = interleaving.locate(angle);
        combs[comb].push(Member { index, output, mirrored });
    }
    share::map(&mut combs, |members| members.sort_unstable_by_key(|member| member.output));
    combs.into_iter().enumerate().filter(|(_, members)| !members.is_empty()).collect()
}
