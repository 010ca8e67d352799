//! The names of bases, as users write them.

use std::str::FromStr;

use bigfloat_series::{Basis, Number, Series, SeriesKind};

use crate::error::ReadError;

/// What a list of coefficients is said to mean.
///
/// Text is one of `monomial`, `elliptic`, `flat`, `chebyshev`, `bernstein`, `legendre`, `jacobi:A,B`, `hermite`,
/// `hermite-e` and `laguerre`.
#[derive(Clone, Debug)]
pub struct NamedBasis {
    weights: Basis,
    series: Option<Series>,
}

impl Default for NamedBasis {
    fn default() -> Self {
        Self { weights: Basis::Monomial, series: None }
    }
}

impl NamedBasis {
    /// The weights of the powers, which are 1 for a series.
    pub fn weights(&self) -> Basis {
        self.weights
    }

    /// Whether it is that of the plain powers.
    pub fn is_monomial(&self) -> bool {
        self.weights == Basis::Monomial && self.series.is_none()
    }

    /// The series, on `domain` if there is one. `declared` is the series that the input says it holds.
    pub fn series(
        &self,
        declared: Option<&Series>,
        domain: Option<[Number; 2]>,
    ) -> Result<Option<Series>, ReadError> {
        let kind = self.series.as_ref().map(Series::kind);
        if declared.is_some()
            && (self.weights != Basis::Monomial
                || kind.is_some_and(|kind| kind != SeriesKind::Chebyshev))
        {
            return Err(ReadError::new(
                "the input declares the Chebyshev basis, and another is named",
            ));
        }
        match (declared.or(self.series.as_ref()).cloned(), domain) {
            (series, None) => Ok(series),
            (Some(series), Some([from, to])) if series.kind().has_interval() => {
                series.on(from, to).map(Some).map_err(|error| ReadError::new(error.to_string()))
            }
            _ => Err(ReadError::new(
                "a domain needs the basis chebyshev, bernstein, legendre or jacobi",
            )),
        }
    }
}

/// Whether a word in lower case is the name of a basis of series.
pub(crate) fn names_series(word: &str) -> bool {
    word == "jacobi" || word.parse::<NamedBasis>().is_ok_and(|basis| basis.series.is_some())
}

impl FromStr for NamedBasis {
    type Err = ReadError;

    fn from_str(text: &str) -> Result<Self, ReadError> {
        let number = |text: &str| text.trim().replace('−', "-").parse::<Number>().ok();
        let parameters =
            |list: &str| list.split_once(',').and_then(|(a, b)| number(a).zip(number(b)));
        let series = match text {
            "monomial" => return Ok(Self::default()),
            "elliptic" => return Ok(Self { weights: Basis::Elliptic, series: None }),
            "flat" => return Ok(Self { weights: Basis::Flat, series: None }),
            "chebyshev" => Series::chebyshev(),
            "bernstein" => Series::bernstein(),
            "legendre" => Series::legendre(),
            "hermite" => Series::hermite(),
            "hermite-e" | "hermite_e" => Series::hermite_e(),
            "laguerre" => Series::laguerre(),
            _ if let Some((a, b)) = text.strip_prefix("jacobi:").and_then(parameters) => {
                Series::jacobi(a, b).map_err(|error| ReadError::new(error.to_string()))?
            }
            _ => {
                let known = "monomial, elliptic, flat, chebyshev, bernstein, legendre, jacobi:A,B, hermite, hermite-e or laguerre";
                return Err(ReadError::new(format!("the basis must be {known}")));
            }
        };
        Ok(Self { weights: Basis::Monomial, series: Some(series) })
    }
}
