//! Chebyshev and Bernstein series, against their exact expansions in powers.

use bigfloat_series::expand_series;
use proptest::prelude::*;
use roots::random::Family::Kac;
use roots::{Complex, Disk, DomainError, Number, RBig, Region, Series, Solver, solve};

use crate::{assert_has_roots, holds, numbers, real, seeded};

/// The series in powers, by the closed forms of the bases.
fn in_powers(terms: &[(i64, i64)], chebyshev: bool, [from, to]: [i64; 2]) -> Vec<Complex<Number>> {
    let (n, width) = (terms.len() - 1, RBig::from(to - from));
    let times = |p: &Vec<RBig>, [a, b]: [i64; 2]| -> Vec<RBig> {
        let at = |k: usize| p.get(k).cloned().unwrap_or_default();
        (0..=p.len())
            .map(|k| (at(k) * RBig::from(a) + at(k.wrapping_sub(1)) * RBig::from(b)) / &width)
            .collect()
    };
    let choose = |n: usize, k: usize| (0..k).fold(1, |c, i| c * (n - i) as i64 / (i + 1) as i64);
    // With t from 0 to 1, Tₖ(2t − 1) = Σ C(2k, 2j)·tʲ·(t − 1)ᵏ⁻ʲ.
    let product = |up: usize, down: usize| {
        let rising = (0..up).fold(vec![RBig::ONE], |p, _| times(&p, [-from, 1]));
        (0..down).fold(rising, |p, _| times(&p, [to, -1]))
    };
    let mut sums = vec![[RBig::ZERO; 2]; n + 1];
    for (k, &(re, im)) in terms.iter().enumerate() {
        let parts: Vec<_> = match chebyshev {
            true => (0..=k)
                .map(|j| (choose(2 * k, 2 * j) * (-1i64).pow((k - j) as u32), product(j, k - j)))
                .collect(),
            false => vec![(choose(n, k), product(k, n - k))],
        };
        for (weight, part) in parts {
            for ([x, y], a) in sums.iter_mut().zip(part) {
                *x += &a * RBig::from(weight * re);
                *y += a * RBig::from(weight * im);
            }
        }
    }
    sums.into_iter().map(|[re, im]| Complex::new(re.into(), im.into())).collect()
}

/// Small whole coefficients often have roots at the ends and the middle, repeated ones, and a lower degree.
fn terms() -> impl Strategy<Value = Vec<(i64, i64)>> {
    let terms = (
        prop::collection::vec((-2..3i64, -1..2i64), 1..9),
        prop_oneof![3 => Just(0), 1 => Just(1)],
    );
    let scaled = |(terms, complex): (Vec<(i64, i64)>, i64)| {
        terms.into_iter().map(|(re, im)| (re, im * complex)).collect()
    };
    terms
        .prop_map(scaled)
        .prop_filter("not zero", |terms: &Vec<_>| terms.iter().any(|&z| z != (0, 0)))
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn a_series_has_the_roots_of_its_expansion(
        terms in terms(), chebyshev: bool, from in -3..3i64, width in 1..5i64,
        digits in prop_oneof![Just(12), 2..40usize], search in 0..5,
    ) {
        let (to, series) = (from + width, if chebyshev { Series::chebyshev() } else { Series::bernstein() });
        let solver = match search {
            0 => Solver::new().real_only(true),
            1 => Solver::new().region(Region::interval(from, to).unwrap()),
            2 => Solver::new().region(Region::circle(1).unwrap()),
            _ => Solver::new(),
        };
        let coefficients: Vec<_> = terms.iter().map(|&(re, im)| Complex::new(Number::from(re), im.into())).collect();
        let found = solver.clone().digits(digits).series(series.on(from, to).unwrap()).solve(&coefficients).unwrap();
        let expected = solver.digits(80).solve(&in_powers(&terms, chebyshev, [from, to])).unwrap();
        prop_assert!(found.is_complete() && expected.is_complete() && found.degree() == expected.degree());
        prop_assert!(found.roots().len() - found.border().len() <= expected.roots().len());
        for root in expected.roots() {
            let holders = found.roots().iter().filter(|disk| holds(disk, &root.centre().to_rationals()));
            let holders: Vec<_> = holders.collect();
            prop_assert!(matches!(holders[..], [disk] if disk.multiplicity() == root.multiplicity() && !disk.is_cluster()));
            let size = root.to_complex().unwrap().norm().max(width as f64 / 2.0);
            prop_assert!(holders[0].radius().to_f64() <= size * 0.1f64.powi(digits as i32));
        }
    }

    #[test]
    fn an_expansion_is_a_multiple_of_the_closed_form(terms in terms(), chebyshev: bool) {
        let coefficients: Vec<_> = terms.iter().map(|&(re, im)| Complex::new(Number::from(re), im.into())).collect();
        let (basis, line) = if chebyshev { (Series::chebyshev(), ["-1/3", "2/3"]) } else { (Series::bernstein(), ["1/3", "1/3"]) };
        let line = line.map(crate::number);
        let flat = |p: Vec<Complex<Number>>| -> Vec<RBig> { p.iter().flat_map(|z| [z.re.to_rational(), z.im.to_rational()]).collect() };
        let found = flat(expand_series(&coefficients, Some(&basis), line, roots::Memory::default(), &|| false).unwrap().into_values());
        let expected = flat(in_powers(&terms, chebyshev, [-1, 2]));
        let k = expected.iter().position(|x| !x.is_zero()).unwrap();
        prop_assert!(!found[k].is_zero() && found.iter().zip(&expected).all(|(a, b)| a * &expected[k] == b * &found[k]));
    }
}

