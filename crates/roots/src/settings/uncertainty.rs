//! How far the coefficients may move, and how far that moves the polynomial's values.

use std::str::FromStr;
use std::sync::Arc;

use bigfloat_series::{Ball, Bound, Coefficients, Number, Point, PowersOfTen, Wide};
use fastevals::Table;
use numeric_runtime::environment;

use crate::error::Error;

/// A distance for each coefficient, by which it may move in any direction of the complex plane.
///
/// Where the coefficients are real, a root is called real if it is so for all the real polynomials within these distances. See
/// [`complex`](Self::complex) for the other choice.
///
/// Text is `R` for [`relative`](Self::relative), or `abs:E` for [`absolute`](Self::absolute).
#[derive(Clone, Debug)]
pub struct Uncertainty {
    form: Form,
    is_complex: bool,
}

#[derive(Clone, Debug)]
enum Form {
    Relative(Bound),
    Absolute(Bound),
    Each(Arc<[Bound]>),
}

/// At least a number that is not negative.
fn upper_bound(x: impl TryInto<Number>) -> Option<Bound> {
    environment::standard(|| {
        let x = x.try_into().ok()?.to_wide(&mut PowersOfTen::default());
        (x.mantissa().re >= 0.0 && x.exponent().abs() < 1 << 32)
            .then(|| Bound::norm(x) * (1.0 + 1e-15))
    })
}

impl Uncertainty {
    fn new(form: Form) -> Self {
        Self { form, is_complex: false }
    }

    fn one(x: impl TryInto<Number>, form: fn(Bound) -> Form) -> Result<Self, Error> {
        let refused = Error::Option { option: "a tolerance", expected: "finite, and not negative" };
        upper_bound(x).map(form).map(Self::new).ok_or(refused)
    }

    /// Each coefficient may move by this share of its modulus. The number is an `f64`, an `i64` or a [`Number`].
    pub fn relative(share: impl TryInto<Number>) -> Result<Self, Error> {
        Self::one(share, Form::Relative)
    }

    /// Each coefficient may move by this distance, also one that is written as zero.
    pub fn absolute(distance: impl TryInto<Number>) -> Result<Self, Error> {
        Self::one(distance, Form::Absolute)
    }

    /// One distance for each coefficient, from the constant term up.
    pub fn each(distances: impl IntoIterator<Item: TryInto<Number>>) -> Result<Self, Error> {
        let bound = |(power, distance)| upper_bound(distance).ok_or(Error::Tolerance(power));
        distances
            .into_iter()
            .enumerate()
            .map(bound)
            .collect::<Result<_, _>>()
            .map(Form::Each)
            .map(Self::new)
    }

    pub(crate) fn of_radii(radii: Vec<Bound>) -> Self {
        Self::new(Form::Each(radii.into()))
    }

    /// The same for errors that may be complex although the coefficients are real. No root is then called real, unless it is fixed.
    #[must_use]
    pub fn complex(self) -> Self {
        Self { is_complex: true, ..self }
    }

    pub(crate) fn is_complex(&self) -> bool {
        self.is_complex
    }

    /// Whether it lets no coefficient move.
    pub(crate) fn is_zero(&self) -> bool {
        match &self.form {
            Form::Relative(x) | Form::Absolute(x) => x.is_zero(),
            Form::Each(distances) => distances.iter().all(|x| x.is_zero()),
        }
    }

    /// Whether it treats all the coefficients alike.
    pub(crate) fn is_uniform(&self) -> bool {
        !matches!(self.form, Form::Each(_))
    }

    pub(crate) fn check(&self, terms: usize) -> Result<(), Error> {
        let fits = !matches!(&self.form, Form::Each(distances) if distances.len() != terms);
        Error::unless(fits, "the tolerances", "as many as the coefficients")
    }

    /// Whether it is known to move some roots by no more than a few roundings of a float.
    pub(crate) fn is_near_rounding(&self) -> bool {
        matches!(self.form, Form::Relative(share) if share < 3e-14.into())
    }

    /// The distance for coefficient k, whose modulus is at most this.
    #[inline]
    pub(crate) fn distance(&self, k: usize, modulus: Bound) -> Bound {
        match &self.form {
            Form::Relative(share) => modulus * *share,
            Form::Absolute(distance) => *distance,
            Form::Each(distances) => distances[k],
        }
    }

    /// The distances for these coefficients.
    #[cfg(feature = "text")]
    pub(crate) fn around(&self, source: &dyn Coefficients) -> Result<Distances, Error> {
        self.check(source.terms())?;
        let balls = source.balls(0..source.terms(), 60);
        Ok(Distances(balls.iter().enumerate().map(|(k, a)| self.distance(k, a.norm())).collect()))
    }

    /// The distances for the coefficients of a table, which was made from so many terms.
    pub(crate) fn distances(&self, table: &Table, terms: usize) -> Distances {
        // A table's coefficient has a relative error of 2⁻⁴⁶ at most, if that is sharp.
        let modulus = |k: usize| match table.is_sharp() {
            true => Bound::norm(table.coefficient(k)),
            false => table.ball(k, 60).norm(),
        };
        Distances(match &self.form {
            Form::Relative(share) => {
                let share = *share * (1.0 + 1e-13);
                let others = (0..=table.degree()).map(|k| modulus(k) * share);
                std::iter::repeat_n(Bound::ZERO, table.offset()).chain(others).collect()
            }
            Form::Absolute(distance) => vec![*distance; terms].into(),
            Form::Each(distances) => distances.clone(),
        })
    }
}

impl FromStr for Uncertainty {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let malformed = Error::Option { option: "an uncertainty", expected: "a number, or abs:E" };
        let number =
            |text: &str| text.trim().replace('−', "-").parse::<Number>().or(Err(malformed));
        match text.trim().strip_prefix("abs:") {
            Some(distance) => Self::absolute(number(distance)?),
            None => Self::relative(number(text)?),
        }
    }
}

/// The δₖ, from the constant term up.
pub(crate) struct Distances(pub Arc<[Bound]>);

impl Coefficients for Distances {
    fn terms(&self) -> usize {
        self.0.len()
    }

    fn ball(&self, k: usize, _: usize) -> Ball {
        Point::from(self.0[k].to_wide()).into()
    }

    fn is_real(&self) -> bool {
        true
    }

    fn rounded(&self, start: usize, out: &mut [Wide]) -> Option<f64> {
        out.iter_mut().zip(&self.0[start..]).for_each(|(out, distance)| *out = distance.to_wide());
        Some(0.0)
    }
}
