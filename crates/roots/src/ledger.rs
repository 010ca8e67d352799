//! The disks that are proved, and the places that are still open. Only this file can say "complete".

use std::ops::Range;

use bigfloat_series::Wide;
use cover::{Domain, Ring};
use kantorovich::{Census, Disk};

use crate::control::Shortfall;

/// The cells of a ring that meet some arcs, which are in shares of a turn.
#[derive(Clone, Debug)]
pub(crate) struct Place {
    pub ring: Ring,
    pub arcs: Vec<Range<f64>>,
}

impl Place {
    pub fn domain(&self) -> Domain {
        if self.ring.cells() == 2 { Domain::Line } else { Domain::Plane }
    }

    /// About how many cells it has.
    pub fn cells(&self) -> usize {
        let cells =
            |arc: &Range<f64>| ((arc.end - arc.start) * self.ring.cells() as f64).round().max(1.0);
        self.arcs.iter().map(cells).sum::<f64>() as usize
    }
}

/// Places, and what it shows if each of them gets a count.
pub(crate) struct Cover {
    pub places: Vec<Place>,
    /// Whether they were checked to hold every root that is wanted.
    pub is_whole: bool,
}

/// A point near which roots seem to be missing.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Hint {
    pub point: Wide,
    /// Whether it is a root of a model that stands clear of its error. If not, nothing could be seen there.
    pub is_root: bool,
}

impl Hint {
    pub fn root(point: Wide) -> Self {
        Self { point, is_root: true }
    }

    pub fn vague(point: Wide) -> Self {
        Self { point, is_root: false }
    }
}

/// What a step found.
#[derive(Default)]
pub(crate) struct Finding {
    pub disks: Vec<Disk>,
    /// The places that are left, if the step went through the open ones.
    pub open: Option<Vec<Place>>,
    /// Whether it proved that the places which it closed have no roots but those in its disks.
    pub is_counted: bool,
    pub hints: Option<Vec<Hint>>,
    /// Why it gave up, if a limit or the coefficients were to blame.
    pub shortfall: Option<Shortfall>,
}

/// Evidence that no root is missing.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Complete(());

pub(crate) struct Ledger {
    census: Census,
    open: Vec<Place>,
    /// Whether every wanted root is in a disk or in an open place.
    is_counted: bool,
    hints: Vec<Hint>,
    shortfall: Option<Shortfall>,
    /// Whether it was complete before disks were discarded.
    was_complete: bool,
}

impl Ledger {
    pub fn new(degree: usize, real: bool) -> Self {
        Census::new(degree, real).into()
    }

    /// Starts over on the places of a cover.
    pub fn open(&mut self, cover: Cover) {
        (self.open, self.is_counted) = (cover.places, cover.is_whole);
    }

    /// The open places, to come back to. They stay valid as long as no disk is discarded.
    pub fn cover(&self) -> Cover {
        Cover { places: self.open.clone(), is_whole: self.is_counted }
    }

    pub fn enter(&mut self, finding: Finding) {
        self.census.extend(finding.disks);
        self.is_counted &= finding.open.is_none() || finding.is_counted;
        self.open = finding.open.unwrap_or(std::mem::take(&mut self.open));
        self.hints = finding.hints.unwrap_or(std::mem::take(&mut self.hints));
        self.shortfall = finding.shortfall;
    }

    /// Puts smaller disks in the place of those at their indices.
    pub fn replace(&mut self, disks: Vec<(usize, Disk)>) {
        self.census.replace(disks);
    }

    /// Turns the picked disks of a whole plane into hints, so that their roots are sought again. Returns whether there were any.
    pub fn reopen(&mut self, picked: impl Fn(&Disk) -> bool) -> bool {
        let disks =
            self.census.disks().iter().filter(|disk| self.census.is_complete() && picked(disk));
        let hints = disks
            .flat_map(|disk| std::iter::repeat_n(Hint::root(disk.to_wide()), disk.multiplicity()));
        let hints: Vec<_> = hints.collect();
        if hints.is_empty() {
            return false;
        }
        self.census.retain(|disk| !picked(disk));
        (self.hints, self.is_counted) = (hints, false);
        true
    }

    /// Drops the disks that `unusable` picks, and with them any claim to be complete.
    pub fn discard(&mut self, unusable: impl Fn(&Disk) -> bool, reason: Shortfall) {
        let before = self.census.count();
        self.was_complete = self.proof().is_some();
        self.census.retain(|disk| !unusable(disk));
        if self.census.count() < before {
            (self.is_counted, self.shortfall) = (false, self.shortfall.or(Some(reason)));
        }
    }

    /// The ledger of another polynomial, whose wanted roots are `others` and the images of those wanted
    /// here. Each disk here has an entry in `images`, which is `None` if it could not be mapped.
    pub fn carried<I>(
        &self,
        mut census: Census,
        images: Vec<Option<I>>,
        others: Option<Vec<Disk>>,
    ) -> Self
    where
        I: IntoIterator<Item = Disk>,
    {
        let is_whole =
            images.len() == self.census.disks().len() && images.iter().all(Option::is_some);
        let is_counted = self.proof().is_some() && is_whole && others.is_some();
        census.extend(
            images.into_iter().flatten().flatten().chain(others.into_iter().flatten()).collect(),
        );
        Self { is_counted, shortfall: self.shortfall, ..census.into() }
    }

    /// Either the disks hold d roots, or every place has a count.
    #[inline]
    pub fn proof(&self) -> Option<Complete> {
        let by_counts = self.is_counted && self.open.is_empty() && self.census.is_consistent();
        (self.census.is_complete() || by_counts).then_some(Complete(()))
    }

    /// The evidence, or the best reason why there is none.
    #[inline]
    pub fn verdict(&self) -> Result<Complete, Shortfall> {
        self.proof().ok_or(self.shortfall.unwrap_or(Shortfall::Stalled))
    }

    pub fn census(&self) -> &Census {
        &self.census
    }

    #[inline]
    pub fn into_census(self) -> Census {
        self.census
    }

    /// How many roots of the whole plane have no disk.
    #[inline]
    pub fn missing(&self) -> usize {
        self.census.degree().saturating_sub(self.census.count())
    }

    /// Whether only the discarded disks are missing.
    pub fn was_complete(&self) -> bool {
        self.was_complete
    }

    pub fn places(&self) -> &[Place] {
        &self.open
    }

    pub fn hints(&self) -> &[Hint] {
        &self.hints
    }

    pub fn shortfall(&self) -> Option<Shortfall> {
        self.shortfall
    }
}

impl From<Census> for Ledger {
    #[inline]
    fn from(census: Census) -> Self {
        Self {
            census,
            open: Vec::new(),
            is_counted: false,
            hints: Vec::new(),
            shortfall: None,
            was_complete: false,
        }
    }
}
