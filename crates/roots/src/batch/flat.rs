//! The roots of many polynomials, written into the caller's arrays.

use std::borrow::Cow;

use bigfloat_series::{Coefficients, Complex64, Double};
use kantorovich::{Census, Disk, LineRoots, OutOfRange, Prover};
use numeric_runtime::Sort;

use super::lanes::{Sink, Workers};
use super::runs::Runs;
use crate::control::{Cancel, Shortfall};
use crate::error::{Error, RowError};
use crate::input::powers::{Basis, Powers};
use crate::query::gate::{self, Claims};
use crate::query::solution::Solution;
use crate::query::solver::Solver;
use crate::settings::region::{Bounds, Region};

/// The caller's arrays for the roots of many polynomials. Each polynomial has a row of the same number of slots.
///
/// A row gets its roots in order, each as often as its multiplicity, and then NaN.
#[derive(Debug)]
pub struct Slots<'a, T> {
    roots: &'a mut [T],
    radii: Option<&'a mut [f64]>,
    width: usize,
}

impl<'a, T> Slots<'a, T> {
    /// Rows of `width` slots, one after the other.
    pub fn new(roots: &'a mut [T], width: usize) -> Self {
        Self { roots, radii: None, width }
    }

    /// Adds an array of the same shape, for a bound on the distance from each entry to its root.
    #[must_use]
    pub fn with_radii(self, radii: &'a mut [f64]) -> Self {
        Self { radii: Some(radii), ..self }
    }

    /// Splits off the first rows.
    fn take(&mut self, rows: usize) -> Option<Self> {
        let length = rows.checked_mul(self.width)?;
        let radii = match &mut self.radii {
            Some(radii) => Some(radii.split_off_mut(..length)?),
            None => None,
        };
        Some(Self { roots: self.roots.split_off_mut(..length)?, radii, width: self.width })
    }
}

/// A type that roots are written as.
trait Slot: Copy + Send {
    const IS_REAL: bool;
    const NAN: Self;

    fn of(z: Complex64) -> Self;
}

impl Slot for f64 {
    const IS_REAL: bool = true;
    const NAN: Self = f64::NAN;

    fn of(z: Complex64) -> Self {
        z.re
    }
}

impl Slot for Complex64 {
    const IS_REAL: bool = false;
    const NAN: Self = Self::new(f64::NAN, f64::NAN);

    fn of(z: Complex64) -> Self {
        z
    }
}

impl Solver {
    /// Writes the centres that [`solve_many`](Self::solve_many) would give into flat arrays. A row that floats can finish
    /// takes no allocation. In an interval, the roots are those of [`solve_real_into`](Self::solve_real_into).
    ///
    /// Returns the index of each polynomial that has no complete answer, and why. It is an error if an option makes no sense,
    /// or if the slots are not one row for each polynomial.
    ///
    /// ```
    /// use roots::{Complex64, Slots, Solver};
    ///
    /// let (flat, mut roots) = ([1.0, 0.0, 1.0, 2.0, -3.0, 1.0], [Complex64::ZERO; 4]);
    /// let faults = Solver::new().solve_into(flat.chunks(3), Slots::new(&mut roots, 2))?;
    /// assert!(faults.is_empty());
    /// assert_eq!(roots, [-Complex64::I, Complex64::I, 1.0.into(), 2.0.into()]);
    /// # Ok::<(), roots::Error>(())
    /// ```
    pub fn solve_into(
        &self,
        polynomials: impl IntoIterator<Item: Coefficients>,
        slots: Slots<'_, Complex64>,
    ) -> Result<Vec<(usize, RowError)>, Error> {
        self.fill(polynomials.into_iter(), &[], slots)
    }

