//! Algorithm 1 of Moroz's paper: the complex roots of a well-conditioned polynomial, with each of them proved.
//!
//! Run it with `cargo run --release --example algorithm_1`. It stays in `f64`, so on an ill-conditioned polynomial some roots are
//! missing. The disks that it does give are proved all the same.

use std::error::Error;
use std::f64::consts::E;
use std::ops::Range;

use bigfloat_series::{Coefficients, environment};
use cover::{CELL_RADIUS, Domain, Ring, hyperbolic};
use fastevals::{Comb, Modeller, Rotations, Table};
use kantorovich::{Census, Disk, ModelError, prove};
use smallsolve::{Seeker, polish};

const WHOLE_TURN: [Range<f64>; 1] = [Range { start: 0.0, end: 1.0 }];
/// A guess may be this far outside its cell, since it has only a few digits.
const MARGIN: f64 = 0.01;

/// Disjoint disks around the roots, and whether they hold all of them. `kappa` bounds the condition number. If it is too low,
/// roots may be missing, but no disk is wrong.
fn roots(p: &dyn Coefficients, kappa: f64) -> Result<(Vec<Disk>, bool), Box<dyn Error>> {
    // The bounds assume that floats round to nearest and keep subnormal numbers.
    environment::check()?;
    let mut table = Table::new(p)?;
    let zeros = table.remove_zero_roots();
    let degree = table.degree();

    // Step A. Rings of disks cover the unit disk, and their images under z → 1/z cover the rest of the plane.
    let tau = (degree as f64 * kappa).log2().clamp(6.0 * E, 48.0);
    let rings = hyperbolic::rings(degree, tau, Domain::Plane);

    // Steps B and C, for each ring. Outside the unit circle, they work on zᵈ·p(1/z).
    let reversed = table.reversed();
    let on_ring = |ring: &Ring| disks_on(if ring.is_inverted() { &reversed } else { &table }, ring);
    let disks = rings.iter().flat_map(on_ring).collect();

    // Cells overlap, so a root may have two disks. The census keeps one, and adds the mirror images for a real polynomial.
    // If d disjoint disks are left, no root is missing.
    let mut census = Census::new(degree, table.is_real());
    census.extend(disks);
    let is_complete = census.is_complete();
    Ok((census.into_disks(zeros), is_complete))
}

fn disks_on(table: &Table, ring: &Ring) -> Vec<Disk> {
    let mut modeller = Modeller::default();
    let mut seeker = Seeker::default();
    let is_in_cell = ring.ownership(MARGIN);
    let mut disks = Vec::new();
    // A comb is the cells that one round of FFTs serves.
    for comb in Comb::covering(table, ring, &WHOLE_TURN) {
        // Step B. The points γ + ρ·ω of all the cells lie on a few circles, and one FFT evaluates p on each circle.
        // Step C. Interpolation gives each cell a small polynomial g(w), with a bound on |p(γ + ρw) − g(w)| for |w| ≤ 1.
        let models = modeller.models(table, ring, &comb);
        let error = ModelError::new(models.errors(), models.relative_error(), 1.0);
        let rotations = comb.rotations();
        for cells in comb.outputs() {
            // The roots of each g. They are only guesses, and no proof rests on how they were found.
            let (guesses, _) = seeker.seek(models.batch(), cells.clone(), CELL_RADIUS + MARGIN);
            guesses.retain(|guess| is_in_cell(guess.point));
            polish(models.batch(), guesses);

            // The key lemma. Kantorovich's test with the error of g encloses one root of p, in the variable w.
            prove(models.batch(), error, guesses, |guess, enclosure| {
                // The way back to z adds its own rounding to the radius.
                let rotation = rotations.get(guess.index);
                disks.extend(
                    enclosure.and_then(|root| root.certify_on(ring, rotation, Rotations::ERROR)),
                );
            });
        }
    }
    disks
}

/// Whole numbers from −1000 to 1000, without a pattern that would make roots gather.
fn noise(degree: usize) -> Vec<i64> {
    let states = std::iter::successors(Some(1), |state| Some(state * 48_271 % 2_147_483_647));
    states.skip(2).take(degree + 1).map(|state| state % 2001 - 1000).collect()
}

fn main() -> Result<(), Box<dyn Error>> {
    let (disks, is_complete) = environment::standard(|| roots(&noise(10_000), 1e4))?;
    println!("{} disks, complete: {is_complete}", disks.len());
    for disk in disks.iter().filter(|disk| disk.is_real()) {
        println!("{disk}");
    }
    Ok(())
}

#[cfg(test)]
#[path = "algorithm_1_test.rs"]
mod test;
