//! Products of the distances from a node to many others, with a lower bound.
//!
//! Most distances are taken between floats. Only where those could mislead are the exact points used.

use bigfloat_series::{Ball, Bound, Complex64, Point, Wide};
use fearless_simd::f64x4;
use fearless_simd::prelude::*;
use numeric_runtime::lanes::{Lanes, dispatch};

use crate::disk::{Disk, Form, ORDINARY};

/// Distances are multiplied this many at a time, if their squares all lie in `MODERATE`.
const BLOCK: usize = 32;
const MODERATE: std::ops::Range<f64> = 1e-12..1e12;

/// A float near a point, and a distance beyond which the float can stand for the point.
#[derive(Clone, Copy)]
pub(crate) struct Sketch {
    point: Complex64,
    blur: f64,
}

impl Sketch {
    /// Beyond the blur, a gap to the float is a gap to any point of the ball, to a relative error of
    /// 1/`crowd`, and to its centre to one of 2⁻⁴⁰.
    pub fn new(centre: &Point, radius: Bound, crowd: f64) -> Self {
        let point = centre.to_wide().in_units(0);
        if !ORDINARY.contains(&point.l1_norm()) {
            return Self { point: Complex64::ZERO, blur: f64::INFINITY };
        }
        let rounding = Bound::norm(centre.difference(&point.into()));
        Self { point, blur: (radius * crowd + rounding.shifted(42)).to_f64().max(1e-120) }
    }

    pub fn of_disk(disk: &Disk, crowd: f64) -> Self {
        match disk.0 {
            Form::Compact { centre, radius, .. } => Self { point: centre, blur: radius * crowd },
            Form::Precise(_) => Self::new(&disk.centre(), disk.radius(), crowd),
        }
    }

    pub fn conj(self) -> Self {
        Self { point: self.point.conj(), ..self }
    }

    /// The gap between the floats, if it can stand for the true one.
    #[inline]
    pub fn gap(self, other: Self) -> Option<Complex64> {
        let gap = self.point - other.point;
        (gap.l1_norm() > 2.0 * (self.blur + other.blur)).then_some(gap)
    }
}

/// Sketches, stored for vector code.
#[derive(Debug, Default)]
pub(crate) struct Sketches {
    re: Vec<f64>,
    im: Vec<f64>,
    blur: Vec<f64>,
}

impl Sketches {
    pub fn push(&mut self, sketch: Sketch) {
        self.re.push(sketch.point.re);
        self.im.push(sketch.point.im);
        self.blur.push(sketch.blur);
    }

    pub fn truncate(&mut self, count: usize) {
        [&mut self.re, &mut self.im, &mut self.blur]
            .into_iter()
            .for_each(|list| list.truncate(count));
    }

    #[inline]
    pub fn get(&self, i: usize) -> Sketch {
        Sketch { point: Complex64::new(self.re[i], self.im[i]), blur: self.blur[i] }
    }

    /// The product of the gaps to a whole block, and the least of their squares, if floats will do.
    #[inline(always)]
    fn block<S: Simd>(&self, simd: S, own: Sketch, start: usize) -> Option<(Complex64, f64)> {
        let range = start..start + BLOCK;
        let re = self.re.get(range.clone())?;
        let im = &self.im[range.clone()];
        let blur = &self.blur[range];
        let node = Lanes::<f64x4<S>>::splat(simd, own.point.re, own.point.im);
        let mut product = Lanes::<f64x4<S>>::splat(simd, 1.0, 0.0);
        let mut least = f64x4::splat(simd, f64::INFINITY);
        let mut most = product.im;
        let mut margin = product.re;
        for at in (0..BLOCK).step_by(4) {
            let gap = node.sub(Lanes::load(simd, &re[at..], &im[at..]));
            margin = margin
                .min(gap.taxicab() - (f64x4::from_slice(simd, &blur[at..at + 4]) + own.blur) * 2.0);
            least = least.min(gap.norm_sqr());
            most = most.max(gap.norm_sqr());
            product = product.mul(gap);
        }
        let least = least.reduce_min();
        let lane = |l: usize| Complex64::new(product.re[l], product.im[l]);
        let usable =
            margin.reduce_min() > 0.0 && least > MODERATE.start && most.reduce_max() < MODERATE.end;
        usable.then(|| ((lane(0) * lane(1)) * (lane(2) * lane(3)), least))
    }

    /// The product of the distances from `node`, which is number `own`, to all the others.
    /// `exact` gives the ball that a sketch stands for.
    pub fn divisor(&self, own: usize, node: &Point, exact: impl Fn(usize) -> Ball) -> Divisor {
        let sketch = self.get(own);
        let count = self.re.len();
        let mut product = Wide::from(1.0);
        let mut least_square = f64::INFINITY;
        let mut loss = Bound::ONE;
        let mut crowding = Bound::ZERO;
        dispatch!(simd => for start in (0..count).step_by(BLOCK) {
            if let Some((gaps, least)) = self.block(simd, sketch, start) {
                product = product * gaps.into();
                least_square = least_square.min(least);
                continue;
            }
            for other in (start..count.min(start + BLOCK)).filter(|&other| other != own) {
                if let Some(gap) = sketch.gap(self.get(other)) {
                    product = product * gap.into();
                    least_square = least_square.min(gap.norm_sqr());
                    continue;
                }
                // The true distance is at least |gap|·(1 − radius/|gap|).
                let ball = exact(other);
                let gap = node.difference(ball.centre());
                let inverse = Bound::inverse_norm(gap);
                let shortening = (ball.radius() * inverse).geometric();
                product = product * gap;
                loss = loss * shortening;
                crowding = crowding.max(inverse * shortening);
            }
        });
        // Each of at most d factors loses 1/(32d) to blur and 2⁻⁴⁰ to rounding, which 9/8 covers.
        Divisor {
            product,
            inverse: Bound::inverse_norm(product) * loss * 1.125,
            crowding: crowding.max((1.125 / least_square.sqrt()).into()),
        }
    }
}

/// The product of the distances from a node to the other nodes and to the proved roots.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Divisor {
    pub product: Wide,
    /// At least the reciprocal of the true product.
    pub inverse: Bound,
    /// At least the reciprocal of the shortest distance.
    pub crowding: Bound,
}
