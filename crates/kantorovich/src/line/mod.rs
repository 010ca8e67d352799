//! The roots of many real polynomials in real intervals.
//!
//! Each interval is cut into pieces of the positive axis, in the variable ±x or ±1/x. [Descartes' rule](signs) shows that a
//! piece has no root or exactly one, or else it is halved. The pieces of all the polynomials share vectors, and are packed
//! anew in each round. The one root of a piece is then guessed, and [proved](value).

mod signs;
mod table;
#[cfg(test)]
mod tests;
mod value;

use bigfloat_series::{Double, scale};
use numeric_runtime::Sort;
use numeric_runtime::lanes::Real;
use signs::Signs;
use smallsolve::Brackets;
use table::{Row, Table};

use crate::{Affine, Disk, FineEnclosure};

/// Where a long interval passes from x to 1/x. Like the other cuts, it is no number that is likely to be a root.
const PIVOT: f64 = 1.000_603_5;
/// The share of a piece that its first half gets.
const HALF: f64 = 0.498_713;
/// An interval is widened by this share of each end, so that a root at an end leaves the signs clear.
const WIDENING: f64 = 6.7e-10;

/// A part of the positive axis, in one variable of one row.
#[derive(Clone, Copy, Debug, Default)]
struct Piece {
    row: u32,
    degree: u16,
    is_negated: bool,
    is_reciprocal: bool,
    depth: u8,
    ends: [f64; 2],
    /// The values at the ends, once they are known.
    values: [f64; 2],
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
        self.table.start(terms);
        self.open.clear();
    }

    /// Adds a row, and returns whether it has. The coefficients go from degree 0 up, and each is off by at most
    /// [`Double::ROUNDING`] of itself plus its error. Either all rows have `errors`, or none. The ends are in order, and may be
    /// infinite.
    #[inline(always)]
    pub fn push(&mut self, coefficients: &[Double], errors: &[f64], ends: [f64; 2]) -> bool {
        ends != [0.0; 2] && self.table.extend(coefficients, errors) && self.open_row(ends)
    }

    /// The same for exact coefficients.
    #[inline(always)]
    pub fn push_floats(&mut self, coefficients: &[f64], ends: [f64; 2]) -> bool {
        ends != [0.0; 2] && self.table.extend_with_floats(coefficients) && self.open_row(ends)
    }

    /// Makes a row of the table's newest coefficients, and cuts its interval into pieces.
    #[inline(always)]
    fn open_row(&mut self, [from, to]: [f64; 2]) -> bool {
        // Up to here, powers stay in range, and halving is quick enough.
        let limit = if self.table.terms <= 32 { 16.0 } else { PIVOT };
        let row = self.table.rows.len() as u32;
        let Some(Row { degree, shift, .. }) = self.table.close_row(from < -limit || to > limit)
        else {
            return false;
        };
        // On the negative side, the interval is mirrored.
        let piece = Piece { row, degree, ..Piece::default() };
        if from < 0.0 && degree > 0 {
            open(
                &mut self.open,
                Piece { is_negated: true, ends: [-to, -from], ..piece },
                shift,
                limit,
            );
        }
        if to > 0.0 && degree > 0 {
            open(&mut self.open, Piece { ends: [from, to], ..piece }, shift, limit);
        }
        true
    }

    /// Proves what it can, to a relative radius of `goal` in the variable that `map` gives. That must keep zero in place if a row has
    /// roots there. `guess` gives a point near the root of each bracket, and is not trusted. A row never affects another.
    pub fn run(&mut self, goal: f64, map: Option<Affine>, guess: &dyn Fn(Brackets) -> [Real; 2]) {
        let count = self.isolate();
        let Self { table, brackets, roots, lanes, .. } = self;
        roots.clear();
        for group in brackets[..count].chunks(16) {
            let [high, low, errors] = table.gather(group, lanes);
            let [mut ends, mut values] = [[[Real::ZERO; 2]; 2]; 2];
            for index in 0..16 {
                let piece = &group[index.min(group.len() - 1)];
                for end in 0..2 {
                    ends[end][index / 8].0[index % 8] = piece.ends[end];
                    values[end][index / 8].0[index % 8] = piece.values[end];
                }
            }
            let points = guess(Brackets { terms: high, ends, values });
            let found = value::prove([high, low, errors], points, group.len(), goal);
            for (index, piece) in group.iter().enumerate() {
                let row = &mut table.rows[piece.row as usize];
                let root = piece.claim(found.get(index), row.shift, map);
                row.budget |= -i16::from(!root.meets(goal));
                // A row's first root reserves the places of all.
                if row.entered == 0 {
                    row.first = roots.len() as u32;
                    roots.extend(std::iter::repeat_n(root, row.count.into()));
                }
                let own = &mut roots[row.first as usize..][..row.count.into()];
                own[usize::from(row.entered)] = root;
                row.entered += 1;
                if row.entered == row.count && row.count > 1 && !sort_apart(own) {
                    row.budget = -1;
                }
            }
        }
    }

    /// The roots of the row that was added at this position, if all are proved.
    #[inline(always)]
    pub fn roots(&self, row: usize) -> Option<LineRoots<'_>> {
        let Row { zeros, degree, budget, first, count, .. } = self.table.rows[row];
        let roots = self.roots.get(first as usize..first as usize + usize::from(count))?;
        let (zeros, degree) = (zeros.into(), (zeros + degree).into());
        (budget >= 0).then_some(LineRoots { zeros, degree, roots })
    }

    /// Goes on until each piece is known to have no root, or is a bracket of one, or its row has failed.
    /// Returns how many of the first brackets are those.
    fn isolate(&mut self) -> usize {
        let Self { table, open, halves, brackets, signs, .. } = self;
        let mut count = 0;
        while !open.is_empty() {
            brackets.resize(brackets.len().max(count + open.len()), Piece::default());
            for group in open.chunks(8) {
                let verdicts = signs.of(table, group);
                for (lane, piece) in (0..8).zip(group) {
                    let values = verdicts.values.map(|values| values.0[lane]);
                    let row = &mut table.rows[piece.row as usize];
                    if verdicts.settled >> lane & 1 == 1 {
                        // Whether there is a root cannot be predicted, so nothing branches on it.
                        let has_root = (values[0] < 0.0) != (values[1] < 0.0);
                        brackets[count] = Piece { values, ..*piece };
                        count += usize::from(has_root);
                        row.count += u16::from(has_root);
                    } else if verdicts.clear >> lane & 1 == 1 && row.budget > 0 {
                        halves.extend(piece.halved());
                        row.budget -= 1;
                    } else {
                        row.budget = -1;
                    }
                }
            }
            open.clear();
            open.extend(
                halves.drain(..).filter(|piece| table.rows[piece.row as usize].budget >= 0),
            );
        }
        count
    }
}

