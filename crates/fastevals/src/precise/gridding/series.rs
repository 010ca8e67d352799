//! Models in `f64` of any small disks in a ring. Whatever cancels has done so in the moments.
//!
//! On the disk z = c·(1 + ρx), let y = ln(1 + ρx)/ρ. Then s = κy with κ = −iρ/(hσ). Dividing G by the change of
//! Poisson's factor leaves a constant times f, which is G(κy)·e^(αy + βy²) with α = −δκ and β = −σκ²/2.

use std::f64::consts::TAU;

use bigfloat_series::{Complex64, Point, ROUNDOFF, Wide, scale};
use cover::Ring;

use super::chart::Place;
use super::local::{Local, Taps, exp};
use super::plan::Plan;
use crate::precise::trim;
use crate::{Stop, Table, UP};

/// Beyond this precision, the smallest moments would leave the range of `f64`.
const MOST_BITS: usize = 700;
/// A model has at most so many terms.
const MOST_TERMS: usize = 160;

/// The polynomial on one fitted ring of the plane, at a precision above `f64`.
///
/// It gives a model in `f64` of any disk in one of the ring's cells. Roots that the model of a whole cell cannot tell
/// apart are well separated on a disk of their own size. One transform serves any number of disks.
pub struct LocalSeries(pub(super) Local);

/// A polynomial g with |f(x) − g(x)| ≤ error for |x| ≤ 1, where f is analytic, and is zero exactly where
/// p(origin + factor·x) is.
#[derive(Clone, Debug)]
pub struct View {
    model: Vec<Complex64>,
    /// The part of the error that more bits would shrink, and the whole.
    errors: [f64; 2],
    origin: Point,
    factor: Point,
}

/// G as a polynomial in y, while it is built.
#[derive(Default)]
struct Draft {
    /// ρ, and the largest |y|.
    radius: f64,
    reach: f64,
    /// |κ|, and the largest |s| over that of the plan.
    speed: f64,
    share: f64,
    coefficients: Vec<Complex64>,
    /// For the next power k: |κ|ᵏ/k! over the scale of its moment, and the k-th powers of `reach` and `share`.
    factors: [f64; 3],
    largest: f64,
    /// The errors of the moments so far, and what the later ones add.
    rounding: f64,
    tail: f64,
}

/// The largest |y| on the circle |x| = `stretch`.
fn reach(radius: f64, stretch: f64) -> f64 {
    -(-radius * stretch).ln_1p() / radius * UP
}

impl LocalSeries {
    /// About how many nanoseconds it takes with so many views, and how many bytes. `None` if the ring cannot have one.
    pub fn cost(table: &Table, ring: &Ring, views: usize, bits: usize) -> Option<(f64, u64)> {
        let plan = Plan::of_cells(table, ring, views, bits.min(MOST_BITS))?;
        Some((plan.with_cells(views), plan.bytes()))
    }

    /// For about so many views, to at most 700 bits. The ring must come from the table's own polygon.
    pub fn new(table: &Table, ring: &Ring, views: usize, bits: usize, stop: Stop) -> Option<Self> {
        Local::new(table, Plan::of_cells(table, ring, views, bits.min(MOST_BITS))?, stop).map(Self)
    }

    /// The disk of the ring's cell that has this rotation, as [`views`](Self::views) takes it.
    pub fn cell(ring: &Ring, rotation: Complex64) -> (Point, f64) {
        (Wide::new(rotation * ring.centre(), ring.exponent()).into(), ring.radius() / ring.centre())
    }

    /// The view of each disk, from its centre and its radius over the modulus of that. `None` for one that the ring's
    /// cells could not hold. Eight cost no more than one.
    pub fn views(&self, disks: &[(Point, f64)]) -> Vec<Option<View>> {
        let local = &self.0;
        let plan = &self.0.plan;
        let mut taps = self.0.scratch();
        let steps = plan.length as f64 / TAU;
        let mut views = Vec::with_capacity(disks.len());
        for group in disks.chunks(8) {
            let draft = |&(_, radius): &(Point, f64)| {
                let reach = reach(radius, 1.0);
                let speed = radius * steps / plan.sigma;
                let share = speed * reach * plan.sigma / plan.reach * UP;
                Draft { radius, reach, speed, share, factors: [1.0; 3], ..Draft::default() }
            };
            let mut drafts: Vec<_> = group.iter().map(draft).collect();
            let place = |(lane, draft): (usize, &Draft)| {
                Place::new(plan, &group[lane].0, draft.share * plan.reach)
                    .filter(|_| draft.radius > 1e-250)
            };
            let places: Vec<_> = drafts.iter().enumerate().map(place).collect();
            if local.gather(&places, &mut taps) {
                self.expand(&mut taps, &places, &mut drafts);
            }
            let deltas = plan.limbs.floats(&taps.angle);
            for (lane, (draft, place)) in drafts.into_iter().zip(places).enumerate() {
                let delta = deltas.get(lane) * scale(1.0, local.chart.span.into());
                views.push(place.and_then(|place| self.view(draft, &place, delta, &group[lane].0)));
            }
        }
        views
    }

