//! How far the coefficients may move, and how far that moves the polynomial's values.

use std::str::FromStr;
use std::sync::Arc;

use bigfloat_series::{Ball, Bound, Coefficients, Number, Point, PowersOfTen, Wide, environment};
use fastevals::{Table, precise};

use crate::error::Error;

/// A chord is split where its middle is more than so many bits above the function.
const SAG: f64 = 0.02;

/// A distance for each coefficient, by which it may move in any direction of the complex plane.
///
/// Text is `R` for [`relative`](Self::relative), or `abs:E` for [`absolute`](Self::absolute).
#[derive(Clone, Debug)]
pub struct Uncertainty(Form);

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
    fn one(x: impl TryInto<Number>, form: fn(Bound) -> Form) -> Result<Self, Error> {
        let refused = Error::Option { option: "a tolerance", expected: "finite, and not negative" };
        upper_bound(x).map(form).map(Self).ok_or(refused)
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
            .map(Self)
    }

    /// Whether it lets no coefficient move.
    pub(crate) fn is_zero(&self) -> bool {
        match &self.0 {
            Form::Relative(x) | Form::Absolute(x) => x.is_zero(),
            Form::Each(distances) => distances.iter().all(|x| x.is_zero()),
        }
    }

    pub(crate) fn check(&self, terms: usize) -> Result<(), Error> {
        let fits = !matches!(&self.0, Form::Each(distances) if distances.len() != terms);
        Error::unless(fits, "the tolerances", "as many as the coefficients")
    }

    /// The distances for the coefficients of a table, which was made from so many terms.
    pub(crate) fn distances(&self, table: &Table, terms: usize) -> Distances {
        // A table's coefficient has a relative error of 2⁻⁴⁶ at most, if that is sharp.
        let modulus = |k: usize| match table.is_sharp() {
            true => Bound::norm(table.coefficient(k)),
            false => table.ball(k, 60).norm(),
        };
        Distances(match &self.0 {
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

/// An upper bound on D(r) = Σ δₖ·rᵏ, the most that a value on the circle |z| = r can move.
///
/// log D is a convex function of log r, so it lies below each of its chords. Its slope rises from the lowest power to the
/// highest. This is a chain of chords, which goes on with those two slopes at its ends. It is about 1% above D.
pub(crate) struct Majorant {
    /// log2 r, and at least log2 D(r).
    nodes: Vec<(f64, f64)>,
    powers: [usize; 2],
}

impl Majorant {
    /// For D divided by its lowest power of r, but by no more than the `zeros`-th. Returns that power too.
    pub fn new(distances: &Distances, zeros: usize) -> Result<(Self, usize), Error> {
        let refused = Error::Option {
            option: "a tolerance",
            expected: "within the range of the coefficients",
        };
        Self::try_new(distances, zeros).ok_or(refused)
    }

    fn try_new(distances: &Distances, zeros: usize) -> Option<(Self, usize)> {
        let mut table = Table::new(distances).ok()?;
        let lowest = table.remove_zero_roots();
        let powers = [0, table.degree()].map(|k| k + lowest.saturating_sub(zeros));
        let node = |t: f64| {
            let r = Wide::exp2(t);
            let (t, [value, _]) = (r.log2_norm(), precise::magnitudes(&table, r)?);
            Some((t, value.log2() + powers[0] as f64 * t))
        };
        // Beyond these, one term is over 99% of the sum.
        let edges = || table.polygon().edges().map(|edge| edge.0);
        let (mut nodes, mut ahead) = (
            vec![node(edges().next().unwrap_or(0.0) - 8.0)?],
            vec![node(edges().last().unwrap_or(0.0) + 8.0)?],
        );
        while let (Some(&left), Some(&right)) = (nodes.last(), ahead.last()) {
            let middle = node((left.0 + right.0) / 2.0)?;
            let sag = (left.1 + right.1) / 2.0 - middle.1;
            if sag > SAG + 1e-12 * middle.1.abs() && left.0 < middle.0 && middle.0 < right.0 {
                ahead.push(middle);
            } else {
                nodes.extend([middle].into_iter().chain(ahead.pop()));
            }
        }
        nodes.dedup_by(|a, b| a.0 <= b.0);
        Some((Self { nodes, powers }, lowest.min(zeros)))
    }

    /// The highest power that has a distance.
    pub fn degree(&self) -> usize {
        self.powers[1]
    }

    /// At least log2 D(2ᵗ), and the slope of that in t.
    pub fn at(&self, t: f64) -> (f64, f64) {
        let after = self.nodes.partition_point(|node| node.0 < t);
        let from = self.nodes[after.saturating_sub(1)];
        let slope = match self.nodes.get(after) {
            _ if after == 0 => self.powers[0] as f64,
            Some(to) => (to.1 - from.1) / (to.0 - from.0),
            None => self.powers[1] as f64,
        };
        let t = t.max(-1e19);
        let rise = slope * (t - from.0);
        // The system's logarithms, which gave t and the nodes, are trusted to 2⁻⁴⁰ of themselves or of 1.
        let sizes = from.1.abs() + rise.abs() + (slope.abs() + 1.0) * (from.0.abs() + 1.0);
        (from.1 + rise + 4e-12 * sizes, slope)
    }

    /// At least log2 of D(r)·(2ᵗ/r)^`pivot`, for each r within a `share` of 2ᵗ, which is below 1. By convexity, the largest
    /// is at an end.
    pub fn around(&self, t: f64, share: f64, pivot: f64) -> f64 {
        let end = |share: f64| {
            let step = share.ln_1p() * (std::f64::consts::LOG2_E + 1e-9);
            self.at(t + step).0 - pivot * step + 1e-15 * (pivot * step).abs()
        };
        end(share).max(end(-share))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_majorant_is_just_above_the_sum_at_every_scale() {
        let distance = |k: i32| {
            if k < 3 || k % 5 == 0 {
                Bound::ZERO
            } else {
                Bound::exp2(f64::from(k % 11 - k * k / 40))
            }
        };
        let distances = Distances((0..400).map(distance).collect());
        let (majorant, divided) = Majorant::new(&distances, 2).unwrap();
        for r in (-300..400).map(|n| Wide::exp2(f64::from(n) * 0.13)) {
            let step = |sum: Ball, k: usize| {
                sum.mul(&Point::from(r).into(), 80).add(&distances.ball(k, 80), 80)
            };
            let truth = (divided..400).rev().fold(Ball::ZERO, step).centre().to_wide().log2_norm();
            assert!((0.0..0.03).contains(&(majorant.at(r.log2_norm()).0 - truth)));
        }
    }
}
