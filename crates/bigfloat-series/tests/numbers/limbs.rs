//! Limbs in lanes, against exact arithmetic.

use bigfloat_series::limbs::{Limbs, Weights};
use bigfloat_series::{Bound, Complex64, IBig, Point, ROUNDOFF};
use numeric_runtime::lanes::{Eight, InstructionSet};

const EXACT: i64 = -100_000;

/// A number near `lead` whose other limbs are all as large as they can be, with these signs.
fn extreme(limbs: Limbs, lead: Complex64, signs: [f64; 2]) -> Vec<Eight> {
    let mut x = limbs.constant(&Point::ONE, 0);
    let base = x[0].re[0];
    for (i, limb) in x.iter_mut().enumerate() {
        for lane in 0..8 {
            let size = base / 2.0 - (lane * (i + 7) * 1_234_567) as f64;
            let top =
                Complex64::new((lead.re * base).round() + 1.0, (lead.im * base).round() - 1.0);
            limb.set(
                lane,
                if i == 0 { top } else { Complex64::new(signs[0] * size, signs[1] * size) },
            );
        }
    }
    x
}

#[test]
fn the_largest_columns_are_summed_exactly() {
    InstructionSet::with_each(|_| {
        // The last counts before the limbs get narrower are 5, 21 and 53.
        for bits in [90, 140, 185, 235, 270, 980, 2430] {
            let limbs = Limbs::for_bits(bits);
            let x = extreme(limbs, Complex64::new(1.48, 1.48), [1.0, 1.0]);
            let z = extreme(limbs, Complex64::new(-2.0, 0.1), [1.0, -1.0]);
            for y in [[1.0, -1.0], [-1.0, -1.0]] {
                let y = extreme(limbs, Complex64::new(y[0], y[1]) * 1.48, y);
                let (mut found, mut scaled) = (x.clone(), x.clone());
                limbs.mul_add(&mut found, &y, &z);
                limbs.scale_sub(&mut scaled, &[-16.0; 8], &z);
                for lane in 0..8 {
                    let [x, y, z, found, scaled] =
                        [&x, &y, &z, &found, &scaled].map(|x| limbs.point(x, lane, EXACT));
                    let error = Bound::norm(found.difference(&(&(&x * &y) + &z)));
                    assert!(error <= limbs.error(), "{bits}: {}", error.log2());
                    assert!(lane > 0 || bits < 900 || error > limbs.error().shifted(-4));
                    assert_eq!(scaled, -&(&x.shifted(4) + &z));
                }
            }
            assert!(limbs.error() <= Bound::power_of_two(-(bits as i64)));
        }
    });
}

#[test]
fn points_and_floats_are_loaded_and_read_within_their_bounds() {
    let point = Point::new(IBig::from(3).pow(2000), -IBig::from(7).pow(1129), -3170);
    for (bits, shift) in [(90, 0), (90, -60), (90, -4000), (400, -1), (3000, -77), (3000, -2000)] {
        let limbs = Limbs::for_bits(bits);
        let distance = |x: &[Eight], unit, truth: Point| {
            Bound::norm(limbs.point(x, 5, unit).difference(&truth.shifted(shift)))
        };
        let mut x = limbs.constant(&point, shift);
        assert!(distance(&x, EXACT, point.clone()) <= limbs.error());
        assert!(distance(&x, -48, point.clone()) <= Bound::power_of_two(-48));

        let (float, mut floats) = (Complex64::new(-1.999, 3e-30), Eight::ZERO);
        floats.set(5, float);
        limbs.load_floats(&mut x, &floats, [shift; 8]);
        assert!(distance(&x, EXACT, float.into()) <= limbs.error());
    }
}

#[test]
fn long_weighted_sums_of_the_largest_limbs_are_within_their_bounds() {
    InstructionSet::with_each(|_| {
        for (bits, count) in [(90, 300), (235, 40), (980, 17)] {
            let limbs = Limbs::for_bits(bits);
            let mut x = extreme(limbs, Complex64::new(0.34, -0.34), [1.0, -1.0]);
            let mut y = x.clone();
            Limbs::butterfly(&mut x, &mut y);
            let weight = extreme(limbs, Complex64::new(0.49, 0.0), [1.0, 0.0]);
            let weight = limbs.point(&weight, 0, EXACT).re();
            // The first half adds up far beyond the range of a vector, and the second takes that back.
            let mut weights = Weights::new(limbs);
            for sign in (0..2 * count + 1).map(|i| if i <= count { 1.0 } else { -1.0 }) {
                weights.push(0..limbs.count(), &(&weight * &sign.into()), 0);
            }
            weights.sum(&x, &mut y);
            for lane in 0..8 {
                let truth = &limbs.point(&x, lane, EXACT) * &weight;
                let error = Bound::norm(limbs.point(&y, lane, EXACT).difference(&truth));
                assert!(error <= limbs.error().shifted(1), "{bits}: {}", error.log2());
                let float = Point::from(limbs.floats(&y).get(lane));
                assert!(Bound::norm(float.difference(&truth)) < truth.norm() * (3.0 * ROUNDOFF));
            }
        }
    });
}
