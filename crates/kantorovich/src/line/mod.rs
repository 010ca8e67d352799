//! The roots of many real polynomials in real intervals.
//!
//! Each interval is cut into pieces of the positive axis, in the variable ±x or ±1/x. [Descartes' rule](signs) shows that a
//! piece has no root or exactly one, or else it is halved. The pieces of all the polynomials share vectors, and are packed
//! anew in each round. The one root of a piece is then guessed, and [proved](value).

mod signs;
#[cfg(test)]
mod tests;
mod value;

use bigfloat_series::lanes::Real;
use bigfloat_series::{Double, scale};

use crate::{Affine, Disk, FineEnclosure};
use signs::Signs;

/// Where a long interval passes from x to 1/x. Like the other cuts, it is no number that is likely to be a root.
const PIVOT: f64 = 1.000_603_5;
/// The share of a piece that its first half gets.
const HALF: f64 = 0.498_713;
/// An interval is widened by this share of each end, so that a root at an end leaves the signs clear.
const WIDENING: f64 = 6.7e-10;

/// Sixteen polynomials from degree 0 up, each with one root between two ends at which its values have opposite signs.
#[derive(Clone, Copy, Debug)]
pub struct Brackets<'a> {
    /// For each power, two vectors of coefficients.
    pub terms: &'a [[Real; 2]],
    /// The lower ends, which are not negative, and the upper ones.
    pub ends: [[Real; 2]; 2],
    /// The values there.
    pub values: [[Real; 2]; 2],
}

/// One polynomial, without its roots at zero.
#[derive(Clone, Copy, Debug)]
struct Row {
    zeros: u32,
    degree: u32,
    /// Its variable is x/2^`shift`.
    shift: i32,
    /// How many more times a piece may be halved. It is negative once the row has failed.
    budget: i32,
    /// Where its roots start, how many it has, and how many of those are entered.
    first: u32,
    count: u32,
    entered: u32,
}

/// A part of the positive axis, in one variable of one row.
#[derive(Clone, Copy, Debug, Default)]
struct Piece {
    row: u32,
    is_negated: bool,
    is_reciprocal: bool,
    depth: u8,
    ends: [f64; 2],
    /// The values at the ends, once they are known.
    values: [f64; 2],
}

/// The rows' coefficients, one row after the other.
#[derive(Clone, Debug, Default)]
struct Table {
    terms: usize,
    rows: Vec<Row>,
    coefficients: Vec<Double>,
    /// Empty if no row has any.
    errors: Vec<f64>,
}

/// Proves the real roots of many polynomials, each in its own interval. It owns its scratch space.
#[derive(Clone, Debug, Default)]
pub struct LineProver {
    table: Table,
    open: Vec<Piece>,
    halves: Vec<Piece>,
    brackets: Vec<Piece>,
    roots: Vec<FineEnclosure>,
    signs: Signs,
    /// The high parts, low parts and errors of sixteen pieces' coefficients.
    lanes: [Vec<[Real; 2]>; 3],
}

/// All the roots of one polynomial in its interval, and perhaps some near its ends. Only a [`LineProver`] makes one.
#[derive(Clone, Copy, Debug)]
pub struct LineRoots<'a> {
    zeros: usize,
    degree: usize,
    roots: &'a [FineEnclosure],
}

impl LineRoots<'_> {
    /// The multiplicity of the root at zero, whether that is in the interval or not.
    #[inline]
    pub fn zeros(&self) -> usize {
        self.zeros
    }

    /// The degree, without any zero leading coefficients.
    #[inline]
    pub fn degree(&self) -> usize {
        self.degree
    }

    /// The disks of all of them in order, if each has a relative radius of `goal`.
    #[inline]
    pub fn disks(&self, goal: f64) -> Option<Vec<Disk>> {
        let mut disks = Vec::with_capacity(self.roots.len() + self.zeros.min(1));
        for root in self.roots {
            disks.push(root.disk(goal, true)?);
        }
        if self.zeros > 0 {
            disks.insert(
                self.roots.partition_point(|root| root.re.0 < 0.0),
                Disk::origin(self.zeros),
            );
        }
        Some(disks)
    }

    /// The other roots, from the lowest up. They are simple.
    #[inline]
    pub fn others(&self) -> &[FineEnclosure] {
        self.roots
    }
}

