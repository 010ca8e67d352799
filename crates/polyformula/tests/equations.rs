//! Degrees, expansions and refusals.

use bigfloat_series::{Bound, IBig, RBig};
use polyformula::{Ball, Coefficients, Equation, Expansion, Family, Formula};

/// The exact coefficients, such as `1 -3/2`.
fn spelled(formula: &Formula) -> String {
    let expansion = Equation::new(formula).unwrap().expand().unwrap();
    let value = |k| expansion.exact(k).unwrap().re.to_rational().to_string();
    (0..expansion.terms()).map(value).collect::<Vec<_>>().join(" ")
}

fn refusal(formula: &Formula) -> String {
    Equation::new(formula).unwrap_err().to_string()
}

fn ratio(top: i32, bottom: i32) -> Formula {
    Formula::from(top) / bottom
}

#[test]
fn the_families_are_normalised_as_in_sympy() {
    let x = Formula::variable();
    for (family, n, parameters, expected) in [
        (Family::Legendre, 4, vec![], "3/8 0 -15/4 0 35/8"),
        (Family::ChebyshevT, 3, vec![], "0 -3 0 4"),
        (Family::ChebyshevU, 3, vec![], "0 -4 0 8"),
        (Family::Hermite, 3, vec![], "0 -12 0 8"),
        (Family::HermiteE, 4, vec![], "3 0 -6 0 1"),
        (Family::Laguerre, 3, vec![], "1 -3 3/2 -1/6"),
        (Family::Gegenbauer, 2, vec![ratio(3, 2)], "-3/2 0 15/2"),
        (Family::Jacobi, 2, vec![1.into(), 2.into()], "-3/4 -3/2 21/4"),
        (Family::Jacobi, 2, vec![ratio(-1, 2), ratio(-1, 2)], "-3/8 0 3/4"),
        (Family::Cyclotomic, 1, vec![], "-1 1"),
        (Family::Cyclotomic, 12, vec![], "1 0 -1 0 1"),
        (Family::Cyclotomic, 15, vec![], "1 -1 0 1 -1 1 0 -1 1"),
    ] {
        assert_eq!(spelled(&x.member(family, n, &parameters)), expected, "{family:?}");
    }
}

#[test]
fn the_degree_is_found_where_leading_terms_cancel() {
    let x = &Formula::variable();
    let mandelbrot = (0..20).fold(Formula::from(1), |p, _| x * p.pow(2) + 1);
    let top = (1 << 20) - 1;
    for (formula, degree) in [
        ((x + 1).pow(100_000) - x.pow(100_000), 99_999),
        ((x + ratio(1, 3)).pow(5000) + (x - ratio(1, 3)).pow(5000) - 2 * x.pow(5000), 4998),
        (&mandelbrot - x.pow(top) - x.pow(top - 1) * (1 << 19), top - 2),
        ((x.pow(500_000_000) + x).pow(2) - x.pow(1_000_000_000), 500_000_001),
        // The leading coefficient is a multiple of the prime that gives the quick proof.
        (x.pow(60) * IBig::from(0x6487_ed51_10b4_61c5u64) + 1, 60),
    ] {
        assert_eq!(Equation::new(&formula).unwrap().degree(), degree as usize);
    }
}

#[test]
fn each_way_to_a_determinant_gives_the_same() {
    // Adding u·vᵀ to x·I gives xⁿ⁻¹·(x + v·u). Few rows go by minors, more by interpolation, and complex ones by Berkowitz.
    let x = &Formula::variable();
    for (n, unit) in
        [(4, Formula::from(1)), (13, ratio(1, 2)), (13, Formula::i() * Formula::i() / -2)]
    {
        let entry = |i: i32, j: i32| {
            &unit * (i + 1) * (2 * j - 5) + if i == j { x.clone() } else { 0.into() }
        };
        let determinant =
            Formula::determinant((0..n).map(|i| (0..n).map(|j| entry(i, j)).collect()).collect());
        let expected = x.pow(i64::from(n) - 1)
            * (x + &unit * (0..n).map(|i| (i + 1) * (2 * i - 5)).sum::<i32>());
        assert_eq!(spelled(&determinant), spelled(&expected));
    }
    let swapped = Formula::determinant(vec![vec![0.into(), x.clone()], vec![1.into(), 5.into()]]);
    assert_eq!(spelled(&swapped), "0 -1");
}

