use bigfloat_series::{Ball, Bound, Coefficients, Complex64, IBig, Jet, Point, Stream};
use rand::RngExt;
use rand::rngs::ChaCha8Rng;

use super::{BITS, Oracle, assert_within, polynomials, rng, turn};
use crate::{CircleError, Table, TableError, evaluate, on_circle, precise};

/// A point near the circle of a random root.
fn near_roots(table: &Table, rng: &mut ChaCha8Rng) -> Complex64 {
    let radii =
        table.polygon().edges().flat_map(|(radius, roots)| std::iter::repeat_n(radius, roots));
    let t = radii.into_iter().nth(rng.random_range(0..table.degree())).unwrap();
    Complex64::from_polar((t + rng.random_range(-0.002..0.002)).exp2(), rng.random_range(0.0..6.3))
}

fn check_values(table: &Table, oracle: &Oracle, points: &[Complex64], every: usize) {
    for (&z, at) in points.iter().zip(evaluate(table, points)).step_by(every) {
        let (value, slope) = oracle.at(&z.into());
        assert_within(Point::from(at.value()), &value, at.value_error() + value.radius());
        assert_within(Point::from(at.slope()), &slope, at.slope_error() + slope.radius());
        if z == Complex64::ZERO {
            continue;
        }
        let size = table.polygon().sum(0..usize::MAX, z.norm().log2(), 0);
        assert!(at.value_error().log2() < size - 26.0);
        // F(z + h) − F(z) − F′(z)·h, at the end of a reach.
        for reach in [1.0, 0.03, 1e-5].map(|share| share * at.reach()) {
            let t = Ball::from(Complex64::from_polar(reach * 0.999, 1.0));
            let ratio = Ball::ONE.add(&t, BITS);
            let c = at.pivot() as u64;
            let moved = oracle.at(&ratio.mul(&z.into(), BITS)).0.div(&ratio.pow(c, BITS), BITS);
            let linear = slope
                .mul(&z.into(), BITS)
                .sub(&value.mul(&IBig::from(c).into(), BITS), BITS)
                .mul(&t, BITS);
            let step = t.norm() * Point::from(z).norm();
            let curvature = at.curvature_within(reach);
            assert!(curvature <= at.curvature());
            assert_within(value.add(&linear, BITS), &moved, curvature * step * step);
        }
    }
}

#[test]
fn values_at_points_are_within_their_bounds() {
    let mut rng = rng();
    for source in polynomials(600) {
        let table = Table::new(&source).unwrap();
        let oracle = Oracle::new(&source, BITS);
        let mut points: Vec<_> = (0..40).map(|_| near_roots(&table, &mut rng)).collect();
        points.extend([0.0, 1.0, -1.0, 1e-300, -1e300, 5e-324].map(Complex64::from));
        check_values(&table, &oracle, &points, 1);
        assert!(!evaluate(&table, &[f64::NAN.into()])[0].value_error().is_finite());
    }
}

#[test]
fn so_are_those_of_rings_that_are_long_enough_for_a_grid() {
    let mut rng = rng();
    for (height, radius) in [(0.0, 1.0), (1.0, 1.0), (0.0, 1.1)] {
        let term = |k: i32| {
            let [re, im] = [1.0, height].map(|size| size * rng.random_range(-1.0..1.0));
            Complex64::new(re, im) * f64::powi(radius, -k)
        };
        let source: Vec<_> = (0..3000).map(term).collect();
        let table = Table::new(&source).unwrap();
        let oracle = Oracle::new(&source, BITS);
        let point = |_| {
            let modulus = radius * rng.random_range(0.997..1.003);
            Complex64::from_polar(modulus, rng.random_range(0.0..6.3))
        };
        check_values(&table, &oracle, &(0..3000).map(point).collect::<Vec<_>>(), 231);
    }
}

#[test]
fn values_on_circles_are_within_their_bound() {
    let mut rng = rng();
    for source in polynomials(900) {
        let table = Table::new(&source).unwrap();
        let oracle = Oracle::new(&source, BITS);
        for count in [1, 2, 7, 9, 96, 1000, 4096] {
            let start = if count == 96 { 1.0.into() } else { near_roots(&table, &mut rng) };
            let circle = on_circle(&table, start, count).unwrap();
            assert!(circle.error() < if [7, 1000].contains(&count) { 1e-7 } else { 1e-9 });
            for m in (0..4).map(|_| rng.random_range(0..count)) {
                let truth = oracle.at(&turn(m as i64, count as u64).mul(&start.into(), BITS)).0;
                assert_within(
                    circle.values()[m],
                    &truth.shifted(-circle.exponent()),
                    circle.error(),
                );
            }
        }
        assert_eq!(on_circle(&table, Complex64::ONE, 0).unwrap_err(), CircleError::Count(0));
        assert_eq!(on_circle(&table, 1e300.into(), 10).unwrap_err(), CircleError::Radius);
    }
}

