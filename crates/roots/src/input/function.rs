//! A polynomial that is known by its values.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use bigfloat_series::{Ball, Bound, Complex64, Extended, IBig, Jet, Point};
use numeric_runtime::share;
use polyformula::{Graph, Precise, Program, Site};
use self_cell::self_cell;

use crate::costs::Nanoseconds;
use crate::input::values::{Emit, Sampler, Stop, Values};

/// Double-double gives about this many bits.
pub(crate) const DOUBLE_BITS: usize = 96;
/// Points are evaluated so many at a time.
const RUN: usize = 16;

/// Beyond so many roots at zero, no series is taken there.
const MOST_ZEROS: usize = 256;

/// The nearest two floats.
pub(crate) fn site(z: Extended) -> Site {
    Site { high: z.to_wide().in_units(0), low: z.low_part().in_units(0) }
}

/// Every ball must hold its true value.
pub(crate) trait Function: Send + Sync {
    /// Balls around p and p′ on all of `z`, from operations with so many bits.
    fn value_and_slope(&self, z: &Ball, bits: usize) -> [Ball; 2];

    fn value(&self, z: &Ball, bits: usize) -> Ball;

    /// p/p′, roughly.
    fn quotients(&self, points: &[Complex64]) -> Vec<Complex64>;

    /// For each point and exponent e: p there to about 100 bits, and p′ everywhere within 2ᵉ of it.
    fn enclosures(&self, points: &[(Site, i64)]) -> Vec<[Ball; 2]>;

    /// The leading coefficient, to about 64 bits.
    fn leading(&self) -> Ball;

    /// What a quotient costs.
    fn cost(&self) -> Nanoseconds;

    /// Balls around the first Taylor coefficients at every point of `z`, if it can give them.
    fn series(&self, z: &Ball, terms: usize, bits: usize) -> Option<Vec<Ball>> {
        (terms <= 2).then(|| self.value_and_slope(z, bits).into_iter().take(terms).collect())
    }

    /// Whether bounds on its modulus show that `z` holds no root.
    fn is_clear_on(&self, _z: &Ball) -> bool {
        false
    }
}

/// A graph's constants at each precision that was asked for.
type Precisions<'a> = Mutex<BTreeMap<usize, Arc<Precise<'a>>>>;

self_cell!(
    struct InBalls<'a> {
        owner: Graph<'a>,
        #[not_covariant]
        dependent: Precisions,
    }
);

/// The function of a graph.
pub(crate) struct Compiled<'a> {
    in_balls: InBalls<'a>,
    program: OnceLock<Program>,
}

impl<'a> Compiled<'a> {
    pub fn new(graph: Graph<'a>) -> Self {
        Self { in_balls: InBalls::new(graph, |_| Mutex::default()), program: OnceLock::new() }
    }

    pub fn graph(&self) -> &Graph<'a> {
        self.in_balls.borrow_owner()
    }

    fn program(&self) -> &Program {
        self.program.get_or_init(|| Program::new(self.graph()))
    }

    /// Precisions are rounded up to four in each octave, so that the constants are computed for few.
    fn at_precision<T>(&self, bits: usize, work: impl FnOnce(&Precise) -> T) -> T {
        let bits = (bits + 8).next_multiple_of(1 << (bits.max(64).ilog2() - 2));
        self.in_balls.with_dependent(|graph, known| {
            let mut known = known.lock().unwrap_or_else(PoisonError::into_inner);
            let precise =
                known.entry(bits).or_insert_with(|| Precise::new(graph, bits).into()).clone();
            drop(known);
            work(&precise)
        })
    }
}

impl Function for Compiled<'_> {
    fn value_and_slope(&self, z: &Ball, bits: usize) -> [Ball; 2] {
        self.at_precision(bits, |precise| precise.value_and_slope(z))
    }

    fn value(&self, z: &Ball, bits: usize) -> Ball {
        self.at_precision(bits, |precise| precise.value(z))
    }

    fn quotients(&self, points: &[Complex64]) -> Vec<Complex64> {
        self.program().quotients(points)
    }

    fn enclosures(&self, points: &[(Site, i64)]) -> Vec<[Ball; 2]> {
        self.program().enclosures(points)
    }

    fn leading(&self) -> Ball {
        self.graph().leading()
    }

    fn cost(&self) -> Nanoseconds {
        self.program().cost()
    }

    fn series(&self, z: &Ball, terms: usize, bits: usize) -> Option<Vec<Ball>> {
        Some(self.at_precision(bits, |precise| precise.series(z, terms)))
    }

    fn is_clear_on(&self, z: &Ball) -> bool {
        self.at_precision(DOUBLE_BITS, |precise| precise.is_clear_on(z))
    }
}

