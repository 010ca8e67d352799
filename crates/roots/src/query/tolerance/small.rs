//! Rouché's theorem in floats, for a small polynomial whose roots are all simple and stay far apart.
//!
//! Let p = a·Π(z − wⱼ), without its roots at zero. Let one root be within ρ of c, and each other at least gⱼ away from c. On
//! the circle |z − c| = r, with r below every gⱼ, we have |p| ≥ |a|·(r − ρ)·Π(gⱼ − r). So |p| > D there if
//!
//! r > ρ + f(r), where f(r) = D(|c| + r)/(|a|·Π(gⱼ − r)),
//!
//! and every polynomial within the tolerance then has exactly one root inside. These are as many as the degree, so no such
//! polynomial has another root, or a lower degree.

use bigfloat_series::{Bound, Coefficients, Complex64, Wide};
use kantorovich::Disk;
use smallvec::{SmallVec, smallvec};

use super::Family;
use crate::query::answer::Answer;
use crate::settings::Uncertainty;
use crate::settings::curve::{Curve, Position};

/// The test takes quadratic time.
pub const MAX_DEGREE: usize = 320;

/// 1 + 2⁻³⁰. It outweighs the 2⁻⁴⁶ of a rounded coefficient, and ten roundings for each degree.
const UP: f64 = 1.0 + 1.0 / (1u64 << 30) as f64;
const DOWN: f64 = 2.0 - UP;
/// Numbers above this do not underflow in one product, and adding it outweighs an underflow.
const TINY: f64 = 1e-150;
/// Each try at a radius is this many times what the last one needed.
const SLACK: f64 = 1.005;
/// The bound on |p| takes every other root to lie straight ahead. If f grows by more than this, it is far from tight.
const MOST_GROWTH: f64 = 1.25;

type Short<T> = SmallVec<[T; 24]>;

/// What holds for all the polynomials within a tolerance, from a complete answer for the given one. `None` unless each root
/// gets a tight disk of its own, which is clear of the curve.
pub fn family(
    source: &dyn Coefficients,
    uncertainty: &Uncertainty,
    Answer { ledger, zeros, .. }: Answer,
    curve: Option<&Curve>,
) -> Option<Family> {
    let verdict = ledger.verdict();
    let roots = ledger.into_census().into_disks(0);
    let distances = distances(source, uncertainty, zeros..=zeros + roots.len())?;
    // Without a root to test, nothing else would notice that the leading coefficient may vanish.
    if distances.last()? * UP >= 1.0 {
        return None;
    }
    let floats = |disk: &Disk| disk.to_floats().ok().filter(|_| disk.multiplicity() == 1);
    let floats: Short<_> = roots.iter().map(floats).collect::<Option<_>>()?;
    let is_real = source.is_real();
    let mut disks: Vec<(Disk, _)> = Vec::with_capacity(roots.len() + 1);
    for (index, root) in roots.iter().enumerate() {
        // The polynomials around a real one are their own mirror images as a set.
        let disk = match disks.last() {
            Some((last, _)) if is_real && root.is_mirror_of(&roots[index - 1]) => last.conj(),
            _ => Surroundings::new(&floats, index, &distances)?.widen(root)?,
        };
        let sides = sides(&disk, curve)?;
        disks.push((disk, sides));
    }
    if zeros > 0 {
        let origin = Disk::origin(zeros);
        let sides = sides(&origin, curve)?;
        disks.push((origin, sides));
    }
    let degree = roots.len() + zeros;
    Some(Family {
        degree,
        disks,
        others: [0; 3],
        verdict,
        lost: None,
        may_drop_degree: false,
        is_real: is_real && !uncertainty.is_complex(),
    })
}

