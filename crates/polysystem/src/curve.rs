//! What a picture needs of the real curve of one equation. No proof depends on it.

use bigfloat_series::{Ball, RBig, Wide};

use crate::bivariate::Bivariate;
use crate::{Solver, System};

/// Up to this total degree, it costs little to solve more systems for a picture's sake.
const MOST_STUDIED: usize = 16;

/// The zeros of one equation in the real plane.
pub struct Curve(Bivariate);

impl System {
    /// The real curves of its two equations, for a picture.
    pub fn curves(&self) -> [Curve; 2] {
        self.equations.each_ref().map(Curve::new)
    }
}

impl Curve {
    /// Repeated factors are taken once, so that the sign changes across each branch.
    fn new(equation: &Bivariate) -> Self {
        let mut shears = (0..).map(|shear| (shear, equation.sheared(shear)));
        let is_studied = (2..=MOST_STUDIED).contains(&equation.total_degree());
        let regular = is_studied.then(|| shears.find(|(_, f)| f.is_regular())).flatten();
        let once = regular.and_then(|(shear, f)| {
            let repeated = crate::projection::gcd([f.clone(), f.slope([0, 1])])?;
            Some(f.over(&repeated).sheared(-shear))
        });
        Self(once.unwrap_or_else(|| equation.clone()))
    }

    /// Points that show where the curve is: those at which it turns back in one of two directions, or else those on the axes.
    pub fn landmarks(&self) -> Vec<[f64; 2]> {
        let on_each = |others: [Bivariate; 2]| -> Vec<_> {
            let solve =
                |other| Solver::new().real_only(true).solve(&System::of([self.0.clone(), other]));
            let found = others.into_iter().filter(|other| !other.0.is_empty()).flat_map(solve);
            found.flat_map(|found| found.rows).map(|row| row.to_real_point()).collect()
        };
        if self.0.total_degree() > MOST_STUDIED {
            return Vec::new();
        }
        // The directions are slanted, since many curves have a line along an axis.
        let turns = on_each([[37, 1], [-1, 37]].map(|direction| self.0.slope(direction)));
        let axes = [[1, 0], [0, 1]].map(|powers| Bivariate::of_terms(&[(powers, RBig::ONE)]));
        if turns.is_empty() { on_each(axes) } else { turns }
    }

    /// The equation in u and v, where (x, y) = `centre` + `unit`·(u, v). For each power of v, it has the coefficients of the powers of u,
    /// which are scaled to be at most about 1.
    pub fn around(&self, centre: [f64; 2], unit: f64) -> Vec<Vec<f64>> {
        let terms = self.0.total_degree() + 1;
        let bits = 128 + 32 * self.0.total_degree().min(32);
        let row = |j| (0..terms - j).map(|i| self.0.coefficient([i, j]).into()).collect();
        let mut rows: Vec<Vec<Ball>> = (0..terms).map(row).collect();
        // Each pass moves one unknown, and then swaps the two.
        for middle in centre.map(Ball::from) {
            for row in &mut rows {
                let last = row.len() - 1;
                for i in (0..last).flat_map(|done| (done..last).rev()) {
                    row[i] = row[i].add(&row[i + 1].mul(&middle, bits), bits);
                }
            }
            rows =
                (0..terms).map(|i| (0..terms - i).map(|j| rows[j][i].clone()).collect()).collect();
        }
        let scaled = |i: usize, j: usize| {
            rows[j][i].centre().to_wide() * Wide::exp2((i + j) as f64 * unit.log2())
        };
        let rows: Vec<Vec<_>> =
            (0..terms).map(|j| (0..terms - j).map(|i| scaled(i, j)).collect()).collect();
        let sizes = rows.iter().flatten().filter(|c| !c.is_zero()).map(|c| c.exponent());
        let top = sizes.max().unwrap_or(0);
        rows.iter().map(|row| row.iter().map(|c| c.in_units(top).re).collect()).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_small_far_circle_that_is_squared_is_found_and_changes_its_sign() {
        let system: System = "((x - 1e6)^2 + (y + 3)^2 - 1/4)^2; y".parse().unwrap();
        let [circle, line] = system.curves();
        let marks = circle.landmarks();
        assert!(
            marks.len() == 4
                && marks.iter().all(|[x, y]| ((x - 1e6).hypot(y + 3.0) - 0.5).abs() < 1e-6)
        );
        let rows = circle.around([1e6, -3.0], 2.0);
        let ratios: Vec<_> = rows.concat().iter().map(|c| (c / rows[0][0]).round()).collect();
        assert_eq!(ratios, [1.0, 0.0, -16.0, 0.0, 0.0, -16.0]);
        assert_eq!(line.landmarks(), [[0.0; 2]]);
    }
}