/// A jet is known only up to a constant, so this compares F(0)/F′(0), and the remainder over F′(0).
fn check_jet(oracle: &Oracle, z: &Point, jet: &Jet, bits: usize) {
    let work = oracle.1;
    let c = jet.pivot() as u64;
    let (value, slope) = oracle.at(&z.clone().into());
    let slope =
        slope.mul(&z.clone().into(), work).sub(&value.mul(&IBig::from(c).into(), work), work);
    let step = jet.value().div(jet.slope(), work);
    assert_within(step.clone(), &value.div(&slope, work), step.radius());
    assert!(step.radius().log2() < 30.0 - bits as f64);

    let t = Ball::from(2f64.powi(-18));
    let ratio = Ball::ONE.add(&t, work);
    let moved = oracle.at(&ratio.mul(&z.clone().into(), work)).0.div(&ratio.pow(c, work), work);
    assert_within(
        t.clone(),
        &moved.sub(&value, work).div(&slope, work),
        jet.remainder(t.norm()) * jet.slope().inverse_norm(),
    );
}

#[test]
fn jets_on_every_rung_are_within_their_bounds() {
    let mut rng = rng();
    for source in &polynomials(1500)[1..] {
        let table = Table::new(source).unwrap();
        // Many points on one circle take the rings, and a few take the direct sums.
        for (count, bits) in [
            (3, precise::HARDWARE_BITS),
            (3, precise::DIRECT_BITS),
            (3, 130),
            (1, 3000),
            (1500, 64),
            (1000, 130),
        ] {
            let radius = near_roots(&table, &mut rng).norm();
            let oracle = Oracle::new(source, bits + 200);
            let points: Vec<_> = (0..count)
                .map(|_| Complex64::from_polar(radius, rng.random_range(0.0..6.3)).into())
                .collect();
            for (z, jet) in
                points.iter().zip(precise::jets(&table, &points, bits, &|| false)).take(4)
            {
                check_jet(&oracle, z, &jet.unwrap(), bits);
            }
        }
    }
}

#[test]
fn a_direct_sum_holds_the_value_and_the_slope() {
    let mut rng = rng();
    let short = polynomials(1500);
    let long = polynomials(5000);
    let floats = vec![0.1; 40_001];
    let sources = short.iter().map(|source| (source as &dyn Coefficients, precise::HARDWARE_BITS));
    let doubles = long.iter().map(|source| source as &dyn Coefficients).chain([&floats as _]);
    for (source, bits) in sources.chain(doubles.map(|source| (source, precise::DIRECT_BITS))) {
        let table = Table::new(source).unwrap();
        let oracle = Oracle::new(source, BITS);
        let z = Ball::from(near_roots(&table, &mut rng));
        let jets = precise::jets(&table, &[z.centre().clone()], bits, &|| false);
        let jet = jets[0].as_ref().unwrap();
        let (value, slope) = oracle.at(&z);
        let pivot = value.mul(&IBig::from(jet.pivot()).into(), BITS);
        let power = z.pow(jet.pivot() as u64, BITS);
        let [value, slope] =
            [value, slope.mul(&z, BITS).sub(&pivot, BITS)].map(|truth| truth.div(&power, BITS));
        // The jet's constant is a power of two.
        let scale = (jet.slope().norm().log2() - slope.norm().log2()).round() as i64;
        for (found, truth) in [(jet.value(), value), (jet.slope(), slope)] {
            assert_within(found.clone(), &truth.shifted(scale), found.radius());
        }
    }
}

#[test]
fn a_sum_allows_for_the_errors_of_its_coefficients() {
    // Each coefficient is 1, and is given as far above that as it may be.
    let source = Stream::real(99, |_, bits| {
        let radius = Bound::power_of_two(2 - bits as i64);
        Ball::new(&Point::ONE + &radius.to_wide().into(), radius)
    });
    let table = Table::new(&source).unwrap();
    for bits in (60..700).step_by(3) {
        let series = precise::taylor(&table, &Point::ONE, 0, bits, &|| false).unwrap();
        let sum = &series.coefficients()[0];
        assert_within(sum.clone(), &100.0.into(), sum.radius());
    }
}