    /// The same for the real roots, from the lowest up.
    ///
    /// `intervals` has one for each polynomial, or one for all. They are closed, and their ends may be infinite. With none,
    /// the solver's own [region](Self::region) counts, if it has one. A root is written exactly when it is in its interval,
    /// however near it is to an end.
    ///
    /// ```
    /// use roots::{Slots, Solver};
    ///
    /// // x² − 4 on the positive axis, and (x − 1)(x − 2) on [0, 2].
    /// let (flat, intervals) = ([-4.0, 0.0, 1.0, 2.0, -3.0, 1.0], [[0.0, f64::INFINITY], [0.0, 2.0]]);
    /// let mut roots = [0.0; 4];
    /// let faults = Solver::new().solve_real_into(flat.chunks(3), &intervals, Slots::new(&mut roots, 2))?;
    /// assert!(faults.is_empty() && roots[1].is_nan());
    /// assert_eq!([roots[0], roots[2], roots[3]], [2.0, 1.0, 2.0]);
    /// # Ok::<(), roots::Error>(())
    /// ```
    pub fn solve_real_into(
        &self,
        polynomials: impl IntoIterator<Item: Coefficients>,
        intervals: &[[f64; 2]],
        slots: Slots<'_, f64>,
    ) -> Result<Vec<(usize, RowError)>, Error> {
        let mut solver = self.clone().real_only(true);
        solver.settings.region.take_if(|_| !intervals.is_empty());
        solver.fill(polynomials.into_iter(), intervals, slots)
    }

    fn fill<C: Coefficients, T: Slot>(
        &self,
        polynomials: impl Iterator<Item = C>,
        intervals: &[[f64; 2]],
        mut slots: Slots<'_, T>,
    ) -> Result<Vec<(usize, RowError)>, Error> {
        let misfit = |option| Error::Option { option, expected: "one row for each polynomial" };
        self.check_options()?;
        let (polynomials, is_small) = self.weigh(polynomials);
        let workers = Workers::new(self, is_small)?;
        let solver = self.on_current_threads();
        let mut runs = Runs::new(polynomials, workers.threads(), self.settings.on_line());
        let mut faults = Vec::new();
        let mut rows = 0;
        while let Some(block) = runs.next_block() {
            let mut tasks = Vec::new();
            for run in &block {
                let own = if intervals.len() > 1 {
                    intervals.get(rows..rows + run.len())
                } else {
                    Some(intervals)
                };
                let slots = slots.take(run.len()).ok_or(misfit("the slots"))?;
                tasks.push((rows, &run[..], own.ok_or(misfit("the intervals"))?, slots));
                rows += run.len();
            }
            let work = |(first, run, intervals, slots)| {
                let faults = Writer::new(&solver, run, intervals, slots).finish(&workers);
                faults.into_iter().map(move |(row, fault)| (first + row, fault))
            };
            faults.extend(workers.map(tasks, work).into_iter().flatten());
        }
        if !slots.roots.is_empty() || slots.radii.is_some_and(|radii| !radii.is_empty()) {
            return Err(misfit("the slots"));
        }
        if intervals.len() > rows.max(1) {
            return Err(misfit("the intervals"));
        }
        Ok(faults)
    }
}

/// The sink of one run.
struct Writer<'a, C, T> {
    solver: &'a Solver,
    run: &'a [C],
    /// One for each row, one for all, or none.
    intervals: &'a [[f64; 2]],
    /// Those of the one interval, of the solver's region, or of the whole line. Another kind of region has none.
    bounds: Option<Bounds>,
    slots: Slots<'a, T>,
    powers: Powers,
    faults: Vec<(usize, RowError)>,
}

impl<'a, C: Coefficients, T: Slot> Writer<'a, C, T> {
    fn new(
        solver: &'a Solver,
        run: &'a [C],
        intervals: &'a [[f64; 2]],
        slots: Slots<'a, T>,
    ) -> Self {
        let bounds = solver.settings.region.as_ref().map_or(Some(Bounds::LINE), Region::bounds);
        let bounds = if let &[ends] = intervals { Bounds::of_floats(ends) } else { bounds };
        let bounds = bounds.filter(|_| T::IS_REAL || solver.settings.on_line());
        Self {
            solver,
            run,
            intervals,
            bounds,
            slots,
            powers: Powers::default(),
            faults: Vec::new(),
        }
    }