impl LineProver {
    /// The most terms that a polynomial may have.
    pub const MAX_TERMS: usize = 4096;

    /// Forgets all rows, and makes ready for some of so many terms.
    pub fn start(&mut self, terms: usize) {
        let Table { rows, coefficients, errors, .. } = &mut self.table;
        rows.clear();
        coefficients.clear();
        errors.clear();
        self.open.clear();
        self.table.terms = terms;
    }

    /// Adds a row, and returns whether it has. The coefficients are finite, go from degree 0 up, and each is off by at most
    /// [`Double::ROUNDING`] of itself plus its error. Either all rows have `errors`, or none. The ends are in order, and may be
    /// infinite.
    #[inline(always)]
    pub fn push(&mut self, coefficients: &[Double], errors: &[f64], [from, to]: [f64; 2]) -> bool {
        let counts =
            |k: &usize| coefficients[*k].0 != 0.0 || errors.get(*k).is_some_and(|&e| e != 0.0);
        let (table, terms) = (&mut self.table, coefficients.len());
        let (Some(zeros), Some(last)) = ((0..terms).find(counts), (0..terms).rfind(counts)) else {
            return false;
        };
        let has_errors = !errors.is_empty();
        if has_errors && [zeros, last].iter().any(|&k| coefficients[k].0.abs() <= 2.0 * errors[k]) {
            return false;
        }
        let is_alike = table.rows.is_empty() || has_errors != table.errors.is_empty();
        if terms != table.terms || terms > Self::MAX_TERMS || !is_alike {
            return false;
        }
        let (start, degree) = (table.coefficients.len(), last - zeros);
        table.coefficients.extend_from_slice(&coefficients[zeros..]);
        table.coefficients.resize(start + terms, Double::ZERO);
        if has_errors {
            table.errors.extend_from_slice(&errors[zeros..]);
            table.errors.resize(start + terms, 0.0);
        }
        // Up to here, powers stay in range, and halving is quick enough.
        let limit = if terms <= 32 { 16.0 } else { PIVOT };
        let shift = table.balance(start, degree, from < -limit || to > limit);
        let row = table.rows.len() as u32;
        // On the negative side, the interval is mirrored.
        for (is_negated, from, to) in [(true, -to, -from), (false, from, to)] {
            if to > 0.0 && degree > 0 {
                let ends = [from * (1.0 - WIDENING), to * (1.0 + WIDENING)];
                let [from, to] = if shift == 0 { ends } else { ends.map(|end| scale(end, -shift)) };
                // An end that is out of range moves outwards.
                let ends = [if from < 1e-100 { 0.0 } else { from.min(1e100) }, to.max(1e-100)];
                open(&mut self.open, Piece { row, is_negated, ends, ..Piece::default() }, limit);
            }
        }
        let budget = if terms <= 128 { 64 + 4 * terms as i32 } else { 24 };
        let (zeros, degree, shift) = (zeros as u32, degree as u32, shift as i32);
        table.rows.push(Row { zeros, degree, shift, budget, first: 0, count: 0, entered: 0 });
        true
    }

