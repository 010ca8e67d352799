//! Two equations, as they are given.

use std::str::FromStr;

use bigfloat_series::{Coefficients, RBig};
use dashu_base::BitTest;
use polyfile::Equations;
use roots::{Budget, Equation, Formula, Options};

use crate::bivariate::Bivariate;
use crate::{Error, MAX_DEGREE};

/// The most bits that a coefficient may take as a fraction.
const MOST_BITS: u64 = 1 << 20;
/// The highest degree of an equation in a small job, the most bits of a coefficient, and the most digits.
const SMALL_DEGREE: usize = 4;
const SMALL_BITS: usize = 256;
const SMALL_DIGITS: usize = 100;

/// Two polynomial equations with rational coefficients.
///
/// As text, they are parted by `;` or a line end, and written in the language of formulas without definitions. They may
/// have names, as in `f = x^2 - y; g = x - 2`, or come in msolve's format. Their unknowns are taken in alphabetical
/// order, unless the text declares them.
#[derive(Clone, Debug)]
pub struct System {
    pub(crate) equations: [Bivariate; 2],
    pub(crate) unknowns: [String; 2],
    notes: Vec<String>,
}

impl System {
    /// The equations f = 0 and g = 0 in x and y, from their terms c·xⁱ·yʲ, each as ([i, j], c).
    ///
    /// ```
    /// // x² = y and y = 2
    /// let parabola = [([2, 0], 1.into()), ([0, 1], (-1).into())];
    /// let system = polysystem::System::new(&parabola, &[([0, 1], 1.into()), ([0, 0], (-2).into())])?;
    /// assert_eq!(polysystem::Solver::new().solve(&system)?.rows().len(), 2);
    /// # Ok::<(), polysystem::Error>(())
    /// ```
    pub fn new(f: &[([usize; 2], RBig)], g: &[([usize; 2], RBig)]) -> Result<Self, Error> {
        let equation = |number: usize, terms: &[([usize; 2], RBig)]| {
            if terms.iter().any(|([i, j], _)| i.saturating_add(*j) > MAX_DEGREE) {
                return Err(Error::Degree(number));
            }
            let sum = Some(Bivariate::of_terms(terms)).filter(|sum| !sum.0.is_empty());
            sum.ok_or(Error::Equation(number, "holds everywhere, so it is no equation of a curve"))
        };
        Ok(Self::of([equation(1, f)?, equation(2, g)?]))
    }

    pub(crate) fn of(equations: [Bivariate; 2]) -> Self {
        Self { equations, unknowns: ["x", "y"].map(str::to_owned), notes: Vec::new() }
    }

    /// The same from the bytes of a file.
    pub fn read(bytes: &[u8]) -> Result<Self, Error> {
        Self::read_within(bytes, Budget::default())
    }

    /// The same on the calling thread, if they are few and take only slight work.
    pub fn read_in_a_moment(bytes: &[u8]) -> Option<Self> {
        let read =
            |options: &Options| Self::read_within(bytes, Budget::new(options.memory(), &|| true));
        Options::default().in_a_moment(bytes.len(), read)
    }

    fn read_within(bytes: &[u8], budget: Budget) -> Result<Self, Error> {
        let equations = Equations::read(bytes)?;
        let system = Self::new(&terms(&equations, 0, budget)?, &terms(&equations, 1, budget)?)?;
        Ok(Self {
            unknowns: equations.unknowns().clone(),
            notes: equations.notes().to_vec(),
            ..system
        })
    }

    /// The names of the unknowns.
    pub fn unknowns(&self) -> [&str; 2] {
        self.unknowns.each_ref().map(String::as_str)
    }

    /// The titles that were passed over in its text.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// Whether solving it with these options is a small job, which starts no thread.
    pub fn is_small(&self, options: &Options) -> bool {
        let is_short = |f: &Bivariate| f.0.iter().flatten().all(|c| c.bit_len() <= SMALL_BITS);
        options.digits() <= SMALL_DIGITS
            && self.degrees().iter().all(|&degree| degree <= SMALL_DEGREE)
            && self.equations.iter().all(is_short)
    }

    /// The total degrees. By Bézout's theorem, their product is the number of solutions with those at infinity.
    pub fn degrees(&self) -> [usize; 2] {
        self.equations.each_ref().map(Bivariate::total_degree)
    }
}

impl FromStr for System {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Self::read(text.as_bytes())
    }
}

/// The terms of one equation. With y = xⁿ for an n above its degree, each is one term of a polynomial in x alone.
fn terms(
    equations: &Equations,
    index: usize,
    budget: Budget,
) -> Result<Vec<([usize; 2], RBig)>, Error> {
    let refused = |cause| Error::Equation(index + 1, cause);
    let degree = equations
        .formula(index, 1)?
        .degree_bound()
        .ok_or(refused("is no polynomial in the unknowns"))?;
    if degree > MAX_DEGREE as u64 {
        return Err(Error::Degree(index + 1));
    }
    // The last term keeps a formula that is zero from being refused in the words of one variable.
    let n = degree as usize + 1;
    let top = (degree as usize + 1).pow(2);
    let formula = equations.formula(index, n)? + Formula::variable().pow(top as i64);
    let expansion = Equation::within(&formula, budget)
        .and_then(|equation| equation.expand_within(budget))
        .map_err(|error| equations.locate(&error))?;
    let polynomial = expansion
        .as_exact()
        .ok_or(refused("has an irrational constant, and its coefficients must be rational"))?;
    let term = |k: usize| match polynomial.exact(k) {
        Some(c) if c.re.rational_bits() > MOST_BITS => {
            Err(refused("has a coefficient past the limit of 300,000 digits"))
        }
        Some(c) if c.im.is_zero() => Ok(([k % n, k / n], c.re.to_rational())),
        _ => Err(refused("has a complex coefficient, and its coefficients must be rational")),
    };
    polynomial.support().filter(|&k| k < top).map(term).collect()
}
