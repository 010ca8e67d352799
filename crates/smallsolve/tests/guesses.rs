//! The guesses find roots that are known.

use approx::assert_abs_diff_eq;
use numeric_runtime::lanes::{Eight, InstructionSet};
use rand::SeedableRng;
use rand::rngs::ChaCha8Rng;
use rand_distr::{Distribution, StandardNormal};
use smallsolve::{Aberth, Batch, Complex64, Seeker, all_roots, polish, secular_roots};

fn gaussians(count: usize, rng: &mut ChaCha8Rng) -> Vec<Complex64> {
    (0..count)
        .map(|_| Complex64::new(StandardNormal.sample(rng), StandardNormal.sample(rng)))
        .collect()
}

fn distance(z: Complex64, others: impl IntoIterator<Item = Complex64>) -> f64 {
    others.into_iter().map(|other| (other - z).norm()).fold(f64::INFINITY, f64::min)
}

/// The coefficients of `factor`·Π (z − root).
fn product(factor: f64, roots: &[Complex64]) -> Vec<Complex64> {
    let mut coefficients = vec![Complex64::from(factor)];
    for root in roots {
        coefficients.insert(0, Complex64::ZERO);
        (1..coefficients.len())
            .for_each(|k| coefficients[k - 1] = coefficients[k - 1] - root * coefficients[k]);
    }
    coefficients
}

/// The roots of sixteen polynomials of one degree.
fn in_lanes(aberth: &mut Aberth, polynomials: &[Vec<Complex64>]) -> Vec<Vec<Complex64>> {
    let mut groups = [(); 2].map(|()| vec![Eight::ZERO; polynomials[0].len()]);
    for (n, polynomial) in polynomials.iter().enumerate() {
        groups[n / 8].iter_mut().zip(polynomial).for_each(|(row, &a)| row.set(n % 8, a));
    }
    let roots = aberth.roots([&groups[0], &groups[1]]);
    let lane =
        |n: usize| roots[n / 8].iter().map(move |z| Complex64::new(z.re[n % 8], z.im[n % 8]));
    (0..16).map(|n| lane(n).collect()).collect()
}

#[test]
fn each_lane_finds_its_own_roots_whether_or_not_f32_can_hold_them() {
    let (mut rng, mut aberth) = (ChaCha8Rng::seed_from_u64(2), Aberth::default());
    for degree in [1, 2, 5, 14, 64] {
        let mut roots = |n: usize| {
            // Near a circle, and in an order that multiplies out accurately.
            let place = |(k, z): (usize, &Complex64)| Complex64::cis(2.4 * k as f64) + z * 0.01;
            let mut roots: Vec<_> =
                gaussians(degree, &mut rng).iter().enumerate().map(place).collect();
            roots[0] *= [1.0, 1e7, 1e-9, 1e60][n % 4];
            roots
        };
        let roots: Vec<_> = (0..16).map(&mut roots).collect();
        let factors = [1.0, 1e-8, 1e45, 1e-45];
        let mut polynomials: Vec<_> = (0..16).map(|n| product(factors[n / 4], &roots[n])).collect();
        InstructionSet::with_each(|_| {
            let found = in_lanes(&mut aberth, &polynomials);
            for (roots, found) in roots.iter().zip(&found) {
                assert!(roots.iter().all(|&z| distance(z, found.clone()) < 1e-8 * z.norm()));
            }
            polynomials.rotate_left(3);
            assert_eq!(in_lanes(&mut aberth, &polynomials)[..13], found[3..]);
            polynomials.rotate_right(3);
        });
    }
}

#[test]
fn aberth_finds_roots_of_very_different_sizes() {
    let roots = [1e-20, -3.0, 0.5, 2e15].map(Complex64::from);
    let coefficients = product(1.0, &roots);
    for root in roots {
        assert_abs_diff_eq!(
            distance(root, all_roots(&coefficients)) / root.norm(),
            0.0,
            epsilon = 1e-14
        );
    }
}

#[test]
fn seeking_and_polishing_find_every_root_in_the_disk() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let decay: Vec<f64> = (1..25)
        .scan(1.0, |size, n| Some(std::mem::replace(size, *size * 3.0 / f64::from(n))))
        .collect();
    let polynomials: Vec<Vec<_>> = (0..700)
        .map(|_| gaussians(24, &mut rng).iter().zip(&decay).map(|(a, size)| a * size).collect())
        .collect();
    let (batch, mut seeker) = (Batch::from_polynomials(&polynomials), Seeker::default());
    InstructionSet::with_each(|_| {
        let (candidates, abandoned) = seeker.seek(&batch, 0..700, 1.0);
        assert!(abandoned.is_empty() && candidates.len() > 700);
        polish(&batch, candidates);
        for (index, polynomial) in polynomials.iter().enumerate() {
            for root in all_roots(polynomial).into_iter().filter(|root| root.norm() < 0.99) {
                let own = candidates.iter().filter(|candidate| candidate.index == index);
                assert_abs_diff_eq!(
                    distance(root, own.map(|candidate| candidate.point)),
                    0.0,
                    epsilon = 1e-11
                );
            }
        }
    });
}

