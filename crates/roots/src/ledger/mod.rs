//! The disks that are proved, and the places that are still open. Only this module can say "complete".
//!
//! There are six ways to that verdict, and each takes evidence:
//! - the disks are disjoint, and hold as many roots as the degree;
//! - a [`Cover`] of the search has no gap, and all of it lies in outlines that are [`Counted`] or [`RootFree`];
//! - a [`Tiling`] of the search has no tile left;
//! - Descartes' rule has counted the roots of an interval, and each is proved: those are [`LineRoots`];
//! - only a count by a circle is wanted, and one term outweighs the others there;
//! - the disks are the images of all those of simpler problems, whose ledgers are complete.

pub(crate) mod arcs;
mod evidence;
mod places;
pub(crate) mod problem;
mod spots;
mod squares;
#[cfg(test)]
mod tests;
mod tiling;

use bigfloat_series::Wide;
use cover::Domain;
use kantorovich::{Census, Disk, LineRoots};
use numeric_runtime::share;

use crate::control::Shortfall;
use crate::ledger::problem::Repeats;
pub(crate) use evidence::{Counted, RootCount, RootFree};
use places::Closed;
pub(crate) use places::{Cover, Place, fitted};
pub(crate) use spots::Spot;
pub(crate) use squares::{Contraction, Square};
pub(crate) use tiling::{Rank, Sight, Tile, Tiling};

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
    /// Cells that have no roots but those of their own disks.
    pub counted: Vec<Counted<Place>>,
    /// Where the plane still seems to lack roots, if the step went through all such places. Nothing rests on it.
    pub open: Option<Vec<Place>>,
    pub hints: Option<Vec<Hint>>,
    /// Why it gave up, if a limit or the coefficients were to blame.
    pub shortfall: Option<Shortfall>,
}

/// Evidence that no wanted root is missing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Complete(());

impl From<LineRoots<'_>> for Complete {
    #[inline]
    fn from(_: LineRoots) -> Self {
        Self(())
    }
}

/// That evidence, or the best reason why there is none. Every result holds one.
pub(crate) type Verdict = Result<Complete, Shortfall>;

#[cfg(feature = "serde")]
pub(crate) fn as_shortfall<S: serde::Serializer>(
    verdict: &Verdict,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    serde::Serialize::serialize(&verdict.err(), serializer)
}

/// What is known of the wanted roots, short of a count to the degree.
#[derive(Default)]
enum Search {
    #[default]
    Unknown,
    /// Each is in a disk, or in a place that is left of this cover.
    Within(Box<Cover>),
    /// Each is in a disk, as a simpler problem or a tiling has shown.
    Carried(Complete),
    /// No disk is wanted. So many roots are inside the circle of the count, and none is on it.
    Inside(usize),
}

/// What only the steps need.
#[derive(Default)]
struct Notes {
    is_palindrome: bool,
    /// Where the plane seems to lack roots, once it has been surveyed.
    plane: Option<Vec<Place>>,
    /// The places that the first pass of a search closed.
    closed: Option<Closed>,
    /// Where roots seem to be missing, once a step has looked.
    hints: Option<Vec<Hint>>,
    repeats: Repeats,
}

pub(crate) struct Ledger {
    census: Census,
    search: Search,
    /// A polynomial that floats have solved at once needs none.
    notes: Option<Box<Notes>>,
    shortfall: Option<Shortfall>,
    /// Whether it was complete before disks were discarded.
    was_complete: bool,
    /// Whether the degree of its census may count poles, which a quotient's numerator has outside the disks.
    pub is_degree_bound: bool,
}

impl Ledger {
    /// For the steps to fill. If `is_palindrome`, the reciprocal of each root is a root.
    pub fn new(census: Census, repeats: Repeats, is_palindrome: bool) -> Self {
        let notes = Notes { is_palindrome, repeats, ..Notes::default() };
        Self { notes: Some(notes.into()), ..census.into() }
    }

