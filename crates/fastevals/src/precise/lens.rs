//! Models in `f64` of any small disk inside a cell, from that cell's precise series.
//!
//! Roots that one model of the whole cell cannot tell apart are well separated on a disk of their own size.

use std::f64::consts::PI;
use std::sync::{Mutex, PoisonError};

use bigfloat_series::ladder::{self, Kernel, Rung};
use bigfloat_series::{Bound, Complex64, Point, ROUNDOFF, Wide, scale};
use cover::Ring;

use super::Stop;
use super::expansion::{Expansion, Powers, SPARE_BITS, rotations};
use super::plan::{Plan, Precision};
use super::rounded::trim;
use crate::share;
use crate::values::placing::{by_modulus, place, rings_through};
use crate::{Comb, Table, UP};

/// The disks stay within this radius of the cell's variable w.
const FIELD: f64 = 63.0 / 64.0;
/// Centres and radii are multiples of 2^−`GRAIN`, so that every rung holds them exactly.
const GRAIN: i64 = 48;

/// The first coefficients of g(centre + radius·x), and the sum of their errors.
type Shift<'a> = &'a dyn Fn(Complex64, f64, usize) -> (Vec<Wide>, Bound);

/// One cell of a ring, on which z = C·(1 + ρw).
pub struct Lens<'a> {
    ring: &'a Ring,
    plan: &'a Plan,
    /// C, and how many such cells go around the ring.
    centre: Point,
    cells: u64,
    shift: Shift<'a>,
}

/// A polynomial g with |f(x) − g(x)| ≤ error for |x| ≤ 1, where f is analytic, and is zero exactly where
/// p(origin + factor·x) is.
#[derive(Clone, Debug)]
pub struct View {
    model: Vec<Complex64>,
    /// The part of the error that is the series' own, and the whole.
    errors: [f64; 2],
    origin: Point,
    factor: Point,
    centre: Complex64,
    radius: f64,
}

/// Calls `look` once for each cell that holds any of the `points`, or for a real polynomial their mirror images.
/// The time is quasi-linear in the degree and the number of points.
pub fn lenses<T: Send>(
    table: &Table,
    points: &[Wide],
    bits: usize,
    stop: Stop<'_>,
    look: &(dyn Fn(&Lens) -> T + Sync),
) -> Vec<T> {
    // The kernels are compiled once, here, and not again for each `T`.
    let seen = Mutex::new(Vec::new());
    for_each_lens(table, points, bits, stop, &|index, lens| {
        let found = (index, look(lens));
        seen.lock().unwrap_or_else(PoisonError::into_inner).push(found);
    });
    let mut seen = seen.into_inner().unwrap_or_else(PoisonError::into_inner);
    seen.sort_unstable_by_key(|found| found.0);
    seen.into_iter().map(|found| found.1).collect()
}

/// Takes a cell, and its place in an order that does not depend on the threads.
type Look<'a> = &'a (dyn Fn(usize, &Lens) + Sync);

/// The rungs that cells of up to 150 bits need.
const LIMBS: u64 = 1 << 3 | 1 << 4 | 1 << 6;

fn for_each_lens(table: &Table, points: &[Wide], bits: usize, stop: Stop<'_>, look: Look) {
    let sorted = by_modulus(points.len(), &|index| points[index]);
    let mut first = 0;
    for (ring, share) in rings_through(table.polygon(), &Precision(bits), &sorted) {
        let Some(plan) = Plan::new(table, &ring, bits).filter(|_| !stop()) else { continue };
        let interleaving = plan.interleaving(table, ring.cells(), false);
        let angles = share.iter().map(|&(_, index)| (index, points[index].mantissa().arg()));
        for (comb, members) in place(interleaving, angles) {
            let mut outputs: Vec<_> = members.iter().map(|member| member.output).collect();
            outputs.dedup();
            let (ring, plan, comb) = (&ring, &plan, interleaving.comb(comb));
            let cells = interleaving.cells as u64;
            let (count, look) = (outputs.len(), &|i: usize, lens: &Lens| look(first + i, lens));
            ladder::run_among::<LIMBS, _>(
                plan.work,
                OnComb { table, ring, plan, comb, cells, outputs, stop, look },
            );
            first += count;
        }
    }
}

