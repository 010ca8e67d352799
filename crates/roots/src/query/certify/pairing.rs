//! Matching approximations with roots that are already proved.

use bigfloat_series::{Ball, Bound, Coefficients, IBig, Scalar, UBig, Wide};
use kantorovich::Disk;
use numeric_runtime::{Sort, share};

use super::{Status, Verdict};

pub(super) struct Pairing {
    pub verdicts: Vec<Verdict>,
    pub missing: Vec<(Disk, usize)>,
    /// If a disk is too wide to show which of its rivals is the closer: the digits that are worth trying.
    pub digits: Option<usize>,
}

/// Gives each root the closest of the approximations that are nearest to it.
pub(super) fn pair_up<T: Scalar>(
    roots: &[Disk],
    approximations: &[T],
    rounded: &[Wide],
    tolerance: f64,
) -> Pairing {
    let centres: Vec<Wide> = roots.iter().map(Disk::to_wide).collect();
    let nearest = |(approximation, &z): (&T, &Wide)| {
        let gap = |i: usize| centres[i] - z;
        // Hardware precision is enough unless the disk is finer than that, or another root may be as near.
        let distance = |i: usize| {
            let blur =
                Bound::norm(z) * (2.0 * T::ROUNDING) + Bound::norm(centres[i]) * f64::EPSILON;
            let is_coarse = blur < roots[i].radius().shifted(3)
                && blur.shifted(8) < Bound::power_of_two(roots[i].clearance());
            if is_coarse || blur.shifted(8) < Bound::norm(gap(i)) {
                return Bound::norm(gap(i)) + blur + roots[i].radius();
            }
            let bits = bits_for(&roots[i]);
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
    let nearest =
        share::gather(rounded.len(), 256, |i| [nearest((&approximations[i], &rounded[i]))]);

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
    claims.order_by(|a, b| a.2.cmp(&b.2).then_with(|| a.1.log2().total_cmp(&b.1.log2())));
    let mut lacking: Vec<usize> = roots.iter().map(Disk::multiplicity).collect();
    let mut digits = None;
    for rivals in claims.chunk_by_mut(|a, b| a.2 == b.2) {
        let disk = &roots[rivals[0].2];
        if rivals.len() > disk.multiplicity() {
            digits = digits.max(rank(rivals, disk, approximations));
        }
        let rivals = &*rivals;
        for &(index, _, root) in rivals {
            verdicts[index].status =
                if lacking[root] > 0 { Status::Matched } else { Status::Doubled(rivals[0].0) };
            lacking[root] = lacking[root].saturating_sub(1);
        }
    }
    let lacks = roots.iter().zip(lacking).filter(|(_, count)| *count > 0);
    Pairing {
        verdicts,
        missing: lacks.map(|(disk, count)| (disk.clone(), count)).collect(),
        digits,
    }
}

/// A precision whose rounding is far below the radius. The centre itself may be much shorter.
fn bits_for(disk: &Disk) -> usize {
    (disk.to_wide().log2_norm() - disk.radius().log2()).clamp(0.0, 1e8) as usize + 128
}

/// Orders the rivals for a root by their distance from its disk's centre. If the disk's radius could change
/// who gets the root, returns digits at which only a tie would be left.
fn rank<T: Scalar>(
    rivals: &mut [(usize, Bound, usize)],
    disk: &Disk,
    approximations: &[T],
) -> Option<usize> {
    let centre = Ball::from(disk.centre());
    let bits = bits_for(disk);
    let offset = |index: usize| approximations[index..=index].ball(0, bits).sub(&centre, bits);
    let square = |index: usize| {
        let offset = offset(index).into_centre();
        &offset * &offset.conj()
    };
    rivals.order_by(|a, b| {
        square(a.0).difference(&square(b.0)).mantissa().re.total_cmp(&0.0).then(a.0.cmp(&b.0))
    });
    // Moving the root by r changes the difference of two squared distances by at most 2r·|a − b|.
    let exact =
        |index: usize| approximations[index].to_exact().map(|z| [z.re.to_parts(), z.im.to_parts()]);
    let length = |parts: [(IBig, UBig, i64); 2]| {
        parts.map(|(top, bottom, _)| top.to_string().len() + bottom.to_string().len())
    };
    let digits = |[a, b]: [usize; 2]| {
        let doubt = offset(a).sub(&offset(b), bits).norm() * disk.radius().shifted(1);
        let is_clear = exact(a) == exact(b)
            || doubt * Bound::inverse_norm(square(a).difference(&square(b))) < Bound::ONE;
        (!is_clear).then(|| {
            20 + 2 * [a, b].into_iter().filter_map(exact).flat_map(length).max().unwrap_or(0)
        })
    };
    // The last to get the root must be nearer than each that does not, and the first of those farther than each that does.
    let (ahead, behind) = rivals.split_at(disk.multiplicity());
    let with_last = behind.iter().map(|other| [ahead[ahead.len() - 1].0, other.0]);
    let with_first = ahead.iter().map(|other| [other.0, behind[0].0]);
    with_last.chain(with_first).filter_map(digits).max()
}