/// Sorts the roots of a row, and returns whether they are distinct. Pieces overlap by a rounding, so two of them could have
/// found one root.
fn sort_apart(roots: &mut [FineEnclosure]) -> bool {
    roots.order_by(|a, b| a.re.0.total_cmp(&b.re.0));
    roots.array_windows().all(|[a, b]| b.re.0 - a.re.0 > a.clearance.max(b.clearance) / 2.0)
}

/// Adds the pieces that cover one whose upper end may be infinite, in the variable x/2^`shift`. Past `limit`, they are in the
/// reciprocal.
#[inline(always)]
fn open(pieces: &mut Vec<Piece>, piece: Piece, shift: i16, limit: f64) {
    let ends = [piece.ends[0] * (1.0 - WIDENING), piece.ends[1] * (1.0 + WIDENING)];
    let [from, to] = if shift == 0 { ends } else { ends.map(|end| scale(end, -i64::from(shift))) };
    // An end that is out of range moves outwards.
    let from = if from < 1e-100 {
        0.0
    } else if from < 1e100 {
        from
    } else {
        1e100
    };
    let to = if to > 1e-100 { to } else { 1e-100 };
    let piece = Piece { ends: [from, to], ..piece };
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
    fn claim(&self, root: FineEnclosure, shift: i16, map: Option<Affine>) -> FineEnclosure {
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
