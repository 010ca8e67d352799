//! The floating-point environment that every error bound assumes.
//!
//! The *standard* one rounds to nearest, keeps subnormal numbers, and traps nothing. A thread may be in another: code that is
//! built with `-ffast-math` flushes subnormals to zero, and a new thread inherits that. On x86-64 and AArch64 this module sets the
//! standard one. Elsewhere it can only [test](check) for it.

#[cfg_attr(
    any(target_arch = "x86_64", target_arch = "aarch64"),
    expect(unsafe_code, reason = "only assembly reaches the control registers")
)]
mod registers;

use std::cell::Cell;
use std::hint::black_box;
use std::sync::atomic::{AtomicBool, Ordering};

use registers::State;

const ULP: f64 = f64::EPSILON;

/// Why the arithmetic of a thread cannot carry a proof.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum EnvironmentError {
    /// It rounds in another direction.
    #[error("this thread's floating-point arithmetic does not round to nearest")]
    Rounding,
    /// It takes or gives zero for a subnormal number.
    #[error("this thread's floating-point arithmetic flushes subnormal numbers to zero")]
    Subnormals,
    /// A fused multiply-add is not the exact value, rounded once.
    #[error("this system's fused multiply-add is not correctly rounded")]
    FusedMultiplyAdd,
}

thread_local! {
    /// Whether [`standard`] has set the thread's own environment aside.
    static IS_SET_ASIDE: Cell<bool> = const { Cell::new(false) };
}

/// Puts back what [`standard`] found, also after a panic.
struct Restore {
    state: State,
    /// What `IS_SET_ASIDE` was, if the environment had to be changed.
    was_set_aside: Option<bool>,
}

impl Restore {
    #[inline]
    fn after_setting_standard() -> Self {
        let state = State::read();
        if state.is_standard() {
            return Self { state, was_set_aside: None };
        }
        registers::set_standard();
        Self { state, was_set_aside: Some(IS_SET_ASIDE.replace(true)) }
    }
}

impl Drop for Restore {
    #[inline]
    fn drop(&mut self) {
        if let Some(before) = self.was_set_aside {
            IS_SET_ASIDE.set(before);
        }
        self.state.restore();
    }
}

/// Runs `work` on this thread in the standard environment, and then restores the caller's.
///
/// ```
/// let half = numeric_runtime::environment::standard(|| f64::MIN_POSITIVE / 2.0);
/// assert_eq!(half.to_bits(), 1 << 51);
/// ```
#[inline]
pub fn standard<T>(work: impl FnOnce() -> T) -> T {
    let _restore = Restore::after_setting_standard();
    // To the compiler, arithmetic has no side effects. Hiding its operands and its result keeps it between the two changes.
    black_box(black_box(work)())
}

/// Gives this thread the standard environment for good. It is for the start of a thread that one owns.
pub fn adopt_standard() {
    registers::set_standard();
}

/// Whether this thread has the standard environment by itself, without the help of [`standard`].
pub fn is_standard_by_itself() -> bool {
    !IS_SET_ASIDE.get() && State::read().is_standard() && check().is_ok()
}

/// Tests the arithmetic that [`standard`] gives on this thread.
#[inline]
pub fn check() -> Result<(), EnvironmentError> {
    static HAS_PASSED: AtomicBool = AtomicBool::new(false);
    // An environment that is set is the same each time.
    if registers::CAN_BE_SET && HAS_PASSED.load(Ordering::Relaxed) {
        return Ok(());
    }
    standard(probe_operations)?;
    if !HAS_PASSED.load(Ordering::Relaxed) {
        standard(|| probe_fused(f64::mul_add))?;
        HAS_PASSED.store(true, Ordering::Relaxed);
    }
    Ok(())
}

/// Results are compared by their bits, since a comparison of floats may itself take a subnormal for zero.
fn probe_operations() -> Result<(), EnvironmentError> {
    let sum = |share: f64| (black_box(1.0) + black_box(share * ULP)).to_bits();
    // Rounding up fails the first, and rounding down or towards zero the second.
    if sum(0.25) != 1f64.to_bits() || sum(0.75) != 1f64.to_bits() + 1 {
        return Err(EnvironmentError::Rounding);
    }
    let doubled = black_box(f64::from_bits(1)) * black_box(2.0);
    if doubled.to_bits() != 2 {
        return Err(EnvironmentError::Subnormals);
    }
    Ok(())
}

fn probe_fused(fused: fn(f64, f64, f64) -> f64) -> Result<(), EnvironmentError> {
    // Each row is a, b, c and a·b + c.
    const CASES: [[f64; 4]; 4] = [
        // The last bit of a product of 106 bits, with few ones in the factors and with all.
        [1.0 + ULP, 1.0 + ULP, -(1.0 + 2.0 * ULP), ULP * ULP],
        [2.0 - ULP, 2.0 - ULP, -(4.0 - 4.0 * ULP), ULP * ULP],
        // The sum is 2⁻¹⁵⁷ below a tie, or above one. Rounding twice goes to the even side.
        [1.0 + ULP, (1.0 - ULP) * ULP / 2.0, 1.0 + ULP, 1.0 + ULP],
        [1.0 + ULP, -(1.0 - ULP) * ULP / 2.0, 1.0 + ULP, 1.0 + ULP],
    ];
    for [a, b, c, exact] in black_box(CASES) {
        if fused(a, b, c).to_bits() != exact.to_bits() {
            return Err(EnvironmentError::FusedMultiplyAdd);
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_multiply_add_that_rounds_twice_is_found_out() {
        let unfused = |a, b, c| a * b + c;
        let with_exact_product = |a: f64, b: f64, c| (a * b + c) + a.mul_add(b, -(a * b));
        assert_eq!(probe_fused(f64::mul_add), Ok(()));
        assert_eq!(probe_fused(unfused), Err(EnvironmentError::FusedMultiplyAdd));
        assert_eq!(probe_fused(with_exact_product), Err(EnvironmentError::FusedMultiplyAdd));
    }

    #[test]
    #[cfg(target_arch = "x86_64")]
    fn each_other_environment_fails_the_probes_and_is_put_back() {
        use EnvironmentError::{Rounding, Subnormals};
        let modes = [
            (0x8000, Subnormals),
            (0x0040, Subnormals),
            (0x2000, Rounding),
            (0x4000, Rounding),
            (0x6000, Rounding),
        ];
        for (bits, fault) in modes {
            registers::write_mxcsr(registers::MXCSR | bits);
            let inside = standard(|| (probe_operations(), is_standard_by_itself()));
            let after = registers::read_mxcsr();
            let outside = black_box(probe_operations());
            adopt_standard();
            assert_eq!(inside, (Ok(()), false));
            assert_eq!(after, registers::MXCSR | bits);
            assert_eq!(outside, Err(fault));
            assert!(is_standard_by_itself());
        }
    }
}
