//! A list of long integers, kept limb by limb, so that sums of neighbours need no carries and fill whole vectors.

use std::ops::Range;

use bigfloat_series::Point;
use numeric_runtime::lanes::dispatch;

use crate::Stop;

/// The bits of a limb.
pub(super) const WIDTH: u32 = 40;
/// So many rows of de Casteljau's triangle are added up before they are divided.
const ROWS: usize = 10;

/// Number i is Σ planes[j][i]·2^(40j). Each limb is at most 2³⁹ in modulus, and there is at least one plane.
#[derive(Clone, Debug)]
pub(super) struct Planes(Vec<Vec<i64>>);

impl Planes {
    /// A batch of rows multiplies a limb by at most 2¹⁰. Its division takes that back, and adds less than 2⁴⁰. So
    /// in fewer than 2¹² batches, no limb passes 2⁶².
    pub const MOST_NUMBERS: usize = 1 << 15;
    /// A number with a limb above the first is larger than this, and has the sign of its last such limb: the limbs
    /// below plane j add up to less than 0.51·2^(40j).
    pub const LEAST_SIGNED: f64 = (1u64 << (WIDTH - 2)) as f64;

    /// The real parts of some points in units of 2^`unit`, rounded towards zero.
    pub fn new(points: &[Point], unit: i64) -> Self {
        let top = |point: &Point| point.parts().2 + point.precision() as i64;
        let top = points.iter().filter(|point| !point.is_zero()).map(top).fold(unit, i64::max);
        let limb = |point: &Point, start: i64| {
            let half = WIDTH / 2;
            let [low, high] = [0, half].map(|from| point.bits(start + i64::from(from), half)[0]);
            (i64::from(high) << half) + i64::from(low)
        };
        let plane = |start| points.iter().map(|point| limb(point, start)).collect();
        Self((unit..=top).step_by(WIDTH as usize).map(plane).collect()).carried()
    }

    pub fn len(&self) -> usize {
        self.0[0].len()
    }

    pub fn limbs(&self) -> usize {
        self.0.len()
    }

    /// Whether all the numbers are above [`LEAST_SIGNED`](Self::LEAST_SIGNED), or all below its negative.
    pub fn have_one_sign(&self) -> bool {
        let sign = |i: usize| {
            let limbs = self.0[1..].iter().map(|plane| plane[i]);
            limbs.rev().find(|&limb| limb != 0).map(i64::signum)
        };
        let first = sign(0);
        first.is_some() && (1..self.len()).all(|i| sign(i) == first)
    }

    /// The most units by which a number of its [halves](Self::halves) is rounded: less than one in each batch.
    pub fn loss(&self) -> usize {
        self.len().div_ceil(ROWS)
    }

    /// The two sides of de Casteljau's triangle, in which each row has the means of neighbours in the row before.
    pub fn halves(mut self, stop: Stop) -> Option<[Self; 2]> {
        let len = self.len();
        let mut left = self.clone();
        // Row r has len − r numbers. Its first goes to the left half, and its last stays where it is, in the right one.
        for first in (1..len).step_by(ROWS) {
            if stop() {
                return None;
            }
            let rows = first..len.min(first + ROWS);
            for (plane, side) in self.0.iter_mut().zip(&mut left.0) {
                dispatch!(_ => for row in rows.clone() {
                    let sums = &mut plane[..=len - row];
                    for i in 1..sums.len() {
                        sums[i - 1] += sums[i];
                    }
                    side[row] = sums[0];
                });
                // The ends of each row are scaled like the last row, to share its division.
                for row in rows.clone() {
                    side[row] <<= rows.end - 1 - row;
                    plane[len - 1 - row] <<= rows.end - 1 - row;
                }
            }
            self.divide(0..len - first, rows.len());
            left.divide(rows.clone(), rows.len());
        }
        Some([left.carried(), self.carried()])
    }

    /// Divides some of the numbers by 2^`shift`, and rounds them down. The bits that leave a limb enter the one below.
    fn divide(&mut self, numbers: Range<usize>, shift: usize) {
        let mask = (1 << shift) - 1;
        let mut planes = self.0.iter_mut().map(|plane| &mut plane[numbers.clone()]).peekable();
        dispatch!(_ => while let Some(plane) = planes.next() {
            match planes.peek() {
                Some(above) => for (limb, above) in plane.iter_mut().zip(above.iter()) {
                    *limb = (*limb >> shift) + ((above & mask) << (WIDTH as usize - shift));
                },
                None => plane.iter_mut().for_each(|limb| *limb >>= shift),
            }
        });
    }

    /// The same numbers from limbs below 2⁶², with no plane of zeros on top.
    fn carried(mut self) -> Self {
        let mut carries = vec![0; self.len()];
        for plane in &mut self.0 {
            for (limb, carry) in plane.iter_mut().zip(&mut carries) {
                let sum = *limb + *carry;
                *carry = (sum + (1 << (WIDTH - 1))) >> WIDTH;
                *limb = sum - (*carry << WIDTH);
            }
        }
        self.0.push(carries);
        while self.0.len() > 1 && self.0.pop_if(|top| top.iter().all(|&limb| limb == 0)).is_some() {
        }
        self
    }

    #[cfg(test)]
    pub fn number(&self, i: usize) -> bigfloat_series::IBig {
        self.0.iter().rfold(0.into(), |sum, plane| (sum << WIDTH as usize) + plane[i])
    }
}
