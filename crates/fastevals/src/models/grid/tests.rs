//! A grid's models against ball arithmetic, also from plans so coarse that one term of the bound is all of it.

use std::f64::consts::TAU;

use bigfloat_series::{Ball, Candidate, Coefficients, Complex64, Point, RoughBatch};
use cover::{Domain, fitted};
use numeric_runtime::lanes::{Eight, InstructionSet, Stored};
use rand::RngExt;

use super::*;
use crate::tests::{Oracle, in_disk, polynomials, rng, turn};

const BITS: usize = 200;

/// The function of an output's cell at w.
fn truth(oracle: &Oracle, grid: &Grid, blank: &Models, output: usize, w: &Point) -> Ball {
    let ring = &grid.ring;
    let radius = Ball::from(ring.centre()).shifted(ring.exponent());
    let x = Ball::from(&Point::from(ring.centre()) + &(w * &ring.radius().into()));
    let rotation = turn(-(output as i64), ring.cells() as u64);
    let phase = x.div(&ring.centre().into(), BITS).mul(&rotation, BITS);
    let divisor =
        radius.pow(blank.start as u64, BITS).mul(&phase.pow(grid.frame.pivot as u64, BITS), BITS);
    oracle.at(&radius.mul(&phase, BITS)).0.div(&divisor, BITS).shifted(-blank.scale)
}

/// The largest error of some models at some points, and the largest bound. Each error must be within its own.
fn error_and_bound(table: &Table, oracle: &Oracle, grid: &Grid) -> [f64; 2] {
    let mut sampler = Sampler::default();
    let mut tiles = Tiles::default();
    let mut rng = rng();
    let samples = grid.sample(table, &mut sampler, &|| false).unwrap();
    let comb = grid.comb(table, &[Range { start: 0.0, end: 1.0 }]);
    let mut largest = [0.0f64; 2];
    for radius in [0.0, 0.999_999, 0.999_999, 0.999_999, 0.999_999, 0.999_999] {
        let output = rng.random_range(comb.outputs()[0].clone());
        let models = samples.models(output..output + 1, &mut tiles);
        let w = in_disk(&mut rng, radius);
        let truth = truth(oracle, grid, models, output, &w.into());
        let model: Vec<Complex64> = models.batch().polynomial(0).collect();
        let error = Oracle::new(&model, BITS).at(&w.into()).0.sub(&truth, BITS).norm().to_f64();
        let at_w = |sizes: &[f64]| sizes.iter().rfold(0.0, |sum, size| sum * w.norm() + size);
        let bound = at_w(models.errors()) + models.sizes[0] * at_w(&models.local);
        assert!(error <= bound, "an error of {error:e} is above its bound of {bound:e}");
        largest = [largest[0].max(error), largest[1].max(bound)];
    }
    largest
}

/// The same for the values of jets, at roots. There the factor between φ and f is not needed to many digits. Each jet
/// must also hold a little way off, and at the end of its reach.
fn error_and_bound_of_jets(table: &Table, oracle: &Oracle, grid: &Grid) -> [f64; 2] {
    let mut sampler = Sampler::default();
    let mut tiles = Tiles::default();
    let mut rng = rng();
    let samples = grid.sample(table, &mut sampler, &|| false).unwrap();
    let rate = grid.plan.length as f64 / TAU;
    let sigma = grid.plan.sigma;
    let place = |w: Complex64| Complex64::I * (w * grid.frame.spread + 1.0).ln() * rate;
    let mut largest = [0.0f64; 2];
    let mut roots = 0;
    for _ in 0..2000 {
        let output = rng.random_range(0..grid.ring.cells() / 2);
        let mut w = in_disk(&mut rng, 0.7);
        let mut run = samples.run(output..output + 1, &mut tiles);
        let mut jet_at = |point: Complex64| {
            let points = Eight { re: [point.re; 8], im: [point.im; 8] };
            run.near(&[Candidate { index: 0, point }])(&points)
        };
        for _ in 0..12 {
            let jets = jet_at(w);
            w -= jets.value.get(0) / jets.slope.get(0);
        }
        let jets = jet_at(w);
        let value = jets.value.get(0);
        let slope = jets.slope.get(0);
        let reach = jets.reach[0];
        if !(reach > 0.0 && value.norm() < jets.value_error[0]) {
            continue;
        }
        for t in [0.0, 1e-4, 1.0].map(|share| in_disk(&mut rng, share * reach)) {
            let delta = place(w + t) - place(w).re.round();
            let factor = (delta * delta / (2.0 * sigma)).exp() * (TAU * sigma).sqrt();
            let f = truth(oracle, grid, &samples.blank, output, &(&Point::from(w) + &t.into()));
            let error = (f.centre().to_wide().in_units(0) * factor - value - slope * t).norm();
            let growth = jets.slope_error[0] + jets.curvature[0] * t.norm();
            let bound = jets.value_error[0] + growth * t.norm();
            assert!(error <= bound, "an error of {error:e} is above its bound of {bound:e} at {t}");
            if t == Complex64::ZERO {
                largest = [largest[0].max(error), largest[1].max(bound)];
            }
        }
        roots += 1;
        if roots == 5 {
            break;
        }
    }
    largest
}

