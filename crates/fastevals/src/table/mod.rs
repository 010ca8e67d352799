//! A polynomial made ready for evaluation: its coefficients at hardware precision, its Newton
//! polygon, and more bits on demand.

mod precise;
mod round;

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::{Arc, Mutex, OnceLock};

use bigfloat_series::{Basis, Bound, Coefficients, Complex64, ROUNDOFF, Wide};
use cover::Polygon;
use numeric_runtime::{Memory, share};
use precise::Blocks;
use round::round_chunk;

/// Coefficients are fetched this many at a time.
pub(crate) const BLOCK: usize = 256;
/// One thread rounds this many coefficients at a time.
const CHUNK: usize = 1 << 14;
/// The exponent of a coefficient that is exactly zero.
const ABSENT: i64 = i64::MIN / 4;
/// How hard to try to tell the first and last coefficients from zero.
const END_BITS: usize = 1 << 14;
/// Why a polynomial cannot be worked on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum TableError {
    /// There are no coefficients, or all are zero.
    #[error("the polynomial is zero, so every number is a root")]
    Zero,
    /// The coefficient of this power is NaN or infinite.
    #[error("coefficient {0} is not a finite number")]
    NotFinite(usize),
    /// The ball of this coefficient does not shrink when more bits are asked for.
    #[error("coefficient {0} does not get more precise when more bits are asked for")]
    Imprecise(usize),
    /// The leading coefficient, of this power, cannot be told from zero.
    #[error("the leading coefficient, of power {0}, cannot be told from zero")]
    UncertainDegree(usize),
    /// The coefficient of this power has a binary exponent past ±2³⁴.
    #[error("coefficient {0} is too large or too small: the limit is 2^±17179869184")]
    OutOfRange(usize),
    /// The degree is past [`Table::MAX_DEGREE`].
    #[error("the degree is past the limit of {}", Table::MAX_DEGREE)]
    DegreeTooLarge,
    /// The source calls itself real, but the coefficient of this power is not.
    #[error("coefficient {0} is not real, though its source says that all are")]
    NotReal(usize),
}

/// A polynomial made ready for evaluation. Build it once, in linear time, and use it many times.
pub struct Table<'a> {
    source: &'a dyn Coefficients,
    /// The source's index of power 0, and whether its indices fall from there.
    offset: usize,
    reversed: bool,
    /// aₖ ≈ (re + i·im)·2^exponent, and 2^exponent is at most the polygon's bound on |aₖ|. For a real
    /// polynomial `im` is empty.
    pub(crate) re: Vec<f64>,
    pub(crate) im: Vec<f64>,
    pub(crate) exponents: Vec<i64>,
    polygon: Polygon,
    /// The relative error of a stored coefficient.
    pub(crate) rounding: f64,
    /// If not, a bit stream cannot be told from zero. Each coefficient may then have a further error, of at most
    /// u·2^exponent, and so of at most u times the polygon's bound.
    is_sharp: bool,
    pub(crate) memory: Memory,
    precise: Mutex<BTreeMap<usize, Arc<Blocks>>>,
    elliptic_norm: OnceLock<f64>,
    low_parts: OnceLock<Vec<[f64; 2]>>,
}

impl<'a> Table<'a> {
    /// The largest degree.
    pub const MAX_DEGREE: usize = 1_000_000_000;

    /// Rounds the coefficients, and drops zeros at the leading end.
    pub fn new(source: &'a dyn Coefficients) -> Result<Self, TableError> {
        let terms = source.terms();
        if terms > Self::MAX_DEGREE + 1 {
            return Err(TableError::DegreeTooLarge);
        }
        let mut re = vec![0.0; terms];
        let mut exponents = vec![0; terms];
        let mut im = vec![0.0; if source.is_real() { 0 } else { terms }];
        let mut im_chunks = im.chunks_mut(CHUNK);
        let chunks = re.chunks_mut(CHUNK).zip(exponents.chunks_mut(CHUNK)).enumerate();
        let chunks =
            chunks.map(|(i, (re, exponents))| (i * CHUNK, re, im_chunks.next(), exponents));
        let parts = share::map(chunks, |(start, re, im, exponents)| {
            round_chunk(source, start, re, im, exponents)
        });
        let parts = parts.into_iter().collect::<Result<Vec<_>, _>>()?;

        let polygon = Polygon::new(parts.iter().flat_map(|part| part.corners.iter().copied()))
            .ok_or(TableError::Zero)?;
        let end = polygon.powers().end;
        let last_vague = parts.iter().filter_map(|part| part.last_vague).max();
        if last_vague == Some(end - 1) {
            return Err(TableError::UncertainDegree(end - 1));
        }
        re.truncate(end);
        im.truncate(end);
        exponents.truncate(end);
        Ok(Self {
            source,
            offset: 0,
            reversed: false,
            re,
            im,
            exponents,
            polygon,
            rounding: parts.iter().map(|part| part.rounding).fold(0.0, f64::max),
            is_sharp: last_vague.is_none(),
            memory: Memory::default(),
            precise: Mutex::default(),
            elliptic_norm: OnceLock::new(),
            low_parts: OnceLock::new(),
        })
    }

