//! Fold and FFT on any rung of the ladder.
//!
//! A rung with several lanes holds consecutive powers in them. Each lane is then transformed on its
//! own, and the lanes are only combined for the cells that are used.

use std::borrow::Cow;

use bigfloat_series::ladder::Rung;
use bigfloat_series::{Ball, IBig, Point};

use super::Stop;
use super::plan::Plan;
use crate::share;
use crate::table::BLOCK;
use crate::{Comb, Table};

/// Tables of powers carry this many more bits than the rung. Exponents stay below 2³², so their
/// errors stay below 2⁻⁴⁰ of the rung's.
pub(super) const SPARE_BITS: usize = 80;
/// Fewer values than this are not worth sharing among threads.
const PARALLEL: usize = 2048;

/// first·ratioⁿ for n below a count, as the product of a low and a high power.
pub(super) struct Powers {
    low: Vec<Point>,
    high: Vec<Point>,
    bits: usize,
}

impl Powers {
    pub fn new(first: &Point, ratio: &Point, count: usize, bits: usize) -> Self {
        let sequence = |first: &Point, ratio: &Point, count: usize| -> Vec<Point> {
            std::iter::successors(Some(first.clone()), |power| {
                Some((power * ratio).rounded(bits).0)
            })
            .take(count)
            .collect()
        };
        let size = count.isqrt().next_multiple_of(4);
        let mut low = sequence(&Point::ONE, ratio, size + 1);
        let stride = low.remove(size);
        Self { low, high: sequence(first, &stride, count.div_ceil(size)), bits }
    }

    pub fn get(&self, n: usize) -> Point {
        (&self.low[n % self.low.len()] * &self.high[n / self.low.len()]).rounded(self.bits).0
    }
}

/// The rotation of output 0 of a comb, and the one from each output to the next.
pub(super) fn rotations(comb: &Comb, bits: usize) -> (Point, Point) {
    let root = Ball::root_of_unity(comb.turn, bits + 40);
    let power = |n: u64| root.pow(n, bits).into_centre();
    (power(comb.phase), power(comb.step).conj())
}

/// The shift that brings the larger part of a point into [1/2, 1].
fn normaliser(point: &Point) -> i64 {
    -point.to_wide().exponent() - 1
}

fn load_factor<'a, R: Rung>(rung: R, lane: impl Fn(usize) -> (&'a Point, i64)) -> R::Factor {
    rung.vectorize(
        #[inline(always)]
        || rung.factor(&rung.load(lane)),
    )
}

/// The Taylor series of all the cells of one comb.
pub(super) struct Expansion<R: Rung> {
    rung: R,
    /// One run of `terms` values for each output, in bit-reversed order.
    values: Vec<R::Value>,
    terms: usize,
    steps: Powers,
}

impl<R: Rung> Expansion<R> {
    /// `rotations` are those of the comb, whose length is a power of two and at least 4.
    pub fn new(
        rung: R,
        table: &Table,
        plan: &Plan,
        length: usize,
        rotations: &(Point, Point),
        stop: Stop<'_>,
    ) -> Option<Self> {
        let (bits, columns) = (plan.work + SPARE_BITS, length / R::LANES);
        let terms = weigh(rung, table, plan, &(&plan.centre * &rotations.0))?;
        let mut values = vec![rung.zero(); columns * plan.terms];
        let row_factors = row_factors(rung, plan);
        share::map(values.chunks_mut(plan.terms).enumerate(), |(column, sums)| {
            rung.vectorize(
                #[inline(always)]
                || {
                    for i in (column..terms.len()).step_by(columns).take_while(|_| !stop()) {
                        let s = (plan.window.start + i * R::LANES) as f64 - plan.frame.pivot as f64;
                        let mut term = terms[i].clone();
                        for (n, sum) in sums.iter_mut().enumerate() {
                            *sum = rung.add(sum, &term);
                            term = rung.scale(&term, (s - n as f64) * plan.lambda, plan.lambda);
                        }
                    }
                    for (sum, factor) in sums.iter_mut().zip(&row_factors) {
                        *sum = rung.mul(sum, factor);
                    }
                },
            );
        });
        let steps = Powers::new(&Point::ONE, &rotations.1, length, bits);
        let twiddle = |j: usize| {
            let power = steps.get(j * R::LANES);
            load_factor(rung, |_| (&power, 0))
        };
        let twiddles = share::map(0..columns / 2, twiddle);
        transform(rung, &mut values, plan.terms, &twiddles, 1, stop);
        (!stop()).then_some(Self { rung, values, terms: plan.terms, steps })
    }

