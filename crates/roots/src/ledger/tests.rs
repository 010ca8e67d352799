//! The ledger closes a search only on evidence that leaves nothing out.

use std::ops::Range;

use bigfloat_series::{Ball, Bound};
use cover::{Domain, Ring};
use fastevals::precise::Subdisk;
use fastevals::{Depth, Table};

use super::*;
use crate::settings::Method;
use crate::settings::region::Area;

/// The disk of a root that is made up. The ledger takes disks on trust, and checks all else.
fn disk(x: f64) -> Disk {
    Disk::vouched(Ball::new(x.into(), 1e-14.into()), 1, true, -20, Bound::ONE).unwrap()
}

/// 1 + z + … + z⁴⁰⁰, and a ledger that has opened a search of its whole line or plane.
fn with_search<T>(domain: Domain, real: bool, test: impl FnOnce(&Table, Ledger) -> T) -> T {
    let source = vec![bigfloat_series::Complex64::new(1.0, f64::from(!real)); 401];
    let table = Table::new(&source).unwrap();
    let mut ledger = Ledger::from(Census::new(400, real));
    ledger.open(Cover::new(&table, &[Area::all(domain)], Method::Auto, 20.0));
    assert!(ledger.search().is_some_and(|places| places.len() > 2));
    test(&table, ledger)
}

fn empty<O>(outline: O) -> Counted<O> {
    Counted { outline, count: RootCount(0), disks: Vec::new() }
}

fn on_arc(ring: &Ring, arc: Range<f64>) -> Counted<Place> {
    empty(Place::new(ring, vec![arc]))
}

fn rings(ledger: &Ledger) -> Vec<Ring> {
    ledger.search().unwrap().iter().map(|place| place.ring.clone()).collect()
}

fn closes(mut ledger: Ledger, counted: Vec<Counted<Place>>) -> bool {
    ledger.enter(Finding { counted, ..Finding::default() });
    ledger.proof().is_some()
}

#[test]
fn a_step_that_only_says_that_nothing_is_open_closes_nothing() {
    with_search(Domain::Plane, false, |_, mut ledger| {
        ledger.enter(Finding { open: Some(Vec::new()), ..Finding::default() });
        assert_eq!(ledger.verdict(), Err(Shortfall::Stalled));
    });
}

#[test]
fn every_ring_and_every_angle_must_be_counted() {
    let is_closed = |real: bool, skipped: usize, arcs: &[Range<f64>]| {
        with_search(Domain::Plane, real, |_, ledger| {
            let counted =
                |ring: &Ring| arcs.iter().map(|arc| on_arc(ring, arc.clone())).collect::<Vec<_>>();
            let counted = rings(&ledger).iter().skip(skipped).flat_map(counted).collect();
            closes(ledger, counted)
        })
    };
    assert!(is_closed(false, 0, &[-0.1..0.4, 0.4..0.9]));
    assert!(!is_closed(false, 1, &[-0.1..0.4, 0.4..0.9]));
    assert!(!is_closed(false, 0, &[-0.1..0.4, 0.400001..0.9]));
    // Only for a real polynomial does an arc stand for its mirror image.
    assert!(is_closed(true, 0, &[0.0..0.2, 0.5..0.8]));
    assert!(!is_closed(false, 0, &[0.0..0.2, 0.5..0.8]));
}

#[test]
fn an_outline_counts_only_with_a_disk_for_each_of_its_roots() {
    for disks in [vec![], vec![disk(0.5)], vec![disk(0.5), disk(0.7)]] {
        with_search(Domain::Line, true, |_, ledger| {
            let mut counted: Vec<_> =
                rings(&ledger).iter().map(|ring| on_arc(ring, 0.0..1.0)).collect();
            (counted[0].count, counted[0].disks) = (RootCount(1), disks.clone());
            assert_eq!(closes(ledger, counted), disks.len() == 1);
        });
    }
}

#[test]
fn other_rings_close_a_place_only_if_they_span_it_in_its_own_domain() {
    let is_closed = |domain: Domain, gap: Option<usize>| {
        with_search(Domain::Plane, false, |table, ledger| {
            let bands =
                fitted(table.polygon(), f64::NEG_INFINITY..f64::INFINITY, &Depth::Double, domain);
            let others = bands.iter().flat_map(|(_, rings)| rings).enumerate();
            closes(
                ledger,
                others
                    .filter(|(i, _)| Some(*i) != gap)
                    .map(|(_, ring)| on_arc(ring, 0.0..1.0))
                    .collect(),
            )
        })
    };
    assert!(is_closed(Domain::Plane, None));
    assert!(!is_closed(Domain::Plane, Some(2)));
    assert!(!is_closed(Domain::Line, None));
}