#[test]
fn the_secular_form_of_wilkinsons_polynomial_is_well_conditioned() {
    let noise = gaussians(60, &mut ChaCha8Rng::seed_from_u64(1));
    let nodes: Vec<_> =
        noise.iter().zip(1..).map(|(noise, k)| noise * 0.3 + f64::from(k)).collect();
    let weight = |&node: &Complex64| {
        let others: Complex64 =
            nodes.iter().filter(|&&other| other != node).map(|other| node - other).product();
        (1..=60).map(|k| node - f64::from(k)).product::<Complex64>() / others
    };
    let roots = secular_roots(&nodes, &nodes.iter().map(weight).collect::<Vec<_>>(), &|| false);
    for k in 1..=60 {
        assert_abs_diff_eq!(distance(f64::from(k).into(), roots.clone()), 0.0, epsilon = 1e-11);
    }
}

#[test]
fn starting_points_spread_like_the_roots() {
    // The roots are those of a Chebyshev polynomial, moved far from the circles that are suggested.
    let roots: Vec<_> = (0..400)
        .map(|k| 2.0 + ((f64::from(k) + 0.5) * std::f64::consts::PI / 400.0).cos())
        .collect();
    let field = |probes: &[smallsolve::Probe]| {
        Some(
            probes
                .iter()
                .map(|probe| roots.iter().map(|root| (probe.point() - root).inv()).sum())
                .collect(),
        )
    };
    let points = smallsolve::spread(&[9.0; 400], &[], field).unwrap();
    assert!(points.len() == 400 && points.iter().all(|z| z.im.abs() < 0.05));
    for border in [1.1, 1.7, 2.5] {
        let expected = roots.iter().filter(|&&root| root < border).count();
        assert!(points.iter().filter(|z| z.re < border).count().abs_diff(expected) <= 10);
    }
}

#[test]
fn a_real_polynomial_gets_its_real_roots_although_its_points_start_in_pairs() {
    let reals = [-3.0, -0.3, 0.2, 0.21, 0.5, 1.7, 2.0].map(Complex64::from);
    let turns = (0..40).map(|k| Complex64::cis(std::f64::consts::PI * f64::from(2 * k + 1) / 40.0));
    // The product by z⁴⁰ + 1.
    let factor = product(1.0, &reals);
    let coefficients = [factor.clone(), vec![Complex64::ZERO; 32], factor].concat();
    InstructionSet::with_each(|_| {
        let found = all_roots(&coefficients);
        assert!(turns.clone().chain(reals).all(|root| distance(root, found.clone()) < 1e-12));
    });
}

#[test]
fn all_roots_are_right_at_every_scale() {
    let check = |terms: &[f64], expected: &[Complex64]| {
        let found = all_roots(&terms.iter().map(Complex64::from).collect::<Vec<_>>());
        for root in expected {
            let is_near = |z: &&Complex64| (*z - root).norm() < 1e-12 * root.norm();
            assert_eq!(found.iter().filter(is_near).count(), 1, "{terms:?} gives {found:?}");
        }
    };
    let scale = |x: f64, exponent: i32| x * 2f64.powi(exponent);
    check(&[1.0, 1e155, 1.0], &[(-1e155).into(), (-1e-155).into()]);
    for n in (-1020..=1020).step_by(3) {
        let x = scale(1.0, n);
        check(&[-x, 1.0], &[x.into()]);
        check(&[x, 0.0, 1.0 / x], &[Complex64::new(0.0, x), Complex64::new(0.0, -x)]);
        check(&[2.0 * x, -3.0, 1.0 / x], &[x.into(), (2.0 * x).into()]);
        if n > 60 {
            check(&[1.0, x, 1.0], &[(-x).into(), (-1.0 / x).into()]);
            check(&[-1.0, x, -x, 1.0], &[x.into(), 1.0.into(), (1.0 / x).into()]);
        }
    }
    // The roots 2^(gap·k), for k from −4 to 4.
    for gap in 8..100 {
        let roots: Vec<_> = (-4..=4).map(|k| Complex64::from(scale(1.0, gap * k))).collect();
        let mut terms = vec![1.0];
        for root in roots.iter().flat_map(|z| (z.re >= 1.0).then_some(z.re)) {
            for root in if root == 1.0 { vec![1.0] } else { vec![root, 1.0 / root] } {
                terms.insert(0, 0.0);
                (1..terms.len()).for_each(|k| terms[k - 1] -= root * terms[k]);
            }
        }
        check(&terms, &roots);
    }
}

#[test]
fn a_root_beyond_the_floats_is_nan() {
    for terms in [[1e300, 1e-300], [1e-300, 1e300]] {
        assert!(all_roots(&terms.map(Complex64::from))[0].is_nan());
    }
}
