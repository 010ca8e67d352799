//! A census for each of eight small polynomials, with one in each lane.

use std::hint::select_unpredictable;

use fearless_simd::prelude::*;
use fearless_simd::{f64x8, i64x8, mask64x8};
use numeric_runtime::lanes::{Eight, dispatch};

use crate::sharp::Proofs;
use crate::weierstrass::Weierstrass;
use crate::{Affine, Census, Disk, FineEnclosure, Octet};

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
    weierstrass: Weierstrass,
    /// Where the proofs are finer than compact disks: the goal, and for each root what is known of it.
    goal: f64,
    fine: Vec<[FineEnclosure; 8]>,
    /// Lists of disks that were handed back.
    spare: Vec<Vec<Disk>>,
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
    pub const BELOW: f64 = -1e-4;

    /// What can be proved from these approximations, of which there is one for each root.
    ///
    /// The disks are in the variable that `map` gives. It goes on until each has a relative radius of `goal`, if it can. No
    /// polynomial may have a last coefficient of zero. The censuses of real ones may spell out the mirror images. A lane never
    /// affects another.
    ///
    /// Kantorovich's test is tried first, as it needs only half the roots of a real polynomial. Close or ill-conditioned roots,
    /// more digits than floats hold, and coefficients with errors are left to Weierstrass' corrections.
    pub fn censuses(
        &mut self,
        octet: Octet,
        points: &[Eight],
        goal: f64,
        map: Option<Affine>,
    ) -> [Census; 8] {
        let degree = octet.high.len().saturating_sub(1);
        let real = octet.real;
        if goal < FineEnclosure::COMPACT_GOAL || !octet.errors.is_empty() || map.is_some() {
            self.prove_together(octet, points, 0xff, goal, map);
            return self.collect(degree, real, 0xff);
        }
        self.prove_each(octet, points);
        let mut censuses = self.collect(degree, real, 0xff);
        let mut lacking = 0;
        for (lane, census) in censuses.iter().enumerate() {
            lacking |= u64::from(!census.is_complete()) << lane;
        }
        for Proofs { centres, radii, .. } in &self.proofs {
            for (l, radius) in radii.iter().enumerate() {
                let is_wide = radius * radius > goal * goal * centres.get(l).norm_sqr();
                lacking |= u64::from(is_wide & radius.is_finite()) << l;
            }
        }
        if lacking != 0 {
            self.prove_together(octet, points, lacking, goal, None);
            for (census, second) in censuses.iter_mut().zip(self.collect(degree, real, lacking)) {
                if second.count() >= census.count().max(1) {
                    *census = second;
                }
            }
        }
        censuses
    }

    /// Takes back the list of a census, so that a later one needs no allocation.
    #[inline]
    pub fn recycle(&mut self, mut disks: Vec<Disk>) {
        disks.clear();
        self.spare.push(disks);
    }

    fn prove_each(&mut self, octet: Octet, points: &[Eight]) {
        self.fine.clear();
        self.choose(octet.real, points);
        self.proofs.clear();
        dispatch!(simd => for points in &self.chosen {
            self.proofs.push(Proofs::of(simd, octet.high, octet.low, points));
        });
    }

    fn prove_together(
        &mut self,
        octet: Octet,
        points: &[Eight],
        lanes: u64,
        goal: f64,
        map: Option<Affine>,
    ) {
        self.weierstrass.run(octet, points, lanes, goal);
        self.counts = [points.len(); 8];
        self.goal = goal;
        self.proofs.clear();
        self.fine.clear();
        dispatch!(_ => for node in 0..points.len() {
            let mut proofs = Proofs::FAILED;
            let mut roots = [FineEnclosure::FAILED; 8];
            for (lane, root) in roots.iter_mut().enumerate() {
                *root = self.weierstrass.enclosure(node, lane);
                if let Some(map) = map {
                    *root = root.mapped(map);
                }
                *root = root.tidied(octet.real[lane]);
                proofs.set(lane, root, goal);
            }
            self.proofs.push(proofs);
            self.fine.extend((goal < FineEnclosure::COMPACT_GOAL).then_some(roots));
        });
    }

    /// The censuses of the proofs, in the `lanes` of a bit mask. The others are empty.
    fn collect(&mut self, degree: usize, real: [bool; 8], lanes: u64) -> [Census; 8] {
        let is_plain = dispatch!(simd => self.rank(simd, real));
        self.order.resize(2 * self.proofs.len() + 1, 0);
        std::array::from_fn(|lane| {
            if (is_plain & lanes) >> lane & 1 == 1 {
                return Census::of_ordered(degree, self.ordered(lane, real[lane]));
            }
            let mut census = Census::new(degree, real[lane]);
            let disk = |i: usize| match self.fine.get(i) {
                Some(roots) => roots[lane].disk(self.goal, real[lane]),
                None => self.proofs[i].disk(lane),
            };
            if lanes >> lane & 1 == 1 {
                census.extend((0..self.counts[lane]).filter_map(disk).collect());
            }
            census
        })
    }

    fn choose(&mut self, real: [bool; 8], points: &[Eight]) {
        points.clone_into(&mut self.chosen);
        self.counts = [points.len(); 8];
        for lane in (0..8).filter(|&lane| real[lane]) {
            let mut count = 0;
            for point in points {
                let z = point.get(lane);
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
        let mut count = 0;
        let spare = self.order.len() - 1;
        for (i, places) in self.places.iter().enumerate() {
            // The spare position takes what is not kept, which saves a branch that cannot be predicted.
            let copies = places.copies[lane] as usize;
            let before = places.before[lane] as usize;
            self.order[select_unpredictable(copies == 2, before, spare)] = 2 * i + 1;
            self.order
                [select_unpredictable(copies == 0, spare, (before + copies).wrapping_sub(1))] =
                2 * i;
            count += copies;
        }
        let mut disks = self.spare.pop().unwrap_or_else(|| Vec::with_capacity(count));
        let entries = self.order[..count].iter().map(|entry| (entry / 2, entry % 2 == 1));
        if self.fine.is_empty() {
            let disk = |i: usize| self.proofs[i].unchecked_disk(lane, real);
            disks.extend(entries.map(|(i, mirrored)| disk(i).conj_if(mirrored)));
        } else {
            let disk = |(i, mirrored): (usize, bool)| {
                let root: FineEnclosure = self.fine[i][lane];
                FineEnclosure { im: if mirrored { -root.im } else { root.im }, ..root }
                    .disk(self.goal, real)
            };
            disks.extend(entries.filter_map(disk));
        }
        disks
    }

    /// Orders the disks by real part. Returns the lanes in which all were proved, none needs to be moved onto the
    /// axis, and even the shadows of the doubled disks on the axis are apart, but for mirror images.
    #[inline(always)]
    fn rank<S: Simd>(&mut self, simd: S, real: [bool; 8]) -> u64 {
        let load = |x| f64x8::load_array(simd, x);
        let count = |n| i64x8::load_array(simd, n);
        let zero = count([0; 8]);
        let is_real = count(real.map(i64::from)).simd_gt(0);
        let mut is_plain: mask64x8<S> = zero.simd_eq(0);
        self.places.clear();
        for (i, own) in self.proofs.iter().enumerate() {
            let re = load(own.centres.re);
            let height = load(own.centres.im);
            let radius = load(own.radii);
            let is_paired = is_real & !height.simd_eq(0.0);
            let touches = std::array::from_fn(|l| Disk::touches_axis(height[l], radius[l]).into());
            let is_padding = count(self.counts.map(|n| n as i64)).simd_le(i as i64);
            is_plain &= is_padding
                | radius.simd_lt(f64::INFINITY) & !(is_paired & count(touches).simd_gt(0));
            let copies = is_paired.select(height.simd_gt(0.0).select(zero + 2, zero), zero + 1);
            let copies = is_padding.select(zero, copies);
            let mut before = zero;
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
    use numeric_runtime::lanes::Fallback;

    use super::*;

    #[test]
    fn a_disk_that_touches_the_axis_is_not_taken_for_a_pair() {
        let real = |x: f64| Eight { re: [x; 8], im: [0.0; 8] };
        let mut prover = Prover::default();
        let high = &[-2.0, 0.0, 1.0].map(real);
        let octet = Octet { high, low: &[], errors: &[], rounding: [0.0; 8], real: [true; 8] };
        prover.censuses(octet, &[-1.4, 1.4].map(real), 1e-3, None);
        let proofs = &mut prover.proofs[0];
        proofs.centres.im[..2].copy_from_slice(&[proofs.radii[0], -proofs.radii[1]]);
        assert_eq!(prover.rank(Fallback::new(), [true; 8]), 0b1111_1100);
    }
}
