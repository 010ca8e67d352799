//! Clearing long stretches of the line by Descartes' rule of signs, where the terms cancel and few roots are real.
//!
//! It finds no root. It closes the stretches that have none, and leaves the rest to the zoom.

use std::ops::Range;

use bigfloat_series::Point;
use fastevals::Table;
use fastevals::precise::{Bernstein, taylor};

use super::workload::is_much_of_the_line;
use crate::control::{Control, Stage};
use crate::costs::{self, Nanoseconds};
use crate::ledger::{Ledger, RootFree, Spot};
use crate::steps::step::{Aim, Offer, OnTable, Outcome, TableStep};

/// The most values that are sampled on each half of the axis.
const SAMPLES: usize = 48;
/// Between two with different signs, the gap is sampled in so many steps.
const BETWEEN: usize = 8;
/// If the signs change more often than this, many roots are real, and they are left to the plane.
const MOST_CHANGES: usize = 4;
/// A sample is given up if more bits than this cancel for each degree.
const MOST_BITS: usize = 16;
/// A piece is halved until it is this share of the radius of a cell. The zoom's series on it is then short.
const FINEST: f64 = 0.125;

/// It pauses before a halving that its budget does not cover.
#[derive(Default)]
pub(crate) struct RuleOfSigns {
    /// The pieces that may have a root. `None` before it has started.
    open: Option<Vec<Bernstein>>,
    free: Vec<RootFree>,
    /// The cells that were open when it started.
    cells: Option<Vec<Spot>>,
}

impl TableStep for RuleOfSigns {
    fn name(&self) -> &'static str {
        "rule of signs"
    }

    fn offer(&mut self, OnTable { problem, .. }: &OnTable, ledger: &Ledger) -> Option<Offer> {
        let table = problem.table;
        let places = ledger.search()?;
        if let Some(open) = &self.open {
            return open.last().map(|piece| Aim::Shortcut.at(piece.cost()));
        }
        let applies = Bernstein::applies(table) && is_much_of_the_line(table, places);
        applies.then(|| Aim::Shortcut.at(costs::rule_of_signs(table.degree())))
    }

    fn run(
        &mut self,
        &OnTable { problem, control }: &OnTable,
        ledger: &mut Ledger,
        budget: Nanoseconds,
    ) -> Outcome {
        let spots = self
            .cells
            .get_or_insert_with(|| ledger.cover().and_then(Spot::all).unwrap_or_default());
        let mut spent = 0.0;
        control.timed(Stage::Recovery, || {
            let open = self.open.get_or_insert_with(|| {
                spent += costs::sampling_signs(problem.table.degree());
                forms(problem.table, spots, control).unwrap_or_default()
            });
            while let Some(piece) = open.pop_if(|piece| spent + piece.cost() <= budget) {
                spent += piece.cost();
                for half in piece.halves(&|| control.stopped()).into_iter().flatten() {
                    if let Some(free) = RootFree::of(&half) {
                        self.free.push(free);
                    } else if !half.is_noise() && spans_a_cell(half.interval(), spots) {
                        open.push(half);
                    }
                }
            }
        });
        ledger.enter_intervals(&self.free);
        Outcome::Spent(spent)
    }
}

/// Whether an interval meets an open cell, and is long enough beside it to be worth halving.
fn spans_a_cell(interval: Range<f64>, spots: &[Spot]) -> bool {
    spots.iter().any(|spot| {
        let [cell, _] = spot.extent();
        let meets = cell.start <= interval.end && interval.start <= cell.end;
        meets && interval.end - interval.start > FINEST * spot.radius
    })
}

/// The form on each half of the axis that has open cells. `None` if they are not worth having, or a limit is in the way.
fn forms(table: &Table, spots: &[Spot], control: &Control) -> Option<Vec<Bernstein>> {
    let mut halves = Vec::new();
    for negative in [false, true] {
        let centres = spots.iter().map(|spot| spot.centre.re);
        let centres: Vec<_> = centres.filter(|x| (*x < 0.0) == negative).collect();
        if !centres.is_empty() {
            halves.push((negative, needed_bits(table, &centres, control)?));
        }
    }
    let form = |(negative, bits): (bool, usize)| {
        let bytes = costs::HALVINGS * table.degree() * bits / 4;
        if control.allow(bits) < bits || !control.memory.fits(bytes as u64) {
            return None;
        }
        Bernstein::new(table, negative, bits, &|| control.stopped())
    };
    halves.into_iter().map(form).collect()
}

/// The precision of a form that shows the signs around these points, which are in order. `None` if the signs change often.
fn needed_bits(table: &Table, points: &[f64], control: &Control) -> Option<usize> {
    let mut samples = Samples::new(table, control);
    let mut last = None;
    for &x in points.iter().step_by(points.len().div_ceil(SAMPLES)) {
        let is_positive = samples.is_positive_at(x)?;
        // Where there is one root, there may be a crowd.
        if let Some((before, was_positive)) = last
            && was_positive != is_positive
        {
            for i in 1..BETWEEN {
                let sign =
                    samples.is_positive_at(before + (x - before) * i as f64 / BETWEEN as f64)?;
                samples.note(sign)?;
            }
        }
        samples.note(is_positive)?;
        last = Some((x, is_positive));
    }
    // Between the samples, the values may be lower still.
    let bits = Bernstein::bits_for(table, samples.heights);
    Some(bits + bits / 8)
}

/// Values along one half of the axis.
struct Samples<'a> {
    table: &'a Table<'a>,
    control: &'a Control<'a>,
    /// The precision that the last one needed.
    bits: usize,
    /// log2 of the modulus of each point, and of its value.
    heights: Vec<[f64; 2]>,
    /// The signs in order, without repeats.
    signs: Vec<bool>,
}

impl<'a> Samples<'a> {
    fn new(table: &'a Table<'a>, control: &'a Control<'a>) -> Self {
        Self { table, control, bits: 100, heights: Vec::new(), signs: Vec::new() }
    }

    /// `None` if too many bits cancel there, or the job was stopped.
    fn is_positive_at(&mut self, x: f64) -> Option<bool> {
        let &mut Self { table, control, .. } = self;
        let z = Point::from(x);
        while self.bits <= (MOST_BITS * table.degree()).min(control.ceiling) {
            let series = taylor(table, &z, 0, control.allow(self.bits), &|| control.stopped())?;
            let value = series.value(&z, 10);
            if value.is_clear_of_zero() {
                let value = value.centre().to_wide();
                self.heights.push([x.abs().log2(), value.log2_norm()]);
                return Some(value.mantissa().re > 0.0);
            }
            self.bits *= 2;
        }
        None
    }

    /// Takes the next sign. `None` once they have changed too often.
    fn note(&mut self, is_positive: bool) -> Option<()> {
        self.signs.push(is_positive);
        self.signs.dedup();
        if self.signs.len() > MOST_CHANGES + 1 { None } else { Some(()) }
    }
}
