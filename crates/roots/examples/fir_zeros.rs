//! The zeros of long FIR filters, and a proof of whether each is minimum-phase.
//!
//! The zeros of H(z) = Σ h[n]·z⁻ⁿ are the roots of the polynomial whose coefficients are the taps, last
//! first. The filter is minimum-phase when they all lie inside the unit circle.

use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};
use roots::{Bound, Disk};

const TAPS: i32 = 20_000;

fn report(name: &str, taps: &[f64]) -> Result<(), roots::Error> {
    let solution = roots::solve(&taps.iter().rev().copied().collect::<Vec<_>>())?;
    // Both tests round the safe way, so a zero that is too near the circle passes neither.
    let count = |test: fn(&Disk) -> bool| {
        solution.roots().iter().filter(|disk| test(disk)).map(Disk::multiplicity).sum::<usize>()
    };
    let inside = count(|disk| disk.to_ball().norm() < Bound::ONE);
    let outside = count(|disk| disk.to_ball().inverse_norm() < Bound::ONE);
    let verdict = match (inside == solution.degree(), outside > 0) {
        (true, _) => "minimum-phase",
        (_, true) => "not minimum-phase",
        _ => "undecided, as some zeros may lie on the circle",
    };
    println!(
        "{name}: {inside} zeros inside the unit circle and {outside} outside, so it is {verdict}"
    );
    Ok(())
}

fn main() -> Result<(), roots::Error> {
    // A room's impulse response: the direct sound, and then echoes that die away.
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let echoes: Vec<f64> =
        (1..TAPS).map(|n| rng.random_range(-1.0..1.0) * 0.9996f64.powi(n)).collect();
    for (name, level) in [("a dry room", 0.01), ("a live room", 0.1)] {
        report(
            name,
            &std::iter::once(1.0).chain(echoes.iter().map(|echo| level * echo)).collect::<Vec<_>>(),
        )?;
    }
    Ok(())
}
