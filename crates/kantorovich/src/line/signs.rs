//! Descartes' rule of signs on eight pieces, with every rounding error bounded.
//!
//! For a piece from a to a + w, put q(t) = p(a + w·t). Its roots in (0, 1) are the positive ones of
//! (1 + s)ⁿ·q(1/(1 + s)), whose coefficients are q's in Bernstein's basis times binomials. They come from n passes of partial
//! sums. Adding a number to its neighbour never adds a change of sign, so the changes after any pass bound the roots too. For
//! a series of payments, the first pass is nearly always enough, which is Norstrøm's criterion.

use bigfloat_series::ROUNDOFF;
use fearless_simd::prelude::*;
use fearless_simd::{f64x8, mask64x8};
use numeric_runtime::lanes::{Real, dispatch};

use super::{Piece, Table};
use crate::{TINY, UP};

/// Up to so many terms, looking at the signs costs more than the passes that it could save.
const FEW_TERMS: usize = 12;
/// With more terms than the first, the sums would overflow, and only as many passes as the second are made.
const LONG: (usize, usize) = (512, 32);

/// Coefficients, each with a majorant: the result of the same operations on the moduli.
#[derive(Clone, Debug, Default)]
pub(super) struct Signs {
    terms: Vec<[Real; 2]>,
}

/// What the signs show. Lanes are bits.
pub(super) struct Verdicts {
    /// The values at the two ends.
    pub values: [Real; 2],
    /// The lanes in which those have the true values' signs, and are not zero.
    pub clear: u64,
    /// Those of them whose piece has at most one root, counted with multiplicity.
    pub settled: u64,
}

impl Signs {
    /// For one to eight pieces.
    pub fn of(&mut self, table: &Table, group: &[Piece]) -> Verdicts {
        self.terms.resize(table.terms, [Real::ZERO; 2]);
        let terms = &mut self.terms[..];
        let mut ends = [Real::ZERO; 2];
        for lane in 0..8 {
            [ends[0].0[lane], ends[1].0[lane]] = group[lane.min(group.len() - 1)].ends;
        }
        dispatch!(simd => {
            table.for_each_term(0, group, #[inline(always)] |k, term| terms[k] = [term, Real::ZERO]);
            if table.has_errors() {
                table.for_each_term(2, group, #[inline(always)] |k, error| terms[k][1] = error);
            }
            to_unit_interval(simd, terms, ends);
            judge(simd, terms)
        })
    }
}

/// Turns p's coefficients and their errors into q's and their majorants.
#[inline(always)]
fn to_unit_interval<S: Simd>(simd: S, terms: &mut [[Real; 2]], ends: [Real; 2]) {
    // Each coefficient starts within 2u of its majorant. No majorant is ever below `TINY`, so underflow counts for nothing.
    for [a, majorant] in terms.iter_mut() {
        *majorant = majorant.load(simd).mul_add(ROUNDOFF.recip(), a.load(simd).abs() + TINY).into();
    }
    let from = ends[0].load(simd);
    if from.simd_gt(0.0).any_true() {
        for done in 0..terms.len() - 1 {
            let mut above = terms[terms.len() - 1].map(|x| x.load(simd));
            for term in terms[done..].iter_mut().rev().skip(1) {
                for (x, above) in term.iter_mut().zip(&mut above) {
                    *above = above.mul_add(from, x.load(simd));
                    *x = (*above).into();
                }
            }
        }
    }
    // The width is rounded up, so that the piece is covered. A power that is dropped is below u times its majorant.
    let width = (ends[1].load(simd) - from) * (1.0 + 4.0 * ROUNDOFF);
    let mut power = f64x8::splat(simd, 1.0);
    let floor = f64x8::splat(simd, TINY);
    for [a, majorant] in terms {
        *a = (a.load(simd) * power.simd_lt(TINY * ROUNDOFF).select(floor * 0.0, power)).into();
        *majorant = majorant.load(simd).mul_add(power.max(floor), floor).into();
        power = (power * width).max(floor * (ROUNDOFF / 2.0));
    }
}

#[inline(always)]
fn judge<S: Simd>(simd: S, terms: &mut [[Real; 2]]) -> Verdicts {
    // With m terms, a coefficient's share in a result goes through 2m roundings in the shift, m in the scaling and m in the
    // sums. It started with 2u, and a dropped power adds u.
    let count = terms.len();
    let error = (4.0 * count as f64 + 3.0) * ROUNDOFF * UP;
    let passes = if count > LONG.0 { LONG.1 } else { count - 1 };
    let mut settled = 0;
    let mut clear = 0;
    for pass in 1..=passes {
        let mut sums = terms[0].map(|x| x.load(simd));
        for term in &mut terms[1..=count - pass] {
            for (x, sum) in term.iter_mut().zip(&mut sums) {
                *sum += x.load(simd);
                *x = (*sum).into();
            }
        }
        if pass == passes || (count > FEW_TERMS && pass.is_power_of_two()) {
            clear = (is_clear(simd, terms[0], error) & is_clear(simd, terms[count - 1], error))
                .to_bitmask();
            settled |= changes_once_at_most(simd, terms, error).to_bitmask();
            if settled == clear {
                break;
            }
        }
    }
    Verdicts { values: [terms[0][0], terms[count - 1][0]], clear, settled }
}

/// It is false after an overflow.
#[inline(always)]
fn is_clear<S: Simd>(simd: S, [a, majorant]: [Real; 2], error: f64) -> mask64x8<S> {
    let a = a.load(simd).abs();
    let majorant = majorant.load(simd);
    a.simd_gt(majorant * error) & majorant.simd_lt(f64::INFINITY)
}

#[inline(always)]
fn changes_once_at_most<S: Simd>(simd: S, terms: &[[Real; 2]], error: f64) -> mask64x8<S> {
    let mut is_negative = terms[0][0].load(simd).simd_lt(0.0);
    let mut is_sound = is_clear(simd, terms[0], error);
    let mut has_changed = mask64x8::splat(simd, false);
    for &term in &terms[1..] {
        let changes = term[0].load(simd).simd_lt(0.0) ^ is_negative;
        is_sound &= is_clear(simd, term, error) & !(changes & has_changed);
        has_changed |= changes;
        is_negative ^= changes;
    }
    is_sound
}
