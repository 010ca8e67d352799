//! A search that goes through squares of the plane, or intervals of the line, and halves each until it is accounted for.

use std::collections::VecDeque;

use bigfloat_series::{Ball, Bound, IBig, Point};
use kantorovich::Disk;
use numeric_runtime::Sort;

use crate::control::Shortfall;

/// A square whose sides are 2^`size` from its centre, or on the line such an interval. Only a tiling makes one.
#[derive(Debug)]
pub(crate) struct Tile {
    cover: Ball,
    size: i64,
    /// For the search: the precision that its parent needed.
    pub bits: usize,
    /// Its parts inherit that.
    pub rank: Rank,
}

/// Tiles of a higher rank go first, a few at a time.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Rank {
    #[default]
    Usual,
    /// It takes long, and may close its neighbours too.
    Costly,
    /// It may hold a place where the search has to give up.
    Suspect,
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
    /// Disks for all the roots in a ball.
    All(Vec<Disk>, Ball),
    /// All the roots in the first ball are in the second, which is far smaller than the tile.
    Within(Ball, Ball),
    /// It is to be looked at again, as it is.
    Later,
    /// It cannot be accounted for, for this reason.
    Lost(Shortfall),
}

/// So many tiles of a higher rank are taken at a time.
const FEW: usize = 8;

/// Tiles that are open, and the disks of the roots in all the others. A tile leaves only with its evidence, or as lost.
pub(crate) struct Tiling {
    open: VecDeque<Tile>,
    costly: Vec<Tile>,
    suspect: Vec<Tile>,
    /// How many have been taken, and not been settled.
    taken: usize,
    disks: Vec<Disk>,
    is_line: bool,
    /// Why the first tile was lost, if one was.
    loss: Option<Shortfall>,
}

impl Tiling {
    /// For roots whose moduli are at most `bound`. If `is_real`, it leaves out the lower half plane, so a tile is then wanted
    /// also if its mirror image is.
    pub fn new(bound: Bound, is_line: bool, is_real: bool) -> Self {
        let size = bound.to_wide().exponent() + 1;
        let whole = Tile { cover: Ball::ZERO, size, bits: 0, rank: Rank::Usual };
        let open = parts(&whole, is_line)
            .filter(|tile| !is_real || tile.centre().to_wide().mantissa().im >= 0.0)
            .collect();
        Self {
            open,
            costly: Vec::new(),
            suspect: Vec::new(),
            taken: 0,
            disks: Vec::new(),
            is_line,
            loss: None,
        }
    }

    /// Up to so many tiles, depth first. Those in the clearance of a recent disk are closed on the way.
    ///
    /// After a loss, some place may have no end of roots, so the tiles then go breadth first.
    pub fn take(&mut self, most: usize) -> Vec<Tile> {
        let first = if self.suspect.is_empty() { &mut self.costly } else { &mut self.suspect };
        let mut tiles = match (first.len(), self.open.len().min(most), self.loss) {
            (0, count, Some(_)) => self.open.drain(..count).collect(),
            (0, count, None) => self.open.drain(self.open.len() - count..).rev().collect(),
            (all, ..) => first.split_off(all.saturating_sub(FEW)),
        };
        tiles.retain(|tile: &Tile| !self.is_claimed(tile));
        self.taken += tiles.len();
        tiles
    }

    /// A tiling of one tile that was taken, for another thread.
    pub fn fork(&self, tile: Tile) -> Self {
        let mut fork = Self {
            open: VecDeque::new(),
            costly: Vec::new(),
            suspect: Vec::new(),
            taken: 0,
            disks: Vec::new(),
            ..*self
        };
        fork.push(tile);
        fork
    }

    /// Takes back what has become of that.
    pub fn join(&mut self, mut fork: Self) {
        self.taken = self.taken + fork.taken - 1;
        self.open.append(&mut fork.open);
        self.costly.append(&mut fork.costly);
        self.suspect.append(&mut fork.suspect);
        self.disks.append(&mut fork.disks);
        self.loss = self.loss.or(fork.loss);
    }

    /// Whether no tile is lost, and the next are of the usual rank.
    pub fn is_routine(&self) -> bool {
        !self.open.is_empty()
            && self.costly.is_empty()
            && self.suspect.is_empty()
            && self.loss.is_none()
    }

    /// Closes a tile that was taken, or puts its halves or quarters in its place.
    pub fn settle(&mut self, tile: Tile, sight: Sight) {
        self.taken -= 1;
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
            Sight::All(mut disks, ball) => {
                self.disks.append(&mut disks);
                ball.holds(&tile.cover)
            }
            Sight::Within(outer, inner) if outer.holds(&tile.cover) => {
                return self.narrow(tile, &inner);
            }
            Sight::Within(..) => false,
            Sight::Later => return self.push(tile),
            Sight::Lost(reason) => return self.loss = self.loss.or(Some(reason)),
        };
        if !is_closed {
            parts(&tile, self.is_line).for_each(|part| self.push(part));
        }
    }

    fn push(&mut self, tile: Tile) {
        match tile.rank {
            Rank::Usual => self.open.push_back(tile),
            Rank::Costly => self.costly.push(tile),
            Rank::Suspect => self.suspect.push(tile),
        }
    }

    /// Puts those parts of a tile in its place that meet a ball, and are a few times as wide.
    fn narrow(&mut self, tile: Tile, ball: &Ball) {
        let mut pending: Vec<_> = parts(&tile, self.is_line).collect();
        while let Some(tile) = pending.pop() {
            let nearness = Bound::inverse_norm(tile.centre().difference(ball.centre()));
            match tile.cover.radius() {
                radius if (radius + ball.radius()) * nearness < Bound::ONE => {}
                radius if radius < ball.radius().shifted(4) => self.push(tile),
                _ => pending.extend(parts(&tile, self.is_line)),
            }
        }
    }

    /// After a loss, gives up the tiles below a size too, and puts the largest first.
    pub fn salvage(&mut self, size: i64) {
        if self.loss.is_some() {
            let mut tiles: Vec<_> = self
                .open
                .drain(..)
                .chain(self.costly.drain(..))
                .chain(self.suspect.drain(..))
                .filter(|tile| tile.size >= size)
                .collect();
            tiles.order_by_key(|tile| -tile.size);
            self.open = tiles.into();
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

    pub fn loss(&self) -> Option<Shortfall> {
        self.loss
    }

    pub fn open(&self) -> impl ExactSizeIterator<Item = &Tile> {
        self.open.iter()
    }

    /// Whether no tile is left to look at.
    pub fn is_over(&self) -> bool {
        self.open.is_empty() && self.costly.is_empty() && self.suspect.is_empty() && self.taken == 0
    }

    /// Whether each tile is accounted for.
    pub fn is_done(&self) -> bool {
        self.is_over() && self.loss.is_none()
    }

    pub(super) fn into_disks(self) -> Vec<Disk> {
        self.disks
    }
}

/// The halves or quarters of a tile.
fn parts(tile: &Tile, is_line: bool) -> impl Iterator<Item = Tile> {
    let size = tile.size - 1;
    let (heights, reach): (&[i8], _) = if is_line { (&[0], 1.0) } else { (&[-1, 1], 1.4143) };
    [-1, 1].into_iter().flat_map(move |x| heights.iter().map(move |&y| (x, y))).map(
        move |(x, y)| {
            let centre = tile.centre() + &Point::new(IBig::from(x), y.into(), size);
            Tile { cover: Ball::new(centre, Bound::new(reach, size)), size, ..*tile }
        },
    )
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
