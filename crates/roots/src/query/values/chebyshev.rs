//! A Chebyshev series on many balls, from the table of S(z) = Σ cₖ·zᵏ.
//!
//! With z = t + √(t² − 1), for either root, Σ cₖ·Tₖ(t) = (S(z) + S(1/z))/2. Below, c is the centre of a ball in z, and D holds the
//! difference quotients of S from there.

use bigfloat_series::exact::Stop;
use bigfloat_series::{Ball, Bound, FloatBall, Number, PowersOfTen, RBig};
use fastevals::{PreciseEvaluation, Table, precise};
use numeric_runtime::share;

use super::{Place, around};

/// How the balls in z stand for one in t.
enum Image {
    /// For real t in (−1, 1) and a real series, the sum is Re S(z). Let z₀ be the image of the centre, `near` to c. Then
    /// S(z) − S(c) is in D·(z₀ − c) + D·z′·(t − t₀), where z′ is in `direction`. Only the real part of D·z′ counts.
    Arc {
        z: Ball,
        near: Bound,
        direction: FloatBall,
        radius: Bound,
    },
    /// Near ±1, one ball around the centre of t holds both z and 1/z. Their mean is t, so they share the centre of D, and only its
    /// radius is multiplied by theirs.
    End {
        z: Ball,
        radius: Bound,
    },
    Pair([Ball; 2]),
}

impl Image {
    fn new(t: &Ball, is_real: bool, bits: usize) -> Self {
        let radius = t.radius();
        let complement = |t: &Ball| Ball::ONE.sub(t, bits).mul(&Ball::ONE.add(t, bits), bits);
        let middle = Ball::from(t.centre().clone());
        let at_middle = complement(&middle);
        let rough = FloatBall::from(t);
        // |t² − t₀²| = |t − t₀|·|t + t₀|
        let square = at_middle.clone().widened(radius * rough.norm().shifted(1));
        if square.is_zero() || square.relative_radius() > 0.1.into() {
            let root = if square.is_zero() {
                Bound::ZERO
            } else {
                Bound::exp2(square.norm().log2() / 2.0 + 0.01)
            };
            return Self::End { z: t.clone().widened(root), radius };
        }
        let is_inside = square.centre().to_wide().mantissa().re > 0.0;
        if is_inside && is_real {
            let height = at_middle.sqrt(bits);
            let z = middle.add(&height.times_i(), bits);
            // The heights differ by |t² − t₀²| over their sum. And z′ = 1 − i·t/height.
            let own = FloatBall::from(&height);
            let heights = own.widened(square.radius().shifted(1) * own.inverse_norm());
            let direction = FloatBall::ONE - (rough * heights.inverse()).times_i();
            return Self::Arc {
                near: z.radius(),
                z: z.widened(direction.norm() * radius),
                direction,
                radius,
            };
        }
        let root =
            if is_inside { square.root(2, bits).times_i() } else { (-&square).root(2, bits) };
        let [a, b] = [t.add(&root, bits), t.sub(&root, bits)];
        let larger = if a.centre().norm() > b.centre().norm() { a } else { b };
        Self::Pair([Ball::ONE.div(&larger, bits), larger])
    }

    fn balls(&self) -> &[Ball] {
        match self {
            Self::Arc { z, .. } | Self::End { z, .. } => std::slice::from_ref(z),
            Self::Pair(pair) => pair,
        }
    }

    fn value(&self, found: &[PreciseEvaluation], bits: usize) -> Ball {
        let (value, slope) = (found[0].value(), found[0].slope());
        match self {
            Self::Arc { near, direction, radius, .. } => {
                let slope = FloatBall::from(slope);
                let along = slope * *direction;
                let real = Bound::new(along.centre().mantissa().re, along.centre().exponent())
                    + along.radius();
                value.re().widened(slope.norm() * *near + real * *radius)
            }
            Self::End { z, radius } => {
                around(value, slope, *radius).widened(slope.radius() * z.radius())
            }
            Self::Pair(pair) => {
                let [a, b] =
                    [0, 1].map(|i| around(found[i].value(), found[i].slope(), pair[i].radius()));
                a.add(&b, bits).shifted(-1)
            }
        }
    }
}

/// The series whose own variable is a + b·x, for the `line` [a, b].
pub(super) fn values(
    table: &Table,
    line: &[RBig; 2],
    places: &[Place],
    bits: usize,
    stop: Stop,
) -> Vec<Ball> {
    let work = bits + 2 * table.degree().max(1).ilog2() as usize;
    let [offset, slope] =
        line.each_ref().map(|x| Number::from(x.clone()).to_ball(work, &mut PowersOfTen::default()));
    let is_own = line[0].is_zero() && line[1].is_one();
    let images = share::gather(places.len(), 256, |i| {
        let (x, is_real) = &places[i];
        let t = if is_own { x.clone() } else { x.mul(&slope, work).add(&offset, work) };
        [Image::new(&t, *is_real && table.is_real(), work)]
    });
    let balls: Vec<_> = images.iter().flat_map(Image::balls).cloned().collect();
    let found = precise::linearise(table, &balls, bits, stop);
    let starts: Vec<_> = images
        .iter()
        .scan(0, |next, image| Some(std::mem::replace(next, *next + image.balls().len())))
        .collect();
    share::gather(images.len(), 256, |i| [images[i].value(&found[starts[i]..], work)])
}