#[test]
fn taylor_coefficients_hold_the_true_ones() {
    // About z = 3/2, (ζ − 1)⁴ is (1/2 + (3/2)·σx)⁴.
    let source = [1, -4, 6, -4, 1];
    let z = Point::from(1.5);
    let series = precise::taylor(&Table::new(&source).unwrap(), &z, 4, 200, &|| false).unwrap();
    for ((n, binomial), found) in (0..).zip([1.0, 4.0, 6.0, 4.0, 1.0]).zip(series.coefficients()) {
        let truth = Ball::from(binomial * 0.5f64.powi(4 - n) * 1.5f64.powi(n))
            .shifted(series.step() * i64::from(n));
        assert!(found.radius().log2() < -190.0);
        assert_within(found.clone(), &truth, found.radius());
    }
    assert_within(series.value(&z, 100), &0.0625.into(), 1e-29);
}

#[test]
fn long_sums_hold_the_true_series() {
    // These lengths are summed in strides, and the first two in several parts.
    let mut rng = rng();
    let sources = polynomials(17_000);
    for (source, bits) in sources.iter().zip([60, 330, 130, 200]) {
        let table = Table::new(source).unwrap();
        let oracle = Oracle::new(source, bits + 100);
        let z = Point::from(near_roots(&table, &mut rng) / near_roots(&table, &mut rng).norm());
        let series = precise::taylor(&table, &z, 3, bits, &|| false).unwrap();
        let size = table.polygon().sum(0..usize::MAX, z.to_wide().log2_norm(), 0);
        // Each further order shows in the value at a point so near that the next is negligible.
        for (distance, accuracy) in [(2000, bits - 4), (bits / 4, bits - 8), (8, 28)] {
            let x = Point::from(Complex64::new(0.6, 0.7)).shifted(series.step() - distance as i64);
            let near = (&z + &(&z * &x)).rounded(bits + 60).0;
            let value = series.value(&near, bits + 20);
            assert_within(value.clone(), &oracle.at(&near.into()).0, value.radius());
            assert!(value.radius().log2() < size - accuracy as f64);
        }
        assert!(!series.value(&z.shifted(1), 60).radius().is_finite());
    }
}

#[test]
fn a_coefficient_that_cannot_be_told_from_zero_is_allowed_for() {
    // The middle coefficient is 2⁻³⁰⁰, but the stream hides that for as long as it may.
    let hidden = |k: usize, bits: usize| match k {
        1 if bits < 300 => Ball::new(Point::ZERO, Bound::power_of_two(-(bits as i64))),
        1 => Ball::ONE.shifted(-300),
        _ => Ball::ONE.shifted(-700),
    };
    let source = Stream::real(2, hidden);
    let table = Table::new(&source).unwrap();
    let z = Complex64::new(0.6, 0.7);
    let at = evaluate(&table, &[z])[0];
    assert_within(
        Point::from(at.value()),
        &Oracle::new(&source, 2000).at(&z.into()).0,
        at.value_error(),
    );
}

#[test]
fn a_coefficient_that_is_zero_is_exactly_zero() {
    let table = Table::new(&[0, 3, 1]).unwrap();
    let at = evaluate(&table, &[Complex64::ZERO])[0];
    assert!(table.ball(0, 100).is_zero() && at.value().is_zero() && at.value_error().is_zero());
}

#[test]
fn tables_name_the_faults_of_their_sources() {
    let fault = |source: &dyn Coefficients| Table::new(source).err().unwrap();
    let vague = |k: usize, bits: usize| {
        if k == 0 { Ball::ONE } else { Ball::new(Point::ZERO, Bound::power_of_two(-(bits as i64))) }
    };
    assert_eq!(fault(&[0.0, -0.0]), TableError::Zero);
    assert_eq!(fault(&[1.0, f64::INFINITY, 1.0]), TableError::NotFinite(1));
    assert_eq!(fault(&Stream::real(1, vague)), TableError::UncertainDegree(1));
    assert_eq!(
        fault(&Stream::real(1, |_, _| Ball::new(Point::ONE, 0.1.into()))),
        TableError::Imprecise(0)
    );
    assert_eq!(
        fault(&Stream::real(1, |_, _| Ball::ONE.shifted(1 << 40))),
        TableError::OutOfRange(0)
    );
    assert_eq!(fault(&Stream::real(usize::MAX, |_, _| Ball::ONE)), TableError::DegreeTooLarge);
}
