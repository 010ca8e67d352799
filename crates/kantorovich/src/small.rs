//! One polynomial of low degree in floats, and the roots that floats can prove of it.

use bigfloat_series::{
    Bound, Candidate, Coefficients, Complex64, Double, Extended, ROUNDOFF, Wide, scale,
};
use numeric_runtime::lanes::Eight;
use smallsolve::Guesses;

use crate::weierstrass::Weierstrass;
use crate::{Census, Disk, FineEnclosure, Octet, Prover, prove_by_horner, prove_compensated};

/// Where the first and last coefficients are more bits apart, the variable is scaled to bring them together.
const MAX_TILT: i64 = 40;
/// The first and last coefficients must be within this many bits of the largest.
const MAX_RANGE: i64 = 300;
/// The most that a rounded coefficient may be off, relative to itself.
const MAX_ROUNDING: f64 = 64.0 * ROUNDOFF;
/// In a long polynomial, a root whose highest power has more bits than this is proved through its reciprocal.
const POWER_BITS: f64 = 400.0;

/// What floats show of the roots of a [`Small`].
#[derive(Debug, Default)]
pub struct SmallRoots {
    /// Each has one root. Two may have the same, and those of a real polynomial lack their mirror images.
    pub disks: Vec<Disk>,
    /// The guesses whose proofs failed, if the proofs went to the last bit.
    pub unproved: Option<Vec<Wide>>,
    /// With those, a point for each root, in the scaled variable.
    pub guesses: Vec<Complex64>,
}

/// A polynomial in floats, without its roots at zero.
#[derive(Default)]
pub struct Small {
    /// The multiplicity of the root at zero.
    pub zeros: usize,
    /// Whether the coefficients are real.
    pub real: bool,
    /// Its variable is x/2^`shift`.
    pub shift: i64,
    /// The coefficients, rounded, over a power of two.
    pub high: Vec<Complex64>,
    /// What `high` lacks, unless that is nothing.
    pub low: Vec<Complex64>,
    /// The relative error of their sums.
    pub rounding: f64,
    /// For a series, their absolute errors besides.
    pub errors: Vec<f64>,
    rounded: Vec<Wide>,
    doubles: [Vec<Double>; 2],
}

impl Small {
    /// Up to this degree, every proof goes to the last bit.
    pub const SHORT: usize = 320;

    /// The degree of what was loaded, less its roots at zero.
    #[inline]
    pub fn degree(&self) -> usize {
        self.high.len().saturating_sub(1)
    }

    /// Returns false if the polynomial has a degree above `most`, is zero, or has coefficients that floats cannot
    /// hold. Then it must not be solved.
    #[inline(always)]
    pub fn load(&mut self, source: &(impl Coefficients + ?Sized), most: usize) -> bool {
        self.try_load(source, most).is_some()
    }

    #[inline(always)]
    fn try_load(&mut self, source: &(impl Coefficients + ?Sized), most: usize) -> Option<()> {
        let Self { rounded, high, low, doubles, .. } = self;
        rounded.resize(Some(source.terms()).filter(|&terms| terms <= most + 1)?, Wide::default());
        let rounding = source.rounded(0, rounded).filter(|&error| error <= MAX_ROUNDING)?;
        let powers = rounded.iter().position(|a| !a.is_zero())?
            ..rounded.iter().rposition(|a| !a.is_zero())? + 1;
        let rounded = &rounded[powers.clone()];
        let real = source.is_real();
        let tilt = rounded[0].exponent() - rounded[rounded.len() - 1].exponent();
        let is_tilted = (MAX_TILT..1 << 34).contains(&tilt.abs());
        let shift = if is_tilted { tilt / (rounded.len() as i64 - 1) } else { 0 };
        let mut top = i64::MIN;
        let mut is_sound = true;
        for (a, k) in rounded.iter().zip(0..) {
            top = top.max(if a.is_zero() { i64::MIN } else { a.exponent() + k * shift });
            is_sound &= a.mantissa().is_finite() & (!real | (a.mantissa().im == 0.0));
        }
        let lowest_end = rounded[0].exponent() - (tilt - (rounded.len() as i64 - 1) * shift).max(0);
        if top - lowest_end > MAX_RANGE || top.abs() > 1 << 34 || !is_sound {
            return None;
        }
        self.zeros = powers.start;
        self.real = real;
        self.shift = shift;
        self.rounding = 0.0;
        let units = (0..).map(|k| top - k * shift);
        high.resize(rounded.len(), Complex64::ZERO);
        for ((high, a), unit) in high.iter_mut().zip(rounded).zip(units.clone()) {
            *high = a.in_units(unit);
        }
        low.clear();
        self.errors.clear();
        if rounding <= 1e-200 {
            return Some(());
        }
        doubles.iter_mut().for_each(|parts| parts.resize(source.terms(), Double::ZERO));
        let [re, im] = doubles;
        if source.doubles(re, im) {
            self.rounding = Double::ROUNDING;
            for ((high, k), unit) in high.iter_mut().zip(powers).zip(units) {
                let (re, im) = (re[k].scaled(-unit), im[k].scaled(-unit));
                *high = Complex64::new(re.0, im.0);
                low.push(Complex64::new(re.1, im.1));
            }
            return Some(());
        }
        // The ball has 2⁻¹⁰⁴, its floats 2⁻¹⁰⁴, their difference 2⁻¹⁰², and its rounding 2⁻¹⁰⁰.
        self.rounding = 2.0 * Double::ROUNDING;
        for ((ball, &a), unit) in source.balls(powers, 106).iter().zip(rounded).zip(units) {
            let is_sharp = ball.relative_radius().to_f64() <= 4.0 * ROUNDOFF * ROUNDOFF;
            if !is_sharp {
                return None;
            }
            low.push((Extended::near(ball.centre()) - a.into()).to_wide().in_units(unit));
        }
        (low.len() == high.len()).then_some(())
    }

