//! Giving each wanted root its side of a line or a circle, or the proof that it lies on it.
//!
//! A disk that is clear of the curve has its side. For one that touches it, exact algebra gives a
//! [witness](Witness), and the disk shrinks until it is clear or the witness claims it.

use std::cmp::Ordering;

use bigfloat_series::exact::{ExactError, symmetric_factor_within};
use bigfloat_series::{Bound, Coefficients, Polynomial};
use kantorovich::Disk;

use crate::control::{Control, Shortfall};
use crate::error::Error;
use crate::isolated::job::{Answer, Job, Task, USUAL};
use crate::isolated::witness::Witness;
use crate::options::Options;
use crate::options::curve::Curve;
use crate::reduce::series::{Back, to_monomials};
use crate::steps::newton::finer;

/// Where nothing can show that a root is on a curve, its disk shrinks to this before it is left unplaced.
const UNDECIDED: i64 = -256;

/// The whole pipeline, for the symmetric factor of a polynomial.
type Run = fn(&Task, &dyn Coefficients, &Control) -> Result<Answer, Error>;

/// The work on one curve so far.
struct Placing {
    curve: Curve,
    witness: Witness,
    /// The symmetric factor, if it had to be solved, and the keys at which its disks must reach the goal.
    factor: Option<Polynomial>,
    focus: Vec<f64>,
    /// The relative radius that the disks without a side have reached.
    goal: Bound,
    shortfall: Option<Shortfall>,
}

