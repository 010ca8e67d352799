//! Models of the paper's rings: values on circles (Step B), then interpolation on the roots of
//! unity (Step C).

use std::f64::consts::LOG2_E;
use std::ops::Range;

use bigfloat_series::{Bound, Complex64, Extended, ROUNDOFF, Wide};
use cover::{Chart, Ring};

use crate::{Comb, Modeller, Table, UP};

/// The numbers of nodes to choose from.
const NODE_COUNTS: [usize; 7] = [24, 32, 36, 48, 64, 72, 96];
/// The radii in w at which Cauchy's estimate is tried.
const CAUCHY_RADII: [f64; 9] = [1.4, 1.6, 1.75, 2.0, 3.0, 4.0, 5.0, 7.0, 10.0];
/// Truncation is kept this many bits below the size of the terms.
const DEPTH: f64 = 54.0;

/// What differs between the two charts.
struct Plan {
    /// For each node w: the point z, and the factor that makes p(z) the chart's function.
    nodes: Vec<(Extended, Extended)>,
    window: Range<usize>,
    scale: f64,
    /// The error of each value, rounding aside, in units of 2^scale.
    unseen: f64,
    /// The sum of the Taylor coefficients that the nodes cannot resolve, in the same units.
    aliased: f64,
}

/// The roots of unity mapped to x = γ + ρw: as few as leave Σ|fₙ| over n ≥ P below 2^−`depth`,
/// and a bound on that sum. `size` is log2 of a bound on |f| over |w| ≤ R.
fn choose_nodes(ring: &Ring, depth: f64, size: impl Fn(f64) -> f64) -> (Vec<Extended>, f64) {
    // Cauchy: |fₙ| ≤ size(R)/Rⁿ.
    let sizes =
        CAUCHY_RADII.map(|radius| (radius.log2(), size(radius) - (1.0 - 1.0 / radius).log2()));
    let tail = |count: usize| {
        sizes.iter().map(|(log2, size)| size - count as f64 * log2).fold(f64::INFINITY, f64::min)
    };
    let count = NODE_COUNTS.into_iter().find(|&count| tail(count) < -depth).unwrap_or(96);
    let node = |p: usize| {
        Extended::from(ring.centre())
            + Extended::from(ring.radius()) * Extended::turn(p as i64, count as u64)
    };
    ((0..count).map(node).collect(), Bound::exp2(tail(count) + 0.001).to_f64())
}

impl Plan {
    /// f(w) = p(γ + ρw), which is at most Σ|aₖ|(γ + ρR)ᵏ.
    fn hyperbolic(table: &Table, ring: &Ring) -> Self {
        let size = |radius: f64| {
            table.polygon().sum(0..usize::MAX, (ring.centre() + ring.radius() * radius).log2(), 0)
        };
        let scale = size(1.0).floor();
        let t = (ring.centre() + ring.radius()).log2();
        let (points, aliased) = choose_nodes(ring, DEPTH - 6.0, |radius| size(radius) - scale);
        let window = 0..table.polygon().window(t, DEPTH).end;
        let unseen = table.unseen(&window, t, scale);
        Self {
            nodes: points.into_iter().map(|z| (z, 1.0.into())).collect(),
            window,
            scale,
            unseen,
            aliased,
        }
    }

    /// f(w) = Σ bₖ·√C(d, k)·sinᵏx·cosᵈ⁻ᵏx. As |sin x|² + |cos x|² = cosh(2·Im x), Cauchy–Schwarz
    /// bounds it by ‖b‖₂·cosh(2·Im x)^(d/2), and a tail by that times the root of a binomial tail.
    fn elliptic(table: &Table, ring: &Ring) -> Self {
        let degree = table.degree();
        let scale = table.elliptic_norm().ceil();
        // cosh 2y = 1 + 2·sinh²y
        let size = |radius: f64| {
            degree as f64 / 2.0
                * (2.0 * (ring.radius() * radius).sinh().powi(2)).ln_1p()
                * LOG2_E
                * UP
        };
        let (points, aliased) = choose_nodes(ring, DEPTH, size);
        let node = |x: Extended| {
            let (sin, cos) = x.sin_cos();
            (sin * cos.inverse(), cos.pow(degree))
        };
        let nodes: Vec<_> = points.into_iter().map(node).collect();
        let shares = || {
            nodes
                .iter()
                .map(|(tan, _)| tan.to_wide().in_units(0).norm_sqr())
                .map(|square| square / (1.0 + square))
        };
        let window = cover::elliptic::window(
            degree,
            shares().fold(1.0, f64::min)..shares().fold(0.0, f64::max),
            DEPTH + 4.0,
        );
        // The norm counts a vague coefficient's error, but not how small it is against its bound.
        let share = if table.is_sharp() { (-DEPTH - 4.0).exp2() } else { 1.0 };
        Self { nodes, window, scale, unseen: size(1.0).exp2() * share, aliased }
    }
}

impl Modeller {
    pub(crate) fn interpolate(&mut self, table: &Table, ring: &Ring, comb: &Comb) {
        let plan = if ring.chart() == Chart::Elliptic {
            Plan::elliptic(table, ring)
        } else {
            Plan::hyperbolic(table, ring)
        };
        let count = plan.nodes.len();
        let rotation = comb.first_rotation();
        let unit = Extended::from(Wide::power_of_two(-plan.scale as i64));

        // Step B: row p holds f(wₚ) for every cell.
        self.models.batch.reshape(count, comb.length);
        let mut squared_errors = 0.0;
        for (p, &(z, factor)) in plan.nodes.iter().enumerate() {
            let error = self.fill_row(
                table,
                p,
                plan.window.clone(),
                factor * unit,
                z * rotation,
                comb.length,
            );
            squared_errors += (error + plan.unseen).powi(2);
        }

        // Step C: a transform down each column turns values into coefficients.
        let mut columns = Vec::new();
        let mut transforming = 0.0f64;
        let batch = &mut self.models.batch;
        for outputs in comb.outputs() {
            for start in outputs.clone().step_by(64) {
                let cells = start..outputs.end.min(start + 64);
                columns.clear();
                cells.clone().for_each(|cell| columns.extend(batch.polynomial(cell)));
                let norms = columns
                    .chunks(count)
                    .map(|values| values.iter().map(Complex64::l1_norm).sum::<f64>());
                let largest = norms.fold(0.0, f64::max);
                transforming =
                    transforming.max(self.transformer.complex(count, &mut columns) * largest);
                for (cell, column) in cells.zip(columns.chunks(count)) {
                    column
                        .iter()
                        .enumerate()
                        .for_each(|(n, value)| batch.row_mut(n)[cell] = value / count as f64);
                }
            }
        }
        // By Parseval and Cauchy–Schwarz, errors eₚ in the values change Σ|gₙ| by at most √(Σeₚ²). Each
        // unresolved coefficient is missing once, and wrongly added to a lower one once.
        self.models.errors = vec![(squared_errors.sqrt() + transforming + 2.0 * plan.aliased) * UP];
        self.models.relative = 2.0 * ROUNDOFF;
        self.models.start = plan.window.start;
        self.models.scale = plan.scale as i64;
    }
}
