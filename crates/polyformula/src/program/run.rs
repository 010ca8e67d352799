//! The interpreter.

use bigfloat_series::{Ball, Bound, Complex64, Point, Wide, scale};
use fearless_simd::prelude::*;
use numeric_runtime::lanes::{Eight, Lanes, dispatch};

use super::bounded::Bounded;
use super::compile::{Instruction, Program};
use super::jet::{Jet, Real, Rough, Scaled};
use super::recurrence;

/// Each instruction works on so many vectors, since one alone would wait for its own results.
const VECTORS: usize = 2;

/// A point, as the sum of two floats, of which the second is at most half an ulp of the first in each part.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Site {
    /// The point, rounded.
    pub high: Complex64,
    /// What that lacks.
    pub low: Complex64,
}

impl Site {
    /// Its exact value, if it is finite.
    pub fn to_point(self) -> Point {
        &Point::from(self.high) + &Point::from(self.low)
    }
}

impl Program {
    /// p/p′ at each point, in `f64` and without a bound.
    pub fn quotients(&self, points: &[Complex64]) -> Vec<Complex64> {
        dispatch!(simd => rough(simd, self, points))
    }

    /// For each point z and exponent e: a ball around p(z) in double-double, and one that holds p′ everywhere within 2ᵉ
    /// of z.
    pub fn enclosures(&self, points: &[(Site, i64)]) -> Vec<[Ball; 2]> {
        let stored = dispatch!(simd => bounded(simd, self, points));
        let points = points.iter().enumerate();
        points.map(|(i, (site, _))| stored[i / 8].balls(i % 8, unit(site.high))).collect()
    }
}

/// The polynomial at the points `x`, each vector of which has its reach.
#[inline(always)]
fn execute<S: Simd, J: Jet<S>>(
    program: &Program,
    x: [Scaled<S, J>; VECTORS],
    reach: [Real<S>; VECTORS],
    registers: &mut Vec<[Scaled<S, J>; VECTORS]>,
) -> [Scaled<S, J>; VECTORS] {
    registers.resize(program.registers, x);
    let mut denominator = x;
    for (instruction, out) in &program.instructions {
        for v in 0..VECTORS {
            let reach = reach[v];
            let file = &*registers;
            registers[*out][v] = match instruction {
                Instruction::Variable => x[v],
                Instruction::Constant(constant) => Scaled::constant(reach.simd, constant),
                Instruction::Add(a, b) => file[*a][v].add(file[*b][v]),
                Instruction::Mul(a, b) => file[*a][v].mul(file[*b][v], reach),
                Instruction::Times(a, constant) => file[*a][v].times(constant),
                Instruction::Fractions(terms) => {
                    let top;
                    [top, denominator[v]] = recurrence::fractions(terms, x[v], reach);
                    top
                }
                Instruction::Denominator => denominator[v],
                Instruction::Chain(chain) => recurrence::chain(
                    chain,
                    #[inline(always)]
                    |index| file[chain.inputs[index]][v],
                    reach,
                ),
            };
        }
    }
    registers[program.result]
}

/// The e of the variable z + 2ᵉ·t.
fn unit(z: Complex64) -> i64 {
    Wide::from(z).exponent()
}

/// For each vector of a run of points: the floats that `part` picks, in their units, and those units.
#[inline(always)]
fn gather<T>(run: &[T], part: impl Fn(&T) -> [Complex64; 2]) -> [(Eight, [f64; 8]); VECTORS] {
    let mut vectors = [(Eight::ZERO, [0.0; 8]); VECTORS];
    for i in 0..8 * VECTORS {
        let [high, own] = part(&run[i.min(run.len() - 1)]);
        let vector = &mut vectors[i / 8];
        let exponent = unit(high);
        vector.0.set(i % 8, Complex64::new(scale(own.re, -exponent), scale(own.im, -exponent)));
        vector.1[i % 8] = exponent as f64;
    }
    vectors
}

#[inline(always)]
fn rough<S: Simd>(simd: S, program: &Program, points: &[Complex64]) -> Vec<Complex64> {
    let mut quotients = Vec::with_capacity(points.len());
    let mut registers = Vec::new();
    for run in points.chunks(8 * VECTORS) {
        let mut x = [Scaled::zero(simd); VECTORS];
        for (x, (z, exponent)) in x.iter_mut().zip(gather(run, |&z| [z, z])) {
            let jet = Rough { value: z.load(simd, 0), slope: Lanes::splat(simd, 1.0, 0.0) };
            *x = Scaled { jet, exponent: Real::load_array(simd, exponent) };
        }
        let values = execute(program, x, [Real::splat(simd, 0.0); VECTORS], &mut registers);
        for (value, run) in values.iter().zip(run.chunks(8)) {
            let mut steps = Eight::ZERO;
            let Rough { value, slope } = value.jet;
            let is_flat = slope.taxicab().simd_lt(value.taxicab() * 1e-120);
            steps.store(0, Lanes::splat(simd, 1e120, 0.0).or_else(is_flat, value.div(slope)));
            quotients.extend(
                run.iter().enumerate().map(|(lane, &z)| steps.get(lane) * scale(1.0, unit(z))),
            );
        }
    }
    quotients
}

/// What the lanes of one vector hold in the end.
#[derive(Clone, Copy)]
struct Stored {
    /// The high and the low part of the value, and the slope.
    parts: [Eight; 3],
    errors: [[f64; 8]; 2],
    exponent: [f64; 8],
}

impl Stored {
    fn balls(&self, lane: usize, unit: i64) -> [Ball; 2] {
        let [high, low, slope] = self.parts.each_ref().map(|part| part.get(lane));
        let exponent = self.exponent[lane];
        if !(high + low + slope + exponent).is_finite() {
            return [Ball::UNKNOWN; 2];
        }
        let [value_error, slope_error] =
            self.errors.each_ref().map(|errors| Bound::from(errors[lane]));
        let value = Ball::from(high).add(&low.into(), 110).widened(value_error);
        [
            value.shifted(exponent as i64),
            Ball::new(Point::from(slope), slope_error).shifted(exponent as i64 - unit),
        ]
    }
}

#[inline(always)]
fn bounded<S: Simd>(simd: S, program: &Program, points: &[(Site, i64)]) -> Vec<Stored> {
    let mut stored = Vec::new();
    let mut registers = Vec::new();
    for run in points.chunks(8 * VECTORS) {
        let highs = gather(run, |(site, _)| [site.high; 2]);
        let lows = gather(run, |(site, _)| [site.high, site.low]);
        // A reach that is too small for floats is rounded up.
        let reaches = gather(run, |&(site, e)| {
            [site.high, scale(1.0, e.max(unit(site.high) - 400).max(-1022)).into()]
        });
        let mut x = [Scaled::zero(simd); VECTORS];
        let mut reach = [Real::splat(simd, 0.0); VECTORS];
        for v in 0..VECTORS {
            let jet = Bounded::variable(highs[v].0.load(simd, 0), lows[v].0.load(simd, 0));
            x[v] = Scaled { jet, exponent: Real::load_array(simd, highs[v].1) };
            reach[v] = Real::load_array(simd, reaches[v].0.re);
        }
        for Scaled { jet, exponent } in execute(program, x, reach, &mut registers) {
            let mut parts = [Eight::ZERO; 3];
            parts[0].store(0, jet.high);
            parts[1].store(0, jet.low);
            parts[2].store(0, jet.slope);
            let errors = [jet.errors[0].to_array(), jet.errors[1].to_array()];
            stored.push(Stored { parts, errors, exponent: exponent.to_array() });
        }
    }
    stored
}
