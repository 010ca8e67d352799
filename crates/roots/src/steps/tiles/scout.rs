//! What a search by tiles needs of an input.

use bigfloat_series::Bound;

use crate::control::{Control, Shortfall};
use crate::costs::Nanoseconds;
use crate::input::Shared;
use crate::ledger::problem::Task;
use crate::ledger::{Sight, Tile, Tiling};

/// The parts of a step's context that threads may share.
#[derive(Clone, Copy)]
pub(super) struct Setting<'a, 'i> {
    pub input: &'a Shared<'i>,
    pub task: &'a Task,
    pub control: &'a Control<'a>,
}

/// A way to look at tiles.
pub(super) trait Scout: Sync {
    /// Above the modulus of every wanted root.
    fn bound(&self) -> Bound;

    /// How many tiles it takes at a time. It does not depend on the threads, and so neither does the answer.
    fn width(&self) -> usize {
        1
    }

    /// Through how many of its parts each of those tiles is followed apart from the others. It is 0 if they are to be screened together.
    fn run_length(&self) -> usize {
        0
    }

    /// What quick tests show of each tile, or `None` for one that needs a closer look.
    fn screen(&self, tiles: &[Tile]) -> Vec<Option<Sight>> {
        tiles.iter().map(|_| None).collect()
    }

    /// What local models show of a tile. It notes in the tile what precision that took.
    fn look(&self, tile: &mut Tile, setting: Setting) -> Result<Sight, Shortfall>;

    /// What its work has cost so far, if it may turn out to be wasted.
    fn spent(&self) -> Nanoseconds {
        0.0
    }

    /// About how many roots the search will find, if that can be told only as it goes.
    fn expected(&self, _: &Tiling) -> Option<usize> {
        None
    }

    /// Learns that a tile is lost. Returns the size of the smallest tiles that are still worth a look.
    fn give_up(&self) -> i64 {
        i64::MAX
    }
}
