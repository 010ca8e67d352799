//! A row's coefficients as double-doubles, in powers of its basis' own variable.
//!
//! For a short series, that change of basis loses fewer bits than the second float brings.

use std::sync::OnceLock;

use bigfloat_series::{BasisChange, Coefficients, Double, Number, RBig, Series};
use kantorovich::Affine;

/// A series' basis, and what is computed once for all its rows.
pub(crate) struct Basis {
    series: Series,
    /// The map from the basis' variable to the user's, if it is in range.
    map: OnceLock<Option<Affine>>,
    /// For each number of terms.
    matrices: [OnceLock<Option<BasisChange>>; BasisChange::MAX_TERMS + 1],
}

impl Basis {
    pub fn new(series: Series) -> Self {
        Self { series, map: OnceLock::new(), matrices: std::array::from_fn(|_| OnceLock::new()) }
    }

    fn affine(&self) -> Option<Affine> {
        *self.map.get_or_init(|| {
            let [offset, slope] = self.series.line();
            let double = |x: RBig| {
                let x = Number::from(x).to_double();
                x.filter(|x| x.0 == 0.0 || (1e-60..1e60).contains(&x.0.abs()))
            };
            Some(Affine { origin: double(-offset / &slope)?, factor: double(RBig::ONE / slope)? })
        })
    }

    /// The map from the variable of [`Powers`] to the user's, unless they are the same.
    pub fn map(&self) -> Option<Affine> {
        self.affine().filter(|map| (map.origin, map.factor) != (Double::ZERO, Double(1.0, 0.0)))
    }

    fn matrix(&self, terms: usize) -> Option<&BasisChange> {
        self.matrices.get(terms)?.get_or_init(|| BasisChange::new(&self.series, terms)).as_ref()
    }
}

#[derive(Default)]
pub(crate) struct Powers {
    /// `im` is empty for a real polynomial.
    pub re: Vec<Double>,
    pub im: Vec<Double>,
    /// For a series, how far each coefficient may be off. Where that is zero, its two floats are exact.
    pub errors: Vec<f64>,
    given: Vec<Double>,
}

impl Powers {
    /// Returns false for coefficients that doubles cannot hold, and for a series that is too long.
    #[inline(always)]
    pub fn load(&mut self, basis: Option<&Basis>, source: &impl Coefficients, real: bool) -> bool {
        let terms = source.terms();
        if basis.is_some() && terms > BasisChange::MAX_TERMS {
            return false;
        }
        self.re.resize(terms, Double::ZERO);
        self.im.resize(if real { 0 } else { terms }, Double::ZERO);
        source.doubles(&mut self.re, &mut self.im) && basis.is_none_or(|basis| self.convert(basis))
    }

    fn convert(&mut self, basis: &Basis) -> bool {
        let Self { re, im, errors, given } = self;
        let (Some(map), Some(matrix)) = (basis.affine(), basis.matrix(re.len())) else {
            return false;
        };
        if !matrix.apply([re, im], errors, given) {
            return false;
        }
        // A root at zero is left out of the proofs, so it must be one in the user's variable too.
        map.origin.0 == 0.0 || re[0].0 != 0.0 || im.first().is_some_and(|a| a.0 != 0.0)
    }

    /// Whether floats show that a real polynomial is exactly zero at this point of the user's variable.
    pub fn vanishes_at(&self, x: f64, map: Option<Affine>) -> bool {
        let t = map.map_or(x, |map| (x - map.origin.0) / map.factor.0);
        map.is_none_or(|map| exact_value(&[map.origin, map.factor], t) == Some(x))
            && self.errors.iter().all(|&error| error == 0.0)
            && exact_value(&self.re, t) == Some(0.0)
    }
}

/// The value of a polynomial, if its coefficients are floats and Horner's rule rounds nothing.
fn exact_value(terms: &[Double], x: f64) -> Option<f64> {
    terms.iter().try_rfold(0.0, |value: f64, a| {
        let product = Double::product(value, x);
        let sum = Double::sum(product.0, a.0);
        let is_in_range = value == 0.0 || x == 0.0 || product.0.abs() > 1e-280;
        (is_in_range && a.1 == 0.0 && product.1 == 0.0 && sum.1 == 0.0).then_some(sum.0)
    })
}
