//! A census for each of eight small polynomials, with one in each lane.

use std::hint::select_unpredictable;

use bigfloat_series::Complex64;
use bigfloat_series::lanes::{Eight, dispatch};
use fearless_simd::prelude::*;
use fearless_simd::{f64x8, i64x8, mask64x8};

use crate::sharp::{Proofs, separate};
use crate::{Census, Disk};

/// Proves all the roots of eight polynomials of one degree. It owns its scratch space.
#[derive(Clone, Debug, Default)]
pub struct Prover {
    /// The points that are worth a proof, and how many each lane has. The rest of a lane is padding.
    chosen: Vec<Eight>,
    counts: [usize; 8],
    proofs: Vec<Proofs>,
    /// For each root, where its disks go.
    places: Vec<Places>,
    /// For each position in one lane's list: twice the index of a root, plus 1 for its mirror image.
    order: Vec<usize>,
    points: Vec<Eight>,
}

/// For each lane: how many disks a proof gives, and how many lie to their left.
///
/// In a real polynomial, a disk above the axis gives its mirror image too, and one below gives none.
#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
struct Places {
    copies: [i64; 8],
    before: [i64; 8],
}

impl Prover {
    /// A point of a real polynomial that is below the axis by this slope is left to its mirror image.
    #[doc(hidden)]
    pub const BELOW: f64 = -1e-4;

    /// What can be proved from these approximations, of which there is one for each root.
    ///
    /// The coefficients are as for [`prove_compensated`](crate::prove_compensated), and the last is not zero. The
    /// caller vouches for which polynomials are `real`; their censuses may spell out the mirror images. A lane
    /// never affects another.
    pub fn censuses(
        &mut self,
        high: &[Eight],
        low: &[Eight],
        real: [bool; 8],
        points: &[Eight],
    ) -> [Census; 8] {
        let mut censuses = self.attempt(high, low, real, points);
        let lacking = censuses.each_ref().map(|census| !census.is_complete());
        if lacking.contains(&true) {
            let mut better = std::mem::take(&mut self.points);
            points.clone_into(&mut better);
            separate(high, low, &mut better, lacking);
            for (census, second) in censuses.iter_mut().zip(self.attempt(high, low, real, &better))
            {
                if !census.is_complete() {
                    *census = second;
                }
            }
            self.points = better;
        }
        censuses
    }

    fn attempt(
        &mut self,
        high: &[Eight],
        low: &[Eight],
        real: [bool; 8],
        points: &[Eight],
    ) -> [Census; 8] {
        self.choose(real, points);
        Proofs::of_each(high, low, &self.chosen, &mut self.proofs);
        let (is_plain, degree) =
            (dispatch!(simd => self.rank(simd, real)), high.len().saturating_sub(1));
        self.order.resize(2 * points.len() + 1, 0);
        std::array::from_fn(|lane| {
            if is_plain >> lane & 1 == 1 {
                return Census::of_ordered(degree, self.ordered(lane, real[lane]));
            }
            let mut census = Census::new(degree, real[lane]);
            census.extend(
                self.proofs[..self.counts[lane]]
                    .iter()
                    .filter_map(|proofs| proofs.disk(lane))
                    .collect(),
            );
            census
        })
    }

    fn choose(&mut self, real: [bool; 8], points: &[Eight]) {
        points.clone_into(&mut self.chosen);
        self.counts = [points.len(); 8];
        for lane in (0..8).filter(|&lane| real[lane]) {
            let mut count = 0;
            for point in points {
                let z = Complex64::new(point.re[lane], point.im[lane]);
                self.chosen[count].set(lane, z);
                count += usize::from(z.im >= Self::BELOW * z.re.abs());
            }
            self.counts[lane] = count;
        }
        self.chosen.truncate(self.counts.into_iter().fold(0, usize::max));
    }

    /// The disks of a lane in which the order is plain.
    #[inline(always)]
    fn ordered(&mut self, lane: usize, real: bool) -> Vec<Disk> {
        let (mut count, spare) = (0, self.order.len() - 1);
        for (i, places) in self.places.iter().enumerate() {
            // The spare position takes what is not kept, which saves a branch that cannot be predicted.
            let (copies, before) = (places.copies[lane] as usize, places.before[lane] as usize);
            self.order[select_unpredictable(copies == 2, before, spare)] = 2 * i + 1;
            self.order
                [select_unpredictable(copies == 0, spare, (before + copies).wrapping_sub(1))] =
                2 * i;
            count += copies;
        }
        let disk = |&entry: &usize| {
            self.proofs[entry / 2].unchecked_disk(lane, real).conj_if(entry % 2 == 1)
        };
        self.order[..count].iter().map(disk).collect()
    }

    /// Orders the disks by real part. Returns the lanes in which all were proved, none needs to be moved onto the
    /// axis, and even the shadows of the doubled disks on the axis are apart, but for mirror images.
    #[inline(always)]
    fn rank<S: Simd>(&mut self, simd: S, real: [bool; 8]) -> u64 {
        let (load, count) = (|x| f64x8::load_array(simd, x), |n| i64x8::load_array(simd, n));
        let (zero, is_real) = (count([0; 8]), count(real.map(i64::from)).simd_gt(0));
        let mut is_plain: mask64x8<S> = zero.simd_eq(0);
        self.places.clear();
        for (i, own) in self.proofs.iter().enumerate() {
            let (re, height, radius) =
                (load(own.centres.re), load(own.centres.im), load(own.radii));
            let is_paired = is_real & !height.simd_eq(0.0);
            let touches = std::array::from_fn(|l| Disk::touches_axis(height[l], radius[l]).into());
            let is_padding = count(self.counts.map(|n| n as i64)).simd_le(i as i64);
            is_plain &= is_padding
                | radius.simd_lt(f64::INFINITY) & !(is_paired & count(touches).simd_gt(0));
            let copies = is_paired.select(height.simd_gt(0.0).select(zero + 2, zero), zero + 1);
            let (copies, mut before) = (is_padding.select(zero, copies), zero);
            for (other, theirs) in self.proofs[..i].iter().zip(&mut self.places) {
                let gap = re - load(other.centres.re);
                let both = copies.simd_gt(0) & count(theirs.copies).simd_gt(0);
                is_plain &= !both | gap.abs().simd_gt((radius + load(other.radii)) * 2.01);
                before += gap.simd_gt(0.0).select(count(theirs.copies), zero);
                theirs.before =
                    (count(theirs.before) + gap.simd_lt(0.0).select(copies, zero)).to_array();
            }
            self.places.push(Places { copies: copies.to_array(), before: before.to_array() });
        }
        is_plain.to_bitmask()
    }
}

#[cfg(test)]
mod tests {
    use bigfloat_series::lanes::Fallback;

    use super::*;

    #[test]
    fn a_disk_that_touches_the_axis_is_not_taken_for_a_pair() {
        let real = |x: f64| Eight { re: [x; 8], im: [0.0; 8] };
        let mut prover = Prover::default();
        prover.attempt(&[-2.0, 0.0, 1.0].map(real), &[], [true; 8], &[-1.4, 1.4].map(real));
        let proofs = &mut prover.proofs[0];
        proofs.centres.im[..2].copy_from_slice(&[proofs.radii[0], -proofs.radii[1]]);
        assert_eq!(prover.rank(Fallback::new(), [true; 8]), 0b1111_1100);
    }
}
