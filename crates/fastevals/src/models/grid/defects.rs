//! What Poisson's sum over the computed samples gets wrong of f: noise, aliases, and the terms outside the window.

use std::f64::consts::{LOG2_E, PI, TAU};

use bigfloat_series::Bound;
use cover::Polygon;

use super::kernel::Kernel;
use super::shape::Plan;
use crate::terms::gaussian::LOST;
use crate::terms::series::{Frame, Series};
use crate::{Depth, UP};

/// Some weighted terms: a bound on their moduli, and their least and greatest |s|.
pub(super) type Group = (f64, f64, f64);

pub(super) struct Defects<'a> {
    polygon: &'a Polygon,
    frame: Frame,
    plan: &'a Plan,
    /// log2 of the unit of the samples.
    scale: f64,
    groups: Vec<Group>,
    /// No sample is above `norm`, and none is off by more than `noise` before it is rounded to `f64`.
    pub norm: f64,
    pub noise: f64,
}

impl<'a> Defects<'a> {
    /// `rounding` is the error of a sample, relative to the moduli of the weighted terms.
    pub fn new(
        (polygon, frame, plan): (&'a Polygon, Frame, &'a Plan),
        scale: f64,
        groups: Vec<Group>,
        rounding: f64,
    ) -> Self {
        let norm = groups.iter().map(|group| group.0).sum::<f64>() * UP;
        Self { polygon, frame, plan, scale, groups, norm, noise: rounding * norm * UP + LOST }
    }

    /// At least log2 e^(−n²v/2).
    fn damping(&self, n: f64) -> f64 {
        -n * n * self.plan.variance / 2.0 * LOG2_E / UP
    }

    /// The nearest alias of a term has |n| = L − |s|, and its coefficient is the weighted term times e^(−n²v/2).
    /// For each group, this gives log2 of a bound on those coefficients, and the largest |n|.
    fn aliases(&self) -> impl Iterator<Item = (f64, f64)> {
        let length = self.plan.length as f64;
        self.groups.iter().map(move |&(norm, least, most)| {
            (norm.log2() + self.damping(length - most), length - least)
        })
    }

    /// The other aliases, where each e^(inθ) is at most e^(|n|·`growth`), and the terms outside the window, for
    /// |1 + ρw| within `spread` of 1.
    ///
    /// Two of those aliases have |n| ≥ mL for each m ≥ 1. Each is at most e^φ(n) times its weighted term, with
    /// φ(n) = −n²v/2 + n·growth. If φ(L) ≤ −1, then φ falls from there and φ(mL) ≤ m·φ(L).
    fn remote(&self, growth: f64, spread: f64) -> f64 {
        let phi = -2.0 * PI * PI * self.plan.sigma / UP + self.plan.length as f64 * growth * UP;
        let outside = Frame { spread, ..self.frame }.outside(self.polygon, &self.plan.window);
        let aliases = 4.0 * self.norm * Bound::exp2(phi * LOG2_E).to_f64();
        if phi <= -1.0 {
            aliases + Bound::exp2(outside - self.scale).to_f64()
        } else {
            f64::INFINITY
        }
    }

    /// All but the noise, times e^(−y²/2σ), wherever y = Im θ/h is at most `height` in modulus.
    pub fn within(&self, height: f64) -> f64 {
        let step = TAU / self.plan.length as f64 * UP;
        let sigma = self.plan.sigma * UP;
        // An alias grows like e^(nhy), so its product is largest at y = nhσ, or as near to that as y gets.
        let grown = |(log2, n): (f64, f64)| {
            let y = height.min(n * step * sigma);
            (log2 + y * (n * step - y / (2.0 * sigma)) * LOG2_E).exp2()
        };
        let nearest = self.aliases().map(grown).sum::<f64>() + LOST;
        (nearest + self.remote(height * step, (height * step).exp_m1() * UP)) * UP
    }

    /// The eₙ and the lₙ of the [models](crate::Models).
    ///
    /// With F = Σ uⱼ·Kⱼ over the kernel's width, f = F + far − aliases + outside, and g is F cut to P terms
    /// and rounded. What the cut loses is bounded in `f64` through the series of f itself, which is the
    /// tighter way. In double-double that would be far above a deep valley of f, so there it is bounded
    /// through the kernel's series, by the local samples.
    pub fn of_models(&self, kernel: &Kernel, depth: Depth) -> [Vec<f64>; 2] {
        let terms = self.plan.terms;
        let spread = self.frame.spread;
        let noise = self.noise;
        let aliases = Series::of_blocks(self.aliases().collect(), spread);
        let row = |(gain, alias): (&f64, f64)| noise * gain + kernel.far * self.norm + alias;
        let mut errors: Vec<f64> =
            kernel.gains.iter().zip(aliases.row_norms(terms)).map(row).collect();
        let mut local = kernel.rounding.clone();
        // The coefficients of (1 + ρw)ⁿ add up to at most (1 − ρ)^−|n|.
        errors[0] += self.remote(-(-spread).ln_1p(), spread);
        if depth == Depth::Hardware {
            let unweighted =
                |&(norm, least, most): &Group| (norm.log2() + self.damping(least), most);
            let series = Series::of_blocks(self.groups.iter().map(unweighted).collect(), spread);
            errors.push(Bound::exp2(series.truncation(terms)).to_f64());
        } else {
            let of_noise = noise * 2.0 * kernel.weights.iter().sum::<f64>();
            errors.push(
                Bound::exp2(aliases.truncation(terms)).to_f64() + of_noise * kernel.truncation,
            );
            local.push(kernel.truncation);
        }
        [errors, local].map(|list| list.into_iter().map(|error| error * UP).collect())
    }
}
