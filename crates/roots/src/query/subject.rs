//! What a caller hands in.

use bigfloat_series::Coefficients;
#[cfg(feature = "formulas")]
use polyformula::Equation;

use super::origin::Origin;
use crate::error::Error;
#[cfg(feature = "formulas")]
use crate::input::evaluator::{Evaluator, of_evaluator};
use crate::input::{Shared, series};
#[cfg(feature = "formulas")]
use crate::input::{quotient, written};
use crate::settings::{Job, Scale, Settings};

#[derive(Clone, Copy)]
pub(crate) enum Subject<'a> {
    /// In the basis of the settings.
    Coefficients(&'a dyn Coefficients),
    #[cfg(feature = "formulas")]
    Equation(&'a Equation),
    #[cfg(feature = "formulas")]
    Evaluator(&'a dyn Evaluator),
}

impl<'a> Subject<'a> {
    /// Refuses settings that make no sense, or do not for it.
    pub fn check(self, settings: &Settings) -> Result<(), Error> {
        settings.check()?;
        let is_in_basis = settings.series.is_none() || matches!(self, Self::Coefficients(_));
        Error::unless(is_in_basis, "a series", "given by its coefficients")?;
        #[cfg(feature = "formulas")]
        if let Self::Evaluator(_) = self {
            let expected = "that of a list of coefficients";
            Error::unless(settings.uncertainty.is_none(), "an uncertainty", expected)?;
        }
        Ok(())
    }

    pub fn coefficients(self) -> Option<&'a dyn Coefficients> {
        match self {
            Self::Coefficients(source) => Some(source),
            #[cfg(feature = "formulas")]
            _ => None,
        }
    }

    /// Whether it is a function without a degree.
    pub fn is_analytic(self) -> bool {
        match self {
            Self::Coefficients(_) => false,
            #[cfg(feature = "formulas")]
            Self::Equation(equation) => equation.is_analytic(),
            #[cfg(feature = "formulas")]
            Self::Evaluator(evaluator) => evaluator.degree() == kantorovich::Census::NO_DEGREE,
        }
    }

    /// What the limits of its job depend on. It is an error if the job is sure to need a table, and that would not fit with
    /// `extra` more bytes.
    pub fn scale(self, settings: &Settings, extra: u64) -> Result<Scale, Error> {
        self.check(settings)?;
        Ok(match self {
            Self::Coefficients(source) => {
                let scale = Scale::of(source);
                #[cfg(feature = "formulas")]
                if settings.series.is_none()
                    && (settings.is_search() || settings.sides.is_some())
                    && extra == 0
                    && written::few_powers(source).is_some()
                {
                    return Ok(scale.without_table());
                }
                settings.check_source(source, extra)?;
                scale
            }
            #[cfg(feature = "formulas")]
            Self::Equation(equation) => {
                settings.check_memory(equation.preparation_bytes())?;
                Scale { degree: equation.degree(), exact: equation.is_exact(), table: None }
            }
            #[cfg(feature = "formulas")]
            Self::Evaluator(evaluator) => {
                Scale { degree: evaluator.degree(), exact: false, table: None }
            }
        })
    }

    pub fn input(self, job: Job<'a>) -> Result<Shared<'a>, Error> {
        match (self, &job.settings.series) {
            #[cfg(feature = "formulas")]
            (Self::Coefficients(source), None) => written::of_powers(source, job),
            #[cfg(not(feature = "formulas"))]
            (Self::Coefficients(source), None) => {
                crate::input::dense::Dense::whole(std::sync::Arc::new(source), job)
            }
            (Self::Coefficients(source), Some(series)) => series::of_series(series, source, job),
            #[cfg(feature = "formulas")]
            (Self::Equation(equation), _) => quotient::of_equation(equation, job),
            #[cfg(feature = "formulas")]
            (Self::Evaluator(evaluator), _) => of_evaluator(evaluator, job),
        }
    }

    /// What a solution remembers of it. Unless `is_kept`, that is only its kind.
    #[inline]
    pub fn origin(self, settings: &Settings, is_kept: bool) -> Origin {
        let unknown = Origin::unknown(settings.series.is_some(), settings.has_tolerance());
        match self {
            Self::Coefficients(source) if is_kept => unknown.of_coefficients(source, settings),
            #[cfg(feature = "formulas")]
            Self::Equation(equation) if is_kept => unknown.of_equation(equation),
            _ => unknown,
        }
    }
}