    fn finish(mut self, workers: &Workers) -> Vec<(usize, RowError)> {
        self.clear(0..self.run.len());
        if self.solver.settings.limits.cancel.as_ref().is_some_and(Cancel::is_cancelled) {
            return (0..self.run.len())
                .map(|row| (row, RowError::Incomplete(Shortfall::Cancelled)))
                .collect();
        }
        workers.solve(self.solver, self.run, &mut self);
        self.faults.order_by_key(|fault| fault.0);
        self.faults
    }

    fn clear(&mut self, rows: std::ops::Range<usize>) {
        let slots = rows.start * self.slots.width..rows.end * self.slots.width;
        self.slots.roots[slots.clone()].fill(T::NAN);
        if let Some(radii) = &mut self.slots.radii {
            radii[slots].fill(f64::NAN);
        }
    }

    #[inline(always)]
    fn own_interval(&self, row: usize) -> Option<[f64; 2]> {
        self.intervals.get(row).or(self.intervals.first()).copied()
    }

    /// `None` for an interval that makes no sense, and for a region that is no interval.
    #[inline(always)]
    fn bounds(&self, row: usize) -> Option<Bounds> {
        if self.intervals.len() > 1 { Bounds::of_floats(self.intervals[row]) } else { self.bounds }
    }

    /// Writes a root into the slots from `count` on, and moves that past them. Returns whether they were there.
    #[inline(always)]
    fn put(&mut self, row: usize, count: &mut usize, (centre, radius, copies): Rounded) -> bool {
        let start = row * self.slots.width + *count;
        *count += copies;
        if *count > self.slots.width {
            return false;
        }
        for slot in start..start + copies {
            self.slots.roots[slot] = T::of(centre);
            if let Some(radii) = &mut self.slots.radii {
                radii[slot] = radius;
            }
        }
        true
    }

    /// Writes a row, or notes its fault.
    #[inline(always)]
    fn put_all(&mut self, row: usize, roots: impl Iterator<Item = Result<Rounded, OutOfRange>>) {
        let mut count = 0;
        for root in roots {
            let fault = match root {
                Ok(root) if self.put(row, &mut count, root) => continue,
                Ok(_) => RowError::Full,
                Err(error) => error.into(),
            };
            self.clear(row..row + 1);
            return self.faults.push((row, fault));
        }
    }

    /// Whether floats show that a simple root, which these are nearest to, is exactly an end of the interval.
    #[cold]
    fn is_end(&mut self, row: usize, bounds: Bounds, x: f64) -> bool {
        let basis = self.solver.basis.as_deref();
        bounds.has_end(x)
            && self.powers.load(basis, &self.run[row], true)
            && self.powers.vanishes_at(x, basis.and_then(Basis::map))
    }

    fn alone(&self, row: usize, is_tried: bool) -> Result<Vec<Rounded>, RowError> {
        let own =
            self.own_interval(row).map(|[from, to]| Region::interval(from, to)).transpose()?;
        let solver = own
            .map_or(Cow::Borrowed(self.solver), |own| Cow::Owned(self.solver.clone().region(own)));
        let solution = solver.alone(&self.run[row], (), is_tried)?;
        solution.shortfall().map_or(Ok(()), |reason| Err(RowError::Incomplete(reason)))?;
        let mut roots = solution.roots().iter().map(rounded).collect::<Result<Vec<_>, _>>()?;
        let Some(ends) = solver.settings.interval().and_then(Region::ends) else {
            return Ok(roots);
        };
        for &index in solution.border() {
            // Only for exact coefficients is a root that is left on the border proved to be an end, or as near to it as floats can tell.
            self.run[row].exact(0).ok_or(RowError::Incomplete(Shortfall::Undecidable))?;
            let [from, to] = solution.roots()[index].real_interval();
            let crossed: Vec<_> =
                ends.into_iter().flatten().filter(|end| (&from..=&to).contains(end)).collect();
            if crossed.iter().all(|end| *end == crossed[0])
                && let Some(end) = crossed.first()
            {
                let x = end.to_f64().value();
                (roots[index].0, roots[index].1) = (x.into(), x.abs().next_up() - x.abs());
            }
        }
        Ok(roots)
    }

