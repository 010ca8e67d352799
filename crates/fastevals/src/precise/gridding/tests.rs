//! Each jet and view against ball arithmetic of much higher precision, on plans that make one error the largest.

use std::f64::consts::LOG2_E;
use std::sync::Mutex;

use bigfloat_series::limbs::Limbs;
use bigfloat_series::{Ball, Bound, Coefficients, Complex64, IBig, Stream, Wide};
use cover::{Domain, fitted};
use numeric_runtime::lanes::InstructionSet;
use rand::RngExt;

use super::*;
use crate::Depth;
use crate::tests::{Oracle, assert_models, assert_within, polynomials, rng};

/// Checks jets at the edges of a ring and inside it, after `change` has altered its plan. Returns log2 of the
/// largest error of a value, over the size of the terms.
fn check(source: &dyn Coefficients, bits: usize, change: impl Fn(&mut Plan)) -> f64 {
    let table = Table::new(source).unwrap();
    let work = 2 * bits + 200;
    let mut rng = rng();
    let (t, _) = table.polygon().edges().nth(table.polygon().edges().len() / 2).unwrap();
    let half = 0.3 * bits as f64 * LOG2_E / table.polygon().window(t, bits as f64).len() as f64;
    let half = half.min(0.1);
    let mut plan = Plan::choices(&table, t - half..t + half, bits).next().unwrap();
    change(&mut plan);
    let point = |i: usize| {
        let angle = if i < 3 { 1e-3 } else { rng.random_range(-3.2..3.2) };
        Point::from(Wide::exp2(t + half * [-1.0, 0.1, 1.0][i % 3]) * Complex64::cis(angle).into())
    };
    let points: Vec<_> = (0..9).map(point).collect();
    let share: Vec<_> = (0..9).collect();
    let [jets, bent] = [true, false].map(|has_factors| {
        let jets = Mutex::new(Vec::new());
        let to = &|index, jet, scale| jets.lock().unwrap().push((index, jet, scale));
        on_ring(&table, plan.clone(), (&points, &share), &|| false, Emit { has_factors, to });
        jets.into_inner().unwrap()
    });
    let oracle = Oracle::new(source, work);
    assert_eq!([jets.len(), bent.len()], [points.len(); 2]);
    for (index, jet, _) in bent.iter().take(3).filter(|_| plan.bits > BENT_BITS) {
        check_bend(&oracle, &points[*index], jet, (plan.length, work));
    }

    // A jet is known only up to a constant, so this compares F(0)/F′(0), and the remainder over F′(0).
    let error = |(index, jet, scale): (usize, Jet, Ball)| {
        let z = Ball::from(points[index].clone());
        let pivot = jet.pivot();
        let (value, slope) = oracle.at(&z);
        let scaled = scale.mul(&z, work).mul(jet.value(), work);
        assert_within(scaled.clone(), &value, scaled.radius());
        let slope = slope.mul(&z, work).sub(&value.mul(&IBig::from(pivot).into(), work), work);
        let step = jet.value().div(jet.slope(), work);
        assert_within(step.clone(), &value.div(&slope, work), step.radius());

        let t = Ball::from(0.5 / plan.length as f64);
        let ratio = Ball::ONE.add(&t, work);
        let moved = oracle.at(&ratio.mul(&z, work)).0.div(&ratio.pow(pivot as u64, work), work);
        let remainder = jet.remainder(t.norm()) * jet.slope().inverse_norm();
        assert_within(t, &moved.sub(&value, work).div(&slope, work), remainder);
        // At half the reach, the remainder is half the size.
        jet.value().radius().log2() - jet.remainder((0.5 / plan.length as f64).into()).log2() - 1.0
    };
    jets.into_iter().map(error).fold(f64::NEG_INFINITY, f64::max)
}

/// From the longest span to the shortest, the largest term of the bound is the fourth, the third, and the error of the bend.
fn check_bend(oracle: &Oracle, z: &Point, jet: &Jet, (length, work): (usize, usize)) {
    let z = Ball::from(z.clone());
    let pivot = jet.pivot();
    let (value, slope) = oracle.at(&z);
    let slope = slope.mul(&z, work).sub(&value.mul(&IBig::from(pivot).into(), work), work);
    for shift in [-1, -20, -100] {
        let t = Ball::from(1.0 / length as f64).shifted(shift);
        let ratio = Ball::ONE.add(&t, work);
        let moved = oracle.at(&ratio.mul(&z, work)).0.div(&ratio.pow(pivot as u64, work), work);
        let (bend, remainder) = jet.bend(t.norm()).unwrap();
        // The radius of the slope would hide a bound that lacks a term.
        let curve = Ball::from(Point::from(bend))
            .div(&jet.slope().centre().clone().into(), work)
            .mul(&t.pow(2, work), work);
        let bound = curve.radius() + remainder * jet.slope().inverse_norm();
        assert_within(t.add(&curve, work), &moved.sub(&value, work).div(&slope, work), bound);
    }
}

