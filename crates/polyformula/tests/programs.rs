//! The bounds of the lanes, against balls of many more bits.

use bigfloat_series::{Ball, Bound, Complex64, Point};
use numeric_runtime::lanes::InstructionSet;
use polyformula::{Equation, Family, Form, Formula, Graph, Precise, Program, Site};

const BITS: usize = 2500;

fn graph(equation: &Equation) -> &Graph<'static> {
    let Form::Quotient(numerator, ..) = equation.form() else { panic!("a series has no program") };
    numerator
}

/// Points with full low parts, on a spiral from near zero to past the unit circle, and every third on the real axis.
fn sites(scale: f64) -> Vec<Site> {
    let site = |n: i32| {
        let high = Complex64::from_polar(
            scale * f64::from(n) / 17.3,
            if n % 3 == 0 { 0.0 } else { 2.4 * f64::from(n) },
        );
        Site { high, low: high * (f64::from(n * n).sin() * 5e-17) }
    };
    (1..22).map(site).collect()
}

fn holds(ball: &Ball, truth: &Ball) -> bool {
    truth.sub(&ball.centre().clone().into(), BITS).norm() <= ball.radius()
}

/// Checks that the enclosures hold the true values and the true slopes at the edge of their reach. Returns the most bits
/// that a Newton step from them loses, out of 106.
#[track_caller]
fn check(formula: &Formula, scale: f64) -> f64 {
    let equation = Equation::new(formula).unwrap();
    let graph = graph(&equation);
    let (program, precise, mut worst) = (Program::new(graph), Precise::new(graph, BITS), 0f64);
    for reach in [-400, -45, -30] {
        let points: Vec<_> =
            sites(scale).into_iter().map(|site| (site, reach + scale.log2() as i64)).collect();
        let truths = |&(site, reach): &(Site, i64)| {
            let edge = |side: f64| &site.to_point() + &Point::from(side).shifted(reach);
            [site.to_point(), edge(1.0), edge(-1.0)].map(|z| precise.value_and_slope(&z.into()))
        };
        let truths: Vec<_> = points.iter().map(truths).collect();
        InstructionSet::with_each(|set| {
            for (([value, slope], truths), (site, _)) in
                program.enclosures(&points).iter().zip(&truths).zip(&points)
            {
                assert!(holds(value, &truths[0][0]), "the value at {site:?} with {set}");
                assert!(
                    truths.iter().all(|truth| holds(slope, &truth[1])),
                    "the slope at {site:?} with {set}"
                );
                let size = truths[0][0].norm().max(truths[0][1].norm() * site.high.norm());
                worst = worst.max(106.0 + value.radius().log2() - size.log2());
                assert!(
                    reach > -400
                        || slope.radius() * site.high.norm() < size * Bound::power_of_two(-25)
                );
            }
        });
    }
    worst
}

#[test]
fn each_operation_bounds_its_own_errors() {
    let (x, third) = (&Formula::variable(), &(Formula::from(1) / 3));
    for formula in [
        x + 0.1,
        x + third,
        x * x,
        x * 0.1,
        x * third,
        x * (Formula::i() + Formula::pi()),
        (x + 0.3) * (x - 0.7),
    ] {
        assert!(check(&formula, 1.0) < 9.0);
    }
    // A constant whose own ball is far wider than a rounding.
    let vague = (Formula::from(2).sqrt() + Formula::from(10).pow(35)) - Formula::from(10).pow(35);
    assert!(check(&(x * &vague), 1.0) > 15.0 && check(&(x * x + vague), 1.0) > 15.0);
}

#[test]
fn nested_squares_keep_their_digits_past_the_range_of_floats() {
    let x = &Formula::variable();
    let mandelbrot = (0..16).fold(Formula::from(1), |p, _| x * p.pow(2) + 1);
    for scale in [1e-60, 0.3, 2.0, 1e60] {
        assert!(check(&mandelbrot, scale) < 16.0);
    }
}

