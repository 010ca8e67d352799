//! Splits a polynomial by the multiplicities of its roots.

use bigfloat_series::exact::{ExactError, square_free_factors};

fn main() -> Result<(), ExactError> {
    // (z − 1)·(2z − 5)²
    for (factor, multiplicity) in
        square_free_factors(&[-25, 45, -24, 4], &|| false)?.unwrap_or_default()
    {
        let coefficients: Vec<_> = factor.into_values().iter().map(|a| a.re.to_string()).collect();
        println!(
            "multiplicity {multiplicity}: the factor with coefficients {}",
            coefficients.join(", ")
        );
    }
    Ok(())
}
