//! The gain of a long moving average, at frequencies that are not equally spaced.

use fastevals::{Complex64, Table, TableError, evaluate};

fn main() -> Result<(), TableError> {
    let taps = vec![1e-5; 100_000];
    let frequencies: Vec<f64> =
        (0..13).map(|step| 1e-6 * 10f64.powf(f64::from(step) / 2.0)).collect();
    let points: Vec<_> = frequencies.iter().map(|&frequency| Complex64::cis(frequency)).collect();
    for (frequency, at) in frequencies.iter().zip(evaluate(&Table::new(&taps)?, &points)) {
        println!(
            "{frequency:.2e} rad: gain {:.9} ± {:.0e}",
            at.value().in_units(0).norm(),
            at.value_error().to_f64()
        );
    }
    Ok(())
}
