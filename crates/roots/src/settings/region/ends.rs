//! The numbers that bound a region.

use bigfloat_series::{IBig, Number, RBig};

use crate::error::Error;

/// A type that a [`Region`](crate::Region) can be given in: `f64`, `i64`, [`Number`], [`IBig`] or [`RBig`]. Its values are taken
/// exactly, and an infinite float leaves an end or a side open.
pub trait Coordinate: IntoEnd {}

impl<T: IntoEnd> Coordinate for T {}

pub trait IntoEnd {
    fn into_end(self) -> Result<End, Error>;
}

impl IntoEnd for f64 {
    fn into_end(self) -> Result<End, Error> {
        if self.is_infinite() {
            Ok(End { exact: None, rounded: self, bits: 0 })
        } else {
            End::new(self)
        }
    }
}

macro_rules! exact_ends {
    ($($number:ty),*) => {$(
        impl IntoEnd for $number {
            fn into_end(self) -> Result<End, Error> {
                End::new(self)
            }
        }
    )*};
}
exact_ends!(i64, Number, IBig, RBig);

/// A lower and an upper end, each of which may be open.
pub(super) type Span = [Option<RBig>; 2];

/// One of a region's numbers.
#[derive(Clone)]
pub struct End {
    /// `None` for an infinite one.
    pub(super) exact: Option<RBig>,
    pub(super) rounded: f64,
    pub(super) bits: u64,
}

impl End {
    pub(super) fn new(number: impl TryInto<Number>) -> Result<Self, Error> {
        let number = number.try_into().ok().filter(|x| x.rational_bits() < 1 << 20);
        let expected = "a number, of at most 300000 digits";
        let number = number.ok_or(Error::Option { option: "each number of a region", expected })?;
        Ok(Self {
            exact: Some(number.to_rational()),
            rounded: number.to_f64(),
            bits: number.rational_bits(),
        })
    }

    pub(super) fn parse(text: &str) -> Option<Result<Self, Error>> {
        match text.trim().replace('−', "-").replace('∞', "inf").to_lowercase().as_str() {
            "inf" | "+inf" | "infinity" => Some(f64::INFINITY.into_end()),
            "-inf" | "-infinity" => Some(f64::NEG_INFINITY.into_end()),
            text => text.parse::<Number>().ok().map(Self::new),
        }
    }

    pub(super) fn finite(self) -> Result<RBig, Error> {
        self.exact.ok_or(Error::Option {
            option: "the centre and inner radius of a region",
            expected: "finite",
        })
    }
}

/// The exact span between two ends, if the lower comes first.
pub(super) fn span(low: &End, high: &End) -> Option<Span> {
    let is_ordered = match (&low.exact, &high.exact) {
        (Some(low), Some(high)) => low <= high,
        (a, b) => (a.is_some() || low.rounded < 0.0) && (b.is_some() || high.rounded > 0.0),
    };
    is_ordered.then(|| [low.exact.clone(), high.exact.clone()])
}
