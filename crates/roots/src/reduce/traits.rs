//! What the solver knows of a reduction.

use std::sync::Arc;

use bigfloat_series::Bound;
use kantorovich::Disk;
use smallvec::SmallVec;

use crate::control::{Control, Shortfall};
use crate::error::Error;
use crate::input::Shared;
use crate::ledger::problem::Task;
use crate::settings::{Job, Settings};

/// A way to put simpler inputs, its parts, in the place of one. It borrows nothing, so that a solution can keep it.
pub(crate) trait Reduction: Send + Sync {
    /// Its line in the trace, unless it has none or a step's own.
    fn name(&self) -> Option<&'static str> {
        None
    }

    /// The parts of the input that it was made for.
    fn parts<'a>(&self, input: &Shared<'a>, job: Job<'a>) -> Result<Vec<Shared<'a>>, Error>;

    /// What is asked of the parts.
    fn task(&self, task: &Task, _: &Settings) -> Task {
        task.clone()
    }

    /// How often the roots of a part count. Those of a part that counts for zero are poles, and no roots at all.
    fn times(&self, _part: usize) -> usize {
        1
    }

    /// The multiplicity of a root at zero that no part has.
    fn zeros(&self) -> usize {
        0
    }

    /// The way back, if there is one part and it is in another variable.
    fn map(&self) -> Option<&dyn Map> {
        None
    }

    /// Whether two parts are known to have no common root.
    fn are_coprime(&self, _parts: [usize; 2]) -> bool {
        true
    }

    /// Other parts for pairs whose disks are too near. Each pair says whether those are so small that they most likely hold
    /// one root.
    fn regroup<'a>(&self, _pairs: &[([usize; 2], bool)], _: Job<'a>) -> Option<Regrouped<'a>> {
        None
    }
}

/// A reduction with its parts.
pub(crate) struct Reduced<'a> {
    pub reduction: Arc<dyn Reduction>,
    pub parts: Vec<Shared<'a>>,
}

impl<'a> Reduced<'a> {
    pub fn new(
        reduction: Arc<dyn Reduction>,
        input: &Shared<'a>,
        job: Job<'a>,
    ) -> Result<Self, Error> {
        Ok(Self { parts: reduction.parts(input, job)?, reduction })
    }
}

/// Another reduction of the same input. Its parts are the old ones that are kept, and then the new.
pub(crate) struct Regrouped<'a> {
    pub is_kept: Vec<bool>,
    pub new: Reduced<'a>,
}

pub(crate) type Images = SmallVec<[Disk; 1]>;

/// Why a disk has no image.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Unmapped {
    /// It must shrink first.
    TooWide,
    Never(Shortfall),
}

/// The way back from the variable of a part.
pub(crate) trait Map: Sync {
    /// The number of the input's roots. Without one, it has just the images of the part's real roots.
    fn degree(&self) -> Option<usize>;

    /// Whether the roots of a disk are proved to have no image that is wanted and is no other's.
    fn is_idle(&self, disk: &Disk) -> bool;

    /// The disks of the input's roots for a disk that is not idle, simplified as far as a relative radius of `goal` allows.
    /// For a real input, they need not include mirror images.
    fn images(&self, disk: &Disk, goal: Bound, control: &Control) -> Result<Images, Unmapped>;

    /// Disks that meet the goal for the roots that are no images, or `None` if one has none.
    fn others(&self, _goal: Bound) -> Option<Vec<Disk>> {
        Some(Vec::new())
    }

    /// The relative radius at which the images of a disk are expected to meet a goal.
    fn goal(&self, goal: Bound) -> Bound {
        goal
    }
}
