//! Values and derivatives at many points, each by the cheaper of the two methods.

use bigfloat_series::ladder::{self, DOUBLE_BITS, Kernel, Rung};
use bigfloat_series::{Ball, Bound, Jet, Point};

use super::expansion::{Expansion, Powers, SPARE_BITS, rotations};
use super::plan::{Plan, Precision};
use super::{HARDWARE_BITS, Stop, direct, taylor};
use crate::models::comb::Interleaving;
use crate::share;
use crate::values::placing::{FARTHEST, Member, by_modulus, place, rings_through};
use crate::{Comb, Table};

/// With fewer points or terms than this, rings never pay.
const FEW: usize = 64;
/// Horner's rule in limbs costs no less for fewer bits than this, and the spare ones may save a second pass.
const LEAST_BITS: usize = 90;

/// A [`Jet`] at each point, in time quasi-linear in the degree and the number of points.
/// A point at zero gets `None`.
pub fn jets(table: &Table, points: &[Point], bits: usize, stop: Stop<'_>) -> Vec<Option<Jet>> {
    let mut jets = vec![None; points.len()];
    // Double-double has bits to spare, which may save a second pass.
    let ring_bits = bits.max(64);
    if points.len() >= FEW && table.degree() >= FEW {
        let sorted = by_modulus(points.len(), &|index| points[index].to_wide());
        for (ring, share) in rings_through(table.polygon(), &Precision(ring_bits), &sorted) {
            let Some(plan) =
                (share.len() >= FEW).then(|| Plan::new(table, &ring, ring_bits)).flatten()
            else {
                continue;
            };
            let interleaving = plan.interleaving(table, ring.cells(), false);
            if !pays(table, &plan, interleaving, share.len(), bits) {
                continue;
            }
            let angles =
                share.iter().map(|&(_, index)| (index, points[index].to_wide().mantissa().arg()));
            for (comb, members) in place(interleaving, angles) {
                let kernel = OnComb {
                    table,
                    plan: &plan,
                    comb: interleaving.comb(comb),
                    members: &members,
                    points,
                    stop,
                };
                for (member, jet) in
                    members.iter().zip(ladder::run(plan.work, kernel).unwrap_or_default())
                {
                    jets[member.index] = jet;
                }
            }
        }
    }
    // Threads that met the lack of these at once would each compute them.
    let is_double = |z: &Point| direct::is_double(table, z.to_wide().log2_norm(), bits);
    if jets.iter().zip(points).any(|(jet, z)| jet.is_none() && is_double(z)) {
        table.low_parts(stop);
    }
    share::map(jets.iter_mut().zip(points).filter(|(jet, _)| jet.is_none()), |(jet, z)| {
        if !stop() {
            let quick = direct::jet(table, z, bits, stop);
            *jet = quick.or_else(|| taylor(table, z, 1, bits.max(LEAST_BITS), stop)?.into_jet());
        }
    });
    jets
}

/// Whether expanding a ring is cheaper than Horner's rule at each of its points.
fn pays(
    table: &Table,
    plan: &Plan,
    interleaving: Interleaving,
    points: usize,
    bits: usize,
) -> bool {
    // Rough costs in nanoseconds, of a product and of a step that is linear in the precision.
    let costs = |bits: usize| {
        let limbs = bits as f64 / 58.0;
        (8.0 + limbs * (3.0 + limbs), 4.0 + 3.0 * limbs)
    };
    let (product, linear) = costs(plan.work);
    let lanes = if plan.work == DOUBLE_BITS { 4.0 } else { 1.0 };
    let length = (interleaving.cells / interleaving.parts) as f64;
    let comb = plan.window.len() as f64 * linear
        + length * (1.0 + length.log2() / 2.0) * (product + linear);
    let ring = plan.terms as f64
        * (interleaving.count() as f64 * comb / lanes + 2.0 * points as f64 * product);
    let (product, linear) = costs(bits + 40);
    let step = match bits {
        ..=HARDWARE_BITS => 0.8,
        _ if direct::is_double(table, plan.frame.t, bits) => 4.0,
        _ => 1.5 * product + 2.0 * linear,
    };
    ring < (points * table.polygon().window(plan.frame.t, bits as f64).len()) as f64 * step
}

