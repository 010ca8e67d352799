//! Lower bounds on |p| from its roots, as log |p(z)| = log |aₙ| + Σ log |z − w|. Nothing cancels in that, however
//! ill-conditioned p is. Far roots are summed by multipole expansions, so a bound costs O(log d).
//!
//! One root that lies within r of z − g has, for |t| ≤ |g|/2 and r ≤ |g|/4,
//!
//! ```text
//! log |z + t − w| ≥ log |g| + Re(t/g) − |t/g|² − 4r/|g|.
//! ```

use std::f64::consts::LN_2;

use bigfloat_series::{Bound, Complex64, Point, Wide};

use crate::Disk;
use crate::nearby::{Node, Probe, Tree};

/// The terms of an expansion, the largest ratio of a node's radius to its distance, and the most that a node may lose.
const ORDER: usize = 16;
const RATIO: f64 = 0.4;
const LOSS: f64 = 3e-4;
/// A neighbourhood has at most so many roots.
const MOST_NEAR: usize = 64;

/// Σ m·vⁿ over the roots of a node, which lie at its centre plus v times its radius, for n from 0 up.
pub type Moments = [Complex64; ORDER + 1];

/// The roots of a polynomial, from which its modulus is bounded.
pub struct Modulus<'a> {
    /// The disks of the roots.
    pub tree: Tree<'a, Moments>,
    /// At most log |aₙ|.
    leading: f64,
    /// So many of the roots at zero are left out.
    divided: usize,
}

/// log |p(z + t)| ≥ `log` − `loss` + Re(`slope`·t) − `curvature`·|t|², for |t| ≤ `reach`, in some unit of length.
#[derive(Clone, Copy)]
pub struct Local {
    /// The logarithm at z, as it was computed.
    pub log: f64,
    /// What that may be too large by.
    pub loss: f64,
    /// The derivative of the logarithm at z.
    pub slope: Complex64,
    /// What bounds the terms of second and higher order.
    pub curvature: f64,
    /// The radius within which the bound holds.
    pub reach: f64,
}

/// For the points around one centre: the roots nearby, and the bound for all the others together.
pub struct Neighbourhood {
    centre: Point,
    unit: Wide,
    near: Vec<usize>,
    far: Local,
}

impl<'a> Modulus<'a> {
    /// For p/z^`divided`, from the disks of all the roots of p, and at least 1/|aₙ|.
    pub fn new(disks: &'a [Disk], inverse_leading: Bound, divided: usize) -> Self {
        Self { tree: Tree::new(disks), leading: -inverse_leading.log2() * LN_2, divided }
    }

    /// How many roots a disk has, of those that are not left out.
    pub fn weight(&self, index: usize) -> f64 {
        let disk = &self.tree.disks[index];
        (disk.multiplicity() - if disk.radius().is_zero() { self.divided } else { 0 }) as f64
    }

    /// What the points within a quarter of `radius` of a centre can share, unless too many roots are near.
    pub fn neighbourhood(&self, centre: &Probe, radius: Bound) -> Option<Neighbourhood> {
        let unit = radius.to_wide();
        let mut near = Vec::new();
        let far = radius.is_finite().then(|| self.sum(centre, unit, radius, &mut near))??;
        Some(Neighbourhood { centre: centre.exact.clone(), unit, near, far })
    }

    /// The bound around the centre of one disk for all the other roots, in units of that centre.
    pub fn without(&self, index: usize, centre: &Probe) -> Option<Local> {
        let mut aside = Vec::new();
        self.sum(centre, centre.rounded, self.tree.disks[index].radius(), &mut aside)
            .filter(|_| aside == [index])
    }

