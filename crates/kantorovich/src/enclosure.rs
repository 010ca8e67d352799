//! Kantorovich's test, and moving its result from one variable to another.

use bigfloat_series::{Ball, Complex64, ROUNDOFF};

use crate::disk::{Disk, GUARD};
use crate::{DOWN, TINY, UP, exponent_of};

/// A proof that a function has exactly one root within `clearance` of `centre`, and that this root
/// is within `radius` of it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Enclosure {
    centre: Complex64,
    radius: f64,
    clearance: f64,
}

/// What is known of an analytic map χ around the centre w of an [`Enclosure`].
#[derive(Clone, Copy, Debug)]
pub struct Image {
    point: Complex64,
    error: f64,
    stretch: f64,
    bend: f64,
}

impl Image {
    /// |χ(w) − `point`| ≤ `error`; |χ′(w)| is `stretch` to a relative error of 2⁻⁴⁰; χ is one-to-one
    /// and |χ″| ≤ 2·`bend` within the clearance.
    pub fn new(point: Complex64, error: f64, stretch: f64, bend: f64) -> Self {
        Self { point, error, stretch, bend }
    }
}

impl Enclosure {
    /// Kantorovich's test. It needs a number s with |s| ≥ `slope`, such that
    /// |f(`centre` + t) − s·t| ≤ `residual` + `curvature`·|t|² wherever |t| ≤ `reach`.
    #[inline]
    pub fn test(
        centre: Complex64,
        residual: f64,
        slope: f64,
        curvature: f64,
        reach: f64,
    ) -> Option<Self> {
        let (radius, clearance) = Self::radii(residual, slope, curvature, reach);
        Self::new(centre, radius, clearance)
    }

    /// The test's radius, which is infinite if it fails, and its clearance. It has no branch, so that lanes can share it.
    #[inline(always)]
    pub(crate) fn radii(residual: f64, slope: f64, curvature: f64, reach: f64) -> (f64, f64) {
        // By Rouché's theorem f has exactly one root inside each circle |t| = r on which
        // residual + curvature·r² < slope·r. With η = residual/slope and h = η·curvature/slope ≤ 1/8,
        // that holds from r = η(1 + 2h) up to r = slope/(2·curvature).
        let eta = residual / slope * UP + TINY;
        let bending = curvature / slope * UP + TINY;
        let h = eta * bending;
        let radius = eta * (1.0 + 2.0 * h) * UP;
        let clearance = reach.min(0.5 / bending) * DOWN;
        let signs = (slope > TINY)
            & (slope < f64::INFINITY)
            & (residual >= 0.0)
            & (curvature >= 0.0)
            & (reach > 0.0);
        (if signs & (h <= 0.125) { radius } else { f64::INFINITY }, clearance)
    }

    #[inline]
    pub(crate) fn new(centre: Complex64, radius: f64, clearance: f64) -> Option<Self> {
        (radius < clearance && centre.is_finite()).then_some(Self { centre, radius, clearance })
    }

    /// The centre.
    pub fn centre(&self) -> Complex64 {
        self.centre
    }

    /// The root is within this distance of the centre.
    pub fn radius(&self) -> f64 {
        self.radius
    }

    /// No other root is within this distance of the centre.
    pub fn clearance(&self) -> f64 {
        self.clearance
    }

    /// The same root in the variable χ(w).
    #[inline(always)]
    pub fn map(self, image: Image) -> Option<Self> {
        // |χ(w + t) − χ(w) − χ′(w)·t| ≤ bend·|t|², so the image of |t| ≤ r lies within
        // stretch·r + bend·r² of χ(w), and holds every point within stretch·r − bend·r².
        let Image { point, error, stretch, bend } = image;
        let reach = self.clearance.min(stretch / (4.0 * bend));
        let radius = ((stretch + bend * self.radius) * self.radius + error) * UP;
        let clearance = ((stretch - bend * reach) * reach * DOWN - error) * DOWN;
        Self::new(point, radius, clearance).filter(|_| radius > TINY && error >= 0.0 && bend >= 0.0)
    }

    /// The same root in the variable 1/w.
    #[inline]
    pub fn reciprocal(self) -> Option<Self> {
        // Within |w|/2 of w, the second derivative of 1/w is at most 16/|w|³.
        let square = self.centre.norm_sqr();
        let modulus = square.sqrt();
        let image = Image::new(
            self.centre.conj() / square,
            4.0 * ROUNDOFF / modulus,
            1.0 / square,
            8.0 * UP / square / modulus,
        );
        let near = Self::new(self.centre, self.radius, self.clearance.min(modulus * 0.49));
        near.filter(|_| (1e-200..1e200).contains(&square))?.map(image)
    }

    /// The certified disk of this root times 2^`exponent`, if its clearance is wide enough.
    #[inline(always)]
    pub fn certify(self, exponent: i64) -> Option<Disk> {
        let radius = self.radius.max(Disk::least_radius(self.centre));
        let has_room = GUARD * radius < self.clearance && exponent.unsigned_abs() < 1 << 58;
        if !has_room {
            return None;
        }
        let clearance = exponent_of(self.clearance) + exponent;
        match Disk::compact(self.centre, radius, exponent) {
            Some(disk) => Some(disk.with_clearance(clearance)),
            None => Some(out_of_range(self.centre, radius, exponent, clearance)),
        }
    }
}

#[cold]
fn out_of_range(centre: Complex64, radius: f64, exponent: i64, clearance: i64) -> Disk {
    let ball = Ball::new(centre.into(), radius.into()).shifted(exponent);
    Disk::counted(ball, 1).with_clearance(clearance)
}