struct OnComb<'a> {
    table: &'a Table<'a>,
    plan: &'a Plan,
    comb: Comb,
    members: &'a [Member],
    points: &'a [Point],
    stop: Stop<'a>,
}

impl Kernel for OnComb<'_> {
    type Output = Option<Vec<Option<Jet>>>;

    fn run<R: Rung>(self, rung: R) -> Self::Output {
        let Self { table, plan, ref comb, stop, .. } = self;
        let rotations = rotations(comb, plan.work + SPARE_BITS);
        let expansion = Expansion::new(rung, table, plan, comb.length, &rotations, stop)?;
        let at = |output: usize, w: &Point| {
            let (coefficients, total) = expansion.cell(output);
            let sums = rung.vectorize(
                #[inline(always)]
                || {
                    let w = rung.factor(&rung.load(|_| (w, 0)));
                    let (mut value, mut slope) = (rung.zero(), rung.zero());
                    for coefficient in coefficients.iter().rev() {
                        slope = rung.mul_add(&slope, &w, &value);
                        value = rung.mul_add(&value, &w, coefficient);
                    }
                    [value, slope]
                },
            );
            [total(&sums[0]), total(&sums[1])]
        };
        Some(self.jets(&rotations, plan.error(rung, comb.length), &at))
    }
}

impl OnComb<'_> {
    /// `at` gives the value and the slope of an output's series, the first with this `error`.
    fn jets(
        &self,
        rotations: &(Point, Point),
        error: Bound,
        at: &(dyn Fn(usize, &Point) -> [Point; 2] + Sync),
    ) -> Vec<Option<Jet>> {
        let &Self { table, plan, ref comb, members, points, stop } = self;
        let (bits, spread) = (plan.work + SPARE_BITS, plan.frame.spread);
        // w = z/(ρC) − 1/ρ, for the centre C of the point's cell.
        let inverse_spread = Ball::ONE.div(&spread.into(), bits);
        let first = inverse_spread
            .mul(&rotations.0.conj().into(), bits)
            .div(&plan.centre.clone().into(), bits);
        let inverse_centres = Powers::new(first.centre(), &rotations.1.conj(), comb.length, bits);
        // Within this reach w moves by less than 1 − FARTHEST, and no term of the window grows by e.
        let reach = (0.05 * spread).min(0.5 / plan.window.len() as f64);

        share::map(members, |member| {
            let mirror = |z: Point| if member.mirrored { z.conj() } else { z };
            let z = mirror(points[member.index].clone());
            let (stretch, _) = (&z * &inverse_centres.get(member.output)).rounded(bits);
            let w = &stretch - inverse_spread.centre();
            if w.norm() > FARTHEST.into() || stop() {
                return None;
            }
            let [value, slope] = at(member.output, &w);
            // Differentiating multiplies rounding errors by 2P at most, and truncation by 1/0.07.
            let slope = Ball::new(slope, error * (2 * plan.terms + 15) as f64);
            let stretch_error = stretch.norm().shifted(-(plan.work as i64));
            let slope = slope.mul(&Ball::new(stretch, stretch_error), plan.work);
            let slope = Ball::new(mirror(slope.centre().clone()), slope.radius());
            let size =
                Bound::exp2(largest_term(table, plan, &z)) * (3 * plan.window.len()) as f64 + error;
            Some(Jet::new(Ball::new(mirror(value), error), slope, plan.frame.pivot, reach, size))
        })
    }
}

/// log2 of a bound on each term of the cell's function at z, in the units of the rows.
fn largest_term(table: &Table, plan: &Plan, z: &Point) -> f64 {
    let (t, pivot) = (z.to_wide().log2_norm(), plan.frame.pivot);
    let peak = table.polygon().peak(t);
    // The extra bit covers the rounding of the logarithms.
    table.polygon().term(peak, t, pivot) + plan.frame.t * (pivot - plan.window.start) as f64
        - (plan.scale + plan.headroom) as f64
        + 1.0
}