#[test]
fn squares_close_a_search_only_if_none_is_left_out() {
    for skipped in [0, 1] {
        with_search(Domain::Plane, false, |_, mut ledger| {
            let areas = [Area::all(Domain::Plane)];
            let start = ledger.cover().unwrap().clone();
            let mut open = Square::over(&start).unwrap();
            let mut squares = Vec::new();
            while let Some(square) = open.pop() {
                if square.scale() < -1 {
                    squares.push(square);
                } else {
                    open.extend(
                        square.parts(&areas, false).unwrap().into_iter().map(|part| part.1),
                    );
                }
            }
            ledger.enter_squares(
                &start,
                squares.into_iter().skip(skipped).map(empty).collect(),
                &[],
            );
            assert_eq!(ledger.proof().is_some(), skipped == 0);
        });
    }
}

#[test]
fn a_small_region_gets_one_square_that_holds_it_or_its_mirror_image() {
    let source = vec![1.0; 401];
    let table = Table::new(&source).unwrap();
    for (re, im) in
        [(0.99..1.01, -0.003..0.01), (-0.01..0.01, -1.003..-0.997), (0.6..0.601, 0.79..0.81)]
    {
        let outline = Some(cover::Region::rectangle(re.clone(), im.clone()));
        let area = Area { outline, ..Area::all(Domain::Plane) };
        let squares = Square::over(&Cover::new(&table, &[area], Method::Auto, 20.0)).unwrap();
        let [square] = &squares[..] else { panic!("{} squares", squares.len()) };
        let centre = square.centre().to_wide().in_units(0);
        let half = bigfloat_series::scale(0.5, square.scale());
        assert!(half < 0.02);
        assert!([re.start, re.end].iter().all(|x| (x - centre.re).abs() < half));
        assert!([im.start, im.end].iter().all(|y| (y.abs() - centre.im).abs() < half));
    }
}

#[test]
fn a_square_contracts_only_to_a_disk_within_it_that_has_as_many_roots() {
    with_search(Domain::Line, true, |_, ledger| {
        let square = &Square::over(ledger.cover().unwrap()).unwrap()[0];
        let contracts = |re: f64, im: f64, count: usize| {
            let offset = bigfloat_series::Complex64::new(re, im).into();
            let counts = [RootCount(2), RootCount(count)];
            Contraction::new(square, Subdisk { offset, levels: 4 }, counts).is_some()
        };
        assert!(contracts(0.5, 0.0, 2));
        assert!(!contracts(0.5, 0.0, 1));
        assert!(!contracts(0.55, 0.0, 2));
        assert!(!contracts(0.0, 0.1, 2));
    });
}

#[test]
fn intervals_close_the_line_only_if_they_leave_no_gap() {
    for (end, is_closed) in [(1.0, true), (0.999_999, false)] {
        with_search(Domain::Line, true, |_, mut ledger| {
            ledger.enter_intervals(&[RootFree(1.0..f64::INFINITY), RootFree(-100.0..end)]);
            assert_eq!(ledger.proof().is_some(), is_closed);
        });
    }
}

#[test]
fn a_cover_with_a_gap_closes_nothing() {
    with_search(Domain::Plane, false, |table, mut ledger| {
        let counted = rings(&ledger).iter().map(|ring| on_arc(ring, 0.0..1.0)).collect();
        ledger.open(Cover {
            is_whole: false,
            ..Cover::new(table, &[Area::all(Domain::Plane)], Method::Auto, 20.0)
        });
        assert!(!closes(ledger, counted));
    });
}

#[test]
fn a_disk_that_is_discarded_or_not_carried_takes_the_verdict_with_it() {
    let closed = || {
        with_search(Domain::Line, true, |_, mut ledger| {
            let counted = rings(&ledger).iter().map(|ring| on_arc(ring, 0.0..1.0)).collect();
            ledger.enter(Finding {
                disks: vec![disk(0.5), disk(2.0)],
                counted,
                ..Finding::default()
            });
            ledger
        })
    };
    let carried =
        |ledger: &Ledger, lost| Ledger::of_parts(Census::new(800, true), [ledger], lost).verdict();
    assert!(carried(&closed(), None).is_ok());
    assert_eq!(carried(&closed(), Some(Shortfall::Stalled)), Err(Shortfall::Stalled));

    let mut ledger = closed();
    ledger.discard(|disk| disk.to_complex().unwrap().re > 1.0, Shortfall::TimeLimit);
    assert!(ledger.was_complete() && ledger.verdict() == Err(Shortfall::TimeLimit));
    assert_eq!(carried(&ledger, None), Err(Shortfall::TimeLimit));
}

#[test]
fn too_many_disks_are_no_proof() {
    for (roots, is_complete) in [(1, false), (2, true), (3, false)] {
        let mut ledger = Ledger::from(Census::new(2, true));
        ledger.enter(Finding {
            disks: (1..=roots).map(|k| disk(k.into())).collect(),
            ..Finding::default()
        });
        assert_eq!(ledger.proof().is_some(), is_complete);
    }
}
