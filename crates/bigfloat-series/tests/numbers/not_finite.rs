//! NaN and infinity never become numbers.

use bigfloat_series::{Ball, Bound, Complex64, Extended, Number, Point, Scalar, Wide};

#[test]
fn no_conversion_or_operation_makes_a_float_finite() {
    for x in [f64::NAN, f64::INFINITY, f64::NEG_INFINITY] {
        assert!(Number::try_from(x).is_err() && x.to_exact().is_none());
        assert!(!Bound::from(x).is_finite() && !(Bound::ZERO * x).is_finite());
        let mut points = vec![Point::from(x)];
        for z in [Complex64::new(x, 1.0), Complex64::new(0.0, x)] {
            assert!(!Ball::from(z).radius().is_finite());
            assert!(!Extended::from(Wide::from(z)).to_wide().mantissa().is_finite());
            points.extend([Point::from(z), Point::from(Wide::new(z, -5000))]);
        }
        for point in points {
            let mut results = vec![-&point, point.conj(), point.re(), point.im()];
            results.extend([point.clone().shifted(-2000), point.clone().rounded(10).0]);
            for other in [Point::ZERO, Point::ONE, point.clone()] {
                results.extend([&point + &other, &other - &point, &other * &point]);
                assert!(other != point);
            }
            for result in results {
                assert!(!result.is_zero() && !result.norm().is_finite());
                assert!(!result.inverse_norm().is_finite());
                assert!(result.to_wide().mantissa().is_nan());
                assert!(Extended::near(&result).to_wide().mantissa().is_nan());
                assert!(!Ball::from(result).radius().is_finite());
            }
        }
    }
}
