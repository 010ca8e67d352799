//! A search that goes through squares of the plane, or intervals of the line, and halves each until it is accounted for.

use bigfloat_series::{Ball, Bound, IBig, Point};
use kantorovich::Disk;

/// A square whose sides are 2^`size` from its centre, or on the line such an interval. Only a tiling makes one.
#[derive(Debug)]
pub(crate) struct Tile {
    cover: Ball,
    size: i64,
    /// For the search: the precision that its parent needed.
    pub bits: usize,
}

impl Tile {
    /// A ball that covers it. Its radius is below 2^(size + 1).
    pub fn cover(&self) -> &Ball {
        &self.cover
    }

    pub fn centre(&self) -> &Point {
        self.cover.centre()
    }

    pub fn size(&self) -> i64 {
        self.size
    }
}

/// What a search has seen of a tile. Unless that accounts for all of it, the tile is split.
pub(crate) enum Sight {
    Nothing,
    /// This ball has no wanted root.
    Empty(Ball),
    /// A disk, whose clearance may cover the tile.
    Near(Disk),
    /// A simple root, and a ball that has one root at most.
    Only(Disk, Ball),
}

/// Tiles that are open, and the disks of the roots in all the others. A tile leaves only with its evidence.
pub(crate) struct Tiling {
    open: Vec<Tile>,
    /// How many have been taken, and not been settled.
    taken: usize,
    disks: Vec<Disk>,
    is_line: bool,
}

impl Tiling {
    /// For roots whose moduli are at most `bound`. If `is_real`, it leaves out the lower half plane, so a tile is then wanted
    /// also if its mirror image is.
    pub fn new(bound: Bound, is_line: bool, is_real: bool) -> Self {
        let mut tiling = Self { open: Vec::new(), taken: 0, disks: Vec::new(), is_line };
        tiling.split(&Point::ZERO, bound.to_wide().exponent() + 1, 0);
        tiling.open.retain(|tile| !is_real || tile.centre().to_wide().mantissa().im >= 0.0);
        tiling
    }

    /// Up to so many tiles, depth first. Those in the clearance of a recent disk are closed on the way.
    pub fn take(&mut self, most: usize) -> Vec<Tile> {
        let mut tiles = Vec::new();
        while tiles.len() < most
            && let Some(tile) = self.open.pop()
        {
            if !self.is_claimed(&tile) {
                tiles.push(tile);
            }
        }
        self.taken += tiles.len();
        tiles
    }

    /// Closes a tile that was taken, or puts its halves or quarters in its place.
    pub fn settle(&mut self, tile: Tile, sight: Sight) {
        let is_closed = match sight {
            Sight::Nothing => false,
            Sight::Empty(empty) => empty.holds(&tile.cover),
            Sight::Near(disk) => {
                self.add(disk);
                self.is_claimed(&tile)
            }
            Sight::Only(disk, alone) => {
                let is_closed = alone.holds(&tile.cover) && alone.holds(&disk.to_ball());
                self.add(disk);
                is_closed
            }
        };
        if !is_closed {
            self.split(tile.centre(), tile.size, tile.bits);
        }
        self.taken -= 1;
    }

    fn split(&mut self, centre: &Point, size: i64, bits: usize) {
        let size = size - 1;
        let (heights, reach): (&[i8], _) =
            if self.is_line { (&[0], 1.0) } else { (&[-1, 1], 1.4143) };
        for (x, &y) in [-1, 1].into_iter().flat_map(|x| heights.iter().map(move |y| (x, y))) {
            let centre = centre + &Point::new(IBig::from(x), y.into(), size);
            self.open.push(Tile { cover: Ball::new(centre, Bound::new(reach, size)), size, bits });
        }
    }

    /// Keeps a disk, unless one of the latest has its roots and as much room around them.
    fn add(&mut self, disk: Disk) {
        let is_known =
            |old: &Disk| old.clearance() >= disk.clearance() && old.claims(&disk.to_ball());
        if !self.latest().any(is_known) {
            self.disks.push(disk);
        }
    }

    /// Whether a tile lies where one of the latest disks has the only roots.
    fn is_claimed(&self, tile: &Tile) -> bool {
        self.latest().any(|disk| disk.clearance() >= tile.size && disk.claims(&tile.cover))
    }

    /// Tiles are taken depth first, so these are the disks that the next one's neighbours have brought.
    fn latest(&self) -> impl Iterator<Item = &Disk> {
        self.disks.iter().rev().take(4)
    }

    pub fn found(&self) -> usize {
        self.disks.len()
    }

    pub fn is_done(&self) -> bool {
        self.open.is_empty() && self.taken == 0
    }

    pub(super) fn into_disks(self) -> Vec<Disk> {
        self.disks
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_tile_is_closed_only_by_a_ball_that_holds_it() {
        let is_done = |sight: &dyn Fn(&Tile) -> Option<Sight>| {
            let mut tiling = Tiling::new(Bound::ONE, true, true);
            for tile in tiling.take(2) {
                sight(&tile)
                    .into_iter()
                    .zip([tile])
                    .for_each(|(sight, tile)| tiling.settle(tile, sight));
            }
            tiling.is_done()
        };
        let around = |tile: &Tile, radius: f64| Ball::new(tile.centre().clone(), radius.into());
        assert!(is_done(&|tile| Some(Sight::Empty(around(tile, 1.0)))));
        assert!(!is_done(&|tile| Some(Sight::Empty(around(tile, 0.99)))));
        assert!(!is_done(&|_| None));
        let root = || Disk::counted(Ball::new(9.0.into(), 1e-9.into()), 1);
        assert!(is_done(&|tile| Some(Sight::Only(root(), around(tile, 11.0)))));
        assert!(!is_done(&|tile| Some(Sight::Only(root(), around(tile, 2.0)))));
    }
}
