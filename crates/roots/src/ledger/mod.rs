//! The disks that are proved, and the places that are still open. Only this module can say "complete".
//!
//! There are five ways to that verdict, and each takes evidence:
//! - the disks are disjoint, and hold as many roots as the degree;
//! - a [`Cover`] of the search has no gap, and all of it lies in outlines that are [`Counted`];
//! - a [`Tiling`] of the search has no tile left;
//! - Descartes' rule has counted the roots of an interval, and each is proved: those are [`LineRoots`];
//! - the disks are the images of all those of simpler problems, whose ledgers are complete.

pub(crate) mod arcs;
mod evidence;
mod places;
pub(crate) mod problem;
mod squares;
#[cfg(test)]
mod tests;
mod tiling;

use std::sync::Arc;

use bigfloat_series::{Polynomial, Wide};
use kantorovich::{Census, Disk, LineRoots};
use numeric_runtime::share;

use crate::control::Shortfall;
use crate::ledger::problem::{Problem, Repeats};
pub(crate) use evidence::{Counted, RootCount};
use places::Closed;
pub(crate) use places::{Cover, Place, fitted};
pub(crate) use squares::Square;
pub(crate) use tiling::{Tile, Tiling};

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
}

/// What only the steps need.
#[derive(Default)]
struct Notes {
    is_palindrome: bool,
    /// Where the plane seems to lack roots, once it has been surveyed.
    plane: Option<Vec<Place>>,
    /// The places that the first pass of a search closed.
    closed: Option<Closed>,
    hints: Vec<Hint>,
    repeats: Repeats,
    factors: Arc<[(Polynomial, usize)]>,
}

pub(crate) struct Ledger {
    census: Census,
    search: Search,
    /// A polynomial that floats have solved at once needs none.
    notes: Option<Box<Notes>>,
    shortfall: Option<Shortfall>,
    /// Whether it was complete before disks were discarded.
    was_complete: bool,
}

impl Ledger {
    pub fn new(problem: &Problem) -> Self {
        let notes = Notes {
            is_palindrome: problem.is_palindrome,
            repeats: problem.repeats,
            ..Notes::default()
        };
        Self {
            notes: Some(notes.into()),
            ..Census::new(problem.table.degree(), problem.table.is_real()).into()
        }
    }

    /// The ledger of Π fᵐ, from its census and each factor f with its m.
    pub fn of_factors(census: Census, factors: Vec<(Polynomial, usize)>) -> Self {
        let mut ledger = Self::from(census);
        ledger.notes_mut().factors = factors.into();
        ledger
    }

    /// The ledger of a product, from the census that joins those of its `factors`.
    pub fn of_product<'a>(census: Census, factors: impl Iterator<Item = &'a Self>) -> Self {
        let verdicts: Result<Vec<_>, _> = factors.map(Self::verdict).collect();
        let search = if verdicts.is_ok() { Search::Carried(Complete(())) } else { Search::Unknown };
        Self { search, shortfall: verdicts.err(), ..census.into() }
    }

    /// The ledger of a search that has gone through a tiling, or has stopped for this reason.
    pub fn of_tiling(mut census: Census, tiling: Tiling, shortfall: Option<Shortfall>) -> Self {
        let search = if tiling.is_done() { Search::Carried(Complete(())) } else { Search::Unknown };
        census.extend(tiling.into_disks());
        Self { search, shortfall, ..census.into() }
    }

    /// The same with the mirror images spelled out, as for a complex polynomial.
    pub fn into_complex(self) -> Self {
        let search = self.proof().map_or(Search::Unknown, Search::Carried);
        Self { census: self.census.into_complex(), search, ..self }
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
        notes.hints = hints.unwrap_or(std::mem::take(&mut notes.hints));
        self.shortfall = shortfall.or(self.shortfall);
    }

    /// Takes the disks of some squares. If those cover all that is left of the search, it is closed.
    pub fn enter_squares(&mut self, counted: Vec<Counted<Square>>) {
        let mut disks = Vec::new();
        let closed: Vec<_> =
            counted.into_iter().filter_map(|square| square.audit(&mut disks)).collect();
        self.add(disks);
        if let Search::Within(cover) = &mut self.search
            && squares::cover(&closed, &cover.places, &cover.areas, self.census.is_real())
        {
            cover.places.clear();
        }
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
        (self.notes_mut().hints, self.search) = (hints, Search::Unknown);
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

    /// The ledger of another polynomial, whose wanted roots are `others` and the images of those wanted
    /// here. `image` gives those of a disk, or `None` if it cannot be mapped. `others` is `None` if any of them
    /// has no disk.
    pub fn carried<I>(
        &self,
        mut census: Census,
        image: impl Fn(&Disk) -> Option<I> + Sync + Send,
        others: Option<Vec<Disk>>,
    ) -> Self
    where
        I: IntoIterator<Item = Disk> + Send,
    {
        let disks = self.census.disks();
        let images = share::gather(disks.len(), 64, |index| [image(&disks[index])]);
        let is_whole = images.iter().all(Option::is_some) && others.is_some();
        let search = self.proof().filter(|_| is_whole).map_or(Search::Unknown, Search::Carried);
        census.extend(
            images.into_iter().flatten().flatten().chain(others.into_iter().flatten()).collect(),
        );
        Self { search, shortfall: self.shortfall, ..census.into() }
    }

    #[inline]
    pub fn proof(&self) -> Option<Complete> {
        let of_search = match &self.search {
            Search::Unknown => None,
            Search::Within(cover) => cover.places.is_empty().then_some(Complete(())),
            Search::Carried(proof) => Some(*proof),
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

    /// How many roots of the whole plane have no disk.
    #[inline]
    pub fn missing(&self) -> usize {
        self.census.degree().saturating_sub(self.census.count())
    }

    /// Whether only the discarded disks are missing.
    pub fn was_complete(&self) -> bool {
        self.was_complete
    }

    /// What is left of the search, once it has a cover.
    pub fn search(&self) -> Option<&[Place]> {
        if let Search::Within(cover) = &self.search { Some(&cover.places) } else { None }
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
        self.notes.as_ref().map_or(&[], |notes| &notes.hints)
    }

    pub fn repeats(&self) -> Repeats {
        self.notes.as_ref().map_or(Repeats::default(), |notes| notes.repeats)
    }

    /// If any root is repeated: for each multiplicity, the factor that has those roots once each.
    pub fn factors(&self) -> Arc<[(Polynomial, usize)]> {
        self.notes.as_ref().map(|notes| notes.factors.clone()).unwrap_or_default()
    }
}

impl From<Census> for Ledger {
    #[inline]
    fn from(census: Census) -> Self {
        Self { census, search: Search::Unknown, notes: None, shortfall: None, was_complete: false }
    }
}