    /// Takes moments until the later ones matter in no lane.
    fn expand(&self, taps: &mut Taps, places: &[Option<Place>], drafts: &mut [Draft]) {
        let local = &self.0;
        let rounding = self.0.rounding.to_f64();
        for (k, order) in local.orders.iter().enumerate() {
            local.moment(k, taps, 0);
            let moments = local.plan.limbs.floats(&taps.spare[0]);
            let turn = (-Complex64::I).powu(k as u32 % 4);
            let rescale = local.orders.get(k + 1).map_or(0, |next| order.exponent - next.exponent);
            let mut is_enough = true;
            for (lane, draft) in
                drafts.iter_mut().enumerate().filter(|&(lane, _)| places[lane].is_some())
            {
                let [factor, power, share] = draft.factors;
                let coefficient = moments.get(lane) * turn * factor;
                draft.coefficients.push(coefficient);
                draft.largest = draft.largest.max(coefficient.l1_norm() * power);
                draft.rounding += rounding * factor * power;
                draft.tail = order.tail.to_f64() * share * draft.share;
                draft.factors = [
                    scale(factor * draft.speed / (k + 1) as f64, rescale),
                    power * draft.reach,
                    share * draft.share,
                ];
                is_enough &= draft.tail <= draft.rounding.max(ROUNDOFF * draft.largest);
            }
            if is_enough {
                return;
            }
        }
    }

    fn view(&self, draft: Draft, place: &Place, delta: Complex64, centre: &Point) -> Option<View> {
        let local = &self.0;
        let Draft { radius, speed, .. } = &draft;
        let alpha = delta * Complex64::I * speed;
        let beta = local.plan.sigma * speed * speed / 2.0;
        // The error of δ in its limbs, as a share of the model.
        let of_delta =
            (local.plan.limbs.error() * local.chart.errors).shifted(local.chart.span.into());
        let of_delta = (of_delta * (speed * draft.reach)).to_f64().exp_m1() * UP;
        // The majorant has the moduli of all the numbers that the series is made of. This is its value at |x|.
        let change = |y: f64| exp((alpha.l1_norm() + beta * y) * y).to_f64();
        let majorant = |stretch: f64| {
            let y = reach(*radius, stretch);
            draft.coefficients.iter().rfold(0.0, |sum, term| sum * y + term.l1_norm()) * change(y)
        };
        let size = majorant(1.0);
        // Cauchy's estimate on the circle |x| = R bounds the terms from the n-th on by majorant(R)/Rⁿ.
        let circles =
            [1.4, 2.5, 5.0, 64.0, 4096.0].into_iter().filter(|stretch| stretch * radius < 0.95);
        let needed = |stretch: f64| {
            ((majorant(stretch) * UP / size / ROUNDOFF).log2() / stretch.log2() + 1.001) as usize
        };
        let terms = circles.map(needed).min().filter(|&terms| terms <= MOST_TERMS && size > 0.0);
        let mut model = terms.map_or_else(
            || vec![Complex64::ZERO],
            |terms| converted(&draft.coefficients, terms, *radius, alpha, beta),
        );
        // Coefficient n is off by (32n + 6)·u of the majorant's: 3 from the moment, 6 for each power of κ, and 26 for
        // each step of the conversion. As 1.1ⁿ ≥ 1 + n/10, the sum of n times the majorant's is below 11 times its
        // growth to |x| = 1.1, whatever that loses to rounding. The terms that are cut off add u.
        let of_floats = match terms {
            Some(_) => ROUNDOFF * (7.0 * size + 352.0 * (majorant(1.1) * UP - size / UP)),
            None => size,
        };

        let own = (local.far.to_f64() + draft.rounding + draft.tail) * change(draft.reach)
            + local.bounds(place, draft.share * local.plan.reach)[1].to_f64();
        // The constant covers underflow.
        let own = (own + of_delta * size) * UP + 1e-300;
        let error = trim(&mut model, own + of_floats);
        let unit = scale(1.0, -Wide::from(size + error).exponent());
        model.iter_mut().for_each(|term| *term *= unit);
        (size + error).is_finite().then(|| View {
            model,
            errors: [own * unit, error * unit],
            origin: centre.clone(),
            factor: centre * &(*radius).into(),
        })
    }
}

/// The first Taylor coefficients in x of F = g(y)·e^(αy + βy²).
///
/// (1 + ρx)ⁿ·dⁿF/dxⁿ is Π(d/dy − jρ)·F over j < n. Each of those steps leaves the exponential as it is, and takes
/// its factor g to g′ + (α − jρ + 2βy)·g.
fn converted(
    g: &[Complex64],
    terms: usize,
    radius: f64,
    alpha: Complex64,
    beta: f64,
) -> Vec<Complex64> {
    let mut series = g.to_vec();
    series.resize(terms + 1, Complex64::ZERO);
    let coefficient = |n: usize| {
        let first = series[0];
        let inverse = 1.0 / (n + 1) as f64;
        let shift = alpha - n as f64 * radius;
        let mut lower = Complex64::ZERO;
        for k in 0..terms - n {
            let next = series[k + 1] * (k + 1) as f64 + series[k] * shift + lower * (2.0 * beta);
            lower = std::mem::replace(&mut series[k], next * inverse);
        }
        first
    };
    (0..terms).map(coefficient).collect()
}

impl View {
    /// The coefficients of g, from x⁰ up.
    pub fn model(&self) -> &[Complex64] {
        &self.model
    }

    /// The error.
    pub fn error(&self) -> f64 {
        self.errors[1]
    }

    /// Whether most of the error is the rounding to `f64`, so that a closer view shows more.
    pub fn can_sharpen(&self) -> bool {
        2.0 * self.errors[0] < self.errors[1]
    }

    /// The origin and the factor.
    pub fn chart(&self) -> (&Point, &Point) {
        (&self.origin, &self.factor)
    }

    /// About the disk of this `radius` around the point `x`, as [`LocalSeries::views`] takes it.
    pub fn part(&self, x: Complex64, radius: f64) -> (Point, f64) {
        let centre = &self.origin + &(&self.factor * &x.into());
        let radius =
            (self.factor.to_wide() / centre.to_wide()).in_units(0).norm_sqr().sqrt() * radius;
        (centre.rounded((24.0 - radius.log2()).clamp(24.0, 1e4) as usize).0, radius)
    }
}