/// The grids of the rings around the circle of the middle root.
fn grids(table: &Table, depth: Depth) -> Vec<Grid> {
    let radii = table.polygon().edges().flat_map(|(t, roots)| std::iter::repeat_n(t, roots));
    let t = radii.into_iter().nth(table.degree() / 2).unwrap();
    let rings = fitted::across(table.polygon(), t - 0.002..t + 0.002, &depth, Domain::Plane);
    rings.iter().filter_map(|ring| Grid::new(table, ring, depth)).take(3).collect()
}

#[test]
fn models_of_both_depths_are_within_their_bounds() {
    for depth in [Depth::Hardware, Depth::Double] {
        let mut checked = 0;
        for source in polynomials(4000) {
            let table = Table::new(&source).unwrap();
            let oracle = Oracle::new(&source, BITS);
            for grid in grids(&table, depth) {
                assert!(
                    error_and_bound(&table, &oracle, &grid)[1] < 1e-5,
                    "the bound says nothing"
                );
                checked += 1;
            }
        }
        assert!(checked >= 3);
    }
}

#[test]
fn jets_of_both_depths_are_within_their_bounds() {
    InstructionSet::with_each(|_| {
        for source in &polynomials(3000)[1..3] {
            let table = Table::new(source).unwrap();
            let oracle = Oracle::new(source, BITS);
            for depth in [Depth::Hardware, Depth::Double] {
                let [error, bound] =
                    error_and_bound_of_jets(&table, &oracle, &grids(&table, depth)[0]);
                assert!(error > 0.0 && bound < 1e-7, "{error:e} {bound:e}");
            }
        }
    });
}

#[test]
fn a_point_that_leaves_its_samples_or_its_ring_gets_no_jet() {
    let source = &polynomials(4000)[2];
    let table = Table::new(source).unwrap();
    let mut sampler = Sampler::default();
    let samples =
        grids(&table, Depth::Hardware)[0].sample(&table, &mut sampler, &|| false).unwrap();
    let points = Eight {
        re: [0.0, 0.4, -0.4, 0.9, -0.9, 0.0, 0.0, f64::NAN],
        im: [0.0, 0.0, 0.0, 0.0, 0.0, 0.3, -0.3, 0.0],
    };
    let start = Candidate { index: 0, point: Complex64::ZERO };
    let mut tiles = Tiles::default();
    let reach = samples.run(0..1, &mut tiles).near(&[start])(&points).reach;
    assert_eq!(
        reach.map(|reach| reach > 0.0),
        [true, true, true, false, false, false, false, false]
    );
}

#[test]
fn rough_models_follow_the_proved_ones() {
    let source = &polynomials(4000)[2];
    let table = Table::new(source).unwrap();
    let mut sampler = Sampler::default();
    let samples =
        grids(&table, Depth::Hardware)[0].sample(&table, &mut sampler, &|| false).unwrap();
    InstructionSet::with_each(|_| {
        let mut tiles = Tiles::default();
        let mut rough = RoughBatch::default();
        let blurred = samples.run(7..48, &mut tiles).rough(1e-3, &mut rough);
        assert!(blurred.faint.is_empty() && blurred.doubtful.is_empty());
        let models = samples.models(7..48, &mut tiles);
        let radius = rough.radius();
        for cell in 0..41 {
            // Each has a factor of its own.
            let ratio = |x: Complex64, rows: &[_]| {
                let term =
                    |row: &Stored<f32, _>| Complex64::new(row.re[cell].into(), row.im[cell].into());
                let rough = rows.iter().rfold(Complex64::ZERO, |sum, row| sum * x + term(row));
                let w = samples.rough.straightened(x * radius);
                (
                    rough,
                    models.batch().polynomial(cell).rfold(Complex64::ZERO, |sum, a| sum * w + a),
                )
            };
            let (small, large) = ratio(Complex64::ZERO, rough.rows_mut());
            let (found, truth) = ratio(Complex64::cis(cell as f64), rough.rows_mut());
            assert!((truth * (small.norm() / large.norm()) - found).norm() < 1e-3);
        }
    });
}

