//! What a solution remembers of the polynomial that it is for.

use bigfloat_series::{Bound, Coefficients, Fingerprint, Series, SeriesKind};
use fastevals::{Table, evaluate};
use kantorovich::Disk;

use crate::error::Error;

/// From the centre of a disk, Newton's step is about as long as the radius at most. So many times that is another polynomial's.
const FAR: f64 = 1024.0;
/// A table of more terms than this is made only if there are at least a tenth as many disks.
const SMALL_TABLE: usize = 1 << 16;

/// The input of a job, in a few words.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Origin {
    /// That of the coefficients and their basis. A bit stream, an evaluator and a formula that is not expanded have none.
    fingerprint: Option<Fingerprint>,
    /// Whether the coefficients are those of a series, and not of powers.
    pub is_series: bool,
    /// Whether the disks are those of all the polynomials within a tolerance.
    pub is_family: bool,
}

impl Origin {
    /// `series` is the basis of the coefficients.
    #[inline]
    pub fn new(source: &dyn Coefficients, series: Option<&Series>, is_family: bool) -> Self {
        let own = source.fingerprint();
        let fingerprint = match series {
            Some(series) => own.and_then(|own| in_basis(own, series, source.terms())),
            None => own,
        };
        Self { fingerprint, is_series: series.is_some(), is_family }
    }

    /// An input that is known only by its roots.
    pub fn unknown(is_series: bool, is_family: bool) -> Self {
        Self { fingerprint: None, is_series, is_family }
    }

    /// Refuses an input that is known to be another, and returns whether it is known to be the same.
    pub fn check(&self, other: &Self) -> Result<bool, Error> {
        if self.is_series != other.is_series {
            return Err(Error::OtherPolynomial);
        }
        match (self.fingerprint, other.fingerprint) {
            (Some(ours), Some(theirs)) if ours != theirs => Err(Error::OtherPolynomial),
            (Some(_), Some(_)) => Ok(true),
            _ => Ok(false),
        }
    }

    /// Refuses a series, for a question that takes the coefficients of powers.
    pub fn check_in_powers(&self) -> Result<(), Error> {
        Error::unless(!self.is_series, "the polynomial", "given in powers, and not as a series")
    }
}

fn in_basis(own: Fingerprint, series: &Series, terms: usize) -> Option<Fingerprint> {
    let mut fingerprint = own.tagged(series.kind() as u64);
    if series.kind() == SeriesKind::Bernstein {
        // A zero at the end changes every member of this basis.
        fingerprint = fingerprint.tagged(terms as u64);
    }
    Some(
        fingerprint
            .joined(series.domain().fingerprint()?)
            .joined(series.parameters().fingerprint()?),
    )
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
