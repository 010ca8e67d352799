//! Giving each wanted root its side of a line or a circle, or the proof that it lies on it.
//!
//! A disk that is clear of the curve has its side. One that touches it shrinks until it is clear, unless a
//! [witness](super::witness) shows that its root is on the curve.

use std::cmp::Ordering;
use std::sync::Arc;

use bigfloat_series::exact::symmetric_factor;
use bigfloat_series::{Bound, Coefficients, Polynomial};
use kantorovich::Disk;
use numeric_runtime::share;

use super::shrinking::{Shrink, USUAL};
use super::tree::{Isolated, Part, Workshop};
use super::witness::{Marks, Witness};
use crate::control::Shortfall;
use crate::costs::ALGEBRA_DEGREE;
use crate::error::Error;
use crate::input::dense::Dense;
use crate::input::guess;
use crate::ledger::problem::Task;
use crate::settings::Settings;
use crate::settings::curve::Curve;

/// No more disks are tried for a rational root. A polynomial seldom has more on one curve.
const MOST_GUESSES: usize = 64;

/// Whether a disk of the ledger may have a root that is asked about.
pub(crate) type Wanted<'w> = &'w (dyn Fn(&Disk) -> bool + Sync);

impl<'a> Isolated<'a> {
    /// The side of one of its disks, or of the mirror image of one, if that is proved.
    pub fn side(&self, curve: &Curve, disk: &Disk) -> Option<Ordering> {
        match self.witnesses.iter().find(|(known, _)| known.mirror == curve.mirror) {
            Some((_, witness)) => witness.side(curve, disk),
            None => Witness::plain_side(curve, disk),
        }
    }

    pub fn witness(&mut self, curve: &Curve) -> &mut Witness {
        let known = self.witnesses.iter().position(|(known, _)| known.mirror == curve.mirror);
        if known.is_none() {
            self.witnesses.push((curve.clone(), Witness::default()));
        }
        let index = known.unwrap_or(self.witnesses.len() - 1);
        &mut self.witnesses[index].1
    }

    fn is_open(&self, curve: &Curve, wanted: Wanted, disk: &Disk) -> bool {
        self.side(curve, disk).is_none() && wanted(disk)
    }

    /// Whether each wanted disk has its side.
    pub fn is_placed(&self, curve: &Curve, wanted: Wanted) -> bool {
        !self.has_any(|disk| self.is_open(curve, wanted, disk))
    }

    /// Gives each wanted disk its side. The error is why one is left without.
    pub fn place(&mut self, curve: &Curve, wanted: Wanted) -> Result<(), Shortfall> {
        if self.is_placed(curve, wanted) {
            return Ok(());
        }
        let is_symmetric = self.witness(curve).is_symmetric;
        if !is_symmetric && self.parts.as_ref().is_some_and(|parts| parts.reduction.map().is_none())
        {
            return self.place_by_parts(curve, wanted);
        }
        let mut is_decidable = is_symmetric || self.mark_crossings(curve, wanted);
        let mut factor = None;
        // A rational root of a formula takes no expansion.
        if !is_decidable && self.table().is_none() {
            self.mark_guesses(curve, wanted);
            is_decidable = self.is_placed(curve, wanted);
        }
        if !is_decidable && let Some(found) = self.symmetric_factor(curve) {
            (is_decidable, factor) = (true, self.solve_factor(curve, found)?);
        }
        self.shrink_until(self.ladder(is_decidable), |isolated, goal| {
            if !is_decidable {
                isolated.mark_guesses(curve, wanted);
            }
            if let Some(factor) = &mut factor {
                // The factor's own disks must become as small as those that are to claim them.
                let open = Marks::new(curve, isolated.open(curve, wanted).cloned());
                let sizes =
                    isolated.open(curve, wanted).map(|disk| disk.to_ball().relative_radius());
                let goal = sizes.fold(goal, Bound::min);
                _ = factor
                    .tighten(&factor.pick(|disk| open.near(curve, disk).next().is_some()), goal);
                let roots = Marks::new(curve, factor.on(curve));
                let is_on =
                    |disk: &&Disk| roots.near(curve, disk).any(|root| disk.claims(&root.to_ball()));
                let on =
                    isolated.open(curve, wanted).filter(|disk| !disk.is_cluster()).filter(is_on);
                isolated.mark(curve, on.cloned().collect());
            }
            isolated.pick(|disk| isolated.is_open(curve, wanted, disk))
        })
    }