struct OnComb<'a> {
    table: &'a Table<'a>,
    ring: &'a Ring,
    plan: &'a Plan,
    comb: Comb,
    cells: u64,
    outputs: Vec<usize>,
    stop: Stop<'a>,
    look: Look<'a>,
}

impl Kernel for OnComb<'_> {
    type Output = Option<()>;

    fn run<R: Rung>(self, rung: R) -> Self::Output {
        let Self { table, ring, plan, comb, cells, outputs, stop, look } = self;
        let bits = plan.work + SPARE_BITS;
        let rotations = rotations(&comb, bits);
        let expansion = Expansion::new(rung, table, plan, comb.length, &rotations, stop)?;
        let centres = Powers::new(&(&plan.centre * &rotations.0), &rotations.1, comb.length, bits);
        let cell = |i: usize| {
            let (coefficients, total) = expansion.cell(outputs[i]);
            let shift = |centre: Complex64, radius: f64, order: usize| {
                let sums = shifted(rung, coefficients, &centre.into(), radius, order);
                // As |centre| + radius ≤ 1, no error grows, and the sums' moduli add up to 1/P at most. Each
                // takes 3 operations in each of P steps, and 6 for its total. The rounding of C moves w by far
                // less than a unit, and |g′| ≤ 1.
                let operations = (3 * plan.terms + 6) as f64;
                let rounding = rung.relative() * (operations / plan.terms as f64 * UP)
                    + rung.absolute() * (operations * (order * R::LANES) as f64)
                    + Bound::power_of_two(-(plan.work as i64));
                let series = sums.iter().map(|sum| total(sum).to_wide()).collect();
                (series, plan.error(rung, comb.length) + rounding)
            };
            look(i, &Lens { ring, plan, centre: centres.get(outputs[i]), cells, shift: &shift })
        };
        share::map(0..outputs.len(), |i| (!stop()).then(|| cell(i))).into_iter().collect()
    }
}

/// The first coefficients of g(`centre` + `radius`·x), by Horner's rule.
fn shifted<R: Rung>(
    rung: R,
    coefficients: &[R::Value],
    centre: &Point,
    radius: f64,
    order: usize,
) -> Vec<R::Value> {
    rung.vectorize(
        #[inline(always)]
        || {
            let (centre, mut sums) =
                (rung.factor(&rung.load(|_| (centre, 0))), vec![rung.zero(); order]);
            for (done, coefficient) in coefficients.iter().rev().enumerate() {
                for n in (1..order.min(done + 1)).rev() {
                    let lower = rung.scale(&sums[n - 1], radius, 0.0);
                    sums[n] = rung.mul_add(&sums[n], &centre, &lower);
                }
                sums[0] = rung.mul_add(&sums[0], &centre, coefficient);
            }
            sums
        },
    )
}

