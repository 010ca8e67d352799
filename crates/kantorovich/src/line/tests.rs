//! The signs and the proofs on the line, against exact arithmetic.

use bigfloat_series::{Point, ROUNDOFF};
use numeric_runtime::lanes::InstructionSet;

use super::*;

/// Π (x − root) in floats, with low parts that are as large as they may be.
fn expanded(roots: &[f64]) -> Vec<Double> {
    let mut p = vec![1.0];
    for root in roots {
        p.insert(0, 0.0);
        (1..p.len()).for_each(|k| p[k - 1] -= root * p[k]);
    }
    p.into_iter().map(|a| Double(a, a.abs() * ROUNDOFF / 2.0)).collect()
}

fn exact(x: Double) -> Point {
    &Point::from(x.0) + &x.1.into()
}

/// Whether the value is negative, where each coefficient is moved up by `shift`.
fn is_negative(p: &[Double], shift: f64, x: &Point) -> bool {
    let term = |a: Double| &exact(a) + &shift.into();
    p.iter().rfold(Point::ZERO, |sum, &a| &(&sum * x) + &term(a)).to_wide().mantissa().re < 0.0
}

/// Bisection, which uses nothing but the floats.
fn guess(brackets: Brackets) -> [Real; 2] {
    let bisect = |h: usize, l: usize| {
        let [mut lower, mut upper] = brackets.ends.map(|end| end[h].0[l]);
        for _ in 0..40 {
            let x = lower.midpoint(upper);
            let value = brackets.terms.iter().rfold(0.0, |sum, a| sum * x + a[h].0[l]);
            *(if (value < 0.0) == (brackets.values[0][h].0[l] < 0.0) {
                &mut lower
            } else {
                &mut upper
            }) = x;
        }
        upper
    };
    [0, 1].map(|h| Real(std::array::from_fn(|l| bisect(h, l))))
}

fn solve(
    p: &[Double],
    error: f64,
    ends: [f64; 2],
    guess: fn(Brackets) -> [Real; 2],
) -> Option<Vec<FineEnclosure>> {
    let mut prover = LineProver::default();
    let errors = vec![error; if error > 0.0 { p.len() } else { 0 }];
    prover.start(p.len());
    assert!(prover.push(p, &errors, ends));
    prover.run(1e-8, None, &guess);
    prover.roots(0).map(|roots| roots.others().to_vec())
}

#[test]
fn the_sign_changes_across_each_radius_in_each_variable() {
    InstructionSet::with_each(|_| {
        for n in 1..60 {
            let scale = [1.0, 1e-7, 1e9][n % 3];
            let roots =
                [-70.3, -0.9, 0.31, 0.31 + 0.01 / n as f64, 7.7 * n as f64].map(|x| x * scale);
            let p = expanded(&roots);
            let error = if scale == 1.0 && n % 2 == 0 { 1e-17 } else { 0.0 };
            let found = solve(&p, error, [f64::NEG_INFINITY, f64::INFINITY], guess).unwrap();
            assert_eq!(found.len(), 5);
            for (root, shift) in found.iter().flat_map(|root| [(root, error), (root, -error)]) {
                let side = |t: f64| is_negative(&p, shift, &(&exact(root.re) + &t.into()));
                assert_ne!(side(-root.radius), side(root.radius));
                assert!(
                    roots.iter().filter(|x| (*x - root.re.0).abs() < root.clearance).count() == 1
                );
            }
        }
    });
}

#[test]
fn signs_that_rounding_decides_prove_nothing() {
    // Both have the same floats. One has two roots near 1/2, and the other none.
    for low in [-1e-18, 1e-18] {
        let p = [Double(0.25, low), Double(-1.0, 0.0), Double(1.0, 0.0)];
        assert!(solve(&p, 0.0, [0.0, 1.0], guess).is_none());
    }
    let p = [0.25 + 1e-9, -1.0, 1.0].map(|a| Double(a, 0.0));
    assert_eq!(solve(&p, 0.0, [0.0, 1.0], guess).map(|roots| roots.len()), Some(0));
    assert!(solve(&p, 1e-9, [0.0, 1.0], guess).is_none());
}

#[test]
fn a_guess_at_another_root_proves_nothing() {
    let p = expanded(&[0.5, 3.0]);
    assert_eq!(solve(&p, 0.0, [0.0, 1.0], guess).map(|roots| roots.len()), Some(1));
    assert!(solve(&p, 0.0, [0.0, 1.0], |_| [Real([3.0; 8]); 2]).is_none());
}
