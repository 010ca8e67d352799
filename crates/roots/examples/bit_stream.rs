//! Solves −π + √1·z + √2·z² + … + √20·z²⁰, whose coefficients are computed only as far as needed.

use std::sync::atomic::{AtomicUsize, Ordering};

use roots::{Ball, Bound, Coefficients, IBig, Point, Solver};

#[derive(Default)]
struct Irrational {
    most_bits: AtomicUsize,
}

impl Coefficients for Irrational {
    fn terms(&self) -> usize {
        21
    }

    fn is_real(&self) -> bool {
        true
    }

    fn ball(&self, k: usize, bits: usize) -> Ball {
        self.most_bits.fetch_max(bits, Ordering::Relaxed);
        if k == 0 { Ball::ZERO.sub(&pi(bits), bits + 4) } else { Ball::from(k as f64).sqrt(bits) }
    }
}

/// π = Σ 2·n!/(3·5·…·(2n + 1)). Each term is under half the one before, so the rest is below twice the next.
fn pi(bits: usize) -> Ball {
    let (work, mut sum, mut term) = (bits + 32, Ball::ZERO, Ball::from(2.0));
    for n in 1..=bits + 2 {
        sum = sum.add(&term, work);
        term = term.mul(&IBig::from(n).into(), work).div(&IBig::from(2 * n + 1).into(), work);
    }
    sum.add(&Ball::new(Point::ZERO, term.norm() * Bound::from(2.0)), work)
}

fn main() -> Result<(), roots::Error> {
    for digits in [12, 60] {
        let polynomial = Irrational::default();
        let solution = Solver::new().real_only(true).digits(digits).solve(&polynomial)?;
        println!("{digits} digits asked for {} bits:", polynomial.most_bits.into_inner());
        solution.roots().iter().for_each(|disk| println!("  {disk}"));
    }
    Ok(())
}
