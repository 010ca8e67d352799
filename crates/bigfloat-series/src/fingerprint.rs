//! Telling polynomials apart without keeping their coefficients.

use std::borrow::Borrow;
use std::hint::select_unpredictable;
use std::ops::Range;

use num_traits::Float;
use numeric_runtime::share;

use crate::number::Form;
use crate::residue::{PRIME, add, remainder};
use crate::{Number, Residue};

/// The point of evaluation, from the digits of e.
const POINT: Residue = Residue::of(0x56fc_2a2c_515d_a54d);

/// A thread takes this many coefficients at a time.
const RUN: usize = 1 << 14;

static TWOS: Powers = Powers::of(2);
static TENS: Powers = Powers::of(10);

/// The value of an exact polynomial at a fixed point, modulo a prime of 63 bits.
///
/// It depends neither on the types of the coefficients nor on zero leading ones. Two polynomials of degree d share it by
/// a chance of at most about d·2⁻⁶², unless they were made to. So it catches a mistake, and not a forgery.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Fingerprint(u64);

impl Fingerprint {
    /// The fingerprint of the same coefficients with another meaning, which `tag` stands for.
    #[must_use]
    pub fn tagged(self, tag: u64) -> Self {
        Self(Residue::I.scale(add(POINT.scale(self.0), tag % PRIME)))
    }

    /// The fingerprint of two lists together, in this order.
    #[must_use]
    pub fn joined(self, other: Self) -> Self {
        self.tagged(other.0)
    }

    /// `None` if a coefficient is not finite.
    pub(crate) fn of_floats(floats: &[f64]) -> Option<Self> {
        // One chain of Horner's rule would wait for each of its products. Those of different groups overlap.
        const STRIDE: Residue = POINT.pow(4);
        let step = |sum, &x: &f64| Some(add(POINT.scale(sum), of_float(x)?));
        let join = |sum, group: &[f64; 4]| {
            let own = group[..3].iter().try_rfold(of_float(group[3])?, step)?;
            Some(add(STRIDE.scale(sum), own))
        };
        Self::in_runs(floats.len(), |run| {
            let (groups, rest) = floats[run].as_chunks();
            groups.iter().try_rfold(rest.iter().try_rfold(0, step)?, join)
        })
    }

    /// Of so many `terms`, or only of those with `sparse_powers`, from the two parts of each. `None` if one is not exact, or if the
    /// prime divides its denominator.
    pub(crate) fn of_exact<N: Borrow<Number>>(
        terms: usize,
        sparse_powers: Option<Vec<usize>>,
        parts: impl Fn(usize) -> Option<[N; 2]> + Sync,
    ) -> Option<Self> {
        let Some(powers) = sparse_powers else {
            return Self::in_runs(terms, |run| Sum::of(run.rev().map(|k| (POINT, parts(k)))));
        };
        let mut above = powers.last().copied().unwrap_or(0);
        let step =
            |&k: &usize| (POINT.pow((std::mem::replace(&mut above, k) - k) as u64), parts(k));
        let sum = Sum::of(powers.iter().rev().map(step))?;
        Some(Self(POINT.pow(above as u64).scale(sum)))
    }

    /// From the value of each run of coefficients as a polynomial of its own. Several runs share the threads.
    #[inline]
    fn in_runs(terms: usize, value: impl Fn(Range<usize>) -> Option<u64> + Sync) -> Option<Self> {
        if terms <= RUN {
            return value(0..terms).map(Self);
        }
        let values =
            share::map((0..terms).step_by(RUN), |start| value(start..terms.min(start + RUN)));
        let stride = POINT.pow(RUN as u64);
        values.into_iter().try_rfold(0, |sum, value| Some(add(stride.scale(sum), value?))).map(Self)
    }
}

/// A sum that is kept as a fraction, so that it takes one inverse at most.
struct Sum {
    numerator: u64,
    denominator: Residue,
    /// The last power of 10²⁵⁶ that was needed. Neighbouring terms tend to need the same.
    stride: (i64, Residue),
}

impl Sum {
    /// Horner's rule on complex terms, from the highest down. Each comes with the factor for the sum before it.
    #[inline]
    fn of<N: Borrow<Number>>(
        terms: impl Iterator<Item = (Residue, Option<[N; 2]>)>,
    ) -> Option<u64> {
        let mut sum = Self { numerator: 0, denominator: Residue::ONE, stride: (0, Residue::ONE) };
        for (factor, parts) in terms {
            let [re, im] = parts?;
            sum.numerator = factor.scale(sum.numerator);
            sum.add(re.borrow(), false)?;
            if !im.borrow().is_zero() {
                sum.add(im.borrow(), true)?;
            }
        }
        sum.value()
    }

    /// Adds x, or i·x.
    #[inline(always)]
    fn add(&mut self, x: &Number, is_imaginary: bool) -> Option<()> {
        let weight =
            if is_imaginary { self.denominator.times(Residue::I) } else { self.denominator };
        let residue = match &x.0 {
            &Form::Float(x) => of_float(x)?,
            &Form::Decimal { negative, digits, exponent } => {
                signed(negative, TENS.get(exponent.into(), &mut self.stride).scale(digits))
            }
            Form::Fraction(fraction) => {
                let denominator = Residue::of(&fraction.denominator % PRIME);
                self.numerator = denominator.scale(self.numerator);
                self.denominator = denominator.times(self.denominator);
                TENS.get(fraction.exponent, &mut self.stride).scale(remainder(&fraction.numerator))
            }
        };
        let term = if weight == Residue::ONE { residue } else { weight.scale(residue) };
        self.numerator = add(self.numerator, term);
        Some(())
    }

    fn value(&self) -> Option<u64> {
        match self.denominator {
            Residue::ZERO => None,
            Residue::ONE => Some(self.numerator),
            denominator => Some(denominator.inverse().scale(self.numerator)),
        }
    }
}

#[inline]
fn of_float(x: f64) -> Option<u64> {
    if !x.is_finite() {
        return None;
    }
    let (digits, exponent, sign) = x.integer_decode();
    Some(signed(sign < 0, TWOS.get(exponent.into(), &mut (0, Residue::ONE)).scale(digits)))
}

#[inline]
fn signed(is_negative: bool, residue: u64) -> u64 {
    // Signs are as good as random, so a branch would cost more than all the rest.
    select_unpredictable(is_negative & (residue != 0), PRIME - residue, residue)
}

/// The powers of one base.
struct Powers {
    /// Those from −128 to 127.
    near: [Residue; 256],
    /// The 256th, and its inverse.
    up: Residue,
    down: Residue,
}

impl Powers {
    const fn of(base: u64) -> Self {
        let base = Residue::of(base);
        let mut near = [base.pow(128).inverse(); 256];
        let mut i = 1;
        while i < 256 {
            near[i] = near[i - 1].times(base);
            i += 1;
        }
        Self { near, up: base.pow(256), down: base.pow(256).inverse() }
    }

    /// `last` is a number of strides of 256, and the power for that.
    #[inline]
    fn get(&self, exponent: i64, last: &mut (i64, Residue)) -> Residue {
        let index = i128::from(exponent) + 128;
        let near = self.near[(index & 255) as usize];
        let strides = (index >> 8) as i64;
        if strides != last.0 {
            *last = (
                strides,
                if strides > 0 { self.up } else { self.down }.pow(strides.unsigned_abs()),
            );
        }
        if strides == 0 { near } else { near.times(last.1) }
    }
}