    fn open<'s>(&'s self, curve: &'s Curve, wanted: Wanted<'s>) -> impl Iterator<Item = &'s Disk> {
        self.census().disks().iter().filter(move |disk| self.is_open(curve, wanted, disk))
    }

    /// The disks of its ledger that are proved to be on the curve, with their mirror images.
    fn on(&self, curve: &Curve) -> Vec<Disk> {
        let on = self
            .census()
            .disks()
            .iter()
            .filter(|disk| self.side(curve, disk) == Some(Ordering::Equal));
        self.with_mirrors(on.cloned().collect())
    }

    fn with_mirrors(&self, mut disks: Vec<Disk>) -> Vec<Disk> {
        let above = disks.iter().filter(|disk| self.census().is_real() && !disk.is_on_axis());
        disks.extend(above.map(Disk::conj).collect::<Vec<_>>());
        disks
    }

    /// Notes that the roots of some disks of its ledger are on the curve, which is its own mirror image in the real axis.
    fn mark(&mut self, curve: &Curve, disks: Vec<Disk>) {
        let disks = self.with_mirrors(disks);
        self.witness(curve).marks.extend(curve, disks);
    }

    /// A root of a product is where it is for its factor.
    fn place_by_parts(&mut self, curve: &Curve, wanted: Wanted) -> Result<(), Shortfall> {
        let Some(parts) = &mut self.parts else { return Ok(()) };
        let reduction = parts.reduction.clone();
        let is_real = self.ledger.census().is_real();
        let factors =
            parts.list.iter_mut().enumerate().filter(|&(part, _)| reduction.times(part) > 0);
        let placed = share::map(factors, |(_, Part { isolated, .. })| {
            let has_mirrors = isolated.census().is_real() && !is_real;
            let outcome =
                isolated.place(curve, &|disk| wanted(disk) || has_mirrors && wanted(&disk.conj()));
            (outcome, isolated.on(curve))
        });
        self.ledger = parts.join();
        let shortfall = placed.iter().find_map(|(outcome, _)| outcome.err());
        // Disks of two factors that have one centre clash, and neither is in the ledger.
        let theirs = Marks::new(curve, placed.into_iter().flat_map(|(_, on)| on));
        let is_on =
            |disk: &&Disk| theirs.near(curve, disk).any(|own| own.centre() == disk.centre());
        self.mark(curve, self.open(curve, wanted).filter(is_on).cloned().collect());
        if self.is_placed(curve, wanted) {
            Ok(())
        } else {
            Err(shortfall.unwrap_or(Shortfall::Undecidable))
        }
    }

    /// A real root is on the curve only where that crosses the real axis. If all the roots without a side are real, this tests
    /// those points, and returns whether it could.
    fn mark_crossings(&mut self, curve: &Curve, wanted: Wanted) -> bool {
        if !self.open(curve, wanted).all(Disk::is_real) {
            return false;
        }
        let (on, is_decided) = self.at_any(self.open(curve, wanted), &curve.real_points());
        self.mark(curve, on);
        is_decided
    }

    /// Finds the roots at simple exact points of the curve.
    fn mark_guesses(&mut self, curve: &Curve, wanted: Wanted) {
        #[cfg(feature = "formulas")]
        if let Some(function) = self.input.analytic() {
            // A line through zero is its own multiple.
            let is_on = |disk: &&Disk| {
                let point = function.exact_root(disk);
                point.is_some_and(|point| {
                    curve.holds(&point.parts) && (!point.times_pi || curve.side_of_zero().is_eq())
                })
            };
            return self.mark(curve, self.open(curve, wanted).filter(is_on).cloned().collect());
        }
        let is_on = |disk: &&Disk| {
            guess::rational(&disk.to_ball())
                .is_some_and(|point| curve.holds(&point) && self.is_at(disk, &point) == Some(true))
        };
        let open =
            self.open(curve, wanted).take(if self.input.is_exact() { MOST_GUESSES } else { 0 });
        self.mark(curve, open.filter(is_on).cloned().collect());
    }

    /// The gcd of the input with its reflection in the curve, if exact algebra can give it.
    fn symmetric_factor(&self, curve: &Curve) -> Option<Polynomial> {
        let is_affordable = self.table().is_some() || self.census().degree() <= ALGEBRA_DEGREE;
        let control = self.control();
        if !is_affordable || !self.input.is_exact() || control.stopped() {
            return None;
        }
        let source = self.input.coefficients().ok()?;
        control.exactly(|memory, stop| symmetric_factor(&source, &curve.mirror, memory, stop)).ok()
    }

    /// The roots of that factor, each with its side. There is no need of them if it is the whole input.
    fn solve_factor(
        &mut self,
        curve: &Curve,
        factor: Polynomial,
    ) -> Result<Option<Self>, Shortfall> {
        if factor.terms() - 1 - factor.support().next().unwrap_or(0) == self.census().degree() {
            self.witness(curve).is_symmetric = true;
            return Ok(None);
        }
        let Workshop { job, isolate } = self.workshop;
        let settings = Settings { real_only: curve.is_real_axis(), ..Settings::default() };
        let task = Task::new(&settings, USUAL.into()).deeper();
        let input = Dense::whole(Arc::new(factor), job);
        let mut factor = match input.and_then(|input| isolate(input, &task, job)) {
            Ok(factor) => factor,
            Err(Error::Memory { .. }) => return Err(Shortfall::MemoryLimit),
            Err(_) => return Err(Shortfall::Undecidable),
        };
        factor.ledger.verdict()?;
        factor.witness(curve).is_symmetric = true;
        let loose = factor.pick(|disk| {
            !disk.meets(USUAL.into()) && factor.side(curve, disk).is_none_or(Ordering::is_eq)
        });
        factor.tighten(&loose, USUAL.into())?;
        factor.place(curve, &|_| true)?;
        // A disk that shrinks may lose the clearance that has placed it.
        let on = factor.on(curve);
        factor.witness(curve).marks.extend(curve, on);
        Ok(Some(factor))
    }
}