    /// The bound around a point. A neighbourhood saves time, and is used only where it costs the bound little.
    #[expect(clippy::missing_panics_doc, reason = "it cannot panic")]
    pub fn near(&self, probe: &Probe, unit: Wide, around: Option<&Neighbourhood>) -> Local {
        let shared = around.and_then(|Neighbourhood { centre, unit: own, near, far }| {
            let t = (probe.exact.difference(centre) / *own).in_units(0);
            let ratio = (unit / *own).in_units(0).re;
            let bent = far.curvature * t.norm_sqr();
            let length = t.norm() * (1.0 + 1e-9);
            let reach = far.reach.min(1.0);
            let is_near = bent < 0.1 && length < 0.6 * reach && ratio < 1e100;
            if !is_near {
                return None;
            }
            // This is the same quadratic, around another point. Ten roundings are allowed for.
            let mut local = Local {
                log: far.log + (far.slope * t).re - bent,
                loss: far.loss
                    + 10.0 * f64::EPSILON * (far.log.abs() + far.slope.norm() * reach + 1.0),
                slope: (far.slope - 2.0 * far.curvature * t.conj()) * ratio,
                curvature: far.curvature * ratio * ratio * (1.0 + 1e-9),
                reach: (reach - length) / ratio * (1.0 - 1e-9),
            };
            near.iter().for_each(|&index| self.add_one(index, probe, unit, &mut local));
            Some(local)
        });
        shared
            .or_else(|| self.sum(probe, unit, Bound::ZERO, &mut Vec::new()))
            .expect("no root is set aside")
    }

    /// The bound for the roots beyond `radius`. The others are put `aside`, unless they are too many.
    fn sum(
        &self,
        probe: &Probe,
        unit: Wide,
        radius: Bound,
        aside: &mut Vec<usize>,
    ) -> Option<Local> {
        let slope = Complex64::ZERO;
        let loss = 4e-12 * (1.0 + self.leading.abs());
        let mut local =
            Local { log: self.leading, loss, slope, curvature: 0.0, reach: f64::INFINITY };
        let mut nodes = vec![&self.tree.root];
        while let Some(node) = nodes.pop() {
            if let Some(halves) = self.tree.halves(node) {
                if self.add_far(node, probe, (unit, radius), &mut local).is_none() {
                    nodes.extend(halves);
                }
                continue;
            }
            for index in node.indices().filter(|&i| self.weight(i) > 0.0) {
                if !radius.is_zero() && self.tree.may_reach(probe, index, radius) {
                    aside.push(index);
                } else {
                    self.add_one(index, probe, unit, &mut local);
                }
            }
            if aside.len() > MOST_NEAR {
                return None;
            }
        }
        Some(local)
    }

    fn add_one(&self, index: usize, probe: &Probe, unit: Wide, local: &mut Local) {
        let gap = self.tree.gap(probe, index);
        let weight = self.weight(index);
        let blur = (self.tree.disks[index].radius() * Bound::inverse_norm(gap)).to_f64();
        let loss = if blur <= 0.25 { 4.0 * weight * blur } else { f64::INFINITY };
        local.add(weight, gap, unit, [0.0.into(), weight.into()], 1.0, loss);
    }

    /// Adds all the roots of a node, if it is far enough.
    fn add_far(
        &self,
        node: &Node<Moments>,
        probe: &Probe,
        (unit, beyond): (Wide, Bound),
        local: &mut Local,
    ) -> Option<()> {
        let gap = probe.rounded - node.centre;
        let inverse = Bound::inverse_norm(gap);
        let theta = Some((node.radius * inverse).to_f64())
            .filter(|&theta| theta <= RATIO && beyond * inverse < (1.0 - theta).into())?;
        let moments = node.data.get_or_init(|| self.moments(node));
        // With x = radius/g, the logarithms add up to M·log g − Σ μₙ·xⁿ/n, and their slopes to Σ μₙ·xⁿ/g. What is left out
        // of the first is below 0.1·M·θ¹⁷, and of the second, times |t| ≤ (1 − θ)·|g|/2, below 0.5·M·θ¹⁷. A moment is a sum
        // of at most M numbers, so it has an error of about M²·u.
        let blur = ((node.blur + Bound::norm(probe.rounded) * f64::EPSILON) * inverse).to_f64()
            / (1.0 - theta);
        let weight = moments[0].re;
        let loss =
            weight * (theta.powi(ORDER as i32 + 1) + 4.0 * blur + 2.0 * f64::EPSILON * weight);
        if loss.is_nan() || loss > LOSS {
            return None;
        }
        let x = (node.radius.to_wide() / gap).in_units(0);
        let mut log = Complex64::ZERO;
        let mut slope = Complex64::ZERO;
        for (n, moment) in moments.iter().enumerate().skip(1).rev() {
            log = (log - moment * (n as f64).recip()) * x;
            slope = (slope + moment) * x;
        }
        local.add(weight, gap, unit, [log, slope + weight], 1.0 - theta, loss);
        Some(())
    }

