//! Polynomials with exact coefficients, stored compactly.

use std::collections::BTreeMap;
use std::ops::Range;

use num_complex::{Complex, Complex64};

use crate::fingerprint::Fingerprint;
use crate::source::{ball_of, balls_of, doubles_of, round_all};
use crate::{Ball, Coefficients, Double, Number, PowersOfTen, Scalar, Wide};

/// A polynomial that owns exact coefficients. Make one from a vector, lowest degree first.
#[derive(Clone, Debug)]
pub struct Polynomial(Storage);

#[derive(Clone, Debug)]
enum Storage {
    Floats(Vec<f64>),
    ComplexFloats(Vec<Complex64>),
    Numbers(Vec<Number>),
    ComplexNumbers(Vec<Complex<Number>>),
    Sparse(BTreeMap<usize, Complex<Number>>),
}

/// Runs `$dense` on the vector of a dense polynomial, or `$sparse` on the map of a sparse one.
macro_rules! by_storage {
    ($storage:expr, $vector:ident => $dense:expr, $map:ident => $sparse:expr) => {
        match $storage {
            Storage::Floats($vector) => $dense,
            Storage::ComplexFloats($vector) => $dense,
            Storage::Numbers($vector) => $dense,
            Storage::ComplexNumbers($vector) => $dense,
            Storage::Sparse($map) => $sparse,
        }
    };
}

macro_rules! from_vectors {
    ($($scalar:ty => $variant:ident),*) => {$(
        impl From<Vec<$scalar>> for Polynomial {
            fn from(coefficients: Vec<$scalar>) -> Self {
                Self(Storage::$variant(coefficients))
            }
        }
    )*};
}
from_vectors!(f64 => Floats, Complex64 => ComplexFloats, Number => Numbers, Complex<Number> => ComplexNumbers);

impl From<BTreeMap<usize, Complex<Number>>> for Polynomial {
    /// A sparse polynomial, from each power to its coefficient. Missing powers take no memory.
    fn from(terms: BTreeMap<usize, Complex<Number>>) -> Self {
        Self(Storage::Sparse(terms))
    }
}

impl Polynomial {
    /// The polynomial whose real and imaginary parts alternate in `parts`.
    pub fn from_pairs(parts: Vec<Number>) -> Self {
        let mut pairs = Vec::with_capacity(parts.len() / 2);
        let mut parts = parts.into_iter();
        while let Some(re) = parts.next() {
            pairs.push(Complex::new(re, parts.next().unwrap_or(Number::ZERO)));
        }
        pairs.into()
    }

    /// The exact coefficients, from the constant term up, without any that are NaN or infinite.
    pub fn into_values(self) -> Vec<Complex<Number>> {
        match self.0 {
            Storage::ComplexNumbers(values) => values,
            _ => (0..self.terms()).filter_map(|k| self.exact(k)).collect(),
        }
    }

    /// The powers whose coefficients are not zero, from the lowest up.
    pub fn support(&self) -> impl DoubleEndedIterator<Item = usize> {
        fn counts<T: Scalar>((k, value): (usize, &T)) -> Option<usize> {
            (!value.to_wide(&mut PowersOfTen::default()).is_zero()).then_some(k)
        }
        let powers: Box<dyn DoubleEndedIterator<Item = usize>> = by_storage!(&self.0,
            dense => Box::new(dense.iter().enumerate().filter_map(counts)),
            sparse => Box::new(sparse.iter().filter_map(|(&k, value)| counts((k, value)))));
        powers
    }

    /// Whether no coefficient differs from zero.
    pub fn is_zero(&self) -> bool {
        self.support().next().is_none()
    }

    /// The polynomial with its coefficients in the opposite order.
    pub fn reversed(mut self) -> Self {
        let terms = self.terms();
        by_storage!(&mut self.0, dense => dense.reverse(), sparse => {
            *sparse = std::mem::take(sparse).into_iter().map(|(k, a)| (terms - 1 - k, a)).collect();
        });
        self
    }
}

impl Coefficients for Polynomial {
    fn terms(&self) -> usize {
        by_storage!(&self.0, dense => dense.len(), sparse => {
            sparse.last_key_value().map_or(0, |(degree, _)| degree.saturating_add(1))
        })
    }

    fn ball(&self, k: usize, bits: usize) -> Ball {
        self.balls(k..k + 1, bits).remove(0)
    }

    fn is_real(&self) -> bool {
        by_storage!(&self.0, dense => dense.is_real(), sparse => sparse.values().all(Scalar::is_real))
    }

    fn exact(&self, k: usize) -> Option<Complex<Number>> {
        by_storage!(&self.0, dense => dense.exact(k), sparse => {
            sparse.get(&k).cloned().or_else(|| Number::ZERO.to_exact())
        })
    }

    fn balls(&self, range: Range<usize>, bits: usize) -> Vec<Ball> {
        let mut tens = PowersOfTen::default();
        let mut ball = |re, im| ball_of(re, im, bits, &mut tens);
        let zero = Number::ZERO;
        match &self.0 {
            Storage::Numbers(values) => values[range].iter().map(|x| ball(x, &zero)).collect(),
            Storage::ComplexNumbers(values) => {
                values[range].iter().map(|z| ball(&z.re, &z.im)).collect()
            }
            _ => balls_of(range.map(|k| self.exact(k)), bits),
        }
    }

    fn rounded(&self, start: usize, out: &mut [Wide]) -> Option<f64> {
        by_storage!(&self.0, dense => Some(round_all(&dense[start..], out)), sparse => {
            let mut tens = PowersOfTen::default();
            out.fill(Wide::default());
            for (k, value) in sparse.range(start..start + out.len()) {
                out[k - start] = value.to_wide(&mut tens);
            }
            Some(Complex::<Number>::ROUNDING)
        })
    }

    fn sparse_powers(&self) -> Option<Vec<usize>> {
        matches!(self.0, Storage::Sparse(_)).then(|| self.support().collect())
    }

    fn fingerprint(&self) -> Option<Fingerprint> {
        let terms = self.terms();
        let zero = &Number::ZERO;
        match &self.0 {
            Storage::Floats(values) => values.fingerprint(),
            Storage::ComplexFloats(values) => values.fingerprint(),
            Storage::Numbers(values) => {
                Fingerprint::of_exact(terms, None, |k| Some([&values[k], zero]))
            }
            Storage::ComplexNumbers(values) => {
                Fingerprint::of_exact(terms, None, |k| Some([&values[k].re, &values[k].im]))
            }
            Storage::Sparse(values) => Fingerprint::of_exact(terms, self.sparse_powers(), |k| {
                values.get(&k).map(|z| [&z.re, &z.im])
            }),
        }
    }

    #[inline]
    fn doubles(&self, re: &mut [Double], im: &mut [Double]) -> bool {
        by_storage!(&self.0, dense => doubles_of(dense, re, im), _sparse => false)
    }

    #[inline]
    fn float_bits(&self) -> Option<u32> {
        by_storage!(&self.0, dense => dense.float_bits(), _sparse => None)
    }

    fn floats(&self) -> Option<&[f64]> {
        by_storage!(&self.0, dense => Scalar::as_floats(dense), _sparse => None)
    }
}
