//! What a fingerprint tells apart, and what it does not.

use std::collections::{BTreeMap, HashSet};

use bigfloat_series::{
    Ball, Basis, Coefficients, Complex, Complex64, Number, Polynomial, Scalar, Stream, Weighted,
};

fn parsed(texts: &[&str]) -> Vec<Number> {
    texts.iter().map(|text| text.parse().unwrap()).collect()
}

#[test]
fn a_fingerprint_depends_on_the_values_alone() {
    let expected = [-2.0, 0.0, 3.0].fingerprint().unwrap();
    let sparse = BTreeMap::from([(0, (-2).to_exact().unwrap()), (2, 3.to_exact().unwrap())]);
    let same: [&dyn Coefficients; 6] = [
        &[-2i64, 0, 3, 0, 0],
        &[-2f32, -0.0, 3.0],
        &[-2.0, 0.0, 3.0].map(Complex64::from),
        &parsed(&["-14/7", "0e5", "0.3e1"]),
        &parsed(&["-2.000000000000000000000000", "0", "9e400/3e400"]),
        &Polynomial::from(sparse),
    ];
    for source in same {
        assert_eq!(source.fingerprint(), Some(expected));
    }
    for x in [5e-324, -1e-310, 0.1, 1e40, -f64::MAX] {
        let fraction = Number::try_from(x).unwrap().to_rational();
        assert_eq!([x, 1.0].fingerprint(), [fraction, 1.into()].fingerprint());
    }
    for x in parsed(&["1e-700", "-18446744073709551e300", "9999999999999999999", "7e128"]) {
        assert_eq!([x.to_rational()].fingerprint(), [x].fingerprint());
    }
}

#[test]
fn different_polynomials_have_different_fingerprints() {
    let mut all: Vec<_> = (-1000..1000).map(|n| [2f64.powi(n), 1.0].fingerprint()).collect();
    all.extend([
        [0.1, 1.0].fingerprint(),
        parsed(&["0.1", "1"]).fingerprint(),
        [1.0, 0.1].fingerprint(),
        [-1, 1].fingerprint(),
        [0, 1, 1].fingerprint(),
        [Complex::I, Complex64::ONE].fingerprint(),
        [-Complex::I, Complex64::ONE].fingerprint(),
        Weighted::new([1, 1], Basis::Flat).fingerprint(),
        Weighted::new([1, 1], Basis::Elliptic).fingerprint(),
        Weighted::new([1, 1, 0], Basis::Elliptic).fingerprint(),
    ]);
    assert_eq!(all.iter().flatten().collect::<HashSet<_>>().len(), all.len());
    assert_eq!([1.0, f64::NAN].fingerprint(), None);
    assert_eq!(Stream::real(1, |_, _| Ball::ONE).fingerprint(), None);
}

#[test]
fn a_long_list_has_the_fingerprint_of_its_few_terms() {
    let terms = [(0, 3), (16_383, -5), (16_384, 7), (50_000, -1)];
    let (mut floats, mut numbers) = (vec![0.0; 50_001], vec![Number::ZERO; 50_001]);
    for (k, a) in terms {
        (floats[k], numbers[k]) = (f64::from(a), Number::from(i64::from(a)));
    }
    let sparse = terms.map(|(k, _)| (k, Complex::new(numbers[k].clone(), Number::ZERO)));
    let expected = Polynomial::from(BTreeMap::from(sparse)).fingerprint();
    assert!(expected.is_some());
    assert_eq!(
        [floats.fingerprint(), numbers.fingerprint(), Polynomial::from(numbers).fingerprint()],
        [expected; 3]
    );
}
