//! Matching approximations with roots that are already proved.

use bigfloat_series::{Ball, Bound, Coefficients, Scalar, Wide};
use kantorovich::Disk;
use rayon::prelude::*;

use super::{Status, Verdict};

/// Gives each root the closest of the approximations that are nearest to it.
pub(super) fn pair_up<T: Scalar>(
    roots: &[Disk],
    approximations: &[T],
    rounded: &[Wide],
    tolerance: f64,
) -> (Vec<Verdict>, Vec<(Disk, usize)>) {
    let centres: Vec<Wide> = roots.par_iter().map(Disk::to_wide).collect();
    let nearest = |(approximation, &z): (&T, &Wide)| {
        let gap = |i: usize| centres[i] - z;
        // Hardware precision is enough unless the disk is finer than that.
        let distance = |i: usize| {
            let blur =
                Bound::norm(z) * (2.0 * T::ROUNDING) + Bound::norm(centres[i]) * f64::EPSILON;
            if blur < roots[i].radius().shifted(3) || blur.shifted(8) < Bound::norm(gap(i)) {
                return Bound::norm(gap(i)) + blur + roots[i].radius();
            }
            let bits = roots[i].centre().precision() + 64;
            let exact = approximation.to_exact().map_or(Ball::UNKNOWN, |z| [z].ball(0, bits));
            exact.sub(&roots[i].to_ball(), bits).norm()
        };
        // The roots are ordered by real part, so the search can stop at the first that is too far to a side.
        let start = centres.partition_point(|&centre| (centre - z).mantissa().re < 0.0);
        let mut best: Option<(Bound, usize)> = None;
        let limit = Bound::norm(z) * (2.0 * tolerance);
        let mut next = [Some(start).filter(|&i| i < roots.len()), start.checked_sub(1)];
        for step in 0.. {
            let Some(i) = next[step % 2] else {
                if next == [None; 2] {
                    break;
                }
                continue;
            };
            let aside = Bound::new(gap(i).mantissa().re, gap(i).exponent());
            let done = best.is_some_and(|(least, _)| {
                aside > least + Bound::norm(z) * 1e-14 || (aside > limit && step > 1000)
            });
            next[step % 2] = if step % 2 == 0 { Some(i + 1) } else { i.checked_sub(1) }
                .filter(|&i| !done && i < roots.len());
            best = Some((distance(i), i))
                .filter(|found| best.is_none_or(|best| found.0 < best.0))
                .or(best);
        }
        best
    };
    let nearest: Vec<_> = approximations.par_iter().zip(rounded).map(nearest).collect();

    let far = |found: &Option<(Bound, usize)>| Verdict {
        status: Status::Far,
        distance: found.map_or(Bound::INFINITE, |found| found.0),
    };
    let mut verdicts: Vec<_> = nearest.iter().map(far).collect();
    let within = |&(_, distance, root): &(usize, Bound, usize)| {
        (if centres[root].is_zero() {
            distance
        } else {
            distance * Bound::inverse_norm(centres[root])
        }) <= tolerance.into()
    };
    let mut claims: Vec<_> = nearest
        .iter()
        .enumerate()
        .filter_map(|(index, found)| found.map(|(distance, root)| (index, distance, root)))
        .filter(within)
        .collect();
    claims.par_sort_by(|a, b| a.2.cmp(&b.2).then_with(|| a.1.log2().total_cmp(&b.1.log2())));
    let mut lacking: Vec<usize> = roots.iter().map(Disk::multiplicity).collect();
    for rivals in claims.chunk_by(|a, b| a.2 == b.2) {
        for &(index, _, root) in rivals {
            verdicts[index].status =
                if lacking[root] > 0 { Status::Matched } else { Status::Doubled(rivals[0].0) };
            lacking[root] = lacking[root].saturating_sub(1);
        }
    }
    (
        verdicts,
        roots
            .iter()
            .zip(lacking)
            .filter(|(_, count)| *count > 0)
            .map(|(disk, count)| (disk.clone(), count))
            .collect(),
    )
}