#[test]
fn constants_are_exact_where_they_are_plainly_rational() {
    let (x, two, pi) = (&Formula::variable(), &Formula::from(2), &Formula::pi());
    let i = &Formula::i();
    for half in [
        ratio(1, 4).sqrt(),
        Formula::from(8).pow_ratio(-1, 3),
        two.sqrt().pow(2) / 4,
        (pi / 3).cos(),
        (pi * -7 / 6).sin(),
        ratio(0, 1).exp() / 2,
        (ratio(0, 1) * i).exp() / 2,
        (pi * (i - i)).cos() / 2,
        (i * i + 1).sin() + ratio(1, 2),
        i.pow(4).log() + ratio(1, 2),
        (pi * ratio(1, 9).sqrt()).cos(),
        (2 * pi * i * 3 / 6).exp() / -2,
        (pi * i * -7 / 2).exp() / (2 * i),
    ] {
        assert_eq!(spelled(&(x + half)), "1/2 1");
    }
}

#[test]
fn irrational_constants_give_any_number_of_bits() {
    let (two, pi, i) = (&Formula::from(2), &Formula::pi(), &Formula::i());
    // Each of these is 1.
    let list = Expansion::of_constants(&[
        two.sqrt() * two.pow_ratio(1, 3) * two.pow_ratio(1, 6) / 2,
        two.log().exp() / 2,
        two.sin().pow(2) + two.cos().pow(2),
        -(i * pi).exp(),
        -(i * pi / 5).exp().pow(5),
        (-two).sqrt() / (i * two.sqrt()),
        ((-two).log() - two.log()) / (i * pi),
        ((i - 1).log() - two.log() / 2) * 4 / (3 * i * pi),
        (pi / 4).sin() * two.sqrt(),
        ((Formula::from(10).pow(-300) + 1).sqrt() - 1)
            * ((Formula::from(10).pow(-300) + 1).sqrt() + 1)
            * Formula::from(10).pow(300),
    ])
    .unwrap();
    for (k, bits) in (0..list.terms()).flat_map(|k| [(k, 1200), (k, 5000)]) {
        let ball = list.ball(k, bits);
        assert!(!ball.sub(&Ball::ONE, 2 * bits).inverse_norm().is_finite(), "entry {k}");
        assert!(ball.radius() < Bound::power_of_two(-(bits as i64)), "entry {k}");
    }
    let digits: RBig = "314159265358979323846264338327950288419716939937510582097494459/100000000000000000000000000000000000000000000000000000000000000".parse().unwrap();
    let error = Ball::pi(300).centre().to_rationals().0 - digits;
    assert!((2e-63..3e-63).contains(&error.to_f64().value()));
}

#[test]
fn a_bad_formula_is_refused_with_its_cause_and_mark() {
    let x = &Formula::variable();
    for (formula, words) in [
        (x.sin() - x.sin(), "zero throughout"),
        (x.exp() / (x.cos() - x.cos()), "division by zero"),
        ((x + 1).pow(100_000) - (x * x + 2 * x + 1).pow(50_000), "zero polynomial"),
        (x / ((x + 1).pow(2) - x * x - 2 * x - 1), "division by zero"),
        (x / (Formula::pi().sqrt() * Formula::pi().sqrt() - Formula::pi()), "division by zero"),
        (x * (Formula::from(2).log().exp() - 2) + 1, "cannot be told from zero"),
        ((0..31).fold(x.clone(), |p, _| p.pow(2) + 1), "degree is past the limit"),
        (x + Formula::from(-8).pow_ratio(1, 3), "odd root"),
        (x + f64::NAN, "NaN"),
        (x.member(Family::Jacobi, 3, &[]), "parameters"),
        (Formula::determinant(vec![vec![x * Formula::pi(); 33]; 33]), "32 rows"),
        (Formula::determinant(vec![vec![x.clone(); 33]; 33]), "zero polynomial"),
        (x.pow_any(Formula::pi() / Formula::pi()) + 1, "whole number"),
    ] {
        assert!(refusal(&formula).contains(words), "{}", refusal(&formula));
    }
    assert_eq!(
        Equation::new(&(x + (x - x).log().at(7) * x.exp()).at(1)).unwrap_err().place(),
        Some(7)
    );
}

#[test]
fn a_deep_recurrence_needs_no_deep_stack() {
    let x = &Formula::variable();
    assert_eq!(
        Equation::new(&(0..100_000).fold(x.clone(), |p, _| x * p + 1)).unwrap().degree(),
        100_001
    );
}

#[test]
fn a_bit_stream_that_is_stopped_keeps_the_balls_that_it_has() {
    use bigfloat_series::Memory;
    use polyformula::Budget;

    let power = |n| Equation::new(&(Formula::variable() + Formula::pi()).pow(n)).unwrap();
    let cancelled = Budget::new(Memory::default(), &|| true);
    assert!(power(3000).expand_within(cancelled).unwrap_err().is_stopped());
    let rough = power(20).expand().unwrap().stopped_by(|| true).ball(3, 1000);
    let fine = power(20).expand().unwrap().ball(3, 1000);
    assert!(rough.holds(&fine) && fine.radius() < rough.radius().shifted(-800));
}