#[test]
fn a_ring_gives_the_bits_that_it_is_planned_for() {
    for (source, bits) in polynomials(700)[1..].iter().zip([64, 300, 130, 64]) {
        assert!(check(source, bits, |_| ()) < 4.0 - bits as f64);
    }
    let mut rng = rng();
    let floats: Vec<f64> = (0..5000).map(|_| rng.random_range(-1.0..1.0)).collect();
    InstructionSet::with_each(|_| assert!(check(&floats, 64, |_| ()) < -60.0));
    assert!(check(&polynomials(40)[2], 1200, |_| ()) < -1196.0);
}

#[test]
fn each_error_is_allowed_for_where_it_is_the_largest() {
    let source = &polynomials(700)[2];
    let changes: [fn(&mut Plan); 4] = [
        |plan| plan.taps -= plan.taps / 4,
        |plan| plan.sigma *= 0.7,
        |plan| plan.limbs = Limbs::for_bits(140),
        |plan| plan.limbs = Limbs::for_bits(180),
    ];
    for change in changes {
        assert!(check(source, 200, change) > -190.0);
    }
    // The terms of a flat polynomial fall on both sides.
    let narrow = |plan: &mut Plan| {
        plan.window = plan.pivot - plan.window.len() / 4..plan.pivot + plan.window.len() / 4
    };
    assert!(check(&polynomials(1500)[4], 200, narrow) > -190.0);
}

#[test]
fn the_errors_of_the_coefficients_are_allowed_for() {
    // Each coefficient is given as far above its value as it may be.
    let source = Stream::real(400, |k, bits| {
        let radius = Bound::power_of_two(2 - bits as i64);
        Ball::new(
            &Point::from(if k * k % 7 < 2 { 1.0 } else { -1.0 }) + &radius.to_wide().into(),
            radius,
        )
    });
    assert!(check(&source, 200, |plan| plan.bits = 116) > -130.0);
}

/// Checks ever closer views of a root, after `change` has altered the plan, with at most so many `moments`.
/// Returns the error of each.
fn descend(
    source: &dyn Coefficients,
    bits: usize,
    moments: usize,
    change: impl Fn(&mut Plan),
) -> Vec<f64> {
    let table = Table::new(source).unwrap();
    let oracle = Oracle::new(source, 2 * bits + 300);
    let (t, _) = table.polygon().edges().max_by_key(|edge| edge.1).unwrap();
    let ring =
        fitted::across(table.polygon(), t - 1e-3..t, &Depth::Hardware, Domain::Plane).remove(0);
    let mut plan = Plan::of_cells(&table, &ring, 100, bits).unwrap();
    change(&mut plan);
    let pivot = plan.pivot;
    let mut series = LocalSeries(Local::new(&table, plan, &|| false).unwrap());
    series.0.orders.truncate(moments);
    let cells: Vec<_> =
        (0..19).map(|i| LocalSeries::cell(&ring, Complex64::cis(i.into()))).collect();
    // Each view is centred on Newton's root of the one before, where most of the value cancels.
    let closer = |view: &View| {
        let step = |x: Complex64, _| {
            let horner = |(p, d), a| (p * x + a, d * x + p);
            let (p, d) = view.model().iter().rfold((Complex64::ZERO, Complex64::ZERO), horner);
            x - p / d
        };
        let x = Some((0..60).fold(Complex64::ZERO, step)).filter(|x| x.norm() < 0.9)?;
        series.views(&[view.part(x, 1e-5)]).pop()?
    };
    let chain =
        |whole: Option<View>| std::iter::successors(whole, closer).take(4).collect::<Vec<_>>();
    let views = series.views(&cells).into_iter().map(chain).max_by_key(Vec::len).unwrap();
    let check = |view: &View| {
        assert_models(&oracle, pivot, view.chart(), view.model(), view.error());
        view.error()
    };
    views.iter().map(check).collect()
}

#[test]
fn views_ever_closer_to_a_root_keep_the_accuracy_of_floats() {
    for (source, bits) in polynomials(500)[1..].iter().zip([120, 130, 200, 400]) {
        let errors = descend(source, bits, usize::MAX, |_| ());
        assert!(errors.len() == 4 && errors.iter().all(|&error| error < 1e-12), "{errors:?}");
    }
}

#[test]
fn each_error_of_a_view_is_allowed_for_where_it_is_the_largest() {
    let changes: [fn(&mut Plan); 3] = [
        |plan| plan.taps -= plan.taps / 3,
        |plan| plan.sigma *= 0.45,
        |plan| plan.limbs = Limbs::for_bits(90),
    ];
    for change in changes {
        let errors = descend(&polynomials(500)[2], 120, usize::MAX, change);
        assert!(errors.iter().any(|&error| error > 1e-12), "{errors:?}");
    }
    assert!(descend(&polynomials(500)[2], 120, 22, |_| ())[0] > 1e-12);
}
