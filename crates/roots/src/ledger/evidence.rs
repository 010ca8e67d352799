//! What a step must hand in to close a part of a search.

use std::ops::Range;

use bigfloat_series::Batch;
use fastevals::precise::Bernstein;
use kantorovich::{Disk, ModelError, count_roots};

/// The number of roots in some disks of the plane. Only Pellet's test gives one.
#[derive(Clone, Copy, Debug)]
pub(crate) struct RootCount(pub(super) usize);

impl RootCount {
    /// For each model and radius, the count within that radius, if it can be proved.
    pub fn of(
        batch: &Batch,
        error: ModelError,
        circles: &[(usize, f64)],
    ) -> impl Iterator<Item = Option<Self>> + use<> {
        count_roots(batch, error, circles).into_iter().map(|count| count.map(Self))
    }

    pub fn get(self) -> usize {
        self.0
    }

    pub fn plus(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
}

/// An interval of the real axis without a root. Only Descartes' rule of signs gives one.
#[derive(Clone, Debug)]
pub(crate) struct RootFree(pub(super) Range<f64>);

impl RootFree {
    pub fn of(form: &Bernstein) -> Option<Self> {
        form.is_root_free().then(|| Self(form.interval()))
    }
}

/// An outline, the count of the disks that cover it, and a certified disk for each root of each of those.
pub(crate) struct Counted<Outline> {
    pub outline: Outline,
    pub count: RootCount,
    pub disks: Vec<Disk>,
}

impl<Outline> Counted<Outline> {
    /// Moves the disks into `all`. Gives the outline only if they make up the count.
    pub(super) fn audit(mut self, all: &mut Vec<Disk>) -> Option<Outline> {
        let is_met = self.disks.iter().map(Disk::multiplicity).sum::<usize>() == self.count.0;
        all.append(&mut self.disks);
        is_met.then_some(self.outline)
    }
}