#[test]
fn a_linear_recurrence_does_not_wrap() {
    let x = &Formula::variable();
    let jacobi = x.member(Family::Jacobi, 400, &[Formula::from(1) / 3, 2.into()]);
    let series: Formula = (0..300).map(|k| x.member(Family::Legendre, k, &[]) / (k + 1)).sum();
    let mut terms = vec![Formula::from(1), x.clone(), x * x - 1];
    for k in 3..300 {
        terms.push(
            (x * x - Formula::i() / 5) * &terms[k - 1] - &terms[k - 2] + x * &terms[k - 3] / k + x,
        );
    }
    let (hermite, laguerre) =
        (x.member(Family::Hermite, 400, &[]), x.member(Family::Laguerre, 400, &[]));
    for (formula, scale) in [
        (jacobi * (x - 2), 0.96),
        (series * (x - 2), 0.96),
        (terms[299].clone(), 1.0),
        (hermite, 25.0),
        (laguerre, 1000.0),
        ((x.pow(20) - x + 1).member(Family::Laguerre, 200, &[]), 1.0),
    ] {
        // Balls step by step would lose hundreds of bits.
        assert!(check(&formula, scale) < 20.0);
    }
}

#[test]
fn a_factor_past_the_range_of_floats_gives_no_false_ball() {
    let formula = Formula::variable().pow(300).member(Family::Laguerre, 60, &[]);
    let equation = Equation::new(&formula).unwrap();
    let graph = graph(&equation);
    let (program, precise) = (Program::new(graph), Precise::new(graph, BITS));
    // The factor goes from 2⁻¹⁵⁰⁰ to 2¹⁵⁰⁰, past where its square and then itself leave the range.
    let site = |n: i32| Site {
        high: Complex64::from_polar((f64::from(n) / 6.0).exp2(), f64::from(n % 3)),
        ..Site::default()
    };
    let points: Vec<_> = (-30..=30).map(|n| (site(n), -60)).collect();
    let truth = |(site, _): &(Site, i64)| precise.value_and_slope(&site.to_point().into());
    let truths: Vec<_> = points.iter().map(truth).collect();
    InstructionSet::with_each(|set| {
        let enclosures = program.enclosures(&points);
        for (n, (balls, truths)) in enclosures.iter().zip(&truths).enumerate() {
            assert!(holds(&balls[0], &truths[0]) && holds(&balls[1], &truths[1]), "{n} with {set}");
        }
        assert!(enclosures[0][0].radius().is_finite() && !enclosures[60][0].radius().is_finite());
    });
}

#[test]
fn a_sum_of_fractions_keeps_its_digits() {
    let x = &Formula::variable();
    let terms = || {
        (1..200).map(|k| (x * (k % 3) + 1) / (x.pow(1 + i64::from(k % 2)) - Formula::from(k) / 7))
    };
    let plain = terms().sum::<Formula>() - 5;
    for formula in [plain, terms().chain([1 / (x.pow(9) + 3), x.pow(7)]).sum()] {
        assert!(check(&formula, 9.0) < 22.0);
    }
}

#[test]
fn quotients_are_newtons() {
    let x = &Formula::variable();
    let formula = x.member(Family::Laguerre, 50, &[]) * (x.pow(300) + 2)
        + (1..20).map(|k| 1 / (x + k)).sum::<Formula>();
    let equation = Equation::new(&formula).unwrap();
    let graph = graph(&equation);
    let points: Vec<_> = sites(40.0).iter().map(|site| site.high).collect();
    InstructionSet::with_each(|_| {
        for (&z, quotient) in points.iter().zip(Program::new(graph).quotients(&points)) {
            let [value, slope] = Precise::new(graph, 300).value_and_slope(&z.into());
            assert!(
                (quotient / value.div(&slope, 60).centre().to_wide().in_units(0) - 1.0).norm()
                    < 1e-10
            );
        }
    });
}
