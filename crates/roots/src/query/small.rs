//! Jobs that are too small for threads. They run on the calling one, and take milliseconds at most.

use bigfloat_series::Coefficients;
use numeric_runtime::share;
#[cfg(feature = "formulas")]
use polyformula::Equation;

use super::solver::Solver;
use super::subject::Subject;
use crate::error::Error;
use crate::settings::Method;

/// The most coefficients of one polynomial, and of all those in a batch.
const TERMS: usize = 41;
const BATCH_TERMS: usize = 512;
/// Equal roots of a formula with irrational constants take it to the highest precision.
const INEXACT_TERMS: usize = 21;
/// The most bits of a coefficient, as a fraction. Every float has fewer.
const BITS: u64 = 1200;
const DIGITS: usize = 100;
/// The most that expanding a formula may take.
const EXPANSION_BYTES: u64 = 1 << 16;

impl Solver {
    /// Whether solving these polynomials is a small job, which starts no thread whatever [`threads`](Self::threads) says.
    /// They are then few, exact, of low degree and with short coefficients, and not many digits are wanted.
    ///
    /// ```
    /// let solver = roots::Solver::new();
    /// assert!(solver.are_small([[1, -5, 8, -4]]));
    /// assert!(!solver.digits(1000).are_small([[1, -5, 8, -4]]));
    /// ```
    pub fn are_small(&self, polynomials: impl IntoIterator<Item: Coefficients>) -> bool {
        let mut terms = 0;
        self.asks_little()
            && polynomials.into_iter().all(|polynomial| {
                terms += polynomial.terms().max(4);
                terms <= BATCH_TERMS && is_short(&polynomial)
            })
    }

    /// The same for a formula. One of low degree may also have irrational constants.
    #[cfg(feature = "formulas")]
    pub fn is_small_equation(&self, equation: &Equation) -> bool {
        self.asks_little()
            && equation.degree() < if equation.is_exact() { TERMS } else { INEXACT_TERMS }
            && (equation.is_plain() || !equation.is_exact())
            && equation.expansion_bytes().is_ok_and(|bytes| bytes <= EXPANSION_BYTES)
    }

    fn asks_little(&self) -> bool {
        self.settings.digits <= DIGITS && self.settings.method == Method::Auto
    }

    /// [`on_threads`](Self::on_threads), but for a small subject on the calling one.
    pub(super) fn on_threads_for<T: Send>(
        &self,
        subject: Subject,
        work: impl FnOnce() -> T + Send,
    ) -> Result<T, Error> {
        let is_small = || match subject {
            Subject::Coefficients(source) => self.are_small([source]),
            #[cfg(feature = "formulas")]
            Subject::Equation(equation) => self.is_small_equation(equation),
            #[cfg(feature = "formulas")]
            Subject::Evaluator(_) => false,
        };
        if share::is_alone() || is_small() {
            return share::alone(|| self.on_threads(work));
        }
        self.on_threads(work)
    }
}

fn is_short(source: &dyn Coefficients) -> bool {
    let is_short =
        |k| source.exact(k).is_some_and(|a| a.re.rational_bits().max(a.im.rational_bits()) <= BITS);
    source.terms() <= TERMS && (source.floats().is_some() || (0..source.terms()).all(is_short))
}
