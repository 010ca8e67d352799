//! Piecewise polynomials.

use numeric_runtime::environment;

use super::piece::{Form, Piece};
use crate::error::Error;

/// A real piecewise polynomial.
///
/// ```
/// use roots::{Solver, Spline};
///
/// // x³ − 8, in three pieces that each count from their own knot.
/// let pieces = vec![-8.0, 0.0, 0.0, 1.0, -7.0, 3.0, 3.0, 1.0, 0.0, 12.0, 6.0, 1.0];
/// let spline = Spline::of_powers(vec![0.0, 1.0, 2.0, 3.0], pieces)?;
/// assert_eq!(Solver::new().solve_spline(&spline)?.points(), [2.0]);
/// # Ok::<(), roots::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Spline {
    knots: Vec<f64>,
    pub(super) coefficients: Vec<f64>,
    pub(super) terms: usize,
    pub(super) form: Form,
}

impl Spline {
    /// Piece i is Σ cₖ·(x − xᵢ)ᵏ from knot i to the next. `coefficients` has those of each piece in turn, from c₀ up.
    pub fn of_powers(knots: Vec<f64>, coefficients: Vec<f64>) -> Result<Self, Error> {
        Self::new(knots, coefficients, Form::Powers)
    }

    /// The same with each piece as a Bernstein form on its own interval.
    pub fn of_bernstein(knots: Vec<f64>, coefficients: Vec<f64>) -> Result<Self, Error> {
        Self::new(knots, coefficients, Form::Bernstein)
    }

    /// A sum of n B-splines of one degree d on n + d + 1 knots, from knot d to knot n. Its pieces are computed in floats, as
    /// Bernstein forms.
    pub fn of_b_splines(knots: &[f64], coefficients: &[f64]) -> Result<Self, Error> {
        environment::standard(|| Self::converted(knots, coefficients))
    }

    fn converted(knots: &[f64], coefficients: &[f64]) -> Result<Self, Error> {
        let count = coefficients.len();
        let degree = knots.len().checked_sub(count + 1).filter(|&degree| degree < count);
        let expected = "n + d + 1 for n coefficients, with a degree d below n";
        let degree = degree.ok_or(Error::Option { option: "the number of knots", expected })?;
        check_knots(knots)?;
        let mut breaks = vec![knots[degree]];
        let mut pieces = Vec::new();
        let mut is_joined = false;
        for i in (degree..count).filter(|&i| knots[i] < knots[i + 1]) {
            let start = pieces.len();
            pieces.extend_from_slice(&coefficients[i - degree..=i]);
            to_bernstein(&mut pieces[start..], &knots[i + 1 - degree..=i + degree]);
            if is_joined {
                pieces[start] = pieces[start - 1];
            }
            is_joined = knots[i + 1] < knots[i + 1 + degree];
            breaks.push(knots[i + 1]);
        }
        Self::new(breaks, pieces, Form::Converted)
    }

    fn new(knots: Vec<f64>, coefficients: Vec<f64>, form: Form) -> Result<Self, Error> {
        environment::standard(|| check_knots(&knots))?;
        let pieces = knots.len() - 1;
        let length = coefficients.len();
        let is_sound = length > 0
            && length.is_multiple_of(pieces)
            && coefficients.iter().all(|a| a.is_finite());
        Error::unless(
            is_sound,
            "the coefficients of a spline",
            "finite, and as many for each piece",
        )?;
        Ok(Self { knots, coefficients, terms: length / pieces, form })
    }

    /// The pieces that are not empty.
    pub(super) fn pieces(&self) -> impl Iterator<Item = Piece<'_>> {
        let all = self.knots.array_windows().zip(self.coefficients.chunks(self.terms)).enumerate();
        all.filter(|(_, ([from, to], _))| from < to)
            .map(|(index, (&ends, terms))| Piece::new(index, ends, terms, self.form))
    }
}

fn check_knots(knots: &[f64]) -> Result<(), Error> {
    let width = knots.last().zip(knots.first()).map_or(0.0, |(last, first)| last - first);
    let is_sound = knots.is_sorted() && width > 0.0 && width.is_finite();
    Error::unless(is_sound, "the knots of a spline", "finite and rising, and not all equal")
}

/// Turns the d + 1 coefficients of the B-splines on the middle interval of 2d knots into a Bernstein form, by inserting each
/// of its ends d times (Boehm's algorithm).
fn to_bernstein(points: &mut [f64], knots: &[f64]) {
    let degree = points.len() - 1;
    let mix = |a: f64, b: f64, share: f64| {
        let mean = a * (1.0 - share) + b * share;
        // The mean of two points of one sign is zero only by underflow.
        let has_one_sign = (a > 0.0 && b > 0.0) || (a < 0.0 && b < 0.0);
        if mean == 0.0 && has_one_sign { a } else { mean }
    };
    for round in 1..degree {
        for j in 0..degree - round {
            let from = knots[j + round - 1];
            let to = knots[j + degree];
            points[j] = mix(points[j], points[j + 1], (knots[degree - 1] - from) / (to - from));
        }
    }
    for round in 1..degree {
        for j in (round + 1..=degree).rev() {
            let from = knots[degree - 1];
            let to = knots[j + degree - round];
            points[j] = mix(points[j - 1], points[j], (knots[degree] - from) / (to - from));
        }
    }
}
