//! Deciding a tile by local models, at the precision that it needs.

use bigfloat_series::{Ball, Bound, Point};
use kantorovich::sparse::FLOAT_BITS;
use kantorovich::{Disk, LocalModel};

use super::scout::Setting;
use crate::control::{Control, Shortfall};
use crate::input::{Shared, guess};
use crate::ledger::problem::Task;
use crate::ledger::{Sight, Tile};
use crate::steps::rational;

/// A cluster is counted on disks of up to 2 to this power times a tile's size.
const WIDEST_CLUSTER: i64 = 12;

/// An input that has local models.
pub(super) trait Modelled {
    /// A model on a disk whose radius is at least 2^`size`, unless that is too wide for one. With `is_rough`, it need only be
    /// good enough to show that there is no root.
    fn model(&self, centre: &Point, size: i64, bits: usize, is_rough: bool) -> Option<LocalModel>;
}

struct Models<'a, 'i> {
    scout: &'a dyn Modelled,
    input: &'a Shared<'i>,
    task: &'a Task,
    control: &'a Control<'a>,
}

/// What the models of a polynomial show of a tile.
pub(super) fn look(
    scout: &dyn Modelled,
    tile: &mut Tile,
    Setting { input, task, control }: Setting,
) -> Result<Sight, Shortfall> {
    Models { scout, input, task, control }.look(tile)
}

impl Models<'_, '_> {
    /// The model on the disk of radius 2^`size` around a point, at the least precision from `bits` up at which it stands
    /// clear of its rounding.
    fn model(
        &self,
        centre: &Point,
        size: i64,
        mut bits: usize,
        is_rough: bool,
    ) -> Result<Option<(LocalModel, usize)>, Shortfall> {
        loop {
            bits = bits.max(FLOAT_BITS);
            let Some(model) = self.scout.model(centre, size, self.control.allow(bits), is_rough)
            else {
                return Ok(None);
            };
            if !model.is_noisy() {
                return Ok(Some((model, bits)));
            }
            if bits >= self.control.ceiling || self.control.stopped() {
                return Err(self.control.interruption().unwrap_or(self.control.at_ceiling));
            }
            bits += bits.max(80);
        }
    }

    fn look(&self, tile: &mut Tile) -> Result<Sight, Shortfall> {
        let Some((model, bits)) = self.model(tile.centre(), tile.size() + 1, tile.bits, true)?
        else {
            return Ok(Sight::Nothing);
        };
        if model.count(tile.cover().radius()) == Some(0) {
            return Ok(Sight::Empty(tile.cover().clone()));
        }
        tile.bits = bits;
        // A disk needs room around it, and so a wider model.
        let Some((model, bits)) = self.model(tile.centre(), tile.size() + 3, tile.bits, false)?
        else {
            return Ok(Sight::Nothing);
        };
        tile.bits = bits;
        let disk = match model.simple_root(self.task.goal).or_else(|| self.multiple(&model, tile)) {
            None => self.cluster(tile)?,
            found => found,
        };
        // A disk that reaches zero may hold a root that was divided out.
        Ok(disk.filter(|disk| disk.meets(0.125.into())).map_or(Sight::Nothing, Sight::Near))
    }

    /// The disk of a multiple root at a simple rational point, which is where a high degree has one by design.
    fn multiple(&self, model: &LocalModel, tile: &Tile) -> Option<Disk> {
        let count = model.count(Bound::power_of_two(tile.size() + 3)).filter(|&count| count > 1)?;
        // The point is within 2√2·2^size of the centre, so the count leaves it over 2^(size + 2) of room.
        let point =
            guess::rational(&Ball::new(tile.centre().clone(), Bound::power_of_two(tile.size())))?;
        if self.input.order_at(&point)? != count {
            return None;
        }
        let radius = (tile.centre().norm() * self.task.goal).min(Bound::power_of_two(tile.size()));
        let root = rational::ball(&point, radius.shifted(-12));
        Disk::vouched(root, count, point[1].is_zero(), tile.size() + 2, self.task.goal)
    }

    /// The disk of the roots around a tile that is so small that they are not to be parted.
    fn cluster(&self, tile: &Tile) -> Result<Option<Disk>, Shortfall> {
        let goal = -self.task.goal.log2();
        let floor = if self.task.clusters { goal } else { (2.0 * goal).max(256.0) };
        if ((tile.centre().to_wide().exponent() - tile.size() - WIDEST_CLUSTER) as f64) < floor {
            return Ok(None);
        }
        for size in tile.size() + 5..=tile.size() + WIDEST_CLUSTER {
            let Some((model, _)) = self.model(tile.centre(), size, tile.bits, false)? else {
                break;
            };
            let [inner, outer] = [size - 3, size].map(Bound::power_of_two);
            if let Some(count) =
                model.count(inner).filter(|&count| count > 1 && model.count(outer) == Some(count))
            {
                return Ok(Some(Disk::counted(Ball::new(tile.centre().clone(), inner), count)));
            }
        }
        Ok(None)
    }
}