    /// The Taylor coefficients of an output, and a function that turns one of them, or any linear
    /// combination, into a number.
    #[inline(always)]
    pub fn cell(&self, output: usize) -> (&[R::Value], impl Fn(&R::Value) -> Point) {
        let (rung, columns) = (self.rung, self.values.len() / self.terms);
        let column = (output % columns)
            .reverse_bits()
            .checked_shr(usize::BITS - columns.ilog2())
            .unwrap_or(0);
        let lanes = (R::LANES > 1).then(|| {
            let powers: Vec<_> = (0..R::LANES)
                .map(|lane| self.steps.get(output * lane % (columns * R::LANES)))
                .collect();
            load_factor(rung, |lane| (&powers[lane], 0))
        });
        let total = move |value: &R::Value| {
            rung.vectorize(
                #[inline(always)]
                || match &lanes {
                    Some(factor) => rung.total(&rung.mul(value, factor)),
                    None => rung.total(value),
                },
            )
        };
        (&self.values[column * self.terms..][..self.terms], total)
    }
}

/// The terms aₖ·z^(k − start)/2^scale, in lanes. Each is loaded already shifted, and multiplied by the
/// mantissas of a low and a high power of z.
fn weigh<R: Rung>(rung: R, table: &Table, plan: &Plan, z: &Point) -> Option<Vec<R::Value>> {
    let (window, precise) = (&plan.window, table.precise(plan.work));
    let Powers { low, high, .. } =
        Powers::new(&Point::ONE, z, window.len(), plan.work + SPARE_BITS);
    let shifts: Vec<_> = low.iter().map(normaliser).collect();
    let low_factor = |i: usize| load_factor(rung, |lane| (&low[i + lane], shifts[i + lane]));
    let low_factors: Vec<_> = (0..low.len()).step_by(R::LANES).map(low_factor).collect();
    let run = |j: usize| {
        let high = &high[j];
        let powers =
            window.start + j * low.len()..window.end.min(window.start + (j + 1) * low.len());
        let blocks: Vec<Cow<[Point]>> = (powers.start / BLOCK..powers.end.div_ceil(BLOCK))
            .map(|b| precise.block(b))
            .collect::<Option<_>>()?;
        let (shift, zero) = (normaliser(high), Point::ZERO);
        let coefficient = |i: usize| {
            let k = powers.start + i;
            let point = if k < powers.end {
                &blocks[k / BLOCK - powers.start / BLOCK][k % BLOCK]
            } else {
                &zero
            };
            (point, -plan.scale - shift - shifts[i])
        };
        let mut terms = Vec::with_capacity(low_factors.len());
        rung.vectorize(
            #[inline(always)]
            || {
                let high = rung.factor(&rung.load(|_| (high, shift)));
                for (i, low) in (0..powers.len()).step_by(R::LANES).zip(&low_factors) {
                    terms.push(
                        rung.mul(&rung.mul(&rung.load(|lane| coefficient(i + lane)), low), &high),
                    );
                }
            },
        );
        Some(terms)
    };
    Some(share::map(0..high.len(), run).into_iter().collect::<Option<Vec<_>>>()?.concat())
}

/// κₙ = (ρ/λ)ⁿ/n!/2^headroom.
fn row_factors<R: Rung>(rung: R, plan: &Plan) -> Vec<R::Factor> {
    let bits = plan.work + SPARE_BITS;
    let ratio = Ball::from(plan.frame.spread).div(&plan.lambda.into(), bits);
    let mut kappa = Ball::ONE;
    let factor = |n: usize| {
        let factor = load_factor(rung, |_| (kappa.centre(), -plan.headroom));
        kappa = kappa.mul(&ratio, bits).div(&IBig::from(n + 1).into(), bits);
        factor
    };
    (0..plan.terms).map(factor).collect()
}

/// A radix-2 FFT in place over runs of `width` values. It leaves them in bit-reversed order.
fn transform<R: Rung>(
    rung: R,
    values: &mut [R::Value],
    width: usize,
    twiddles: &[R::Factor],
    stride: usize,
    stop: Stop<'_>,
) {
    if values.len() == width || stop() {
        return;
    }
    let parallel = values.len() >= PARALLEL;
    let (low, high) = values.split_at_mut(values.len() / 2);
    let butterflies = |j: usize, low: &mut [R::Value], high: &mut [R::Value]| {
        rung.vectorize(
            #[inline(always)]
            || {
                for (a, b) in low.iter_mut().zip(high.iter_mut()) {
                    let difference = rung.sub(a, b);
                    *a = rung.add(a, b);
                    *b = if j == 0 {
                        difference
                    } else {
                        rung.mul(&difference, &twiddles[j * stride])
                    };
                }
            },
        );
    };
    let half = |values: &mut [R::Value]| transform(rung, values, width, twiddles, 2 * stride, stop);
    let pairs = low.chunks_mut(width).zip(high.chunks_mut(width));
    if parallel {
        share::map(pairs.enumerate(), |(j, (low, high))| butterflies(j, low, high));
        share::join(&mut || half(low), &mut || half(high));
    } else {
        pairs.enumerate().for_each(|(j, (low, high))| butterflies(j, low, high));
        half(low);
        half(high);
    }
}
