//! What a solution remembers of the polynomial that it is for.

use bigfloat_series::{Bound, Coefficients, Fingerprint, Series, SeriesKind};
use fastevals::{Table, evaluate};
use kantorovich::Disk;
#[cfg(feature = "formulas")]
use polyformula::Equation;

use crate::error::Error;
use crate::settings::Settings;

/// From the centre of a disk, Newton's step is about as long as the radius at most. So many times that is another polynomial's.
const FAR: f64 = 1024.0;
/// A table of more terms than this is made only if there are at least a tenth as many disks.
const SMALL_TABLE: usize = 1 << 16;

/// What tells an input from others.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Identity {
    /// That of the coefficients and their basis.
    Coefficients(Fingerprint),
    /// That of how a formula is written. Another formula may still have the same roots.
    Formula(u64),
}

/// The input of a job, in a few words.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Origin {
    /// A bit stream and an evaluator have none.
    identity: Option<Identity>,
    /// Whether the coefficients are those of a series, and not of powers.
    pub is_series: bool,
    /// Whether the disks are those of all the polynomials within a tolerance.
    pub is_family: bool,
}

impl Origin {
    /// An input that is known only by its roots.
    #[inline]
    pub fn unknown(is_series: bool, is_family: bool) -> Self {
        Self { identity: None, is_series, is_family }
    }

    /// For coefficients in the basis of the settings.
    #[inline]
    pub fn of_coefficients(self, source: &dyn Coefficients, settings: &Settings) -> Self {
        let own = source.fingerprint();
        let fingerprint = settings.series.as_ref().map_or(own, |series| {
            // A zero at the end changes every member of Bernstein's basis.
            let terms = if series.kind() == SeriesKind::Bernstein { source.terms() } else { 0 };
            Some(own?.joined(settings.series_fingerprint?).tagged(terms as u64))
        });
        Self { identity: fingerprint.map(Identity::Coefficients), ..self }
    }

    #[cfg(feature = "formulas")]
    pub fn of_equation(self, equation: &Equation) -> Self {
        Self { identity: Some(Identity::Formula(equation.signature())), ..self }
    }

    pub fn is_known(&self) -> bool {
        self.identity.is_some()
    }

    /// Refuses an input that is known to be another, and returns whether it is known to be the same.
    pub fn check(&self, other: &Self) -> Result<bool, Error> {
        let is_other = match (self.identity, other.identity) {
            (Some(Identity::Coefficients(ours)), Some(Identity::Coefficients(theirs))) => {
                ours != theirs
            }
            _ => false,
        };
        if is_other || self.is_series != other.is_series {
            return Err(Error::OtherPolynomial);
        }
        Ok(self.is_known() && self.identity == other.identity)
    }

    /// Refuses a series, for a question that takes the coefficients of powers.
    pub fn check_in_powers(&self) -> Result<(), Error> {
        Error::unless(!self.is_series, "the polynomial", "given in powers, and not as a series")
    }
}

/// What tells one basis from another.
pub(super) fn of_basis(series: &Series) -> Option<Fingerprint> {
    let numbers = series.domain().fingerprint()?.joined(series.parameters().fingerprint()?);
    Some(numbers.tagged(series.kind() as u64))
}

/// Refuses coefficients whose values in floats are far from having these simple roots. It proves nothing, and is for estimates.
pub(crate) fn check_values(source: &dyn Coefficients, disks: &[Disk]) -> Result<(), Error> {
    if source.terms() > SMALL_TABLE.max(10 * disks.len()) {
        return Ok(());
    }
    let mut table = Table::new(source)?;
    table.remove_zero_roots();
    let simple = disks.iter().filter(|disk| disk.multiplicity() == 1 && !disk.radius().is_zero());
    let in_floats = |disk: &Disk| Some((disk.to_complex().ok()?, disk.radius()));
    let (centres, radii): (Vec<_>, Vec<_>) = simple.filter_map(in_floats).unzip();
    for ((at, centre), radius) in evaluate(&table, &centres).iter().zip(&centres).zip(radii) {
        let distance = radius + Bound::from(centre.l1_norm()) * f64::EPSILON;
        let slope = Bound::norm(at.slope()) + at.slope_error();
        if Bound::norm(at.value()) > (slope * distance + at.value_error()) * FAR {
            return Err(Error::OtherPolynomial);
        }
    }
    Ok(())
}