    /// Proves what it can, to a relative radius of `goal` in the variable that `map` gives. That must keep zero in place if a row has
    /// roots there. `guess` gives a point near the root of each bracket, and is not trusted. A row never affects another.
    pub fn run(&mut self, goal: f64, map: Option<Affine>, guess: &dyn Fn(Brackets) -> [Real; 2]) {
        self.isolate();
        let mut total = 0;
        for row in &mut self.table.rows {
            (row.first, total) = (total, total + row.count);
        }
        self.roots.clear();
        self.roots.resize(total as usize, FineEnclosure::FAILED);
        let Self { table, brackets, roots, lanes, .. } = self;
        for group in brackets.chunks(16) {
            let [high, low, errors] = table.gather(group, lanes);
            let of = |part: fn(&Piece) -> f64| {
                [0, 8]
                    .map(|first| Real::from_fn(|l| part(&group[(first + l).min(group.len() - 1)])))
            };
            let ends = [of(|piece| piece.ends[0]), of(|piece| piece.ends[1])];
            let values = [of(|piece| piece.values[0]), of(|piece| piece.values[1])];
            let points = guess(Brackets { terms: high, ends, values });
            let found = value::prove([high, low, errors], points, group.len(), goal);
            for (piece, root) in group.iter().zip(found) {
                let row = &mut table.rows[piece.row as usize];
                roots[(row.first + row.entered) as usize] = piece.claim(root, row.shift, map);
                row.entered += 1;
            }
        }
        for row in table.rows.iter_mut().filter(|row| row.count > 0) {
            let roots = &mut roots[row.first as usize..][..row.count as usize];
            if roots.len() > 1 {
                roots.sort_unstable_by(|a, b| a.re.0.total_cmp(&b.re.0));
            }
            // Pieces overlap by a rounding, so two of them could have found one root.
            let is_apart =
                |[a, b]: &[FineEnclosure; 2]| b.re.0 - a.re.0 > a.clearance.max(b.clearance) / 2.0;
            if !(roots.iter().all(|root| root.meets(goal)) && roots.array_windows().all(is_apart)) {
                row.budget = -1;
            }
        }
    }

    /// The roots of the row that was added at this position, if all are proved.
    #[inline(always)]
    pub fn roots(&self, row: usize) -> Option<LineRoots<'_>> {
        let Row { zeros, degree, budget, first, count, .. } = self.table.rows[row];
        let roots = self.roots.get(first as usize..(first + count) as usize)?;
        let (zeros, degree) = (zeros as usize, (zeros + degree) as usize);
        (budget >= 0).then_some(LineRoots { zeros, degree, roots })
    }

    /// Goes on until each piece is known to have no root, or is a bracket of one, or its row has failed.
    fn isolate(&mut self) {
        let Self { table, open, halves, brackets, signs, .. } = self;
        brackets.clear();
        while !open.is_empty() {
            let mut count = brackets.len();
            brackets.resize(count + open.len(), Piece::default());
            for group in open.chunks(8) {
                let verdicts = signs.of(table, group);
                for (lane, piece) in group.iter().enumerate() {
                    let values = verdicts.values.map(|values| values.0[lane]);
                    let row = &mut table.rows[piece.row as usize];
                    if verdicts.settled >> lane & 1 == 1 {
                        // Whether there is a root cannot be predicted, so nothing branches on it.
                        let has_root = (values[0] < 0.0) != (values[1] < 0.0);
                        brackets[count] = Piece { values, ..*piece };
                        count += usize::from(has_root);
                        row.count += u32::from(has_root);
                    } else if verdicts.clear >> lane & 1 == 1 && row.budget > 0 {
                        halves.extend(piece.halved());
                        row.budget -= 1;
                    } else {
                        row.budget = -1;
                    }
                }
            }
            brackets.truncate(count);
            open.clear();
            open.extend(
                halves.drain(..).filter(|piece| table.rows[piece.row as usize].budget >= 0),
            );
        }
    }
}

/// Adds the pieces that cover one whose upper end may be infinite. Past `limit`, they are in the reciprocal.
#[inline(always)]
fn open(pieces: &mut Vec<Piece>, piece: Piece, limit: f64) {
    let [from, to] = piece.ends;
    if to <= limit {
        return pieces.push(piece);
    }
    if from < PIVOT {
        pieces.push(Piece { ends: [from, PIVOT], ..piece });
    }
    let lower = if to > 1e100 { 0.0 } else { to.recip().next_down() };
    let ends = [lower, from.max(PIVOT).recip().next_up()];
    pieces.push(Piece { is_reciprocal: true, ends, ..piece });
}

