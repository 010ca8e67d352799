//! Why options or an input are refused, in the words of any front end.

use std::fmt;

use polyfile::ReadError;

use crate::{Error, FormulaError};

/// Why [`Options`](crate::Options), or a question about a [`Given`](crate::Given), were refused.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Refusal {
    /// No option has this name.
    Unknown(String),
    /// An option cannot have this value.
    #[non_exhaustive]
    Value {
        /// The name of the option.
        option: &'static str,
        /// The start of the text.
        value: String,
        /// What is wrong with it.
        cause: String,
    },
    /// A domain came with a basis that has no interval.
    Domain,
    /// The input declares its basis, and the options name another.
    OtherBasis,
    /// The options name a series, and the input is written in powers.
    NoSeries,
    /// A basis, a domain or poles were asked of a matrix.
    NoCoefficients,
    /// The option of this name came with coefficients, to which it cannot apply.
    NotForLists(&'static str),
    /// The formula that is to be evaluated cannot be read.
    Evaluated(FormulaError),
    /// An uncertainty came with the basis of this name.
    UncertainBasis(String),
    /// An uncertainty came with a formula that cannot be expanded.
    UncertainFormula(FormulaError),
    /// The uncertainty is to come from radii, and there are none.
    NoRadii,
    /// The coefficients have radii, which the options would drop.
    UnusedRadii,
    /// The text cannot be read.
    Read(#[from] ReadError),
    /// The solver refused the job.
    Job(#[from] Error),
}

impl Refusal {
    /// The message, with each option as the caller's users would write it.
    ///
    /// `spell` takes a name and a value, which is empty if only the name is meant. It returns `None` for an option that
    /// those users do not have.
    pub fn describe(&self, spell: impl Fn(&str, &str) -> Option<String>) -> String {
        let set = |name, value| spell(name, value).unwrap_or_else(|| plainly(name, value));
        let named = |name| set(name, "");
        match self {
            Self::Unknown(name) => format!("there is no option `{name:.40}`"),
            Self::Value { option, value, cause } => format!("{}: {cause}", set(option, value)),
            Self::Domain => format!(
                "{} needs {} to be chebyshev, bernstein, legendre or jacobi",
                named("domain"),
                named("basis")
            ),
            Self::OtherBasis => {
                format!(
                    "the input declares the Chebyshev basis, and {} names another",
                    named("basis")
                )
            }
            Self::NoSeries => {
                "this is written in powers; a series takes a list of its coefficients".into()
            }
            Self::NoCoefficients => format!(
                "a matrix takes neither {}, {} nor {}",
                named("basis"),
                named("domain"),
                named("poles")
            ),
            Self::NotForLists(name) => format!(
                "{} is for one formula, matrix or file, and not for lists of coefficients",
                named(name)
            ),
            Self::Evaluated(error) => format!("the formula to evaluate: {error}"),
            Self::UncertainBasis(basis) => format!(
                "{} is for the coefficients of powers, and does not go with another basis, here {basis}",
                named("uncertainty")
            ),
            Self::UncertainFormula(error) => {
                format!(
                    "{} needs the coefficients of the formula, and {error}",
                    named("uncertainty")
                )
            }
            Self::NoRadii => format!(
                "{} needs one polynomial, in a table with a column named `radius`",
                set("uncertainty", "column")
            ),
            Self::UnusedRadii => {
                format!(
                    "the coefficients have a `radius`, which needs {}",
                    set("uncertainty", "column")
                )
            }
            Self::Read(error) => error.describe(&spell),
            Self::Job(error @ Error::Unbounded) => {
                format!(
                    "{error}, such as {} or {}",
                    set("region", "interval:-10,10"),
                    set("region", "box:-5,5,-5,5")
                )
            }
            Self::Job(error) => error.to_string(),
        }
    }

    /// Whether the input or the job was refused only because it would not fit in memory.
    pub fn is_out_of_memory(&self) -> bool {
        match self {
            Self::Read(error) => error.is_out_of_memory(),
            refusal => matches!(refusal, Self::Job(Error::Memory { .. })),
        }
    }
}

/// An option as [`Options::set`](crate::Options::set) takes it.
fn plainly(name: &str, value: &str) -> String {
    if value.is_empty() { format!("the option {name}") } else { format!("{name} `{value}`") }
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Read(error) => error.fmt(f),
            refusal => f.write_str(&refusal.describe(|_, _| None)),
        }
    }
}
