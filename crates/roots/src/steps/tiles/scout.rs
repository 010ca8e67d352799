//! What a search by tiles needs of an input.

use bigfloat_series::{Bound, Point};
use kantorovich::LocalModel;

use crate::costs::Nanoseconds;
use crate::ledger::{Sight, Tile};

/// A way to look at tiles.
pub(super) trait Scout: Sync {
    /// Above the modulus of every wanted root.
    fn bound(&self) -> Bound;

    /// How many tiles it takes at a time. It does not depend on the threads, and so neither does the answer.
    fn width(&self) -> usize {
        1
    }

    /// What quick tests show of each tile, or `None` for one that needs a model.
    fn screen(&self, tiles: &[Tile]) -> Vec<Option<Sight>>;

    /// A model on a disk whose radius is at least 2^`size`, unless that is too wide for one. With `is_rough`, it need only be
    /// good enough to show that there is no root.
    fn model(&self, centre: &Point, size: i64, bits: usize, is_rough: bool) -> Option<LocalModel>;

    /// What its work has cost so far, if it may turn out to be wasted.
    fn spent(&self) -> Nanoseconds {
        0.0
    }
}
