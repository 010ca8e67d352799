//! Patches against ball arithmetic, also from cuts so coarse that one term of the error is all of it.

use bigfloat_series::RBig;

use super::*;
use crate::tests::{Oracle, assert_within, in_disk, rng, wilkinson};

const BITS: usize = 1500;

/// Points all over the unit disk, and its two real ends.
fn probes() -> Vec<Complex64> {
    let mut rng = rng();
    (0..12).map(|_| in_disk(&mut rng, 1.0)).chain([1.0.into(), (-1.0).into()]).collect()
}

impl Patch {
    fn at(&self, w: Complex64) -> Ball {
        let step = |sum: Point, term: &Point| &(&sum * &w.into()) + term;
        self.coefficients.iter().rfold(Point::ZERO, step).into()
    }

    /// Compares it with p(z)/z^start.
    #[track_caller]
    fn check(&self, oracle: &Oracle, start: usize, (centre, scale): (&Point, i64)) {
        for w in probes() {
            let z = Ball::from(centre + &Point::from(w).shifted(scale));
            let truth = oracle.at(&z).0.div(&z.pow(start as u64, BITS), BITS);
            assert_within(self.at(w), &truth, self.error);
        }
    }

    /// Compares its model in floats with the function, which `truth` gives.
    #[track_caller]
    fn check_floats(&self, truth: impl Fn(Complex64) -> Ball) {
        let (model, error) = self.rounded(1.0);
        let model = Oracle::new(&model, BITS);
        let unit = level(self.largest(usize::MAX).max(self.error));
        for w in probes() {
            assert_within(model.at(&w.into()).0, &truth(w).shifted(-unit), error);
        }
    }
}

#[test]
fn patches_and_their_parts_are_within_their_bounds() {
    let source = wilkinson(90);
    let table = Table::new(&source).unwrap();
    let oracle = Oracle::new(&source, BITS);
    // With a small margin, the series' own error is above that of its floats.
    for (height, margin, [x, y]) in
        [(0.0, 140, [1, 0]), (1.0, 140, [-1, -1]), (0.0, 16, [-1, 0]), (1.0, 16, [1, -1])]
    {
        let mut centre = Point::from(Complex64::new(48.5, height));
        let first = if margin > 100 { 4 } else { 0 };
        let mut patch =
            Patch::new(&table, (&centre, first), margin, &|bits| bits, &|_| true, &|| false)
                .unwrap();
        for scale in (first - 2..=first).rev() {
            assert!(patch.accuracy() > 10.0, "the bound says nothing");
            patch.check(&oracle, 0, (&centre, scale));
            patch.check_floats(|w| oracle.at(&(&centre + &Point::from(w).shifted(scale)).into()).0);
            patch = patch.part(x, y, &|| false).unwrap();
            centre = &centre + &Point::new(x.into(), y.into(), scale - 2);
        }
    }
}

#[test]
fn the_patch_of_a_cluster_has_its_size_and_is_within_its_bound() {
    // (3z − 4)²·(z + 5) − 2⁻¹⁰⁰ has two roots about 2⁻⁵³ from 4/3.
    let mut source = [80, -104, 21, 9].map(RBig::from).to_vec();
    source[0] -= RBig::ONE / RBig::from(IBig::ONE << 100);
    let table = Table::new(&source).unwrap();
    let oracle = Oracle::new(&source, BITS);
    let centre = Point::from(Complex64::new(1.3125, 0.015625));
    // With the smaller margin, the error hides the size of the cluster.
    for (margin, levels) in [(200, 44..48), (40, 10..30)] {
        let patch =
            Patch::new(&table, (&centre, -3), margin, &|bits| bits, &|_| true, &|| false).unwrap();
        let subdisk = patch.cluster(2, false).unwrap();
        assert!(levels.contains(&subdisk.levels), "{subdisk:?}");
        let inner = &centre + &subdisk.offset.clone().shifted(-3);
        patch.within(&subdisk).unwrap().check(&oracle, 0, (&inner, -3 - subdisk.levels));
        assert!(patch.within(&Subdisk { offset: 0.75.into(), levels: 1 }).is_none());
    }
}

#[test]
fn each_term_of_a_cut_is_needed() {
    let coarsenings: [fn(&mut Cut); 6] = [
        |cut| cut.window.start += 3,
        |cut| cut.window.end -= 3,
        |cut| cut.terms = 3,
        |cut| cut.bits = 20,
        |cut| cut.unit = -20,
        |cut| cut.floor = -20,
    ];
    let source = vec![RBig::ONE / RBig::from(3); 30];
    let centre = Point::from(0.999);
    let table = Table::new(&source).unwrap();
    let oracle = Oracle::new(&source, BITS);
    let site = Site::new(&table, &centre, -3).unwrap();
    for coarsen in coarsenings {
        let mut cut = Cut::new(&site, 200, (&|bits| bits, &|_| true), &|| false).unwrap();
        coarsen(&mut cut);
        let patch = Patch::of(&site, &cut, &|| false).unwrap();
        patch.check(&oracle, cut.window.start, (&centre, -3));
        // The patch stays true when it is handed down, and rounded.
        patch.part(1, 0, &|| false).unwrap().check(
            &oracle,
            cut.window.start,
            (&(&centre + &Point::ONE.shifted(-5)), -4),
        );
    }
}

#[test]
fn scaling_allows_for_its_ratio_its_rounding_and_the_terms_that_it_drops() {
    let unit = Point::ONE.shifted(-104);
    for (last, spread) in [
        (Point::ONE, 1e-9),
        (1.99.into(), 0.0),
        (&unit * &3.0.into(), 0.0),
        (&unit * &0.99.into(), 0.0),
    ] {
        // The true ratio is at the edge of its ball.
        let ratio = Ball::new(Point::ONE, spread.into());
        let patch = Patch::scaled(vec![Point::ONE, last.clone()], &ratio, 300, -101, Bound::ZERO);
        let truth = &Point::ONE + &(&last * &(&Point::ONE + &(0.99 * spread).into()));
        assert_within(patch.at(1.0.into()), &truth.into(), patch.error);
    }
}

#[test]
fn floats_allow_for_their_rounding_and_the_terms_that_they_drop() {
    let third = Ball::ONE.div(&3.0.into(), 200).into_centre();
    // Each of the small terms is dropped, and together they are above the rest of the error.
    let many = [vec![Point::ONE], vec![Point::ONE.shifted(-56); 100]].concat();
    for coefficients in [vec![third; 4], many] {
        let patch = Patch { coefficients, error: Bound::ZERO };
        patch.check_floats(|w| patch.at(w));
    }
}
