//! The stages of a job, its progress and its statistics.

use std::fmt;
use std::time::Duration;

/// A part of the work.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stage {
    /// Rounding the coefficients, and taking their Newton polygon.
    Coefficients,
    /// Laying out the rings.
    Cover,
    /// Weighing and folding the terms, and turning samples into models.
    Fold,
    /// Fourier transforms.
    Transform,
    /// Finding candidates in the cells.
    Candidates,
    /// Proving them.
    Proofs,
    /// Sorting the disks, and proving them disjoint.
    Merge,
    /// Finding the roots that the rings missed.
    Recovery,
    /// Shrinking disks to the digits asked for.
    Refinement,
}

impl Stage {
    pub(crate) const ALL: [Self; 9] = [
        Self::Coefficients,
        Self::Cover,
        Self::Fold,
        Self::Transform,
        Self::Candidates,
        Self::Proofs,
        Self::Merge,
        Self::Recovery,
        Self::Refinement,
    ];
}

impl fmt::Display for Stage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(
            [
                "coefficients",
                "cover",
                "fold",
                "FFT",
                "candidates",
                "proofs",
                "merge",
                "recovery",
                "refinement",
            ][*self as usize],
        )
    }
}

/// How far a stage has come.
#[derive(Clone, Copy, Debug)]
pub struct Progress {
    pub(super) stage: Stage,
    pub(super) done: usize,
    pub(super) total: usize,
}

impl Progress {
    /// The stage. All the work on rings is reported as [`Stage::Proofs`].
    pub fn stage(&self) -> Stage {
        self.stage
    }

    /// The cells or roots that it has dealt with.
    pub fn done(&self) -> usize {
        self.done
    }

    /// The cells or roots that it has to deal with in all.
    pub fn total(&self) -> usize {
        self.total
    }
}

/// One run of one step of the solver. Steps and their names may differ from one release to the next.
#[derive(Clone, Debug)]
pub struct StepRun {
    pub(super) name: &'static str,
    pub(super) depth: usize,
    pub(super) expected: Option<Duration>,
    pub(super) elapsed: Duration,
    pub(super) roots: usize,
}

impl StepRun {
    /// The name of the step, such as `rings` or `recovery`.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// 0 for the polynomial itself. A step that reduces it to simpler ones is followed by their steps, one deeper.
    pub fn depth(&self) -> usize {
        self.depth
    }

    /// The time on one core for which the planner chose it, if it was the planner's choice.
    pub fn expected(&self) -> Option<Duration> {
        self.expected
    }

    /// The time that it took, with that of the steps below it.
    pub fn elapsed(&self) -> Duration {
        self.elapsed
    }

    /// How many roots of its polynomial had a disk afterwards.
    pub fn roots(&self) -> usize {
        self.roots
    }
}

/// How the work went. Counts may differ from one release to the next.
#[derive(Clone, Debug, Default)]
pub struct Stats {
    pub(crate) cover: Option<&'static str>,
    pub(crate) rings: usize,
    pub(crate) cells: usize,
    pub(crate) fallback: usize,
    pub(crate) refined: usize,
    pub(crate) precision: usize,
    pub(crate) times: [Duration; Stage::ALL.len()],
    pub(super) trace: Vec<StepRun>,
}

impl Stats {
    /// Those of a polynomial that was solved as one cell.
    pub(crate) const NONE: &Self = &Self {
        cover: None,
        rings: 0,
        cells: 0,
        fallback: 0,
        refined: 0,
        precision: 0,
        times: [Duration::ZERO; Stage::ALL.len()],
        trace: Vec::new(),
    };

    /// The name of the first cover used.
    pub fn cover(&self) -> &'static str {
        self.cover.unwrap_or("one cell")
    }

    /// How many of its rings were visited.
    pub fn rings(&self) -> usize {
        self.rings
    }

    /// How many of its cells were visited.
    pub fn cells(&self) -> usize {
        self.cells
    }

    /// How many roots that cover did not isolate in `f64`, so that a fallback had to.
    pub fn fallback(&self) -> usize {
        self.fallback
    }

    /// How many disks had to be shrunk at a higher precision.
    pub fn refined(&self) -> usize {
        self.refined
    }

    /// The highest working precision, in bits.
    pub fn precision(&self) -> usize {
        self.precision.max(53)
    }

    /// The steps that ran, in the order in which they started. A polynomial solved as one cell may have none.
    pub fn trace(&self) -> &[StepRun] {
        &self.trace
    }

    /// The elapsed time of each stage. A polynomial solved as one cell is not timed.
    pub fn times(&self) -> impl Iterator<Item = (Stage, Duration)> {
        Stage::ALL.into_iter().zip(self.times)
    }
}
