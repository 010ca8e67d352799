//! The coefficients of many rows, and bringing those of some pieces into lanes.

use bigfloat_series::{Double, scale};
use numeric_runtime::lanes::Real;

use super::{LineProver, Piece};
use crate::exponent_of;

/// One polynomial, without its roots at zero.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Row {
    pub zeros: u16,
    pub degree: u16,
    /// Its variable is x/2^`shift`.
    pub shift: i16,
    /// How many more times a piece may be halved. It is negative once the row has failed.
    pub budget: i16,
    /// Where its roots start, how many it has, and how many of those are entered.
    pub first: u32,
    pub count: u16,
    pub entered: u16,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Table {
    pub terms: usize,
    pub rows: Vec<Row>,
    /// The high parts, low parts and errors, one row after the other. The last two are empty if no row has any.
    parts: [Vec<f64>; 3],
}

impl Table {
    pub fn start(&mut self, terms: usize) {
        self.terms = terms;
        self.rows.clear();
        self.parts.iter_mut().for_each(Vec::clear);
    }

    pub fn has_errors(&self) -> bool {
        !self.parts[2].is_empty()
    }

    /// Whether a row of this length, with errors or without, is like the others.
    #[inline(always)]
    fn takes(&self, terms: usize, has_errors: bool) -> bool {
        (terms == self.terms && (1..=LineProver::MAX_TERMS).contains(&terms))
            && (self.rows.is_empty() || has_errors == self.has_errors())
    }

    #[inline(always)]
    pub fn extend(&mut self, coefficients: &[Double], errors: &[f64]) -> bool {
        if !self.takes(coefficients.len(), !errors.is_empty()) {
            return false;
        }
        let [high, low, all_errors] = &mut self.parts;
        low.resize(high.len(), 0.0);
        high.extend(coefficients.iter().map(|a| a.0));
        low.extend(coefficients.iter().map(|a| a.1));
        all_errors.extend(errors.iter().copied());
        true
    }

    #[inline(always)]
    pub fn extend_with_floats(&mut self, coefficients: &[f64]) -> bool {
        if !self.takes(coefficients.len(), false) {
            return false;
        }
        let [high, low, _] = &mut self.parts;
        high.extend_from_slice(coefficients);
        if !low.is_empty() {
            low.resize(high.len(), 0.0);
        }
        true
    }

    /// Makes a row of the newest coefficients, or drops them if their degree is unknown.
    /// `is_wide` says that its interval reaches far.
    #[inline(always)]
    pub fn close_row(&mut self, is_wide: bool) -> Option<Row> {
        let terms = self.terms;
        let start = self.rows.len() * self.terms;
        let budget = if terms <= 128 { 64 + 4 * terms as i16 } else { 24 };
        let row = Row { degree: terms as u16 - 1, budget, ..Row::default() };
        let high = &self.parts[0][start..];
        // The signs of a piece are never clear if a coefficient is not finite, and a balanced row has finite ends.
        let is_plain = is_balanced(high[0], high[terms - 1], terms - 1, is_wide)
            && self.has_clear_ends(start, terms - 1);
        let row = if is_plain { Some(row) } else { self.normalised(row, is_wide) };
        self.rows.extend(row);
        row
    }

    /// Whether the first and the last coefficient of a row are proved not to be zero.
    #[inline(always)]
    fn has_clear_ends(&self, start: usize, degree: usize) -> bool {
        let [high, _, errors] = &self.parts;
        let is_clear = |k: usize| high[k].abs() > errors.get(k).map_or(0.0, |error| 2.0 * error);
        is_clear(start) & is_clear(start + degree)
    }