    /// Loads real and imaginary parts that are off by their `errors` at most. Only a [`Prover`] can allow for those, so
    /// [`solve`](Self::solve) then proves nothing.
    #[inline]
    pub fn load_doubles(&mut self, [re, im]: [&[Double]; 2], errors: &[f64]) -> bool {
        let parts = |k: usize| [re[k], im.get(k).copied().unwrap_or_default()];
        let size = |k: usize| parts(k)[0].0.abs().max(parts(k)[1].0.abs());
        let counts = |&k: &usize| size(k) != 0.0 || errors[k] != 0.0;
        let (Some(first), Some(last)) = ((0..re.len()).find(counts), (0..re.len()).rfind(counts))
        else {
            return false;
        };
        let top = Wide::from((first..=last).map(size).fold(0.0, f64::max)).exponent();
        if size(first).min(size(last)) <= scale(1.0, top - MAX_RANGE) {
            return false;
        }
        self.zeros = first;
        self.real = im.is_empty();
        self.shift = 0;
        self.rounding = 0.0;
        let scaled = (first..=last).map(|k| parts(k).map(|part| part.scaled(-top)));
        self.high.clear();
        self.high.extend(scaled.clone().map(|[re, im]| Complex64::new(re.0, im.0)));
        self.low.clear();
        self.low.extend(scaled.map(|[re, im]| Complex64::new(re.1, im.1)));
        self.errors.clear();
        self.errors.extend(errors[first..=last].iter().map(|&error| scale(error, -top)));
        true
    }

    /// What floats can prove, with a root in each lane. Above [`SHORT`](Self::SHORT), they stop at a relative radius
    /// of `goal`, and give up early on a hard polynomial.
    pub fn solve(&self, goal: Bound) -> SmallRoots {
        if self.high.is_empty() || !self.errors.is_empty() {
            return SmallRoots::default();
        }
        let mut found = self.solve_scaled(goal);
        if self.shift != 0 {
            found.disks.iter_mut().for_each(|disk| *disk = disk.shifted(self.shift));
            for point in found.unproved.iter_mut().flatten() {
                *point = *point * Wide::power_of_two(self.shift);
            }
        }
        found
    }

    /// What Weierstrass' corrections prove to a relative radius of `goal`, from the [guesses](SmallRoots::guesses) of a
    /// solve. They part roots that are too close for Kantorovich's test, such as those that rounding makes of a repeated one.
    pub fn prove_together(&self, guesses: &[Complex64], goal: f64) -> Census {
        let [high, low]: [Vec<_>; 2] =
            [&self.high, &self.low].map(|terms| terms.iter().map(everywhere).collect());
        let errors: Vec<_> = self.errors.iter().map(|&error| [error; 8]).collect();
        let octet = Octet {
            high: &high,
            low: &low,
            errors: &errors,
            rounding: [self.rounding; 8],
            real: [self.real; 8],
        };
        let roots = Weierstrass::default().run_shared(octet, guesses, goal);
        let disk = |root: FineEnclosure| root.tidied(self.real).disk(goal, self.real);
        let mut census = Census::new(self.degree(), self.real);
        census.extend(roots.into_iter().filter_map(disk).collect());
        if self.shift != 0 {
            census.shift(self.shift);
        }
        census
    }

