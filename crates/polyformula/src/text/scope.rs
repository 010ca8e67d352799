//! Formulas that use the names of another.

use super::build::Inherited;
use super::read::{POLYNOMIAL, Parsed, parsed_after, position};
use super::{Lines, lex};
use crate::{Formula, FormulaError, Meter};

/// What a text has defined, for a later one to use. The default has only the name `p`.
///
/// ```
/// use polyformula::text::read;
/// use polyformula::{Equation, Meter};
///
/// let first = read("q = t^2 + 1; q^3 - t", None, &mut Meter::default())?;
/// let second = first.scope().read("diff(p)*q", &first.formula, &mut Meter::default())?;
/// assert_eq!(Equation::new(&second)?.degree(), 7);
/// # Ok::<(), polyformula::FormulaError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Scope {
    definitions: String,
    variable: Option<String>,
    /// Those that stand for the text's own formula.
    names: Vec<String>,
}

impl Default for Scope {
    fn default() -> Self {
        Self { definitions: String::new(), variable: None, names: vec![POLYNOMIAL.into()] }
    }
}

impl Parsed<'_> {
    /// Its definitions and its variable.
    pub fn scope(&self) -> Scope {
        Scope {
            definitions: self.definitions.into(),
            variable: (!self.variable.is_empty()).then(|| self.variable.into()),
            names: self.names.iter().map(|&name| name.into()).collect(),
        }
    }
}

impl Scope {
    /// Reads a later text, which may be a constant. `formula` is the earlier text's own. It has the name that that gave it, and
    /// is `p` too if that name is free.
    pub fn read(
        &self,
        text: &str,
        formula: &Formula,
        meter: &mut Meter,
    ) -> Result<Formula, FormulaError> {
        if text.trim_matches(|c: char| c.is_whitespace() || c == ';').is_empty() {
            return Err(FormulaError::new("the formula is empty"));
        }
        let whole = format!("{};{text}", self.definitions);
        let names: Vec<_> = self.names.iter().map(String::as_str).collect();
        let inherited = Inherited { end: whole.len() - text.len(), names: &names, formula };
        let statements = lex::statements(&whole);
        let read = parsed_after(
            Some(&inherited),
            &whole,
            statements,
            self.variable.as_deref(),
            Lines::GoOn,
            0,
            meter,
        );
        read.map(|read| read.formula).map_err(|error| {
            match error.place().and_then(|at| at.checked_sub(inherited.end)) {
                Some(at) => FormulaError::of_text((
                    at,
                    format!("column {}: {error}", position(text, at)[1]),
                )),
                None => error,
            }
        })
    }
}