/// A function, divided by the power of the variable that takes out its roots at zero.
pub(crate) struct Deflated<'a> {
    pub function: Arc<dyn Function + 'a>,
    /// The degree that is left.
    pub degree: usize,
    pub zeros: usize,
    pub is_real: bool,
    /// Whether what is left is even.
    pub is_even: bool,
    /// Whether it is proved that there are no more `zeros`.
    pub is_clear_at_zero: bool,
    leading: OnceLock<Ball>,
}

impl<'a> Deflated<'a> {
    /// `degree` counts the `zeros` too.
    pub fn new(
        function: Arc<dyn Function + 'a>,
        degree: usize,
        zeros: usize,
        is_real: bool,
    ) -> Self {
        Self {
            function,
            degree: degree - zeros,
            zeros,
            is_real,
            is_even: false,
            is_clear_at_zero: true,
            leading: OnceLock::new(),
        }
    }

    /// The function's value and slope at each point, until `stop` returns true.
    fn at_points(&self, points: &[Point], bits: usize, stop: Stop) -> Vec<[Ball; 2]> {
        if bits > DOUBLE_BITS || points.iter().any(|z| z.to_wide().exponent().abs() > 400) || stop()
        {
            let points = points.iter().take_while(|_| !stop());
            return points
                .map(|z| self.function.value_and_slope(&z.clone().into(), bits))
                .collect();
        }
        // Each point is within 2⁻¹⁰⁴ of its site, so the slope's ball holds on the way between them.
        let sites: Vec<_> = points
            .iter()
            .map(|z| (site(Extended::near(z)), z.to_wide().exponent() - 100))
            .collect();
        let moved = |((z, (site, _)), [value, slope]): ((&Point, &(Site, i64)), [Ball; 2])| {
            [value.add(&slope.mul(&(z - &site.to_point()).into(), 64), 128), slope]
        };
        points.iter().zip(&sites).zip(self.function.enclosures(&sites)).map(moved).collect()
    }
}

impl Values for Deflated<'_> {
    fn degree(&self) -> usize {
        self.degree
    }

    fn is_real(&self) -> bool {
        self.is_real
    }

    fn is_clear_at_zero(&self) -> bool {
        self.is_clear_at_zero
    }

    /// What is left of Taylor's series is a mean of its next coefficient between 0 and z.
    fn near_zero(&self, terms: usize, radius: Bound, bits: usize) -> Option<Vec<Ball>> {
        let length = Some(self.zeros + terms + 1).filter(|_| self.zeros < MOST_ZEROS)?;
        let mut series = self.function.series(&Ball::ZERO, length, bits)?;
        if !radius.is_zero() {
            let around = self.function.series(&Ball::new(Point::ZERO, radius), length, bits)?;
            series[length - 1] = around[length - 1].clone();
        }
        Some(series.split_off(self.zeros))
    }

    fn leading(&self) -> Ball {
        self.leading.get_or_init(|| self.function.leading()).clone()
    }

    /// A radius shrinks at least as fast as the precision grows. But where errors outgrow the operands of nested squares,
    /// it is far too large to go by, and the precision at which that ends is added instead.
    fn size(&self, z: &Point) -> f64 {
        let size = |bits: usize| {
            let value = self.function.value(&z.clone().into(), bits);
            value.radius().shifted(bits as i64).max(value.centre().norm()).log2().max(-1e15)
        };
        let mut bits = 64;
        let mut last = size(64);
        while let next = size(2 * bits)
            && next <= last - 32.0 * bits as f64
            && bits < 1 << 14
        {
            (bits, last) = (2 * bits, next);
        }
        last + (bits - 64) as f64 - self.zeros as f64 * z.to_wide().log2_norm()
    }

    fn operations(&self, _: f64) -> usize {
        self.degree
    }

    fn sampler(&self) -> Sampler<'_> {
        Box::new(|points, stop| {
            let value = |(z, bits): &(Point, usize)| {
                let z = Ball::from(z.clone());
                (!stop()).then(|| {
                    self.function
                        .value(&z, *bits.max(&64) + 8)
                        .div(&z.pow(self.zeros as u64, 72), 72)
                })
            };
            share::map(points, value).into_iter().collect()
        })
    }

    /// With p = zᵐ·q, a multiple of q(z(1 + t)) has the value p and the slope z·p′ − m·p. Nothing bounds its rest, so a
    /// disk is proved from p′/p and its clearance.
    fn jets(&self, points: &[Point], bits: usize, stop: Stop, emit: Emit) {
        let run = |(number, run): (usize, &[Point])| {
            for (index, (z, [value, slope])) in
                (number * RUN..).zip(run.iter().zip(self.at_points(run, bits, stop)))
            {
                let zeros = Ball::from(IBig::from(self.zeros));
                let slope = slope.mul(&z.clone().into(), bits).sub(&value.mul(&zeros, bits), bits);
                emit(index, Jet::new(value, slope, 0, 0.5, Bound::INFINITE));
            }
        };
        share::map(points.chunks(RUN).enumerate(), run);
    }
}