/// At least δₖ/|a| for the powers that p has, if no other coefficient may move.
fn distances(
    source: &dyn Coefficients,
    uncertainty: &Uncertainty,
    powers: std::ops::RangeInclusive<usize>,
) -> Option<Short<f64>> {
    uncertainty.check(source.terms()).ok()?;
    let mut rounded: Short<_> = smallvec![Wide::default(); source.terms()];
    source.rounded(0, &mut rounded)?;
    let inverse_leading = Bound::inverse_norm(*rounded.get(*powers.end())?);
    let mut distances = Short::new();
    for (k, &a) in rounded.iter().enumerate() {
        let distance = uncertainty.distance(k, Bound::norm(a));
        if powers.contains(&k) {
            distances.push((distance * inverse_leading).to_f64() + TINY * TINY);
        } else if !distance.is_zero() {
            return None;
        }
    }
    Some(distances)
}

/// How many roots of a disk are inside, on and outside the curve, if it is clear of that.
fn sides(disk: &Disk, curve: Option<&Curve>) -> Option<[usize; 3]> {
    let mut sides = [0; 3];
    if let Some(curve) = curve {
        let Position::Clear(side) = curve.position(disk) else { return None };
        sides[(side as isize + 1) as usize] = disk.multiplicity();
    }
    Some(sides)
}

/// What f depends on, around the centre c of one root.
struct Surroundings<'a> {
    /// At least |c|.
    modulus: f64,
    /// The gⱼ.
    gaps: Short<f64>,
    /// At most each of those, and |c|.
    nearest: f64,
    distances: &'a [f64],
}

impl<'a> Surroundings<'a> {
    /// Each root, and the centre of its disk, is within the given distance of its floats.
    fn new(roots: &[(Complex64, f64)], index: usize, distances: &'a [f64]) -> Option<Self> {
        let (centre, error) = roots[index];
        let modulus = centre.norm_sqr().sqrt();
        let mut nearest = modulus * DOWN - error * UP;
        let mut gaps = Short::new();
        for &(other, other_error) in roots[..index].iter().chain(&roots[index + 1..]) {
            let gap = (centre - other).norm_sqr().sqrt() * DOWN - (error + other_error) * UP;
            nearest = nearest.min(gap);
            gaps.push(gap);
        }
        // Since this is asked of every root, no square above has overflowed or underflowed.
        let is_in_range = nearest > 1e-100 && modulus < 1e100;
        is_in_range.then_some(Self { modulus: modulus * UP + error, gaps, nearest, distances })
    }

    /// At least f(r). It is `None` past half the way to the nearest root, and outside the range of floats.
    fn shift(&self, r: f64) -> Option<f64> {
        let modulus = self.modulus + r;
        let noise = self.distances.iter().rfold(0.0, |sum, distance| sum * modulus + distance);
        let mut product = 1.0;
        let mut least = 1.0;
        for gap in &self.gaps {
            product *= gap - r;
            least = if product < least { product } else { least };
        }
        let shift = noise / product * UP + TINY;
        let is_sound = 2.0 * r <= self.nearest && least > TINY && product.is_finite();
        (is_sound && shift.is_finite()).then_some(shift)
    }

    /// The disk that holds this root of every polynomial.
    fn widen(&self, root: &Disk) -> Option<Disk> {
        let error = root.radius().to_f64();
        let holds = |r: f64, shift: f64| r > (error + shift) * UP;
        let least = self.shift(0.0)?;
        if 4.0 * error > least {
            return None;
        }
        let mut shift = least;
        let radius = loop {
            let radius = error + SLACK * shift;
            shift = self.shift(radius).filter(|&shift| shift <= MOST_GROWTH * least)?;
            if holds(radius, shift) {
                break radius;
            }
        };
        // Within half the way to each other root, the margins of two disks cannot meet.
        let is_clear = |r: f64| self.shift(r).is_some_and(|shift| holds(r, shift));
        let has_margin = is_clear(6.01 * radius);
        (has_margin || is_clear(radius * (1.0 + Disk::NARROW_MARGIN) * UP))
            .then(|| root.widened(radius.into(), has_margin))
    }
}
