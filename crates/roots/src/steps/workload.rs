//! How much of the plane's work the open places of a search seem to be.

use cover::Domain;
use fastevals::Table;

use crate::costs;
use crate::ledger::{Ledger, Place};

/// Whether the search seems to have a large share of all the roots that are hard.
pub(super) fn is_most_of_the_work(table: &Table, places: &[Place], ledger: &Ledger) -> bool {
    let in_plane = places.iter().filter(|place| place.domain() == Domain::Plane);
    let cells: usize = in_plane.map(Place::cells).sum();
    let all_cells: usize = ledger.plane().unwrap_or_default().iter().map(Place::cells).sum();
    is_much_of_the_line(table, places)
        || (cells > costs::MANY_CELLS
            && cells as f64 > costs::ZOOMED_SHARE * all_cells as f64
            && all_cells > 0)
}

/// Whether the line is open at the moduli of a large share of the roots.
pub(super) fn is_much_of_the_line(table: &Table, places: &[Place]) -> bool {
    let line: Vec<_> = places.iter().filter(|place| place.domain() == Domain::Line).collect();
    if line.len() < 2 * costs::FEW_ROOTS {
        return false;
    }
    // The polygon spreads real roots far wider than they are, so only half of its count is believed.
    let is_open = |t: f64| line.iter().any(|place| place.radii.contains(&t));
    let edges = table.polygon().edges();
    let roots: usize = edges.filter(|edge| is_open(edge.0)).map(|edge| edge.1).sum();
    roots as f64 > 2.0 * costs::ZOOMED_SHARE * table.degree() as f64
}
