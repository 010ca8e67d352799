//! The terms of a ring, times the reciprocal of a Gaussian: aₖ·rˢ·κ^(s²)/2^scale, with s = k − pivot.

use std::f64::consts::{LOG2_E, TAU};

use bigfloat_series::limbs::Limbs;
use bigfloat_series::{Ball, Bound, Point};
use numeric_runtime::lanes::Eight;
use numeric_runtime::share;

use super::constants::Constants;
use super::plan::Plan;
use crate::table::BLOCK;
use crate::{Stop, Table};

/// The vectors of a run. Its first weights come from balls, and the others from a recurrence.
const RUN: usize = 256;

/// Their moduli add up to less than 1.
pub(super) struct Terms {
    /// Eight powers in each vector, from the power `first` on. Those outside the window are zero.
    pub vectors: Vec<Eight>,
    pub first: usize,
    pub scale: i64,
    /// At least the sum of their errors, in those of an operation.
    pub errors: f64,
}

impl Terms {
    pub fn new(table: &Table, plan: &Plan, constants: &Constants, stop: Stop) -> Option<Self> {
        let limbs = plan.limbs;
        let first = plan.window.start & !7;
        let scale = scale(table, plan);
        let count = (plan.window.end - first).div_ceil(8);
        let mut vectors = limbs.zeros(count);
        let radius = Ball::from(Point::from(plan.radius));
        let precise = (!table.is_in_floats(plan.bits)).then(|| table.precise(plan.bits));
        // Over one power, the ratio of two weights grows by κ². Over a vector, that of two vectors grows by κ¹²⁸.
        let kappa = |n: i64| constants.pow(&constants.kappa, n);
        let growth = Floating::new(limbs, constants, std::iter::repeat(kappa(128)))?;
        let square = kappa(2);
        let sixteenth = kappa(16);
        let seventh = kappa(56);

        let run = |(index, run): (usize, &mut [Eight])| {
            let start = first + 8 * RUN * index;
            let s = (!stop()).then_some(start as i64 - plan.pivot as i64)?;
            let ratio = constants.mul(&radius, &kappa(2 * s + 1));
            let lead = constants.mul(&constants.pow(&radius, s), &kappa(s * s)).shifted(-scale);
            let next = |weight: &mut Ball, ratio: Ball| {
                Some(std::mem::replace(weight, constants.mul(weight, &ratio)))
            };
            let lanes = constants.progression(ratio.clone(), square.clone()).scan(lead, next);
            let mut weights = Floating::new(limbs, constants, lanes)?;
            let eighth = constants.mul(&constants.pow(&ratio, 8), &seventh);
            let mut ratios =
                Floating::new(limbs, constants, constants.progression(eighth, sixteenth.clone()))?;

            let mut block = None;
            for (vector, k) in run.chunks_exact_mut(limbs.count()).zip((start..).step_by(8)) {
                let lanes = (0..8).filter(|lane| plan.window.contains(&(k + lane)));
                if let Some(precise) = &precise {
                    if k % BLOCK == 0 || block.is_none() {
                        block = Some(precise.block(k / BLOCK)?);
                    }
                    let points = &block.as_ref()?[k % BLOCK..];
                    lanes.for_each(|lane| {
                        limbs.load(vector, lane, &points[lane], weights.exponents[lane])
                    });
                } else {
                    let mut floats = Eight::ZERO;
                    let mut shifts = weights.exponents;
                    for lane in lanes {
                        floats.re[lane] = table.re[k + lane];
                        floats.im[lane] = table.im.get(k + lane).copied().unwrap_or(0.0);
                        shifts[lane] += table.exponents[k + lane];
                    }
                    limbs.load_floats(vector, &floats, shifts);
                }
                limbs.mul(vector, &weights.mantissas);
                weights.mul(limbs, &ratios);
                ratios.mul(limbs, &growth);
            }
            Some(())
        };
        let done = share::map(vectors.chunks_mut(RUN * limbs.count()).enumerate(), run);
        // A product of mantissas has a relative error of 4.2 and a load one of 2.1. So after i steps a ratio has
        // at most 6.3(i + 1), and a weight 3.2(i + 2)². A term adds a load and a product.
        let errors = 3.3 * (count.min(RUN) as f64 + 2.0).powi(2) + 2.1 * plan.window.len() as f64;
        (!done.contains(&None)).then_some(Self { vectors, first, scale, errors })
    }
}

/// A power of two above the sum of the weighted terms.
fn scale(table: &Table, plan: &Plan) -> i64 {
    let part = |i: usize| {
        let [start, end] = [i, i + 1].map(|i| plan.window.start + plan.window.len() * i / 16);
        // Between its ends, s² lies below the chord (a + b)·s − a·b.
        let [a, b] = [start, end].map(|k| k as f64 - plan.pivot as f64);
        let rate = plan.sigma * (TAU / plan.length as f64).powi(2) / 2.0 * LOG2_E;
        Bound::exp2(
            table.polygon().sum(start..end, plan.t + rate * (a + b), plan.pivot) - rate * a * b,
        )
    };
    ((0..16).map(part).sum::<Bound>().log2() + 0.1).ceil() as i64
}

/// Positive numbers with an exponent for each lane. The mantissas lie between 0.49 and 1.01.
struct Floating {
    mantissas: Vec<Eight>,
    exponents: [i64; 8],
}

impl Floating {
    fn new(limbs: Limbs, constants: &Constants, lanes: impl Iterator<Item = Ball>) -> Option<Self> {
        let mut mantissas = limbs.zeros(1);
        let mut exponents = [0; 8];
        for (lane, ball) in (0..8).zip(lanes) {
            exponents[lane] = ball.centre().to_wide().exponent() + 1;
            limbs.load(&mut mantissas, lane, constants.centre(&ball)?, -exponents[lane]);
        }
        Some(Self { mantissas, exponents })
    }

    fn mul(&mut self, limbs: Limbs, other: &Self) {
        limbs.mul(&mut self.mantissas, &other.mantissas);
        let is_low: [bool; 8] =
            std::array::from_fn(|lane| limbs.roughly(&self.mantissas, lane).re < 0.5);
        for ((exponent, more), is_low) in self.exponents.iter_mut().zip(other.exponents).zip(is_low)
        {
            *exponent += more - i64::from(is_low);
        }
        if is_low.contains(&true) {
            limbs.scale_sub(
                &mut self.mantissas,
                &is_low.map(|is_low| if is_low { 2.0 } else { 1.0 }),
                &[],
            );
        }
    }
}
