//! One piece of a spline, and the rule for its knots.
//!
//! The roots of each piece are proved. The knots need a rule, since the pieces that meet there were rounded apart: a root at
//! a knot may lie just inside both, or just outside both. A knot is a root if the piece after it starts at exactly zero, or if
//! all the pieces that meet there are [negligible](Piece::is_negligible) at it, or if the sign changes there
//! [by a jump that is mere rounding](jumps_over_zero). It then stands for any roots that lie where those pieces stay negligible.

use std::ops::{Add, Div, Mul, Sub};

use bigfloat_series::RBig;
use dashu_base::Abs;
use numeric_runtime::lanes::two_sum;

/// 2⁻⁴⁵, or 256 roundings. Splines that are fitted in floats miss their data by less than this share of a piece's size.
const NEGLIGIBLE: f64 = 1.0 / (1u64 << 45) as f64;
/// The coefficients and sizes with which a piece is judged in floats. Any underflow is then far below a negligible value.
const SAFE: std::ops::Range<f64> = 1e-250..1e250;
/// The weights of a longer Bernstein form could overflow.
const MOST_SAFE_TERMS: usize = 128;
/// A knot stands for no root that is further from it than this share of a piece.
const WIDEST: f64 = 1.0 / 64.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Form {
    Powers,
    Bernstein,
    /// Bernstein's, with values at the knots that have been rounded.
    Converted,
}

/// The distance between two knots, rounded up so that no root of their piece lies beyond it. Floats hold no root past the
/// largest of them.
fn width([from, to]: [f64; 2]) -> f64 {
    let (width, error) = two_sum(to, -from);
    if error > 0.0 { width.next_up().min(f64::MAX) } else { width }
}

#[derive(Clone, Copy)]
pub(super) struct Piece<'a> {
    pub index: usize,
    pub ends: [f64; 2],
    pub terms: &'a [f64],
    pub form: Form,
    /// Its own variable runs from zero to this.
    pub length: f64,
    /// A bound on its values, from the moduli of its coefficients, if floats can evaluate it without leaving their range.
    size: Option<f64>,
}

/// Floats, or exact fractions.
pub(super) trait Arithmetic:
    Clone
    + PartialOrd
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
{
    fn of(x: f64) -> Self;
}

impl Arithmetic for f64 {
    #[inline(always)]
    fn of(x: f64) -> Self {
        x
    }
}

impl Arithmetic for RBig {
    fn of(x: f64) -> Self {
        Self::try_from(x).expect("the knots and coefficients are finite")
    }
}

impl<'a> Piece<'a> {
    pub fn new(index: usize, ends: [f64; 2], terms: &'a [f64], form: Form) -> Self {
        let length = if form == Form::Powers { width(ends) } else { 1.0 };
        let piece = Self { index, ends, terms, form, length, size: None };
        let size = piece.size_in::<f64>();
        let is_safe = SAFE.contains(&size)
            && terms.len() <= MOST_SAFE_TERMS
            && terms.iter().all(|&a| a == 0.0 || a.abs() >= SAFE.start);
        Self { size: is_safe.then_some(size), ..piece }
    }

    /// Σ|cₖ|·lengthᵏ for powers, and max |cₖ| for a Bernstein form.
    fn size_in<T: Arithmetic>(&self) -> T {
        let moduli = self.terms.iter().map(|a| a.abs());
        match self.form {
            Form::Powers => moduli.rfold(T::of(0.0), |sum, a| sum * T::of(self.length) + T::of(a)),
            _ => T::of(moduli.fold(0.0, f64::max)),
        }
    }

    /// Its value at this share of its length.
    fn value_in<T: Arithmetic>(&self, share: f64) -> T {
        let x = T::of(share) * T::of(self.length);
        if self.form == Form::Powers {
            return self.terms.iter().rfold(T::of(0.0), |sum, &a| sum * x.clone() + T::of(a));
        }
        // Horner's rule in 1 − x, with C(n, k)·xᵏ carried along.
        let degree = self.terms.len() - 1;
        let mut weight = T::of(1.0);
        let mut sum = T::of(0.0);
        for (k, &a) in self.terms.iter().enumerate() {
            sum = sum * (T::of(1.0) - x.clone()) + T::of(a) * weight.clone();
            weight = weight * (x.clone() * T::of((degree - k) as f64) / T::of((k + 1) as f64));
        }
        sum
    }

    pub fn is_zero(&self) -> bool {
        self.terms.iter().all(|&a| a == 0.0)
    }

    /// Whether its value at this share of its length is within the rounding of its size.
    fn is_negligible(&self, share: f64) -> bool {
        match self.size {
            Some(size) => self.value_in::<f64>(share).abs() <= NEGLIGIBLE * size,
            None if self.is_zero() => true,
            None => {
                self.value_in::<RBig>(share).abs() <= RBig::of(NEGLIGIBLE) * self.size_in::<RBig>()
            }
        }
    }

    /// The share of its length from one end, 0 or 1, that a root at that knot stands for.
    pub fn margin(&self, end: f64) -> f64 {
        let mut margin = if self.is_negligible(end) { NEGLIGIBLE } else { return 0.0 };
        while margin < WIDEST && self.is_negligible((end - margin).abs()) {
            margin *= 2.0;
        }
        margin
    }
}

/// Whether two pieces have opposite signs at their knot, and both values there are within the rounding of the larger piece.
/// The spline is then meant to be continuous, and neither piece holds the root that it crosses.
fn jumps_over_zero(before: &Piece, after: &Piece) -> bool {
    let end: RBig = before.value_in(1.0);
    let start: RBig = after.value_in(0.0);
    let rounding = RBig::of(NEGLIGIBLE) * before.size_in::<RBig>().max(after.size_in());
    &end * &start < RBig::ZERO && end.abs() <= rounding && start.abs() <= rounding
}

/// Whether the knot between two pieces is a root. The first knot has none before it, and the last none after.
pub(super) fn is_root(before: Option<&Piece>, after: Option<&Piece>) -> bool {
    match (before, after) {
        (_, Some(after)) if after.terms[0] == 0.0 => true,
        (Some(before), Some(after)) => {
            match [before.is_negligible(1.0), after.is_negligible(0.0)] {
                [true, true] => true,
                [false, false] => false,
                _ => jumps_over_zero(before, after),
            }
        }
        // A value that is stored has not been rounded by the piece's form.
        (None, Some(after)) => after.form == Form::Converted && after.is_negligible(0.0),
        (Some(before), None) if before.is_zero() => false,
        (Some(before), None) if before.form == Form::Bernstein => before.terms.last() == Some(&0.0),
        (Some(before), None) => before.is_negligible(1.0),
        (None, None) => false,
    }
}
