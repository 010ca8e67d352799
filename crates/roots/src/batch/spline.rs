//! The roots of piecewise polynomials.
//!
//! The roots of each piece are proved. The knots need a rule, since the pieces that meet there were rounded apart: a root at
//! a knot may lie just inside both, or just outside both. A knot is a root if the piece after it starts at exactly zero, or if
//! all the pieces that meet there are [negligible](Piece::is_negligible) at it, or if the sign changes there
//! [by a jump that is mere rounding](jumps_over_zero). It then stands for any roots that lie where those pieces stay negligible.

use std::ops::{Add, Div, Mul, Sub};

use bigfloat_series::{Number, RBig, Series};
use dashu_base::Abs;
use kantorovich::Disk;
use numeric_runtime::environment;
use numeric_runtime::lanes::two_sum;

use crate::batch::{RowError, Slots};
use crate::error::Error;
use crate::query::solver::Solver;
use crate::settings::region::Region;

/// 2⁻⁴⁵, or 256 roundings. Splines that are fitted in floats miss their data by less than this share of a piece's size.
const NEGLIGIBLE: f64 = 1.0 / (1u64 << 45) as f64;
/// The coefficients and sizes with which a piece is judged in floats. Any underflow is then far below a negligible value.
const SAFE: std::ops::Range<f64> = 1e-250..1e250;
/// The weights of a longer Bernstein form could overflow.
const MOST_SAFE_TERMS: usize = 128;
/// A knot stands for no root that is further from it than this share of a piece.
const WIDEST: f64 = 1.0 / 64.0;
/// So many pieces are solved at a time.
const BLOCK: usize = 1 << 15;

/// A real piecewise polynomial.
///
/// ```
/// use roots::{Solver, Spline};
///
/// // x³ − 8, in three pieces that each count from their own knot.
/// let pieces = vec![-8.0, 0.0, 0.0, 1.0, -7.0, 3.0, 3.0, 1.0, 0.0, 12.0, 6.0, 1.0];
/// let spline = Spline::of_powers(vec![0.0, 1.0, 2.0, 3.0], pieces)?;
/// assert_eq!(Solver::new().solve_spline(&spline).unwrap().points(), [2.0]);
/// # Ok::<(), roots::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Spline {
    knots: Vec<f64>,
    coefficients: Vec<f64>,
    terms: usize,
    form: Form,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Form {
    Powers,
    Bernstein,
    /// Bernstein's, with values at the knots that have been rounded.
    Converted,
}

/// Where a [`Spline`] is zero.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct SplineRoots {
    points: Vec<f64>,
    zero_pieces: Vec<[f64; 2]>,
}

impl SplineRoots {
    /// The distinct roots, from the lowest up. A piece that is zero throughout has its start among them.
    pub fn points(&self) -> &[f64] {
        &self.points
    }

    /// The ends of each piece that is zero throughout.
    pub fn zero_pieces(&self) -> &[[f64; 2]] {
        &self.zero_pieces
    }

    fn push(&mut self, x: f64) {
        if self.points.last() != Some(&x) {
            self.points.push(x);
        }
    }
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
    fn pieces(&self) -> impl Iterator<Item = Piece<'_>> {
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

/// The distance between two knots, rounded up so that no root of their piece lies beyond it. Floats hold no root past the
/// largest of them.
fn width([from, to]: [f64; 2]) -> f64 {
    let (width, error) = two_sum(to, -from);
    if error > 0.0 { width.next_up().min(f64::MAX) } else { width }
}

#[derive(Clone, Copy)]
struct Piece<'a> {
    index: usize,
    ends: [f64; 2],
    terms: &'a [f64],
    form: Form,
    /// Its own variable runs from zero to this.
    length: f64,
    /// A bound on its values, from the moduli of its coefficients, if floats can evaluate it without leaving their range.
    size: Option<f64>,
}