    /// Makes precise evaluation fit its tables and caches to this limit, at some cost in time. The
    /// least that it needs is [`precise::least_memory`](crate::precise::least_memory).
    #[must_use]
    pub fn within(self, memory: Memory) -> Self {
        Self { memory, ..self }
    }

    /// Divides by the largest power of z that divides the polynomial, and returns that power.
    #[expect(clippy::missing_panics_doc, reason = "it cannot panic")]
    pub fn remove_zero_roots(&mut self) -> usize {
        let zeros = self.polygon.powers().start;
        if zeros > 0 {
            self.re.drain(..zeros);
            self.im.drain(..zeros.min(self.im.len()));
            self.exponents.drain(..zeros);
            let corners = self.polygon.vertices().iter().map(|&(k, height)| (k - zeros, height));
            self.polygon = Polygon::new(corners).expect("a polygon has a corner");
            self.offset = self.source_index(zeros);
            (self.precise, self.elliptic_norm, self.low_parts) = Default::default();
        }
        zeros
    }

    /// The polynomial zᵈ·p(1/z).
    #[expect(clippy::missing_panics_doc, reason = "it cannot panic")]
    pub fn reversed(&self) -> Self {
        fn backwards<T: Copy>(values: &[T]) -> Vec<T> {
            values.iter().rev().copied().collect()
        }
        let corners =
            self.polygon.vertices().iter().rev().map(|&(k, height)| (self.degree() - k, height));
        Self {
            offset: self.source_index(self.degree()),
            reversed: !self.reversed,
            re: backwards(&self.re),
            im: backwards(&self.im),
            exponents: backwards(&self.exponents),
            polygon: Polygon::new(corners).expect("a polygon has a corner"),
            precise: Mutex::default(),
            elliptic_norm: self.elliptic_norm.clone(),
            low_parts: OnceLock::new(),
            ..*self
        }
    }

    fn source_index(&self, k: usize) -> usize {
        if self.reversed { self.offset - k } else { self.offset + k }
    }

    /// The source's index of the coefficient of power 0.
    pub fn offset(&self) -> usize {
        self.offset
    }

    /// The degree.
    pub fn degree(&self) -> usize {
        self.re.len() - 1
    }

    /// Whether the coefficients are real.
    pub fn is_real(&self) -> bool {
        self.im.is_empty()
    }

    /// The Newton polygon, which bounds the coefficients from above.
    pub fn polygon(&self) -> &Polygon {
        &self.polygon
    }

    /// Whether the polygon's corners are within 1/2 of the true log2 |aₖ|, as
    /// [`Polygon::annuli`] needs. That fails only if a bit stream cannot be told from zero.
    pub fn is_sharp(&self) -> bool {
        self.is_sharp
    }

    /// Coefficient `k` at hardware precision.
    pub fn coefficient(&self, k: usize) -> Wide {
        Wide::new(
            Complex64::new(self.re[k], self.im.get(k).copied().unwrap_or(0.0)),
            self.exponents[k],
        )
    }

    /// log2 of the `power`-norm of the coefficients in `basis`, to within 0.001, in linear time.
    pub fn log2_norm(&self, basis: Basis, power: u32) -> f64 {
        let size = |(k, inverse): (usize, Bound)| {
            let error =
                Bound::new(self.rounding.max(ROUNDOFF) * 4.0, self.exponents[k].max(ABSENT / 4));
            let size = (Bound::norm(self.coefficient(k)) + error) * inverse;
            (1..power).fold(size, |product, _| product * size)
        };
        let terms = basis
            .inverse_bounds(self.degree())
            .enumerate()
            .filter(|&(k, _)| self.exponents[k] != ABSENT);
        terms.map(size).sum::<Bound>().log2() / f64::from(power)
    }

    /// An upper bound on log2 ‖b‖₂, where aₖ = √C(d, k)·bₖ.
    pub(crate) fn elliptic_norm(&self) -> f64 {
        *self.elliptic_norm.get_or_init(|| self.log2_norm(Basis::Elliptic, 2) + 0.001)
    }

    /// The powers that matter at this precision, between the radii 2^`inner` and 2^`outer`.
    pub(crate) fn window(&self, [inner, outer]: [f64; 2], bits: usize) -> Range<usize> {
        let depth = (bits + self.degree().max(1).ilog2() as usize + 2) as f64;
        self.polygon.window(inner, depth).start..self.polygon.window(outer, depth).end
    }

    /// What the terms outside `window`, and any vague coefficients, can add at radius 2ᵗ, over 2^`scale`.
    pub(crate) fn unseen(&self, window: &Range<usize>, t: f64, scale: f64) -> f64 {
        let sum = |range| Bound::exp2(self.polygon().sum(range, t, 0) - scale).to_f64();
        sum(0..window.start)
            + sum(window.end..usize::MAX)
            + if self.is_sharp() { 0.0 } else { ROUNDOFF * sum(window.clone()) }
    }
}
