//! A census for each of eight small polynomials, with one in each lane.

use bigfloat_series::lanes::{Eight, dispatch};
use fearless_simd::f64x8;
use fearless_simd::prelude::*;

use crate::sharp::{Proofs, separate};
use crate::{Census, Disk};

/// Proves all the roots of eight polynomials of one degree. It owns its scratch space.
#[derive(Clone, Debug, Default)]
pub struct Prover {
    proofs: Vec<Proofs>,
    /// For each root and lane, how many disks lie to its left; or −1 if it is not kept.
    ranks: Vec<[f64; 8]>,
    points: Vec<Eight>,
}

impl Prover {
    /// What can be proved from these approximations, of which there is one for each root.
    ///
    /// The coefficients are as for [`prove_sharply`](crate::prove_sharply), and the last is not zero. The
    /// caller vouches for which polynomials are `real`. A lane never affects another.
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
        Proofs::of_each(high, low, points, &mut self.proofs);
        let (is_plain, degree) =
            (dispatch!(simd => self.rank(simd, real)), high.len().saturating_sub(1));
        std::array::from_fn(|lane| {
            let mut census = Census::new(degree, real[lane]);
            if is_plain >> lane & 1 == 0 {
                census.extend(self.proofs.iter().filter_map(|proofs| proofs.disk(lane)).collect());
                return census;
            }
            // One more place takes the disks that are not kept, which spares a branch.
            let (mut disks, mut kept) = (Vec::new(), 0);
            disks.resize_with(points.len() + 1, Disk::placeholder);
            for (proofs, ranks) in self.proofs.iter().zip(&self.ranks) {
                disks[(ranks[lane] as isize as usize).min(points.len())] =
                    proofs.unchecked_disk(lane);
                kept += usize::from(ranks[lane] >= 0.0);
            }
            disks.truncate(kept);
            census.start_with(disks);
            census
        })
    }

    /// Orders the disks by real part, without those of a real polynomial that lie below the axis. Returns the
    /// lanes in which all were proved, and in which even the shadows of the doubled disks on the axis are apart.
    #[inline(always)]
    fn rank<S: Simd>(&mut self, simd: S, real: [bool; 8]) -> u64 {
        let load = |x: [f64; 8]| f64x8::load_array(simd, x);
        let (zero, one) = (load([0.0; 8]), load([1.0; 8]));
        let depth = load(real.map(|real| if real { -2.0 } else { f64::NEG_INFINITY }));
        let mut is_plain = zero.simd_eq(0.0);
        self.ranks.clear();
        for (i, own) in self.proofs.iter().enumerate() {
            let (re, radius) = (load(own.centres.re), load(own.radii));
            let is_kept = load(own.centres.im).simd_ge(radius * depth);
            let mut rank = zero;
            is_plain &= radius.simd_lt(f64::INFINITY);
            for (other, ranks) in self.proofs[..i].iter().zip(&mut self.ranks) {
                let (gap, theirs) = (re - load(other.centres.re), load(*ranks));
                let both = is_kept & theirs.simd_ge(0.0);
                is_plain &= !both | gap.abs().simd_gt((radius + load(other.radii)) * 2.01);
                rank += (both & gap.simd_gt(0.0)).select(one, zero);
                *ranks = (theirs + (both & gap.simd_lt(0.0)).select(one, zero)).to_array();
            }
            self.ranks.push(is_kept.select(rank, -one).to_array());
        }
        is_plain.to_bitmask()
    }
}