impl Job<'_> {
    /// Returns the witness for each curve, and why a disk may be left without its side.
    pub fn place(&mut self, run: Run) -> (Vec<(Curve, Witness)>, Shortfall) {
        let start = |curve: &Curve| {
            let is_symmetric =
                self.task.focus.is_some() || (curve.is_real_axis() && self.values.is_real());
            let is_loose = self.task.goal > USUAL.into() || self.task.focus.is_some();
            Placing {
                curve: curve.clone(),
                witness: if is_symmetric { Witness::Symmetric } else { Witness::Nothing },
                factor: None,
                focus: Vec::new(),
                goal: if is_loose { USUAL.into() } else { self.task.goal },
                shortfall: None,
            }
        };
        let mut placings: Vec<_> = self.task.curves.iter().map(start).collect();
        // A disk that shrinks for one curve loses some of its clearance, which its proof for another may have needed.
        while let Some(placing) = placings
            .iter_mut()
            .find(|placing| placing.shortfall.is_none() && self.lacks_sides(placing))
        {
            placing.shortfall = self.traced("sides", |job| job.place_by(placing, run)).err();
        }
        let unplaced =
            placings.iter().find_map(|placing| placing.shortfall).unwrap_or(Shortfall::Undecidable);
        (placings.into_iter().map(|placing| (placing.curve, placing.witness)).collect(), unplaced)
    }

    /// The disks of a series' roots at the ends of its domain. The ledger does not have those.
    fn ends(&self) -> Vec<Disk> {
        self.back.as_ref().and_then(|back| back.ends(self.finest)).unwrap_or_default()
    }

    fn lacks_sides(&self, Placing { curve, witness, .. }: &Placing) -> bool {
        let end_lacks =
            |disk: &Disk| witness.side(curve, disk).is_none() && self.view().wanted(disk) > 0;
        self.any(|disk| self.view().lacks_side(disk, curve, witness))
            || self.ends().iter().any(end_lacks)
    }

    fn place_by(&mut self, placing: &mut Placing, run: Run) -> Result<(), Shortfall> {
        if matches!(placing.witness, Witness::Nothing) && !self.control.stopped() {
            (placing.witness, placing.factor) = self.ask_algebra(&placing.curve, run)?;
        }
        while self.lacks_sides(placing) {
            let Placing { curve, witness, factor, focus, goal, .. } = placing;
            let has_no_witness = matches!(witness, Witness::Nothing);
            if let Some(shortfall) = self.control.interruption() {
                return Err(shortfall);
            }
            if has_no_witness && *goal < Bound::power_of_two(UNDECIDED) {
                return Err(Shortfall::Undecidable);
            }
            if goal.log2() < -(self.control.ceiling as f64) {
                return Err(self.control.at_ceiling);
            }
            let ends = self.ends();
            *goal = finer(*goal);
            self.finest = if *goal < self.finest { *goal } else { self.finest };
            match self.sharpen(*goal, &|view, disk| view.lacks_side(disk, curve, witness)) {
                Some(Shortfall::Stalled) if has_no_witness => return Err(Shortfall::Undecidable),
                Some(shortfall) => return Err(shortfall),
                None => {}
            }

            // The witness's own balls must shrink too, where they are too wide to be claimed or told apart.
            let Some(factor) = factor else { continue };
            let is_vague = |disk: &Disk| {
                witness.side(curve, disk).is_none() && witness.is_vague_about(curve, disk)
            };
            let (view, known) = (self.view(), focus.len());
            let disks = self.ledger.census().disks().iter().filter_map(|disk| view.image(disk));
            let vague = disks.chain(ends).filter(|disk| is_vague(disk) && view.wanted(disk) > 0);
            focus.extend(vague.map(|disk| curve.key(&disk)));
            if focus.len() > known {
                focus.sort_by(f64::total_cmp);
                *witness = self.roots_on(curve, factor, *goal, focus, run)?;
            }
        }
        Ok(())
    }

    /// What the symmetric factor shows, and that factor if it had to be solved.
    fn ask_algebra(
        &self,
        curve: &Curve,
        run: Run,
    ) -> Result<(Witness, Option<Polynomial>), Shortfall> {
        let (control, Some(source)) = (self.control, (self.source)()) else {
            return Ok((Witness::Nothing, None));
        };
        let expanded =
            self.task.options.series.as_ref().map(|series| to_monomials(series, source, control));
        let factor_of = |source: &dyn Coefficients| {
            control.exactly(|memory, stop| {
                symmetric_factor_within(source, &curve.mirror, memory, stop)
            })
        };
        let factor = match &expanded {
            Some(None) => Err(ExactError::Inexact),
            Some(Some(expanded)) => factor_of(expanded),
            None => factor_of(source),
        };
        let Ok(factor) = factor else { return Ok((Witness::Nothing, None)) };
        let degree = self.back.as_ref().map_or(self.values.degree(), Back::degree);
        let zeros = if self.back.is_some() { 0 } else { factor.support().next().unwrap_or(0) };
        if factor.terms() - 1 - zeros == degree {
            return Ok((Witness::Symmetric, None));
        }
        Ok((self.roots_on(curve, &factor, USUAL.into(), &[], run)?, Some(factor)))
    }

    /// The roots of a symmetric factor that are on its curve.
    fn roots_on(
        &self,
        curve: &Curve,
        factor: &Polynomial,
        goal: Bound,
        focus: &[f64],
        run: Run,
    ) -> Result<Witness, Shortfall> {
        let real_only = curve.is_real_axis();
        let options = Options { real_only, ..Options::default() };
        let task = Task {
            options: &options,
            goal,
            curves: vec![curve.clone()],
            focus: Some(focus),
            is_whole: false,
            depth: self.task.depth + 1,
        };
        let answer = run(&task, factor, self.control).map_err(|_| Shortfall::Stalled)?;
        answer.ledger.verdict()?;
        // A disk's clearance says nothing of the roots at zero that its table leaves out, so it must not
        // be offered them. Only for a series is zero a root like any other.
        let zeros = if self.back.is_some() { answer.zeros } else { 0 };
        let mut disks = answer.ledger.into_census().into_disks(zeros);
        if disks.iter().any(|disk| Witness::Symmetric.side(curve, disk).is_none()) {
            return Err(answer.unplaced);
        }
        disks.retain(|disk| Witness::Symmetric.side(curve, disk) == Some(Ordering::Equal));
        Ok(Witness::of_roots(curve, &disks))
    }
}
