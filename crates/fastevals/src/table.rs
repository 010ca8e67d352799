//! A polynomial made ready for evaluation: its coefficients at hardware precision, its Newton
//! polygon, and more bits on demand.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use bigfloat_series::{Ball, Basis, Bound, Coefficients, Complex64, Point, ROUNDOFF, Wide, scale};
use cover::Polygon;
use rayon::prelude::*;

/// Coefficients are fetched this many at a time.
pub(crate) const BLOCK: usize = 256;
/// One thread rounds this many coefficients at a time.
const CHUNK: usize = 1 << 14;
/// The exponent of a coefficient that is exactly zero.
const ABSENT: i64 = i64::MIN / 4;
/// How hard to try to tell the first and last coefficients from zero.
const END_BITS: usize = 1 << 14;
/// Above this degree, precise coefficients would take too much memory to keep.
const MAX_CACHED: usize = 1 << 22;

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
}

type Blocks = Vec<OnceLock<Option<Vec<Point>>>>;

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
    /// Whether some coefficients cannot be told from zero. Their error is at most u·2^exponent.
    pub(crate) vague: bool,
    precise: Mutex<BTreeMap<usize, Arc<Blocks>>>,
    elliptic_norm: OnceLock<f64>,
}

/// What rounding one chunk found out.
#[derive(Default)]
struct Rounded {
    corners: Vec<(usize, f64)>,
    rounding: f64,
    last_vague: Option<usize>,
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
        let (mut re, mut exponents) = (vec![0.0; terms], vec![0; terms]);
        let mut im = vec![0.0; if source.is_real() { 0 } else { terms }];
        let mut im_chunks = im.chunks_mut(CHUNK);
        let chunks = re.chunks_mut(CHUNK).zip(exponents.chunks_mut(CHUNK)).enumerate();
        let chunks: Vec<_> = chunks
            .map(|(i, (re, exponents))| (i * CHUNK, re, im_chunks.next(), exponents))
            .collect();
        let round = |(start, re, im, exponents)| round_chunk(source, start, re, im, exponents);
        let parts: Vec<_> = if chunks.len() > 1 {
            chunks.into_par_iter().map(round).collect()
        } else {
            chunks.into_iter().map(round).collect()
        };
        let parts = parts.into_iter().collect::<Result<Vec<_>, _>>()?;

        let polygon = Polygon::new(parts.iter().flat_map(|part| part.corners.iter().copied()))
            .ok_or(TableError::Zero)?;
        let (end, last_vague) =
            (polygon.powers().end, parts.iter().filter_map(|part| part.last_vague).max());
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
            vague: last_vague.is_some(),
            precise: Mutex::default(),
            elliptic_norm: OnceLock::new(),
        })
    }

    /// Divides by the largest power of z that divides the polynomial, and returns that power.
    pub fn remove_zero_roots(&mut self) -> usize {
        let zeros = self.polygon.powers().start;
        if zeros > 0 {
            self.re.drain(..zeros);
            self.im.drain(..zeros.min(self.im.len()));
            self.exponents.drain(..zeros);
            let corners = self.polygon.vertices().iter().map(|&(k, height)| (k - zeros, height));
            self.polygon = Polygon::new(corners).expect("a polygon has a corner");
            self.offset = self.source_index(zeros);
            (self.precise, self.elliptic_norm) = Default::default();
        }
        zeros
    }

    /// The polynomial zᵈ·p(1/z).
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
            ..*self
        }
    }

    fn source_index(&self, k: usize) -> usize {
        if self.reversed { self.offset - k } else { self.offset + k }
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
        !self.vague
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
        let size = |(k, weight): (usize, Wide)| {
            let error =
                Bound::new(self.rounding.max(ROUNDOFF) * 4.0, self.exponents[k].max(ABSENT / 4));
            let size = (Bound::norm(self.coefficient(k)) + error) * Bound::inverse_norm(weight);
            (1..power).fold(size, |product, _| product * size)
        };
        let terms =
            basis.weights(self.degree()).enumerate().filter(|&(k, _)| self.exponents[k] != ABSENT);
        terms.map(size).sum::<Bound>().log2() / f64::from(power)
    }

    /// An upper bound on log2 ‖b‖₂, where aₖ = √C(d, k)·bₖ.
    pub(crate) fn elliptic_norm(&self) -> f64 {
        *self.elliptic_norm.get_or_init(|| self.log2_norm(Basis::Elliptic, 2) + 0.001)
    }

    /// A ball around coefficient `k`, of relative radius about 2^−`bits`.
    pub fn ball(&self, k: usize, bits: usize) -> Ball {
        if self.exponents[k] == ABSENT {
            return Ball::ZERO;
        }
        let index = self.source_index(k);
        let limit = Bound::power_of_two(self.exponents[k] - bits as i64);
        narrow(self.source, index, self.source.ball(index, bits + 2), bits + 2, limit)
            .unwrap_or(Ball::UNKNOWN)
    }

    /// The coefficients with errors of at most 2^−`bits` times the polygon's bounds.
    pub(crate) fn precise(&self, bits: usize) -> PreciseTable<'_, 'a> {
        let mut levels = self.precise.lock().unwrap_or_else(PoisonError::into_inner);
        // The level depends on `bits` alone, so that results do not depend on which thread came first.
        let bits = bits.next_multiple_of(1 << bits.max(64).ilog2());
        let count = if self.degree() > MAX_CACHED { 0 } else { self.re.len().div_ceil(BLOCK) };
        let blocks =
            levels.entry(bits).or_insert_with(|| Arc::new(vec![OnceLock::new(); count])).clone();
        PreciseTable { table: self, bits, blocks }
    }
}