#[test]
fn in_double_double_the_error_follows_a_stop_band_down() {
    // The terms add up to 2⁹, and all but a sliver of the circle has values near 2⁻⁵⁰.
    let pulse: Vec<f64> = (-2000..=2000).map(|k| (-(f64::from(k) / 330.0).powi(2)).exp()).collect();
    let table = Table::new(&pulse).unwrap();
    let oracle = Oracle::new(&pulse, BITS);
    assert!(error_and_bound(&table, &oracle, &grids(&table, Depth::Double)[0])[1] < 1e-23);
}

/// Narrows the Gaussian, which raises the aliases.
fn narrow(plan: &mut Plan) {
    plan.kappa = 1.0 + (plan.kappa - 1.0) * 0.85;
    let variance = 2.0 * (plan.kappa - 1.0).ln_1p();
    (plan.sigma, plan.variance) = (plan.sigma * variance / plan.variance, variance);
}

#[test]
fn each_term_of_the_bound_is_needed() {
    let coarsenings: [fn(&mut Plan); 4] = [
        // Far samples, truncation, terms outside the window, and aliases.
        |plan| plan.width -= 2,
        |plan| plan.terms -= shape::BAND,
        |plan| plan.window.end -= 16,
        narrow,
    ];
    let source = &polynomials(4000)[2];
    let table = Table::new(source).unwrap();
    let oracle = Oracle::new(source as &dyn Coefficients, BITS);
    for depth in [Depth::Hardware, Depth::Double] {
        let grid = grids(&table, depth).swap_remove(0);
        for (measure, of_jets) in
            [error_and_bound, error_and_bound_of_jets].into_iter().zip([false, true])
        {
            let [_, usual] = measure(&table, &oracle, &grid);
            // Jets choose their own width, and have no series.
            for (index, coarsen) in coarsenings.iter().enumerate().skip(2 * usize::from(of_jets)) {
                let mut coarse = grid.clone();
                let mut outcomes = (0..10).map(|_| {
                    coarsen(&mut coarse.plan);
                    measure(&table, &oracle, &coarse)
                });
                // The error is then past all the other terms together.
                let telling = outcomes.find(|[error, _]| *error > 4.0 * usual);
                assert!(
                    telling.is_some_and(|[_, bound]| bound.is_finite()),
                    "{depth:?} {of_jets} {index}: {telling:?}"
                );
            }
        }
    }
}

#[test]
fn noise_in_the_samples_is_allowed_for() {
    let source = &polynomials(4000)[2];
    let noisy: Vec<_> = source
        .balls(0..4001, 60)
        .iter()
        .zip([1e-6, 1e-6, -1e-6].iter().cycle())
        .map(|(a, share)| a.centre().to_wide().in_units(0) * (1.0 + share))
        .collect();
    let mut table = Table::new(&noisy).unwrap();
    let grid = grids(&table, Depth::Hardware).swap_remove(0);
    table.rounding = 1.01e-6;
    assert!(error_and_bound(&table, &Oracle::new(source, BITS), &grid)[0] > 1e-7);
    assert!(error_and_bound_of_jets(&table, &Oracle::new(source, BITS), &grid)[0] > 1e-7);
}

#[test]
fn the_rounding_of_the_kernel_is_allowed_for() {
    // With samples in double-double and a long series, nothing else is left.
    let source = &polynomials(4000)[2];
    let table = Table::new(source).unwrap();
    let mut grid = grids(&table, Depth::Double).swap_remove(0);
    grid.plan.terms += 4 * shape::BAND;
    assert!(error_and_bound(&table, &Oracle::new(source, BITS), &grid)[0] > 1e-17);
    assert!(error_and_bound_of_jets(&table, &Oracle::new(source, BITS), &grid)[0] > 1e-17);
}