    /// The ledger of a census that has the images of all the wanted disks of some `parts`, unless one is `lost` for a reason.
    pub fn of_parts<'a>(
        census: Census,
        parts: impl IntoIterator<Item = &'a Self>,
        lost: Option<Shortfall>,
    ) -> Self {
        let mut shortfall = None;
        let mut is_degree_bound = false;
        for part in parts {
            shortfall = shortfall.or(part.verdict().err());
            is_degree_bound |= part.is_degree_bound;
        }
        let shortfall = shortfall.or(lost);
        let search =
            if shortfall.is_none() { Search::Carried(Complete(())) } else { Search::Unknown };
        Self { search, shortfall, is_degree_bound, ..census.into() }
    }

    /// A copy of its disks and its verdict, without what the steps need.
    pub fn summary(&self) -> Self {
        Self::of_parts(self.census.clone(), [self], None)
    }

    /// Takes the disks of a search that has gone through a tiling, or has stopped for this reason.
    pub fn enter_tiling(&mut self, tiling: Tiling, shortfall: Option<Shortfall>) {
        if tiling.is_done() {
            self.search = Search::Carried(Complete(()));
        }
        let shortfall = shortfall.or(tiling.loss());
        self.enter(Finding { disks: tiling.into_disks(), shortfall, ..Finding::default() });
    }

    /// Takes the number of roots inside the circle of a count, where none is on it.
    pub fn enter_count(&mut self, inside: usize) {
        self.search = Search::Inside(inside);
    }

    /// That number, if it was entered.
    pub fn inside(&self) -> Option<usize> {
        if let Search::Inside(count) = self.search { Some(count) } else { None }
    }

    /// Notes why roots may be missing.
    pub fn blame(&mut self, shortfall: Shortfall) {
        self.shortfall = Some(shortfall);
    }

    fn notes_mut(&mut self) -> &mut Notes {
        self.notes.get_or_insert_default()
    }

    /// Starts a search over on the places of a cover. One with a gap can close nothing.
    pub fn open(&mut self, cover: Cover) {
        self.search = if cover.is_whole { Search::Within(cover.into()) } else { Search::Unknown };
    }

    pub fn enter(&mut self, finding: Finding) {
        let Finding { mut disks, counted, open, hints, shortfall } = finding;
        let closed: Vec<_> =
            counted.into_iter().filter_map(|cells| cells.audit(&mut disks)).collect();
        self.add(disks);
        if let Search::Within(cover) = &mut self.search
            && !closed.is_empty()
        {
            let closed = Closed::new(closed, self.census.is_real());
            cover.places = std::mem::take(&mut cover.places)
                .into_iter()
                .filter_map(|place| closed.rest_of(place))
                .collect();
            self.notes_mut().closed.get_or_insert(closed);
        }
        let notes = self.notes_mut();
        notes.plane = open.or(notes.plane.take());
        notes.hints = hints.or(notes.hints.take());
        self.shortfall = shortfall.or(self.shortfall);
    }

    /// Takes the disks of some squares, from a tree over what its [cover](Self::cover) was at the `start`. If they leave nothing of
    /// that, the search is closed.
    pub fn enter_squares(
        &mut self,
        start: &Cover,
        counted: Vec<Counted<Square>>,
        contractions: &[Contraction],
    ) {
        let mut disks = Vec::new();
        let closed: Vec<_> =
            counted.into_iter().filter_map(|square| square.audit(&mut disks)).collect();
        self.add(disks);
        if let Search::Within(cover) = &mut self.search
            && squares::close(start, &closed, contractions)
        {
            cover.places.clear();
        }
    }

    /// Takes these intervals out of the search, and closes the cells of the line that lie in their union.
    pub fn enter_intervals(&mut self, intervals: &[RootFree]) {
        let Search::Within(cover) = &mut self.search else { return };
        cover.root_free = arcs::joined(intervals.iter().map(|free| free.0.clone()).collect(), 0.0);
        for place in &mut cover.places {
            if place.domain() == Domain::Line && place.is_fitted() {
                let mut arcs = std::mem::take(&mut place.arcs);
                arcs.retain(|arc| Spot::along(place, arc, 0, &cover.root_free).next().is_some());
                place.arcs = arcs;
            }
        }
        cover.places.retain(|place| !place.arcs.is_empty());
    }

    /// A palindrome has the reciprocal of each root too, so the simple roots inside the unit circle bring those.
    fn add(&mut self, mut disks: Vec<Disk>) {
        let reciprocal = |disk: &Disk| {
            let (centre, radius) = disk.as_floats()?;
            let enclosure =
                disk.to_enclosure(f64::INFINITY).filter(|_| centre.norm_sqr() + radius < 1.0)?;
            enclosure.reciprocal()?.certify(0)
        };
        if self.notes_mut().is_palindrome {
            let images = share::gather(disks.len(), share::RUN, |index| reciprocal(&disks[index]));
            disks.extend(images);
        }
        self.census.extend(disks);
    }

    /// Notes what a test for repeated roots has shown.
    pub fn learn(&mut self, repeats: Repeats) {
        self.notes_mut().repeats = repeats;
    }

    /// Puts smaller disks in the place of those at their indices.
    pub fn replace(&mut self, disks: Vec<(usize, Disk)>) {
        self.census.replace(disks);
    }

    /// Turns the picked disks of a whole plane into hints, so that their roots are sought again. Returns whether
    /// there were any.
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
        (self.notes_mut().hints, self.search) = (Some(hints), Search::Unknown);
        true
    }

    /// Drops the disks that `unusable` picks, and with them any claim to be complete.
    pub fn discard(&mut self, unusable: impl Fn(&Disk) -> bool, reason: Shortfall) {
        let before = self.census.count();
        self.was_complete = self.proof().is_some();
        self.census.retain(|disk| !unusable(disk));
        if self.census.count() < before {
            (self.search, self.shortfall) = (Search::Unknown, self.shortfall.or(Some(reason)));
        }
    }

    #[inline]
    pub fn proof(&self) -> Option<Complete> {
        let of_search = match &self.search {
            Search::Unknown => None,
            Search::Within(cover) => cover.places.is_empty().then_some(Complete(())),
            Search::Carried(proof) => Some(*proof),
            Search::Inside(_) => Some(Complete(())),
        };
        self.census
            .is_complete()
            .then_some(Complete(()))
            .or(of_search.filter(|_| self.census.is_consistent()))
    }

    #[inline]
    pub fn verdict(&self) -> Verdict {
        self.proof().ok_or(self.shortfall.unwrap_or(Shortfall::Stalled))
    }

    pub fn census(&self) -> &Census {
        &self.census
    }

    #[inline]
    pub fn into_census(self) -> Census {
        self.census
    }

    /// How many roots of the whole plane have no disk. Without a degree, none is known to.
    #[inline]
    pub fn missing(&self) -> usize {
        match self.census.degree() {
            Census::NO_DEGREE => 0,
            degree => degree.saturating_sub(self.census.count()),
        }
    }

    /// Whether only the discarded disks are missing.
    pub fn was_complete(&self) -> bool {
        self.was_complete
    }

    /// What is left of the search, once it has a cover.
    pub fn search(&self) -> Option<&[Place]> {
        self.cover().map(Cover::places)
    }

    /// The same with its areas.
    pub fn cover(&self) -> Option<&Cover> {
        if let Search::Within(cover) = &self.search { Some(cover) } else { None }
    }

    /// Where the plane seems to lack roots, once it has been surveyed.
    pub fn plane(&self) -> Option<&[Place]> {
        self.notes.as_ref()?.plane.as_deref()
    }

    /// What the first pass of a search has not closed of these places.
    pub fn unvisited(&self, places: &[Place]) -> Vec<Place> {
        let closed = self.notes.as_ref().and_then(|notes| notes.closed.as_ref());
        let rest = |place: &Place| {
            closed.map_or_else(|| Some(place.clone()), |closed| closed.rest_of(place.clone()))
        };
        places.iter().filter_map(rest).collect()
    }

    pub fn hints(&self) -> &[Hint] {
        self.notes.as_ref().and_then(|notes| notes.hints.as_deref()).unwrap_or_default()
    }

    /// Whether any step has looked for where roots are missing.
    pub fn has_hints(&self) -> bool {
        self.notes.as_ref().is_some_and(|notes| notes.hints.is_some())
    }

    pub fn repeats(&self) -> Repeats {
        self.notes.as_ref().map_or(Repeats::default(), |notes| notes.repeats)
    }
}

impl From<Census> for Ledger {
    #[inline]
    fn from(census: Census) -> Self {
        Self {
            census,
            search: Search::Unknown,
            notes: None,
            shortfall: None,
            was_complete: false,
            is_degree_bound: false,
        }
    }
}