    /// Removes the newest row's roots at zero. Then it scales that row, and its variable, by powers of two, unless it is
    /// balanced. What underflows is covered by the floors of the majorants.
    #[inline(never)]
    fn normalised(&mut self, row: Row, is_wide: bool) -> Option<Row> {
        let start = self.rows.len() * self.terms;
        let is_finite = self.parts[0][start..].iter().all(|a| a.is_finite());
        let counts = |k: &usize| {
            self.parts.iter().any(|part| part.get(start + k).is_some_and(|&a| a != 0.0))
        };
        let ends = (0..self.terms).find(counts).zip((0..self.terms).rfind(counts));
        let Some((zeros, last)) = ends
            .filter(|&(zeros, last)| is_finite && self.has_clear_ends(start + zeros, last - zeros))
        else {
            self.parts.iter_mut().for_each(|part| part.truncate(start));
            return None;
        };
        let degree = last - zeros;
        let [first, last] = [zeros, last].map(|k| self.parts[0][start + k]);
        let (shift, unit) = match is_balanced(first, last, degree, is_wide) {
            true => (0, 0),
            false => (
                ((exponent_of(first) - exponent_of(last)) / degree.max(1) as i64).clamp(-700, 700),
                exponent_of(first),
            ),
        };
        for part in self
            .parts
            .iter_mut()
            .filter_map(|part| part.get_mut(start..))
            .filter(|part| !part.is_empty())
        {
            part.rotate_left(zeros);
            part.iter_mut().zip(0..).for_each(|(a, k)| *a = scale(*a, k * shift - unit));
        }
        Some(Row { zeros: zeros as u16, degree: degree as u16, shift: shift as i16, ..row })
    }

    /// Gives `put` each power, and one part of its coefficient in the polynomials of up to eight pieces, which are defined only up
    /// to their signs. Spare lanes repeat the last piece.
    #[inline(always)]
    pub fn for_each_term(&self, part: usize, group: &[Piece], mut put: impl FnMut(usize, Real)) {
        let source = &self.parts[part][..];
        let mut lowest = self.terms;
        let [mut places, mut steps, mut counts] = [[0; 8]; 3];
        let mut flips = [1.0; 8];
        for lane in 0..8 {
            let Piece { row, degree, is_negated, is_reciprocal, .. } =
                group[lane.min(group.len() - 1)];
            places[lane] =
                row as usize * self.terms + usize::from(degree) * usize::from(is_reciprocal);
            steps[lane] = if is_reciprocal { usize::MAX } else { 1 };
            counts[lane] = usize::from(degree) + 1;
            flips[lane] = if is_negated && part < 2 { -1.0 } else { 1.0 };
            lowest = lowest.min(counts[lane]);
        }
        let mut signs = [1.0; 8];
        for k in 0..self.terms {
            let mut term = Real::ZERO;
            for lane in 0..8 {
                if k < lowest || k < counts[lane] {
                    term.0[lane] = source[places[lane].wrapping_add(k.wrapping_mul(steps[lane]))];
                }
            }
            for lane in 0..8 {
                term.0[lane] *= signs[lane];
                signs[lane] *= flips[lane];
            }
            put(k, term);
        }
    }

    /// The high parts, and any low parts and errors, of one to sixteen pieces.
    pub fn gather<'a>(
        &self,
        group: &[Piece],
        lanes: &'a mut [Vec<[Real; 2]>; 3],
    ) -> [&'a [[Real; 2]]; 3] {
        for (part, lanes) in lanes.iter_mut().enumerate() {
            lanes.resize(self.terms.min(self.parts[part].len()), [Real::ZERO; 2]);
            for half in (0..2).filter(|_| !self.parts[part].is_empty()) {
                self.for_each_term(part, &group[(8 * half).min(group.len() - 1)..], |k, term| {
                    lanes[k][half] = term
                });
            }
        }
        lanes.each_ref().map(Vec::as_slice)
    }
}

/// Whether a row's first and last coefficients are near enough to 1, and to each other.
#[inline(always)]
fn is_balanced(first: f64, last: f64, degree: usize, is_wide: bool) -> bool {
    let most = degree as i64 * if is_wide { 2 } else { 12 };
    ((exponent_of(first) - exponent_of(last)).abs() <= most) & (exponent_of(first).abs() < 100)
}