#[test]
fn a_tiny_last_term_does_no_harm() {
    let series = numbers(&["0.61394304729989", "0", "-1", "0", "-0.0018460972984156861", "-4e-16"]);
    let solver = Solver::new().series(Series::chebyshev()).region(Region::interval(-1, 1).unwrap());
    let solution = solver.digits(19).solve(&series).unwrap();
    let texts: Vec<_> = solution.roots().iter().map(Disk::to_string).collect();
    assert!(
        texts.len() == 2
            && texts[0].starts_with("-0.898441820219353060")
            && texts[1].starts_with("0.898441820219353203")
    );
}

#[test]
fn a_long_series_agrees_with_its_palindrome_and_its_own_interval() {
    for series in [Kac.real(3000, 1), Kac.complex(1000, 1)] {
        let solver = Solver::new().series(Series::chebyshev());
        let all = solver.solve(&series).unwrap();
        assert!(all.is_complete() && all.stats().fallback() < 20);
        let terms = series.clone().into_values();
        let mut palindrome: Vec<_> = terms.iter().rev().chain(&terms[1..]).cloned().collect();
        let double = |x: &Number| x.times(&2.into()).unwrap();
        palindrome[terms.len() - 1] = Complex::new(double(&terms[0].re), double(&terms[0].im));
        let found = all.to_complex().unwrap();
        for z in solve(&palindrome).unwrap().to_complex().unwrap().into_iter().step_by(29) {
            assert!(found.iter().any(|x| (x - (z + z.inv()) / 2.0).norm() < 1e-11));
        }
        let inside = solver.region(Region::interval(-1, 1).unwrap()).solve(&series).unwrap();
        let is_inside = |disk: &&Disk| disk.is_real() && disk.to_complex().unwrap().re.abs() < 1.0;
        assert_eq!(inside.roots().len(), all.roots().iter().filter(is_inside).count());
        assert!(inside.is_complete());
    }
}

#[test]
fn the_roots_of_a_long_series_in_its_interval_need_no_algebra() {
    // Expanding T₄₀₀₀₁ in powers is past the limit of exact algebra.
    let mut series = vec![0.0; 40_002];
    series[40_001] = 1.0;
    let solution = Solver::new()
        .series(Series::chebyshev())
        .region(Region::interval(-1, 1).unwrap())
        .solve(&series)
        .unwrap();
    assert!(
        solution.is_complete()
            && solution.roots().len() == 40_001
            && solution.stats().refined() < 100
    );
    assert!(holds(&solution.roots()[20_000], &real("0")));
}

#[test]
fn a_bernstein_form_may_have_a_lower_degree() {
    let solution =
        Solver::new().series(Series::bernstein().on(2, 5).unwrap()).solve(&[-1, 0, 1, 2]).unwrap();
    assert_has_roots(&solution, &[real("3")]);
    assert_eq!(solution.degree(), 1);
    assert_eq!(Series::bernstein().on(1, 1).unwrap_err(), DomainError::Empty);
}

#[test]
fn a_root_at_zero_is_on_both_axes() {
    // x·(x − 1 − i) on [1, 4], where zero is at t = −1/3.
    let series = [("0", "-1"), ("3/2", "-5/2"), ("12", "-4")];
    let series =
        series.map(|(re, im)| Complex::<Number>::new(re.parse().unwrap(), im.parse().unwrap()));
    let solver = Solver::new().series(Series::bernstein().on(1, 4).unwrap()).max_precision(5000);
    assert_has_roots(&solver.clone().real_only(true).solve(&series).unwrap(), &[real("0")]);
    assert_eq!(solver.count(&series, &roots::Curve::imaginary_axis()).unwrap().on(), 1);
}
