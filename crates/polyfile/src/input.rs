//! What was read, and in which form.

use bigfloat_series::{Matrix, Number, Polynomial, Series};
use polyformula::text::Scope;
use polyformula::{Equation, Expansion, Formula};

use crate::fractions::Fractions;
use crate::order::Order;
use crate::sketch::sketch;

/// So many bytes of a formula are shown.
const WRITTEN: usize = 72;

/// The format that an input turned out to have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Form {
    /// MPSolve's `.pol`, in either form.
    Pol,
    /// A typed expression.
    Expression,
    /// A table with a column of powers.
    Terms,
    /// A bare list or JSON array.
    List,
    /// NumPy's `.npy`.
    Npy,
    /// A list in a form that fixes its order, such as numpy's `poly1d([1, 2])`.
    Printout,
    /// A square matrix, or a pencil.
    Matrix,
}

impl Form {
    /// Whether the powers come from the [`Order`], and not from the input.
    pub fn is_bare(self) -> bool {
        matches!(self, Self::List | Self::Npy)
    }
}

/// What a later formula may refer to in an input.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Names {
    /// The definitions in its text.
    pub scope: Scope,
    /// The quotient as it was written, if the input stands for its numerator or its denominator.
    pub quotient: Option<Formula>,
}

/// A polynomial that was read.
#[derive(Clone, Debug)]
pub struct Input {
    pub(crate) polynomial: Polynomial,
    pub(crate) form: Form,
    pub(crate) notes: Vec<String>,
    pub(crate) name: &'static str,
    pub(crate) variable: Option<String>,
    pub(crate) series: Option<Series>,
    /// Whether it was read by rows and columns.
    pub(crate) is_table: bool,
    pub(crate) is_reversed: bool,
    /// The radius that came with each value, if there is such a column.
    pub(crate) radii: Option<Polynomial>,
    /// A formula that is not expanded, and the start of its text.
    pub(crate) equation: Option<Equation>,
    pub(crate) written: String,
    /// The list, if any of its values is irrational.
    pub(crate) stream: Option<Expansion<'static>>,
    pub(crate) names: Names,
    pub(crate) matrix: Option<Matrix>,
    /// The power of each value, until a table whose powers are not whole has become an equation.
    pub(crate) fractions: Option<Fractions>,
    pub(crate) float_bits: Option<u32>,
}

impl Input {
    pub(crate) fn new(polynomial: impl Into<Polynomial>, form: Form) -> Self {
        let name = match form {
            Form::Pol => "a .pol file",
            Form::Expression => "an expression",
            Form::Terms => "a table of powers",
            Form::List | Form::Printout => "a list",
            Form::Npy => "a .npy file",
            Form::Matrix => "a matrix",
        };
        Self {
            polynomial: polynomial.into(),
            form,
            notes: Vec::new(),
            name,
            variable: None,
            series: None,
            is_table: false,
            is_reversed: false,
            radii: None,
            equation: None,
            written: String::new(),
            stream: None,
            names: Names::default(),
            matrix: None,
            fractions: None,
            float_bits: None,
        }
    }

    /// The polynomial, exactly as written.
    ///
    /// From a reader [that takes formulas](crate::Reader::formulas), it is empty if there is an [equation](Self::equation),
    /// and rounded if a list has irrational constants.
    pub fn polynomial(&self) -> &Polynomial {
        &self.polynomial
    }

    /// The polynomial, without the rest.
    pub fn into_polynomial(self) -> Polynomial {
        self.polynomial
    }

    /// The formula, if it was kept as it is written. Only a reader [that takes formulas](crate::Reader::formulas) does that.
    pub fn equation(&self) -> Option<&Equation> {
        self.equation.as_ref()
    }

    /// The coefficients of an input that is no [equation](Self::equation). They are a bit stream if any is irrational.
    pub fn into_coefficients(self) -> Expansion<'static> {
        self.stream.unwrap_or_else(|| self.polynomial.into())
    }

    /// The matrix, from a reader [that expects one](crate::Reader::matrix). The polynomial is then empty.
    pub fn matrix(&self) -> Option<&Matrix> {
        self.matrix.as_ref()
    }

    /// What a later formula may refer to.
    pub fn names(&self) -> &Names {
        &self.names
    }

    /// The bits of the significands, if the file holds binary floats. Text and integers are exact.
    pub fn float_bits(&self) -> Option<u32> {
        self.float_bits
    }

    /// The `radius` of each coefficient, from the constant term up, if the input has them. A power that is left out has zero.
    pub fn radii(&self) -> Option<Vec<Number>> {
        Some(self.radii.clone()?.into_values().into_iter().map(|radius| radius.re).collect())
    }

    /// Puts the values in the opposite order.
    pub(crate) fn reversed(self) -> Self {
        Self {
            polynomial: self.polynomial.reversed(),
            radii: self.radii.map(Polynomial::reversed),
            is_reversed: !self.is_reversed,
            ..self
        }
    }

    /// Gives a bare list the order that its own text shows, if it shows one.
    pub(crate) fn in_order(mut self, order: Option<Order>) -> Self {
        if order.is_none() || !self.form.is_bare() {
            return self;
        }
        self.form = Form::Printout;
        if order == Some(Order::Descending) { self.reversed() } else { self }
    }

    /// Whether the input listed the highest power first.
    pub fn is_reversed(&self) -> bool {
        self.is_reversed
    }

    /// The highest power with a coefficient that is not zero, or the [degree](crate::Equation::degree) of an equation.
    pub fn degree(&self) -> usize {
        let of_terms = || self.polynomial.support().next_back().unwrap_or(0);
        self.equation.as_ref().map_or_else(of_terms, Equation::degree)
    }

    /// The first and last few terms, from the highest down, with long numbers rounded.
    ///
    /// With a `basis` such as `T`, term k is written as a multiple of `T_k`, and not of a power. For an
    /// [equation](Self::equation), it is the start of its text.
    pub fn sketch(&self, basis: Option<&str>) -> String {
        if self.equation.is_none() {
            return sketch(&self.polynomial, self.variable().unwrap_or("x"), basis);
        }
        let start = &self.written[..self.written.floor_char_boundary(WRITTEN)];
        format!("{start}{}", if start.len() < self.written.len() { " ..." } else { "" })
    }

    /// The format.
    pub fn form(&self) -> Form {
        self.form
    }

    /// The form in words, such as `a list` or `numpy's poly1d`.
    pub fn description(&self) -> &str {
        self.name
    }

    /// The name of the variable, if the input has one.
    pub fn variable(&self) -> Option<&str> {
        self.variable.as_deref()
    }

    /// The basis that the input declares, if its coefficients are not those of powers.
    ///
    /// Only a reader [that expects series](crate::Reader::series) returns one.
    pub fn series(&self) -> Option<&Series> {
        self.series.as_ref()
    }

    /// What the user should know: lines that were passed over, and choices that were made.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }
}