impl Piece {
    /// Its two halves. Roots near zero are approached by their exponents.
    fn halved(&self) -> [Self; 2] {
        let [from, to] = self.ends;
        let cut = if from == 0.0 {
            scale(to * HALF, -i64::from(self.depth.saturating_sub(2).min(40)))
        } else if to > 8.0 * from {
            from.sqrt() * to.sqrt()
        } else {
            from + (to - from) * HALF
        };
        let depth = self.depth.saturating_add(1);
        [[from, cut], [cut, to]].map(|ends| Self { ends, depth, ..*self })
    }

    /// The root of this bracket in the caller's variable, if the one that was proved lies in it.
    #[inline(always)]
    fn claim(&self, root: FineEnclosure, shift: i32, map: Option<Affine>) -> FineEnclosure {
        let (centre, radius) = root.rounded();
        let is_inside = self.ends[0] < centre.re - radius && centre.re + radius < self.ends[1];
        if !is_inside || !root.meets(1e-3) {
            return FineEnclosure::FAILED;
        }
        let root = if self.is_reciprocal { root.reciprocal() } else { root };
        let root = root.scaled(shift.into(), self.is_negated);
        map.map_or(root, |map| root.mapped(map))
    }
}

impl Table {
    /// Scales the row that starts here, and its variable, by powers of two, if its first and last coefficients are far from 1
    /// or from each other. Returns the variable's exponent. What underflows is covered by the floors of the majorants.
    #[inline(always)]
    fn balance(&mut self, start: usize, degree: usize, is_wide: bool) -> i64 {
        let exponent =
            |k: usize| (self.coefficients[start + k].0.abs().to_bits() >> 52) as i64 - 1023;
        let (first, slope) = (exponent(0), exponent(0) - exponent(degree));
        if slope.abs() <= degree as i64 * if is_wide { 2 } else { 12 } && first.abs() < 100 {
            return 0;
        }
        let shift = (slope / degree.max(1) as i64).clamp(-700, 700);
        for k in 0..=degree {
            let (a, power) = (&mut self.coefficients[start + k], k as i64 * shift - first);
            *a = a.scaled(power);
            if let Some(error) = self.errors.get_mut(start + k) {
                *error = scale(*error, power);
            }
        }
        shift
    }

    /// Calls `put` with each power of a piece's polynomial, the index of its coefficient, and the sign of that. It leaves out
    /// the leading zeros.
    #[inline(always)]
    fn for_each_term(&self, piece: &Piece, mut put: impl FnMut(usize, usize, f64)) {
        let (start, degree) =
            (piece.row as usize * self.terms, self.rows[piece.row as usize].degree as usize);
        if !piece.is_reciprocal && !piece.is_negated {
            return (0..=degree).for_each(|k| put(k, start + k, 1.0));
        }
        let signs = [1.0, if piece.is_negated { -1.0 } else { 1.0 }];
        for k in 0..=degree {
            put(if piece.is_reciprocal { degree - k } else { k }, start + k, signs[k & 1]);
        }
    }

    /// The high parts, low parts and any errors of one to sixteen pieces. Spare lanes repeat the last one.
    fn gather<'a>(
        &self,
        group: &[Piece],
        lanes: &'a mut [Vec<[Real; 2]>; 3],
    ) -> [&'a [[Real; 2]]; 3] {
        let lengths = [self.terms, self.terms, if self.errors.is_empty() { 0 } else { self.terms }];
        for (lanes, length) in lanes.iter_mut().zip(lengths) {
            lanes.clear();
            lanes.resize(length, [Real::ZERO; 2]);
        }
        let [high, low, errors] = lanes.each_mut().map(Vec::as_mut_slice);
        for index in 0..16 {
            let (half, lane) = (index / 8, index % 8);
            self.for_each_term(&group[index.min(group.len() - 1)], |k, at, sign| {
                let Double(first, second) = self.coefficients[at];
                (high[k][half].0[lane], low[k][half].0[lane]) = (first * sign, second * sign);
                if let Some(errors) = errors.get_mut(k) {
                    errors[half].0[lane] = self.errors[at];
                }
            });
        }
        lanes.each_ref().map(Vec::as_slice)
    }
}
