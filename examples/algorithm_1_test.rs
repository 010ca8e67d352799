//! Its answers, proved again by `recheck`.

use bigfloat_series::{Complex, Point};
use recheck::{Basis, Options, Polynomial, Report, recheck};

use super::{noise, roots};

fn rechecked(p: &[Complex<i64>]) -> (Report, bool) {
    let (disks, is_complete) = roots(&p, 1e3).unwrap();
    let exact = |disk: &kantorovich::Disk| {
        let radius = Point::from(disk.radius().to_wide()).to_rationals().0;
        recheck::Disk::new(disk.centre().to_rationals(), radius, disk.multiplicity())
    };
    let terms = p.iter().map(|a| (a.re.into(), a.im.into())).collect();
    let polynomial = Polynomial::new(terms, Basis::Monomial).unwrap();
    let disks: Vec<_> = disks.iter().map(exact).collect();
    (recheck(&polynomial, &disks, Options::new().partial(true)).unwrap(), is_complete)
}

#[test]
fn it_proves_all_the_roots_of_real_and_of_complex_noise() {
    let real: Vec<_> = noise(300).into_iter().map(Complex::from).collect();
    let complex: Vec<_> = noise(401).chunks(2).map(|a| Complex::new(a[0], a[1])).collect();
    for p in [real, complex] {
        let (report, is_complete) = rechecked(&p);
        assert!(is_complete && report.is_complete());
    }
}

#[test]
fn a_double_root_is_left_out_and_the_other_disks_hold() {
    // (2z − 1)² times noise.
    let mut p: Vec<_> = noise(100).into_iter().map(Complex::from).collect();
    for _ in 0..2 {
        p.insert(0, Complex::ZERO);
        (1..p.len()).for_each(|k| p[k - 1] = p[k - 1] * 2 - p[k]);
        p.last_mut().into_iter().for_each(|last| *last *= 2);
    }
    let (report, is_complete) = rechecked(&p);
    assert!(!is_complete && !report.is_complete());
}
