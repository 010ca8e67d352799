//! How many roots lie on each side of a curve.

use std::cmp::Ordering;

use super::answer::Answer;
use super::gate;
use crate::control::Shortfall;
use crate::ledger::Verdict;
#[cfg(feature = "serde")]
use crate::ledger::as_shortfall;
use crate::query::tolerance::Family;

/// Proved numbers of roots, with multiplicity, against a [`Curve`](crate::Curve).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct Count {
    inside: usize,
    on: usize,
    outside: usize,
    unplaced: usize,
    #[cfg_attr(feature = "serde", serde(skip_serializing_if = "Option::is_none"))]
    marginal: Option<usize>,
    #[cfg_attr(feature = "serde", serde(rename = "shortfall", serialize_with = "as_shortfall"))]
    verdict: Verdict,
    #[cfg_attr(feature = "serde", serde(skip))]
    may_drop_degree: bool,
}

impl Count {
    /// Counts against the answer's one curve. `interruption` is why the job was stopped, if it was.
    pub(crate) fn new(answer: &Answer, interruption: Option<Shortfall>) -> Self {
        let census = answer.ledger.census();
        let (curve, witness) = &answer.witnesses[0];
        let mut counts = [0; 3];
        counts[(curve.side_of_zero() as isize + 1) as usize] = answer.zeros;
        let inside = answer.ledger.inside();
        if let Some(inside) = inside {
            counts[0] += inside;
            counts[2] = census.degree() - inside;
        }
        for disk in census.disks().iter().filter(|_| inside.is_none()) {
            // Each curve is its own mirror image in the real axis.
            let copies = if census.is_real() && !disk.is_on_axis() { 2 } else { 1 };
            if let Some(side) = witness.side(curve, disk) {
                counts[(side as isize - Ordering::Less as isize) as usize] +=
                    copies * disk.multiplicity();
            }
        }
        let degree = census.degree() + answer.zeros;
        let verdict = answer.ledger.verdict();
        Self {
            marginal: answer.marginal,
            ..Self::of_sides(counts, degree, verdict, (answer.unplaced, interruption))
        }
    }

    /// `reason` is why a root may have no side.
    fn of_sides(
        counts @ [inside, on, outside]: [usize; 3],
        degree: usize,
        verdict: Verdict,
        (reason, interruption): (Shortfall, Option<Shortfall>),
    ) -> Self {
        let placed = counts.iter().sum();
        let verdict =
            verdict.and_then(|proof| if placed < degree { Err(reason) } else { Ok(proof) });
        let verdict = verdict.map_err(|reason| interruption.unwrap_or(reason));
        let verdict = gate::pass(
            verdict,
            gate::Claims { degree, roots: placed, is_whole: true, ..Default::default() },
        );
        Self {
            inside,
            on,
            outside,
            unplaced: degree.saturating_sub(placed),
            marginal: None,
            verdict,
            may_drop_degree: false,
        }
    }

    /// The counts in a region, where so many more roots are not placed.
    pub(super) fn of_region(
        [inside, on, outside]: [usize; 3],
        unplaced: usize,
        marginal: Option<usize>,
        verdict: Verdict,
    ) -> Self {
        Self { inside, on, outside, unplaced, marginal, verdict, may_drop_degree: false }
    }

    /// The counts that all the polynomials within a tolerance share.
    pub(crate) fn of_family(family: Family, interruption: Option<Shortfall>) -> Self {
        let Family { degree, disks, others, verdict, lost, may_drop_degree, .. } = family;
        let counts = [0, 1, 2]
            .map(|side| others[side] + disks.iter().map(|disk| disk.1[side]).sum::<usize>());
        let reasons = (lost.unwrap_or(Shortfall::Straddling), interruption);
        Self { may_drop_degree, ..Self::of_sides(counts, degree, verdict, reasons) }
    }

    /// Whether the leading coefficient may vanish within its [tolerance](crate::Uncertainty). A root that then goes to
    /// infinity is counted as outside a circle.
    pub fn may_drop_degree(&self) -> bool {
        self.may_drop_degree
    }

    /// The roots strictly inside the circle, or to the left of the line.
    pub fn inside(&self) -> usize {
        self.inside
    }

    /// The roots on the curve.
    pub fn on(&self) -> usize {
        self.on
    }

    /// The roots strictly outside the circle, or to the right of the line.
    pub fn outside(&self) -> usize {
        self.outside
    }

    /// The roots that are off the curve, but that rounding the given floats by half an ulp could move across it. The counts hold for
    /// the floats, but these roots may be on the other side for the numbers that they stand for.
    ///
    /// It is an estimate, and 0 for [exact numbers](crate::Solver::float_bits). A count with an
    /// [uncertainty](crate::Solver::uncertainty) proves that no root can cross.
    ///
    /// ```
    /// let count = roots::Solver::new().count(&[0.9, -1.9, 1.0], &roots::Curve::unit_circle())?;
    /// assert_eq!((count.inside(), count.marginal()), (2, 1));
    /// # Ok::<(), roots::Error>(())
    /// ```
    pub fn marginal(&self) -> usize {
        self.marginal.unwrap_or(0)
    }

    /// Whether the input was taken for rounded floats, so that [marginal](Self::marginal) roots were looked for.
    pub fn is_rounded(&self) -> bool {
        self.marginal.is_some()
    }

    /// The roots that are in none of the three counts.
    pub fn unplaced(&self) -> usize {
        self.unplaced
    }

    /// The degree, without any zero leading coefficients. [In a region](crate::Solver::count_in_region), it is the sum of the four counts.
    pub fn degree(&self) -> usize {
        self.inside + self.on + self.outside + self.unplaced
    }

    /// Whether every root is placed.
    pub fn is_complete(&self) -> bool {
        self.verdict.is_ok()
    }

    /// Why a root is not placed, if one is not.
    pub fn shortfall(&self) -> Option<Shortfall> {
        self.verdict.err()
    }
}