/// The coefficients at one precision, fetched when first needed.
pub(crate) struct PreciseTable<'t, 'a> {
    table: &'t Table<'a>,
    bits: usize,
    blocks: Arc<Blocks>,
}

impl PreciseTable<'_, '_> {
    /// The coefficients from `BLOCK`·`index` on. `None` if the source cannot give them.
    pub fn block(&self, index: usize) -> Option<Cow<'_, [Point]>> {
        match self.blocks.get(index) {
            Some(slot) => slot.get_or_init(|| self.fetch(index)).as_deref().map(Cow::Borrowed),
            None => self.fetch(index).map(Cow::Owned),
        }
    }

    fn fetch(&self, index: usize) -> Option<Vec<Point>> {
        let Self { table, bits, .. } = *self;
        let powers = index * BLOCK..table.re.len().min((index + 1) * BLOCK);
        let ends = [powers.start, powers.end - 1].map(|k| table.source_index(k));
        let mut balls =
            table.source.balls(ends[0].min(ends[1])..ends[0].max(ends[1]) + 1, bits + 2);
        if table.reversed {
            balls.reverse();
        }
        let centre = |(k, ball)| match table.exponents[k] {
            ABSENT => Some(Point::ZERO),
            exponent => {
                let limit = Bound::power_of_two(exponent - bits as i64);
                narrow(table.source, table.source_index(k), ball, bits + 2, limit)
                    .map(Ball::into_centre)
            }
        };
        (balls.len() == powers.len()).then(|| powers.zip(balls).map(centre).collect())?
    }
}

/// Asks for coefficient `k` again, with more bits each time, until its radius is at most `limit`.
fn narrow(
    source: &dyn Coefficients,
    k: usize,
    mut ball: Ball,
    bits: usize,
    limit: Bound,
) -> Option<Ball> {
    let mut extra = 32;
    while ball.radius() > limit {
        if extra > 4 * (bits + END_BITS) {
            return None;
        }
        ball = source.ball(k, bits + extra);
        extra *= 4;
    }
    Some(ball)
}

/// Coefficient `k`, from a source without a shortcut. If it cannot be told from zero, also a bound on it.
fn round_ball(
    source: &dyn Coefficients,
    k: usize,
    mut ball: Ball,
) -> Result<(Wide, Option<Bound>), TableError> {
    let sharp = |ball: &Ball| ball.relative_radius() <= Bound::from(ROUNDOFF / 2.0);
    let (mut bits, most) = (64, if k == 0 || k + 1 == source.terms() { END_BITS } else { 256 });
    while !sharp(&ball) && bits < most {
        bits *= 4;
        ball = source.ball(k, bits);
    }
    if sharp(&ball) {
        return Ok((ball.centre().to_wide(), None));
    }
    let size = ball.norm();
    if !size.is_finite() {
        return Err(TableError::NotFinite(k));
    }
    let ball =
        narrow(source, k, ball, bits, size * (ROUNDOFF / 4.0)).ok_or(TableError::Imprecise(k))?;
    Ok((ball.centre().to_wide(), (!sharp(&ball)).then_some(size)))
}

/// Rounds the coefficients from `start` on into the slices.
fn round_chunk(
    source: &dyn Coefficients,
    start: usize,
    re: &mut [f64],
    mut im: Option<&mut [f64]>,
    exponents: &mut [i64],
) -> Result<Rounded, TableError> {
    let mut rounded = Rounded::default();
    let mut heights = Vec::with_capacity(re.len());
    let mut buffer = [Wide::default(); BLOCK];
    for first in (0..re.len()).step_by(BLOCK) {
        let values = &mut buffer[..BLOCK.min(re.len() - first)];
        let mut sizes = Vec::new();
        let rounding =
            source.rounded(start + first, values).filter(|&error| error <= 128.0 * ROUNDOFF);
        if rounding.is_none() {
            let mut balls =
                source.balls(start + first..start + first + values.len(), 64).into_iter();
            for (i, value) in values.iter_mut().enumerate() {
                let (centre, size) =
                    round_ball(source, start + first + i, balls.next().unwrap_or(Ball::UNKNOWN))?;
                *value = centre;
                sizes.push(size);
            }
        }
        rounded.rounding = rounded.rounding.max(rounding.unwrap_or(2.0 * ROUNDOFF));
        for (i, value) in values.iter().enumerate() {
            let k = start + first + i;
            let (mut mantissa, mut size) = (value.mantissa(), *value);
            if let Some(Some(bound)) = sizes.get(i) {
                size = bound.to_wide();
                mantissa = value.in_units(size.exponent());
                rounded.last_vague = Some(k);
            }
            if !mantissa.is_finite() {
                return Err(TableError::NotFinite(k));
            }
            if size.exponent().abs() > 1 << 34 {
                return Err(TableError::OutOfRange(k));
            }
            re[first + i] = mantissa.re;
            if let Some(im) = &mut im {
                im[first + i] = mantissa.im;
            }
            exponents[first + i] = if size.is_zero() { ABSENT } else { size.exponent() };
            if !size.is_zero() {
                heights.push((k, height(size)));
            }
        }
    }
    rounded.corners =
        Polygon::new(heights).map_or(Vec::new(), |polygon| polygon.vertices().to_vec());
    Ok(rounded)
}

/// At least log2 |z| + 0.001, and at most log2 |z| + 0.05.
#[inline]
fn height(z: Wide) -> f64 {
    // The bits of x, read as an integer, give log2 x less something from 0 to 0.0861.
    let square = scale(z.mantissa().norm_sqr().to_bits() as i64 as f64, -52) - 1023.0;
    z.exponent() as f64 + 0.5 * square + 0.045
}
