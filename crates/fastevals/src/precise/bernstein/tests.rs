//! The coefficients of pieces against exact fractions.

use bigfloat_series::RBig;

use super::*;

/// De Casteljau's rule.
fn exact_halves(mut row: Vec<RBig>) -> [Vec<RBig>; 2] {
    let mut left = Vec::new();
    for end in (0..row.len()).rev() {
        left.push(row[0].clone());
        for i in 0..end {
            row[i] = (&row[i] + &row[i + 1]) / RBig::from(2);
        }
    }
    [left, row]
}

#[test]
fn the_coefficients_of_every_piece_are_within_their_bound() {
    for (degree, negative) in [(1, false), (10, true), (11, false), (47, true)] {
        let term = |k: i32| RBig::from(k * k * 7919 % 201 - 100) / RBig::from(3).pow(k as isize);
        let source: Vec<_> = (0..=degree).map(term).collect();
        let table = Table::new(&source).unwrap();
        let bits = 150;
        let unit = RBig::from(2).pow(top(&table) as isize - bits as isize);
        let form = Bernstein::new(&table, negative, bits, &|| false).unwrap();
        let mut weight = RBig::ONE / unit;
        let mut exact = Vec::new();
        for (a, k) in source.iter().zip(0..) {
            exact.push(a * &weight);
            weight *= RBig::try_from(form.factor).unwrap() * RBig::from(k + 1);
            weight /= RBig::from((degree - k).max(1));
        }
        let mut pieces = vec![(form, exact)];
        while let Some((form, exact)) = pieces.pop() {
            assert!(form.error < 30.0, "the bound says nothing");
            for (i, exact) in exact.iter().enumerate() {
                let error = exact - RBig::from(form.coefficients.number(i));
                assert!(error.to_f64().value().abs() <= form.error);
            }
            if form.piece.end - form.piece.start > 0.2 {
                pieces.extend(form.halves(&|| false).unwrap().into_iter().zip(exact_halves(exact)));
            }
        }
    }
}

#[test]
fn only_pieces_without_a_root_are_free() {
    // (z + 1)·(3z + 1)·(z² + 1) has its real roots at ends of pieces.
    let source = [1, 4, 4, 4, 3];
    let table = Table::new(&source).unwrap();
    let free = |negative: bool, bits: usize| {
        let mut pieces = vec![Bernstein::new(&table, negative, bits, &|| false).unwrap()];
        for _ in 0..4 {
            pieces =
                pieces.into_iter().flat_map(|piece| piece.halves(&|| false).unwrap()).collect();
        }
        pieces.retain(Bernstein::is_root_free);
        pieces.iter().map(Bernstein::interval).collect::<Vec<_>>()
    };
    assert_eq!(free(false, 100).len(), 16);
    assert_eq!(free(false, 20), []);
    let intervals = free(true, 100);
    assert!(intervals.len() >= 12);
    for root in [-1.0, -1.0 / 3.0] {
        assert!(intervals.iter().all(|interval| root < interval.start || root > interval.end));
    }
}