impl Lens<'_> {
    /// The view of the whole cell.
    pub fn whole(&self) -> View {
        self.view(Complex64::ZERO, FIELD)
    }

    /// The view of about the disk of this `radius` around the point `x` of another view, as far as that lies
    /// in the cell. `None` if nothing does.
    pub fn closer(&self, view: &View, x: Complex64, radius: f64) -> Option<View> {
        let grain = |x: f64| scale(scale(x, GRAIN).trunc(), -GRAIN);
        let w = view.centre + x * view.radius;
        let centre = Complex64::new(grain(w.re), grain(w.im));
        let radius = grain((radius * view.radius).min(FIELD - centre.norm()));
        (radius > 0.0 && centre.is_finite()).then(|| self.view(centre, radius))
    }

    /// Whether the point `x` of a view is in the cell's own part of the plane, or within `margin` of it in w.
    pub fn owns(&self, view: &View, x: Complex64, margin: f64) -> bool {
        let w = view.centre + x * view.radius;
        let widest = PI / self.cells as f64 + margin * self.plan.frame.spread;
        self.ring.ownership(margin)(w) && self.ring.position(w).arg().abs() <= widest
    }

    fn view(&self, centre: Complex64, radius: f64) -> View {
        // |g| ≤ 1 within 1 − |centre|. By Cauchy's estimate, coefficient n is then at most the ratio's n-th power.
        let (Plan { terms, work, frame, .. }, ratio) =
            (self.plan, radius / (1.0 - centre.norm()) * UP);
        let order = ((*work as f64 / -ratio.log2()).ceil() as usize).clamp(2, *terms);
        let (series, mut error) = (self.shift)(centre, radius, order);
        if order < *terms {
            error =
                error + Bound::exp2(order as f64 * ratio.log2()) * Bound::from(ratio).geometric();
        }
        let sizes = series.iter().map(|&term| Bound::norm(term));
        let unit = sizes.fold(error, Bound::max).to_wide().exponent();
        let mut model: Vec<_> = series.iter().map(|term| term.in_units(unit)).collect();
        // A float has 1.01u, and the constant covers underflow.
        let own = error.shifted(-unit).to_f64();
        let error = own + 1.01 * ROUNDOFF * model.iter().map(|a| a.l1_norm()).sum::<f64>() + 1e-300;
        let error = trim(&mut model, error);
        let step = &self.centre * &frame.spread.into();
        View {
            model,
            errors: [own, error],
            origin: &self.centre + &(&step * &centre.into()),
            factor: &step * &radius.into(),
            centre,
            radius,
        }
    }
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
}

#[cfg(test)]
mod tests {
    use bigfloat_series::Ball;

    use super::*;
    use crate::tests::{Oracle, assert_within, in_disk, polynomials, rng};

    const BITS: usize = 400;

    /// A view is known only up to a constant, which the largest of three values fixes.
    fn check(oracle: &Oracle, view: &View, pivot: usize) {
        let (mut rng, model) = (rng(), Oracle::new(&view.model, BITS));
        let values = [0.999; 3].map(|radius| {
            let x = Ball::from(in_disk(&mut rng, radius));
            let z = Ball::from(&view.origin + &(&view.factor * x.centre()));
            (model.at(&x).0, oracle.at(&z).0.div(&z.pow(pivot as u64, BITS), BITS))
        });
        let (g, f) =
            values.iter().max_by(|a, b| a.1.norm().log2().total_cmp(&b.1.norm().log2())).unwrap();
        for (found, truth) in &values {
            assert_within(found.clone(), &truth.mul(g, BITS).div(f, BITS), 2.0 * view.error());
        }
    }

    #[test]
    fn views_ever_closer_to_a_root_are_within_their_bounds() {
        for (source, bits) in polynomials(300)[1..].iter().zip([40, 75, 75, 150]) {
            let (table, oracle) = (Table::new(source).unwrap(), Oracle::new(source, BITS));
            let (t, _) = table.polygon().edges().max_by_key(|edge| edge.1).unwrap();
            let points = [1.0, 2.0, 3.0].map(|angle| Wide::exp2(t) * Complex64::cis(angle).into());
            let depths = lenses(&table, &points, bits, &|| false, &|lens| {
                // Each view is centred on Newton's root of the one before, where most of the value cancels.
                let closer = |view: &View| {
                    let step = |x: Complex64, _| {
                        let horner = |(p, d), a| (p * x + a, d * x + p);
                        let (p, d) =
                            view.model.iter().rfold((Complex64::ZERO, Complex64::ZERO), horner);
                        x - p / d
                    };
                    lens.closer(view, (0..60).fold(Complex64::ZERO, step), 1e-4)
                };
                let views = std::iter::successors(Some(lens.whole()), closer);
                views.inspect(|view| check(&oracle, view, lens.plan.frame.pivot)).count()
            });
            assert!(depths.contains(&4), "{depths:?}");
        }
    }
}
