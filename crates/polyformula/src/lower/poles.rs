//! Taking the poles out of an exact numerator.

use bigfloat_series::exact::{Stop, coprime_part};
use bigfloat_series::{Coefficients, Polynomial};

use super::Lowered;
use crate::rings::exact::Exact;
use crate::rings::size::{Size, Sizes, TOO_LARGE};
use crate::rings::{Ring, balanced};
use crate::{FormulaError, Graph};

impl Lowered<'_> {
    /// The exact numerator, without every copy of each root of a divisor.
    pub fn without_poles(&self, stop: Stop) -> Result<Polynomial, FormulaError> {
        let mut has_pole_at_zero = false;
        // Divisors are multiplied up to the numerator's degree, and each such product takes one gcd.
        let mut products = Vec::new();
        let mut start = 0;
        let mut degree = 0;
        for (index, divisor) in self.divisors.iter().enumerate() {
            degree += divisor.degree_bound();
            if degree >= self.numerator.degree_bound() || index + 1 == self.divisors.len() {
                products.push(&self.divisors[start..=index]);
                (start, degree) = (index + 1, 0);
            }
        }
        let product = |divisors: &[Graph]| {
            let sizes = Sizes::default();
            let size =
                divisors.iter().map(|divisor| divisor.evaluate(&sizes).ok()).collect::<Option<_>>();
            if !size.is_some_and(|all| sizes.accepts(&balanced(all, |a, b| sizes.mul(&a, &b)))) {
                return Err(FormulaError::new(TOO_LARGE));
            }
            let expanded = divisors.iter().map(|divisor| divisor.expand_exactly(stop));
            let product =
                balanced(expanded.collect::<Result<_, _>>()?, |a, b| Exact(stop).mul(&a, &b));
            // Powers of the variable may be far too high to list their zeros.
            let (product, vanishes) = product.without_root_at_zero();
            has_pole_at_zero |= vanishes;
            Ok(product.into_polynomial())
        };
        let products: Vec<_> = products.into_iter().map(product).collect::<Result<_, _>>()?;
        let top = self.numerator.expand_exactly(stop)?;
        let top = if has_pole_at_zero { top.without_root_at_zero().0 } else { top };
        products.iter().filter(|poles| poles.terms() > 1).try_fold(
            top.into_polynomial(),
            |top, poles| {
                if !Size::fits_dense(top.terms().max(poles.terms())) {
                    return Err(FormulaError::new(TOO_LARGE));
                }
                coprime_part(&top, poles, stop)
                    .map_err(|error| FormulaError::new(error.to_string()))
            },
        )
    }
}
