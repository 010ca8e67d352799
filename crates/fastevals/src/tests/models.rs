use std::ops::Range;

use bigfloat_series::{Ball, Bound, Complex64, IBig, Point};
use cover::{Chart, Domain, Ring, elliptic, fitted, hyperbolic};
use rand::RngExt;
use rand::rngs::ChaCha8Rng;

use super::{BITS, Oracle, assert_within, in_disk, polynomials, rng, turn};
use crate::models::comb::Rotations;
use crate::terms::thin;
use crate::{Comb, Depth, Modeller, Models, Table};

const WHOLE: [Range<f64>; 1] = [Range { start: 0.0, end: 1.0 }];

fn sin_cos(x: &Ball) -> [Ball; 2] {
    let mut term = Ball::ONE;
    let mut sums = [Ball::ZERO, Ball::ZERO];
    for n in 0..70 {
        sums[1 - n % 2] = if n % 4 < 2 {
            sums[1 - n % 2].add(&term, BITS)
        } else {
            sums[1 - n % 2].sub(&term, BITS)
        };
        term = term.mul(x, BITS).div(&IBig::from(n + 1).into(), BITS);
    }
    sums
}

/// Compares a random cell's model with its function, at a random point of the unit disk.
fn check(oracle: &Oracle, ring: &Ring, comb: &Comb, models: &Models, rng: &mut ChaCha8Rng) {
    let outputs = &comb.outputs()[rng.random_range(0..comb.outputs().len())];
    let output = if rng.random() { rng.random_range(outputs.clone()) } else { outputs.end - 1 };
    let signed = output as i64
        - if comb.stride > 1 && output >= comb.length / 2 { comb.length as i64 } else { 0 };
    let rotation = turn(comb.phase as i64 - signed * comb.step as i64, comb.turn);
    assert_within(comb.rotations().get(output), &rotation, Rotations::ERROR);

    let w = in_disk(rng, 0.999_999);
    let x = Ball::from(&Point::from(ring.centre()) + &(&Point::from(w) * &ring.radius().into()));
    let own_turn = || turn(signed * comb.step as i64, comb.turn).pow(models.start as u64, BITS);
    let truth = match ring.chart() {
        Chart::Fitted { pivot } => {
            let centre = rotation.mul(&ring.centre().into(), BITS).shifted(ring.exponent());
            let q = x.div(&ring.centre().into(), BITS);
            let divisor =
                centre.pow(models.start as u64, BITS).mul(&q.pow(pivot as u64, BITS), BITS);
            let lead = if comb.stride > 1 { (thin::LEAD * comb.stride) as i64 } else { 0 };
            oracle
                .at(&centre.mul(&q, BITS))
                .0
                .div(&divisor, BITS)
                .mul(&turn(-signed * lead, comb.turn), BITS)
        }
        Chart::Elliptic => {
            let [sin, cos] = sin_cos(&x);
            let value = oracle.at(&sin.div(&cos, BITS).mul(&rotation, BITS)).0;
            value.mul(&cos.pow(oracle.0.len() as u64 - 1, BITS), BITS).mul(&own_turn(), BITS)
        }
        _ => oracle.at(&x.mul(&rotation, BITS)).0.mul(&own_turn(), BITS),
    };
    let model: Vec<Complex64> = models.batch().polynomial(output).collect();
    let majorant = |sizes: &mut dyn DoubleEndedIterator<Item = f64>| {
        sizes.rev().fold(0.0, |sum, size| sum * w.norm() + size)
    };
    let bound = majorant(&mut models.errors().iter().copied())
        + models.relative_error() * majorant(&mut model.iter().map(|a| a.norm()));
    assert_within(
        Oracle::new(&model, BITS).at(&w.into()).0,
        &truth.shifted(-models.scale),
        Bound::from(bound),
    );
    // The paper's covers are sharp only on their own families.
    let fitted = matches!(ring.chart(), Chart::Fitted { .. });
    assert!(!fitted || models.absolute_error() < 1e-5, "the bound says nothing");
}

fn check_rings(
    table: &Table,
    oracle: &Oracle,
    rings: &[Ring],
    arcs: &[Range<f64>],
    rng: &mut ChaCha8Rng,
) {
    let mut modeller = Modeller::default();
    for ring in rings.iter().filter(|ring| !ring.is_inverted()).rev().step_by(rings.len() / 12 + 1)
    {
        for comb in Comb::covering(table, ring, arcs) {
            let models = modeller.models(table, ring, &comb);
            (0..3).for_each(|_| check(oracle, ring, &comb, models, rng));
        }
    }
}

#[test]
fn models_of_every_cover_are_within_their_bounds() {
    let mut rng = rng();
    for degree in [3, 700] {
        for source in polynomials(degree) {
            let table = Table::new(&source).unwrap();
            let oracle = Oracle::new(&source, BITS);
            for domain in [Domain::Plane, Domain::Line] {
                let fitted = fitted::rings(table.polygon(), &Depth::Hardware, domain);
                for rings in [
                    fitted,
                    hyperbolic::rings(degree, 20.0, domain),
                    elliptic::rings(degree, 20.0, domain),
                ] {
                    check_rings(&table, &oracle, &rings, &WHOLE, &mut rng);
                }
            }
        }
    }
}

#[test]
fn models_of_interleaved_and_zoomed_combs_are_within_their_bounds() {
    let mut rng = rng();
    for source in &polynomials(150_000)[1..3] {
        let table = Table::new(source).unwrap();
        let oracle = Oracle::new(source, 120);
        let rings = fitted::across(table.polygon(), -1e-5..-1e-5, &Depth::Hardware, Domain::Plane);
        let arcs = [0.2..0.21, 0.79..0.8];
        assert!(
            Comb::covering(&table, &rings[0], &WHOLE)[0].step > 1
                && Comb::covering(&table, &rings[0], &arcs)[0].stride > 1
        );
        check_rings(&table, &oracle, &rings, &WHOLE, &mut rng);
        check_rings(&table, &oracle, &rings, &arcs, &mut rng);
    }
}
