//! Filters, recordings and their products, whose values on the circle lie far below their terms.

use std::f64::consts::PI;

use bigfloat_series::exact::product;
use roots::random::Family;
use roots::{Disk, IBig, Solver, solve};

use crate::{assert_has_roots, confirm, real};

const DEGREE: usize = 6000;

fn noise(degree: usize, seed: u64) -> Vec<f64> {
    Family::Kac.real(degree, seed).into_values().iter().map(|z| z.re.to_f64()).collect()
}

fn whole(values: &[f64]) -> Vec<IBig> {
    values.iter().map(|x| IBig::from((x * 1e6) as i64 | 1)).collect()
}

#[test]
fn signals_are_solved_by_rings_and_not_one_root_at_a_time() {
    let place = |k: usize| k as f64 / DEGREE as f64 - 0.5;
    let shaped = |shape: &dyn Fn(usize) -> f64| (0..=DEGREE).map(shape).collect::<Vec<_>>();
    let sinc = |k: usize| {
        (0.3 * PI * DEGREE as f64 * place(k) + 1e-9).sin()
            / (place(k) + 1e-9 / (0.3 * PI * DEGREE as f64))
    };
    let [smoothed, silent] = [8, 60].map(|order| {
        (0..order).fold(noise(DEGREE + order, 1), |x, _| {
            x.windows(2).map(|pair| pair[0] + pair[1]).collect()
        })
    });
    for (name, signal) in [
        ("Hamming", shaped(&|k| sinc(k) * (0.54 + 0.46 * (2.0 * PI * place(k)).cos()))),
        (
            "a deep stop band",
            shaped(&|k| sinc(k) * (14.0 * (1.0 - 4.0 * place(k).powi(2)).sqrt()).cosh()),
        ),
        (
            "a recording",
            shaped(&|k| {
                (smoothed[k] * (0.5001 + 0.5 * (2.0 * PI * place(k)).cos()) * 1e5).round() + 0.5
            }),
        ),
        (
            "a stop band of rounding noise",
            shaped(&|k| sinc(k) * (PI * place(k) * 0.9999).cos().powi(8)),
        ),
        ("a recording in floats", shaped(&|k| silent[k] * (PI * place(k) * 0.9999).cos().powi(4))),
        ("a pulse that ends below its rounding", shaped(&|k| (-400.0 * place(k).powi(2)).exp())),
        ("a pulse", shaped(&|k| (-50.0 * place(k).powi(2)).exp())),
        (
            "a sweep",
            shaped(&|k| {
                (2000.0 * (place(k) + 0.6).powi(2)).sin() * (-30.0 * place(k).powi(2)).exp()
            }),
        ),
    ] {
        let solution = solve(&signal).unwrap();
        confirm(&signal, &solution, 12, 5);
        assert!(
            solution.stats().precision() < 140 && solution.stats().refined() < 300,
            "{name}: {:?}",
            solution.stats()
        );
    }
}

#[test]
fn repeated_factors_of_a_long_polynomial_are_split_before_precision_rises() {
    let (half, average) = (whole(&noise(1500, 1)), vec![IBig::ONE; 700]);
    let flat = (0..8).fold(half.clone(), |p, _| product(&p, &[IBig::ONE, IBig::ONE]));
    let square = |p: &[IBig]| product(p, p);
    for (polynomial, distinct) in
        [(square(&half), 1500), (square(&square(&average)), 699), (flat.clone(), 1501)]
    {
        let solution = solve(&polynomial).unwrap();
        assert!(
            solution.is_complete()
                && solution.roots().len() == distinct
                && solution.stats().precision() < 140
        );
        assert!(!solution.roots().iter().any(Disk::is_cluster));
    }
    assert_has_roots(&Solver::new().real_only(true).solve(&flat).unwrap(), &vec![real("-1"); 8]);
}

#[test]
fn a_cascade_that_was_multiplied_in_floats_is_parted_cell_by_cell() {
    // Rounding splits each repeated root by about 2^(−53/stages) of the spacing.
    for stages in [2, 3] {
        let stage = noise(1500 / stages, 2);
        let convolve = |p: Vec<f64>, _| {
            let term = |k: usize, i: usize| Some(p[i] * stage.get(k.checked_sub(i)?)?);
            let tap = |k: usize| (0..p.len()).filter_map(|i| term(k, i)).sum();
            (0..p.len() + stage.len() - 1).map(tap).collect()
        };
        let cascade: Vec<f64> = (0..stages).fold(vec![1.0], convolve);
        let solution = solve(&cascade).unwrap();
        confirm(&cascade, &solution, 12, 40);
        assert!(crate::planner::steps(&solution).contains(&"magnified cells"));
        assert!(solution.roots().len() == 1500 && solution.stats().precision() < 300);
    }
}

#[test]
fn floats_keep_the_rings_beside_a_stop_band_and_leave_those_of_rounding_noise() {
    const HALF: i32 = 15_000;
    let roots_from_floats = |window: fn(f64) -> f64| {
        let tap = |k: i32| {
            let m = f64::from(k).abs().max(1e-9);
            window(m / f64::from(HALF)) * (0.3 * PI * m).sin() / m
        };
        let solution = solve(&(-HALF..=HALF).map(tap).collect::<Vec<_>>()).unwrap();
        assert!(solution.is_complete());
        solution.stats().trace().iter().find(|run| run.name() == "rings").unwrap().roots()
    };
    // The pass band has three tenths of the roots, on either side of the unit circle.
    let kaiser =
        |x: f64| (1..40).rfold(1.0, |sum, n| 1.0 + sum * 49.0 * (1.0 - x * x) / f64::from(n * n));
    assert!(roots_from_floats(kaiser) > 8000);
    assert!(roots_from_floats(|x| (0.4999 * PI * x).cos().powi(8)) < 200);
}
