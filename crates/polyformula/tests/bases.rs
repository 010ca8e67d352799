//! The exact expansion of a series, against that of its graph.

use bigfloat_series::expand_series;
use bigfloat_series::{Coefficients, Memory, RBig, Series};
use polyformula::{Budget, Graph};

/// The real coefficients, over the modulus of the leading one.
fn normalised(p: &dyn Coefficients) -> Vec<RBig> {
    let term = |k| p.exact(k).unwrap().re.to_rational();
    let leading = term(p.terms() - 1);
    (0..p.terms()).map(|k| term(k) / &leading * leading.signum()).collect()
}

#[test]
fn a_series_expands_to_a_positive_multiple_of_its_graph() {
    let terms = [3, -1, 0, 4, 1, -5, 9, 2];
    for basis in [
        Series::chebyshev(),
        Series::legendre(),
        Series::jacobi(0.5, 2.0).unwrap(),
        Series::hermite(),
        Series::hermite_e(),
        Series::laguerre(),
    ] {
        let series = basis.on(-2, 5).unwrap();
        let found =
            expand_series(&terms, Some(&series), series.line(), Memory::default(), &|| false);
        let expected =
            Graph::of_series(&series, &terms, Budget::default()).unwrap().expand(&|| false);
        assert_eq!(normalised(&found.unwrap()), normalised(&expected.unwrap()));
    }
}
