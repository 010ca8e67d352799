//! A search that goes through squares of the plane, or intervals of the line, and halves each until it is accounted for.

use bigfloat_series::{Ball, Bound, IBig, Point};
use kantorovich::Disk;

/// A square whose sides are 2^`size` from its centre, or on the line such an interval.
#[derive(Clone, Debug)]
pub(crate) struct Tile {
    pub centre: Point,
    pub size: i64,
    /// For the search: the precision that its parent needed.
    pub bits: usize,
}

/// Tiles that are open, and the disks of the roots in all the others. A tile leaves only with its evidence.
pub(crate) struct Tiling {
    open: Vec<Tile>,
    disks: Vec<Disk>,
    is_line: bool,
}

impl Tiling {
    /// For roots whose moduli are at most `bound`.
    pub fn new(bound: Bound, is_line: bool) -> Self {
        let tile = Tile { centre: Point::ZERO, size: bound.to_wide().exponent() + 1, bits: 0 };
        Self { open: vec![tile], disks: Vec::new(), is_line }
    }

    /// The tile to deal with next.
    pub fn next(&self) -> Option<&Tile> {
        self.open.last()
    }

    /// A ball that covers a tile.
    pub fn cover(&self, tile: &Tile) -> Ball {
        Ball::new(
            tile.centre.clone(),
            Bound::new(if self.is_line { 1.0 } else { 1.4143 }, tile.size),
        )
    }

    /// Puts the halves or quarters of the next tile in its place.
    pub fn split(&mut self, bits: usize) {
        let Some(Tile { centre, size, .. }) = self.open.pop() else { return };
        let heights: &[i8] = if self.is_line { &[0] } else { &[-1, 1] };
        for (x, &y) in [-1, 1].into_iter().flat_map(|x| heights.iter().map(move |y| (x, y))) {
            let centre = &centre + &Point::new(IBig::from(x), y.into(), size - 1);
            self.open.push(Tile { centre, size: size - 1, bits });
        }
    }

    /// Closes the next tile, if it lies in a ball that has no wanted root. Returns whether it does.
    pub fn exclude(&mut self, empty: &Ball) -> bool {
        let holds = |tile: Ball| {
            Bound::norm(tile.centre().difference(empty.centre())) + tile.radius() <= empty.radius()
        };
        self.close_if(holds)
    }

    /// Keeps a disk, unless one of the latest has its roots and as much room around them.
    pub fn add(&mut self, disk: Disk) {
        let is_known =
            |old: &Disk| old.clearance() >= disk.clearance() && old.claims(&disk.to_ball());
        if !self.latest().any(is_known) {
            self.disks.push(disk);
        }
    }

    /// Closes the next tile, if it lies where one of the latest disks has the only roots. Returns whether it does.
    pub fn is_claimed(&mut self) -> bool {
        let tile = self.next().map(|tile| self.cover(tile));
        let is_closed = tile.is_some_and(|tile| self.latest().any(|disk| disk.claims(&tile)));
        self.close_if(|_| is_closed)
    }

    /// Tiles are taken depth first, so these are the disks that the next one's neighbours have brought.
    fn latest(&self) -> impl Iterator<Item = &Disk> {
        self.disks.iter().rev().take(4)
    }

    fn close_if(&mut self, holds: impl FnOnce(Ball) -> bool) -> bool {
        let is_closed = self.next().is_some_and(|tile| holds(self.cover(tile)));
        self.open.truncate(self.open.len() - usize::from(is_closed));
        is_closed
    }

    pub fn found(&self) -> usize {
        self.disks.len()
    }

    pub(super) fn is_done(&self) -> bool {
        self.open.is_empty()
    }

    pub(super) fn into_disks(self) -> Vec<Disk> {
        self.disks
    }
}