/// Floats, or exact fractions.
trait Arithmetic:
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
    fn new(index: usize, ends: [f64; 2], terms: &'a [f64], form: Form) -> Self {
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

    fn is_zero(&self) -> bool {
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
    fn margin(&self, end: f64) -> f64 {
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
fn is_root(before: Option<&Piece>, after: Option<&Piece>) -> bool {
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

impl Solver {
    /// The roots of a spline between its first and last knots, each once. Those inside a piece are proved to the digits, in
    /// the piece's own variable. A knot is a root also if rounding has moved that just out of the pieces that meet there.
    ///
    /// # Errors
    /// The index of the first piece whose roots could not all be proved, and why.
    pub fn solve_spline(&self, spline: &Spline) -> Result<SplineRoots, (usize, RowError)> {
        environment::standard(|| self.solve_pieces(spline))
    }

    /// Whether that is a [small job](Self::are_small).
    pub fn is_small_spline(&self, spline: &Spline) -> bool {
        self.are_small(spline.coefficients.chunks(spline.terms))
    }

    fn solve_pieces(&self, spline: &Spline) -> Result<SplineRoots, (usize, RowError)> {
        let mut solver = self.clone();
        (solver.settings.series, solver.basis) = (None, None);
        if spline.form != Form::Powers {
            solver = solver.series(Series::bernstein());
        }
        let mut found = SplineRoots::default();
        let mut pieces = spline.pieces().peekable();
        let mut block = Vec::new();
        let mut intervals = Vec::new();
        let mut slots = Vec::new();
        let mut starts_at_root = is_root(None, pieces.peek());
        let width = spline.terms - 1;
        let mut last = None;
        while pieces.peek().is_some() {
            block.clear();
            intervals.clear();
            while block.len() * spline.terms < 4 * BLOCK
                && let Some(piece) = pieces.next()
            {
                let ends_at_root = is_root(Some(&piece), pieces.peek());
                let from = if starts_at_root { piece.margin(0.0) } else { 0.0 };
                let to = if ends_at_root { 1.0 - piece.margin(1.0) } else { 1.0 };
                intervals.push([from * piece.length, to * piece.length]);
                block.push((piece, starts_at_root));
                (starts_at_root, last) = (ends_at_root, Some(piece.ends[1]));
            }
            // The zero polynomial would be refused, so a constant stands in for it.
            let rows =
                block.iter().map(|(piece, _)| if piece.is_zero() { &[1.0] } else { piece.terms });
            slots.resize(block.len() * width, 0.0);
            let faults = solver.solve_real_into(rows, &intervals, Slots::new(&mut slots, width));
            if let Some((row, fault)) =
                faults.map_err(|error| (0, error.into()))?.into_iter().next()
            {
                return Err((block[row].0.index, fault));
            }
            for (row, (piece, starts_at_root)) in block.iter().enumerate() {
                let [from, to] = piece.ends;
                if *starts_at_root {
                    found.push(from);
                }
                found.zero_pieces.extend(piece.is_zero().then_some(piece.ends));
                let roots = &slots[row * width..][..width];
                let roots = &roots[..roots.iter().take_while(|t| !t.is_nan()).count()];
                let count = solver.before_end(piece, intervals[row][0], roots);
                for &t in roots.iter().take(count.map_err(|fault| (piece.index, fault))?) {
                    let x = from + if piece.form == Form::Powers { t } else { t * (to - from) };
                    found.push(if t == piece.length { to } else { x.min(to) });
                }
            }
        }
        last.into_iter().filter(|_| starts_at_root).for_each(|x| found.push(x));
        Ok(found)
    }

    /// How many of the roots of a piece, from `start` on, lie before its true end. Its length may have been rounded past that.
    #[inline]
    fn before_end(&self, piece: &Piece, start: f64, roots: &[f64]) -> Result<usize, RowError> {
        let [from, to] = piece.ends;
        let is_near_end = roots.last().is_some_and(|&t| t >= piece.length.next_down());
        if !is_near_end || piece.form != Form::Powers || two_sum(to, -from).1 == 0.0 {
            return Ok(roots.len());
        }
        let [start, end] = [RBig::of(start), RBig::of(to) - RBig::of(from)].map(Number::from);
        let solution = self.clone().region(Region::interval(start, end)?).solve(piece.terms)?;
        solution.shortfall().map_or(Ok(()), |reason| Err(RowError::Incomplete(reason)))?;
        Ok(solution.roots().iter().map(Disk::multiplicity).sum())
    }
}
