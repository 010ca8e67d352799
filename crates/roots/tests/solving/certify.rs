use roots::random::Family;
use roots::{Bound, Certification, Complex64, Error, Point, RBig, Solver, Status, solve};

use crate::{number, numbers, real, with_roots};

fn statuses(certification: &Certification) -> Vec<(usize, Status)> {
    let all = certification.verdicts().iter().map(|verdict| verdict.status()).enumerate();
    all.filter(|(_, status)| *status != Status::Matched).collect()
}

#[test]
fn distances_bound_the_true_ones() {
    for polynomial in [Family::Kac.real(500, 1), Family::Flat.complex(2000, 1)] {
        let truth = Solver::new().digits(30).solve(&polynomial).unwrap();
        for error in [0.0, 1e-10, 1e-5] {
            let rough: Vec<_> =
                truth.to_complex().unwrap().iter().map(|z| z * (1.0 + error)).collect();
            let certification = Solver::new().certify(&polynomial, &rough, 1e-3).unwrap();
            assert!(certification.is_complete());
            for ((verdict, z), root) in
                certification.verdicts().iter().zip(&rough).zip(truth.roots())
            {
                let distance = Bound::norm(Point::from(*z).difference(&root.centre()));
                assert!(
                    distance <= verdict.distance()
                        && verdict.distance() < distance * 1.5 + (1e-9 * z.norm()).into()
                );
            }
        }
    }
}

#[test]
fn a_close_pair_is_settled_without_solving() {
    for gap in ["1e-3", "1.5e-5"] {
        let pair = [real("0.9"), (number("0.9") + number(gap), RBig::ZERO)];
        let polynomial = with_roots(&Family::Kac.real(500, 1), &pair);
        let truth = Solver::new().digits(30).solve(&polynomial).unwrap();
        let rough = truth.to_complex().unwrap();
        let solver = Solver::new().on_progress(|_| panic!("it fell back on solving"));
        let certification = solver.certify(&polynomial, &rough, 1e-3).unwrap();
        assert!(certification.is_complete());
        for ((verdict, &z), root) in certification.verdicts().iter().zip(&rough).zip(truth.roots())
        {
            assert!(Bound::norm(Point::from(z).difference(&root.centre())) <= verdict.distance());
        }
    }
}

#[test]
fn doubled_dropped_and_moved_roots_are_rejected() {
    let polynomial = Family::Kac.real(500, 1);
    let roots = solve(&polynomial).unwrap().to_complex().unwrap();
    let certify = |change: &dyn Fn(&mut Vec<Complex64>)| {
        let mut changed = roots.clone();
        change(&mut changed);
        let certification = Solver::new().certify(&polynomial, &changed, 1e-3).unwrap();
        let missing: Vec<_> = certification
            .missing()
            .iter()
            .map(|(disk, count)| (disk.to_complex().unwrap(), *count))
            .collect();
        assert!(!certification.is_complete());
        (statuses(&certification), missing)
    };
    assert_eq!(
        certify(&|roots| roots[40] = roots[7]),
        (vec![(40, Status::Doubled(7))], vec![(roots[40], 1)])
    );
    assert_eq!(certify(&|roots| _ = roots.remove(40)), (vec![], vec![(roots[40], 1)]));
    assert_eq!(certify(&|roots| roots[40] *= 3.0), (vec![(40, Status::Far)], vec![(roots[40], 1)]));
    assert_eq!(certify(&|roots| roots.push(roots[7])), (vec![(500, Status::Doubled(7))], vec![]));
}

#[test]
fn repeated_zero_and_huge_roots_are_matched() {
    let cube = [3.00002, 2.99999, 2.99999, 0.0];
    assert!(Solver::new().certify(&[0, -27, 27, -9, 1], &cube, 1e-3).unwrap().is_complete());
    assert!(!Solver::new().certify(&[0, -27, 27, -9, 1], &cube, 1e-9).unwrap().is_complete());
    assert!(
        Solver::new()
            .certify(&numbers(&["-1e900", "0", "1"]), &numbers(&["1e450", "-1e450"]), 1e-9)
            .unwrap()
            .is_complete()
    );
    assert_eq!(statuses(&Solver::new().certify(&[5], &[1.0], 1e-3).unwrap()), [(0, Status::Far)]);
    assert_eq!(
        Solver::new().certify(&[1, 1], &[f64::NAN], 1e-3).unwrap_err(),
        Error::Approximation(0)
    );
}

#[test]
fn true_roots_are_accepted_beside_a_root_whose_centre_is_short() {
    for texts in [
        ["1.", "1.", "0.999999999999999999948"],
        ["0.5", "0.5", "0.49999999999999999999999999999999999999964"],
    ] {
        let polynomial = with_roots(&[1], &texts.map(real));
        let padded = texts.map(|text| format!("{text:0<72}"));
        let approximations = numbers(&padded.each_ref().map(String::as_str));
        assert!(Solver::new().certify(&polynomial, &approximations, 1e-6).unwrap().is_complete());
    }
}