    /// The roots of a solution that are within the row's bounds, if floats tell which they are.
    fn within_bounds(&self, row: usize, solution: &Solution) -> Option<Vec<Rounded>> {
        let bounds = self.bounds(row);
        let mut roots = Vec::new();
        for disk in solution.roots() {
            let root @ (centre, radius, _) = rounded(disk).ok()?;
            let is_inside = match bounds {
                Some(bounds) => bounds.holds(Double(centre.re, 0.0), radius)?,
                None => true,
            };
            roots.extend(is_inside.then_some(root));
        }
        Some(roots)
    }
}

impl<C: Coefficients, T: Slot> Sink for Writer<'_, C, T> {
    fn is_on_line(&self) -> bool {
        self.bounds.is_some()
    }

    fn goal(&self) -> f64 {
        self.solver.settings.goal().to_f64()
    }

    #[inline(always)]
    fn interval(&self, row: usize) -> Option<[f64; 2]> {
        self.bounds(row).map(Bounds::outer)
    }

    #[inline(always)]
    fn take_line(&mut self, row: usize, roots: LineRoots) -> bool {
        if gate::pass(Ok(roots.into()), Claims::of_line(roots)).is_err() {
            return false;
        }
        if roots.zeros() + roots.others().len() == 0 {
            return true;
        }
        let Some(bounds) = self.bounds(row) else { return false };
        let mut zeros = roots.zeros();
        if zeros > 0 {
            let Some(is_inside) = bounds.holds(Double::ZERO, 0.0) else { return false };
            zeros *= usize::from(is_inside);
        }
        let mut count = 0;
        let mut fits = true;
        for root in roots.others() {
            let (centre, radius) = root.rounded();
            if zeros > 0 && centre.re > 0.0 {
                fits &=
                    self.put(row, &mut count, (Complex64::ZERO, 0.0, std::mem::take(&mut zeros)));
            }
            let is_inside = bounds.holds(root.re(), root.radius());
            match is_inside.or_else(|| self.is_end(row, bounds, centre.re).then_some(true)) {
                Some(true) => fits &= self.put(row, &mut count, (centre, radius, 1)),
                Some(false) => {}
                None => fits = false,
            }
        }
        if zeros > 0 {
            fits &= self.put(row, &mut count, (Complex64::ZERO, 0.0, zeros));
        }
        if !fits {
            self.clear(row..row + 1);
        }
        fits
    }

    #[inline(always)]
    fn take_plane(
        &mut self,
        row: usize,
        census: Census,
        zeros: usize,
        prover: &mut Prover,
    ) -> bool {
        // An interval that makes no sense is refused later, also for a row without a real root.
        if !self.intervals.is_empty() && self.bounds(row).is_none() {
            return false;
        }
        let Some(solution) = self.solver.shortcut(&self.run[row], census, zeros, ()) else {
            return false;
        };
        if !self.solver.settings.is_search() {
            self.put_all(row, solution.roots().iter().map(rounded));
        } else if let Some(roots) = self.within_bounds(row, &solution) {
            self.put_all(row, roots.into_iter().map(Ok));
        } else {
            return false;
        }
        prover.recycle(solution.into_roots());
        true
    }

    fn solve_alone(&mut self, row: usize, is_tried: bool) {
        match self.alone(row, is_tried) {
            Ok(roots) => self.put_all(row, roots.into_iter().map(Ok)),
            Err(fault) => self.faults.push((row, fault)),
        }
    }
}

/// The centre of a disk in floats, a bound on the distance from that to its roots, and their number.
type Rounded = (Complex64, f64, usize);

#[inline]
fn rounded(disk: &Disk) -> Result<Rounded, OutOfRange> {
    disk.to_floats().map(|(centre, radius)| (centre, radius, disk.multiplicity()))
}
