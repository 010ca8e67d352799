//! Solving the pieces of a spline as a batch.

use std::ops::Range;

use bigfloat_series::{Number, RBig, Series};
use kantorovich::Disk;
use numeric_runtime::environment;
use numeric_runtime::lanes::two_sum;

use super::forms::Spline;
use super::piece::{Arithmetic, Form, Piece, is_root};
use super::window::Window;
use crate::batch::flat::Slots;
use crate::error::Error;
use crate::query::solver::Solver;
use crate::settings::region::Region;

/// So many pieces are solved at a time.
const BLOCK: usize = 1 << 15;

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

    /// The ends of each piece that is zero throughout, or of its share of the interval that was searched.
    pub fn zero_pieces(&self) -> &[[f64; 2]] {
        &self.zero_pieces
    }

    fn push_zero_piece(&mut self, piece: &Piece, window: &Window) {
        let [from, to] = piece.ends.map(RBig::of);
        if let Some(share) = window.share(from, to) {
            let [from, to] = share.map(|x| Number::from(x).to_f64());
            self.push(from);
            self.zero_pieces.extend((from < to).then_some([from, to]));
        }
    }

    fn push(&mut self, x: f64) {
        if self.points.last() != Some(&x) {
            self.points.push(x);
        }
    }
}

impl Solver {
    /// The roots of a spline between its first and last knots, each once. Those inside a piece are proved to the digits, in
    /// the piece's own variable. A knot is a root also if rounding has moved that just out of the pieces that meet there.
    ///
    /// With an interval for its [region](Self::region), they are just those that lie in it.
    ///
    /// # Errors
    /// Any other region is refused. [`Error::Piece`] names the first piece whose roots could not all be proved.
    pub fn solve_spline(&self, spline: &Spline) -> Result<SplineRoots, Error> {
        environment::standard(|| self.solve_pieces(spline))
    }

    /// Whether that is a [small job](Self::are_small).
    pub fn is_small_spline(&self, spline: &Spline) -> bool {
        self.are_small(spline.coefficients.chunks(spline.terms))
    }

    fn solve_pieces(&self, spline: &Spline) -> Result<SplineRoots, Error> {
        let window = Window::new(self.settings.region.as_ref())?;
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
                if !window.misses(&piece) {
                    intervals.push([from * piece.length, to * piece.length]);
                    block.push((piece, starts_at_root));
                }
                (starts_at_root, last) = (ends_at_root, Some(piece.ends[1]));
            }
            // The zero polynomial would be refused, so a constant stands in for it.
            let rows =
                block.iter().map(|(piece, _)| if piece.is_zero() { &[1.0] } else { piece.terms });
            slots.resize(block.len() * width, 0.0);
            let faults = solver.solve_real_into(rows, &intervals, Slots::new(&mut slots, width));
            let in_piece =
                |row: usize, error: Error| Error::Piece(block[row].0.index, error.into());
            if let Some((row, fault)) = faults?.into_iter().next() {
                return Err(in_piece(row, fault.into()));
            }
            for (row, (piece, starts_at_root)) in block.iter().enumerate() {
                let [from, to] = piece.ends;
                if *starts_at_root && window.holds(from) {
                    found.push(from);
                }
                if piece.is_zero() {
                    found.push_zero_piece(piece, &window);
                }
                let roots = &slots[row * width..][..width];
                let roots = &roots[..roots.iter().take_while(|t| !t.is_nan()).count()];
                let wanted = solver.wanted(piece, intervals[row], roots, &window);
                for &t in &roots[wanted.map_err(|error| in_piece(row, error))?] {
                    let x = from + if piece.form == Form::Powers { t } else { t * (to - from) };
                    found.push(if t == piece.length { to } else { x.min(to) });
                }
            }
        }
        if let Some(end) = last.filter(|&end| starts_at_root && window.holds(end)) {
            found.push(end);
        }
        Ok(found)
    }

    /// Which of the `roots` that a piece has in the `searched` interval lie in the window, and before the piece's true end. Its
    /// length may have been rounded past that.
    #[inline]
    fn wanted(
        &self,
        piece: &Piece,
        searched: [f64; 2],
        roots: &[f64],
        window: &Window,
    ) -> Result<Range<usize>, Error> {
        let [from, to] = piece.ends;
        let Some(&last) = roots.last() else { return Ok(0..0) };
        let may_overshoot = last >= piece.length.next_down()
            && piece.form == Form::Powers
            && two_sum(to, -from).1 != 0.0;
        if !may_overshoot && window.holds(from) && window.holds(to) {
            return Ok(0..roots.len());
        }
        let Some([low, high]) = window.share_of(piece) else { return Ok(0..0) };
        let [start, end] = searched.map(RBig::of);
        let high = high.min(end);
        let until = self.count_between(piece, start.clone(), high.clone())?;
        Ok(until - self.count_between(piece, low.max(start), high)?..until)
    }

    fn count_between(&self, piece: &Piece, from: RBig, to: RBig) -> Result<usize, Error> {
        if from > to {
            return Ok(0);
        }
        let solution = self.clone().region(Region::interval(from, to)?).solve(piece.terms)?;
        solution.shortfall().map_or(Ok(()), |reason| Err(Error::Incomplete(reason)))?;
        Ok(solution.iter().map(Disk::multiplicity).sum())
    }
}