    fn solve_scaled(&self, goal: Bound) -> SmallRoots {
        let is_long = self.degree() > Self::SHORT;
        let mut guesses = Guesses::rough(&self.high, is_long);
        if is_long && !guesses.is_clear() {
            return SmallRoots::default();
        }
        if is_long && let Some(disks) = self.prove_plainly(&guesses, goal) {
            return SmallRoots { disks, ..SmallRoots::default() };
        }
        guesses.sharpen();
        let mut points = if guesses.is_clear() { self.wanted(&guesses) } else { Vec::new() };
        let mut large = Vec::new();
        if is_long {
            let largest = (2.0 * POWER_BITS / self.degree() as f64).exp2();
            large.extend(points.extract_if(.., |z| z.norm_sqr() > largest));
        }
        let mut disks = Vec::with_capacity(self.degree());
        let mut unproved = Vec::new();
        let mut terms = [&self.high, &self.low].map(|terms| terms.iter().map(everywhere).collect());
        prove(&terms, &points, |proof, point| match proof {
            Some(disk) => disks.push(disk),
            None => {
                let mirror =
                    (self.real && point.im > -Prover::BELOW * point.re.abs()).then(|| point.conj());
                unproved.extend(mirror.into_iter().chain([point]).map(Wide::from));
            }
        });
        if !large.is_empty() {
            terms.iter_mut().for_each(|terms| terms.reverse());
            large.iter_mut().for_each(|z| *z = z.inv());
            let back = |disk: Disk| disk.to_enclosure(f64::INFINITY)?.reciprocal()?.certify(0);
            prove(&terms, &large, |proof, _| disks.extend(proof.and_then(back)));
        }
        SmallRoots { disks, unproved: Some(unproved), guesses: guesses.into_points() }
    }

    /// The points that are worth a proof.
    fn wanted(&self, guesses: &Guesses) -> Vec<Complex64> {
        let mut points = guesses.points().to_vec();
        points.retain(|z| !self.real || z.im >= Prover::BELOW * z.re.abs());
        points
    }

    /// A disk that meets the goal for each point, if values without compensation are enough for all. Outside the unit
    /// circle, they are those of the reversed polynomial.
    fn prove_plainly(&self, guesses: &Guesses, goal: Bound) -> Option<Vec<Disk>> {
        let error = if self.low.is_empty() { 0.0 } else { 2.0 * MAX_ROUNDING };
        let mut terms = self.high.clone();
        let mut disks = Vec::with_capacity(self.degree());
        let points = self.wanted(guesses);
        for is_outside in [false, true] {
            let own = points.iter().copied().filter(|z| (z.norm_sqr() > 1.0) == is_outside);
            let candidate =
                |z: Complex64| Candidate { index: 0, point: if is_outside { z.inv() } else { z } };
            for group in own.map(candidate).collect::<Vec<_>>().chunks(8) {
                for proof in prove_by_horner(&terms, error, group).into_iter().take(group.len()) {
                    let disk = if is_outside { proof?.reciprocal() } else { proof }?.certify(0);
                    disks.push(disk.filter(|disk| disk.meets(goal))?);
                }
            }
            terms.reverse();
        }
        Some(disks)
    }
}

fn everywhere(a: &Complex64) -> Eight {
    Eight { re: [a.re; 8], im: [a.im; 8] }
}

/// Tries to prove a root near each point, and reports each outcome.
fn prove(
    [high, low]: &[Vec<Eight>; 2],
    points: &[Complex64],
    mut report: impl FnMut(Option<Disk>, Complex64),
) {
    for group in points.chunks(8) {
        let mut lanes = everywhere(&group[0]);
        group.iter().enumerate().for_each(|(lane, &z)| lanes.set(lane, z));
        for (proof, &point) in prove_compensated(high, low, &lanes).into_iter().zip(group) {
            report(proof, point);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn errors_that_a_proof_would_ignore_leave_it_without_disks() {
        let mut small = Small::default();
        let doubles = [-2.0, 0.0, 1.0].map(|a| Double(a, 0.0));
        assert!(small.load_doubles([&doubles, &[]], &[0.1; 3]));
        assert!(small.solve(1e-12.into()).disks.is_empty());
        assert!(small.load(&[-2.0, 0.0, 1.0], Small::SHORT));
        assert_eq!(small.solve(1e-12.into()).disks.len(), 2);
    }
}