    fn moments(&self, node: &Node<Moments>) -> Moments {
        let mut moments = [Complex64::ZERO; ORDER + 1];
        for index in node.indices() {
            let v = ((self.tree.centres[index] - node.centre) / node.radius.to_wide()).in_units(0);
            moments.iter_mut().fold(Complex64::from(self.weight(index)), |power, moment| {
                *moment += power;
                power * v
            });
        }
        moments
    }
}

impl Local {
    /// Adds so many roots, none of which is nearer than this share of |`gap`|. Their logarithms add up to those of
    /// the gap plus `log`, and their slopes to `slope` over the gap.
    fn add(
        &mut self,
        weight: f64,
        gap: Wide,
        unit: Wide,
        [log, slope]: [Complex64; 2],
        share: f64,
        loss: f64,
    ) {
        let own = gap.log2_norm() * LN_2;
        let inverse = (unit / gap).in_units(0);
        let square = inverse.norm_sqr() / (share * share) * (1.0 + 1e-9);
        self.log += weight * own + log.re;
        self.slope += slope * inverse;
        self.curvature += weight * square;
        self.reach = self.reach.min(0.5 / square.sqrt());
        // The gap has 2⁻³⁶, in the logarithm and in the slope, and the system's logarithm has 2⁻⁴⁰ of itself.
        self.loss += loss + weight * (1e-10 + 4e-12 * own.abs()) + f64::EPSILON * self.log.abs();
    }
}

#[cfg(test)]
mod tests {
    use bigfloat_series::Ball;

    use super::*;

    #[test]
    fn the_bound_is_just_below_the_true_product() {
        let spiral =
            |k: i32| Complex64::from_polar(1.0 + f64::from(k % 7) * 1e-3, f64::from(k) * 0.01);
        for (radius, scale) in [(1e-15, 0), (1e-7, -5000)] {
            let disk = |k| {
                Disk::narrow(
                    Ball::new(spiral(k).into(), radius.into()).shifted(scale),
                    1 + k as usize % 2,
                )
            };
            let disks: Vec<_> = (0..600).map(disk).collect();
            let modulus = Modulus::new(&disks, Bound::ONE, 0);
            for n in 0..40 {
                let z = Complex64::from_polar(0.9 + 0.005_31 * f64::from(n), f64::from(n));
                let probe = |z: Complex64| Probe::from(Point::from(z).shifted(scale));
                let around = modulus
                    .neighbourhood(&probe(z + 0.004), Bound::new(0.05, scale))
                    .filter(|_| n % 4 > 1);
                let local = modulus.near(&probe(z), Wide::power_of_two(scale), around.as_ref());
                let t =
                    Complex64::from_polar(local.reach * f64::from(n % 4) / 3.0, f64::from(n * n));
                let factor =
                    |k: i32| f64::from(1 + k % 2) * ((z + t - spiral(k)).norm() - radius).ln();
                let truth = (0..600).map(factor).sum::<f64>() + 900.0 * scale as f64 * LN_2;
                let bound =
                    local.log - local.loss + (local.slope * t).re - local.curvature * t.norm_sqr();
                assert!(
                    bound <= truth && (n % 4 > 0 || bound > truth - 0.02),
                    "{bound} for {truth}"
                );
            }
        }
    }
}