#[test]
fn the_nearest_alias_of_a_term_and_the_others_are_allowed_for() {
    // Far from the pivot, a term has one large alias. Near it, it has two, which add up at the centre of a cell.
    let mut grid =
        grids(&Table::new(&polynomials(4000)[2]).unwrap(), Depth::Hardware).swap_remove(0);
    (0..6).for_each(|_| narrow(&mut grid.plan));
    let pivot = grid.frame.pivot;
    for power in (pivot + 15..pivot + 200).step_by(16).chain([grid.plan.window.end - 1]) {
        let mut source = vec![1e-30; 4001];
        source[power] = 1.0;
        let table = Table::new(&source).unwrap();
        let oracle = Oracle::new(&source, BITS);
        assert!(error_and_bound(&table, &oracle, &grid)[1].is_finite());
    }
}

fn check_weights<F: Format>(source: &dyn Coefficients) {
    let table = Table::new(source).unwrap();
    let kappa = 1.0 + 3e-7;
    let radius = Ball::from(0.999);
    let low = table.low_parts(&|| false).unwrap();
    let weights = Weights {
        window: 5..3001,
        first: -1504,
        pivot: 1500,
        radius: 0.999.into(),
        kappa,
        scale: 3,
    };
    let mut out = vec![0.0; weights.len() / 8 * F::FLOATS];
    weights.weigh::<F>(
        &table,
        if F::FLOATS == 8 { &[] } else { low },
        &weights.seeds::<F>(),
        8,
        &mut out,
    );
    for k in (5..3001usize).step_by(37) {
        let weight = Ball::from(kappa)
            .pow(k.abs_diff(1500).pow(2) as u64, BITS)
            .mul(&radius.pow(k as u64 - 5, BITS), BITS);
        let truth = source.ball(k, BITS).mul(&weight, BITS).shifted(-3);
        let parts = out[(k + 4) / 8 * F::FLOATS..][..F::FLOATS].iter().skip((k + 4) % 8).step_by(8);
        let error = parts.fold(truth.clone(), |rest, &part| rest.sub(&part.into(), BITS));
        assert!(error.norm() <= truth.norm() * Weights::error::<F>(&table));
    }
}

#[test]
fn weighted_terms_are_within_their_bound() {
    for source in [
        &polynomials(3000)[1] as &dyn Coefficients,
        &vec![0.1; 3001],
        &vec!["1/3".parse::<bigfloat_series::Number>().unwrap(); 3001],
    ] {
        check_weights::<Single>(source);
        check_weights::<Double>(source);
    }
}

/// The inputs have a short period, so most outputs are nothing but rounding.
fn check_transform<F: Format>(length: usize, real: bool) {
    let mut long = Long::default();
    let signal = Signal { start: 32, terms: length, real };
    let mut rng = rng();
    let period = if length.is_multiple_of(3) { 3 } else { 8 };
    let wave: Vec<f64> = (0..period).map(|_| rng.random()).collect();
    let floats = long.prepare::<F>(length, signal);
    let element = floats.len() / (length / 8);
    for (i, x) in floats.iter_mut().enumerate() {
        *x = if i % element < 8 { wave[(i / element * 8 + i % 8) % period] } else { 0.0 };
    }
    // One input stands out, which gives each output a root of unity.
    let spike = (floats[3] + (F::UNIT * 8192.0).max(f64::EPSILON)) - floats[3];
    floats[3] += spike;
    let error = long.transform::<F>(signal, &|| false).unwrap() * length as f64;
    let mut outputs = vec![Complex64::ZERO; length];
    numeric_runtime::lanes::dispatch!(simd => long.outputs(simd, 0, &mut outputs));
    let quiet = outputs.iter().enumerate().filter(|(m, _)| m % (length / period) != 0);
    for (m, &output) in quiet.step_by(length / 50) {
        let truth = turn(-35 * m as i64, length as u64).mul(&spike.into(), BITS);
        assert!(truth.sub(&output.into(), BITS).norm().to_f64() <= error + spike * f64::EPSILON);
    }
}

#[test]
fn long_transforms_are_within_their_bound() {
    for (length, real) in
        [256, 384, 1152, 3456, 36_864].into_iter().flat_map(|n| [(n, true), (n, false)])
    {
        check_transform::<Single>(length, real);
        check_transform::<Double>(length, real);
    }
}
