//! Certified disks.

use std::cmp::Ordering;

use bigfloat_series::{Ball, Bound, Complex64, IBig, Point, RBig, ROUNDOFF, Wide, scale};
use numeric_runtime::environment;

/// A disk is made only if this many times its radius still reaches no other root. Moving it onto
/// the real axis can use up 2 of that, which leaves [`KEPT_GUARD`].
pub(crate) const GUARD: f64 = 8.0;
/// Every disk holds all the roots that lie within this many radii of its centre.
pub(crate) const KEPT_GUARD: f64 = 5.9;
/// Compact disks lie in this range of moduli, where squares neither overflow nor underflow.
pub(crate) const ORDINARY: std::ops::Range<f64> = 1e-100..1e100;

/// A clearance that is below every radius.
const UNKNOWN: i64 = i64::MIN / 2;

/// A closed disk that is proved to hold exactly [`multiplicity`](Self::multiplicity) roots.
///
/// So does every disk with the same centre and up to 5 times the radius. That margin lets disks be
/// merged and printed without a tolerance. Only a disk that holds for a whole family of polynomials may have less, down
/// to 1/32 of its radius.
#[derive(Clone, Debug)]
pub struct Disk(pub(crate) Form);

#[derive(Clone, Debug)]
pub(crate) enum Form {
    /// One simple root. The radius is at least [`Disk::least_radius`].
    Compact {
        centre: Complex64,
        radius: f64,
        real: bool,
        /// As in [`Disk::clearance`], or very low if nothing more is known.
        clear: i16,
    },
    Precise(Box<Precise>),
}

#[derive(Clone, Debug)]
pub(crate) struct Precise {
    ball: Ball,
    /// Its centre to 1.01u, which most questions ask for.
    rounded: Wide,
    count: usize,
    cluster: bool,
    real: bool,
    /// Whether its margin is only [`Disk::NARROW_MARGIN`].
    narrow: bool,
    clear: i64,
}

/// The centre of a disk is too large or too small for `f64`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("a root of modulus about 1e{} is outside the range of f64", self.exponent)]
pub struct OutOfRange {
    exponent: i64,
}

impl Disk {
    /// The least margin of a disk for a family of polynomials, as a share of its radius.
    pub const NARROW_MARGIN: f64 = 1.0 / 32.0;

    /// It stands in a place of a list that is about to be filled.
    pub(crate) const BLANK: Self = Self(Form::Compact {
        centre: Complex64::ZERO,
        radius: f64::INFINITY,
        real: false,
        clear: 0,
    });

    /// The caller vouches that each polynomial of a family has `count` roots in the ball, and no more within the narrow margin.
    pub fn narrow(ball: Ball, count: usize) -> Self {
        Precise { narrow: true, ..Precise::new(ball, count) }.into_disk()
    }

    /// The same for one root within a larger radius of this centre. `has_margin` vouches for no other within 6 such radii.
    #[inline]
    pub fn widened(&self, radius: Bound, has_margin: bool) -> Self {
        match self.0 {
            Form::Compact { centre, .. } if has_margin => Self(Form::Compact {
                centre,
                radius: radius.to_f64(),
                real: false,
                clear: i16::MIN,
            }),
            _ => Self::narrow(Ball::new(self.centre(), radius), 1),
        }
    }

    #[inline]
    pub(crate) fn is_narrow(&self) -> bool {
        matches!(&self.0, Form::Precise(precise) if precise.narrow)
    }

    /// The root at zero of a polynomial whose first `multiplicity` coefficients are exactly zero.
    pub fn origin(multiplicity: usize) -> Self {
        Precise { cluster: false, real: true, ..Precise::new(Ball::ZERO, multiplicity) }.into_disk()
    }

    /// Whether a compact disk at this height [folds](Self::fold_up) onto the real axis.
    #[inline(always)]
    pub(crate) fn touches_axis(height: f64, radius: f64) -> bool {
        height.abs() <= 2.0 * radius
    }

    /// A compact disk is never so small that printing its centre could double it.
    #[inline]
    pub(crate) fn least_radius(centre: Complex64) -> f64 {
        3.0 * ROUNDOFF * centre.l1_norm()
    }

    /// The disk of one root, times 2^`exponent`, if floats hold that exactly.
    #[inline(always)]
    pub(crate) fn compact(centre: Complex64, radius: f64, exponent: i64) -> Option<Self> {
        let scaled =
            Complex64::new(scale(centre.re, exponent) + 0.0, scale(centre.im, exponent) + 0.0);
        let exact = |part: f64, before: f64| before == 0.0 || part.is_normal();
        let radius = scale(radius, exponent);
        (ORDINARY.contains(&scaled.l1_norm())
            && exact(scaled.re, centre.re)
            && exact(scaled.im, centre.im))
        .then_some(Self(Form::Compact { centre: scaled, radius, real: false, clear: i16::MIN }))
    }

    /// A disk of `count` roots, which may or may not be equal. The caller vouches that `ball` holds so many, and the ball
    /// of 8 times its radius no more.
    pub fn counted(ball: Ball, count: usize) -> Self {
        Precise::new(ball, count).into_disk()
    }

    /// The disk of one root, with a [clearance](Self::clearance).
    #[inline]
    pub(crate) fn precise_simple(ball: Ball, real: bool, clear: i64) -> Self {
        Precise { real, clear, ..Precise::new(ball, 1) }.into_disk()
    }

    /// The disk of the same roots times 2^`exponent`.
    #[inline]
    pub fn shifted(&self, exponent: i64) -> Self {
        let real = self.is_real();
        let clearance = self.clearance().saturating_add(exponent);
        let compact = self.as_floats().and_then(|(z, radius)| Self::compact(z, radius, exponent));
        match compact {
            Some(Self(Form::Compact { centre, radius, clear, .. })) => {
                Self(Form::Compact { centre, radius, real, clear }).with_clearance(clearance)
            }
            _ => Self::precise_simple(self.to_ball().shifted(exponent), real, clearance)
                .with_roots_of(self),
        }
    }

    /// The simplest disk around `ball` that `has_room` accepts, for a ball that holds one root.
    /// It grows to a relative radius of `goal` at most.
    pub(crate) fn around(
        ball: Ball,
        goal: Bound,
        has_room: impl Fn(&Ball) -> bool,
    ) -> Option<Self> {
        let rounded = ball.centre().to_wide();
        let least = Self::least_radius(rounded.mantissa());
        // The centre moves by 1.01u·|z| at most, which is under half the least radius.
        let radius =
            (ball.radius().shifted(-rounded.exponent()) + (least / 2.0).into()).to_f64().max(least);
        if goal >= ROUNDOFF.into()
            && let Some(disk) = Self::compact(rounded.mantissa(), radius, rounded.exponent())
            && disk.meets(goal)
            && has_room(&disk.to_ball())
        {
            return Some(disk);
        }
        let trimmed = |radius: Bound| {
            let (centre, error) = ball.centre().clone().rounded_to(radius.to_wide().exponent() - 8);
            Ball::new(centre, radius + error)
        };
        let roomy = ball.radius().max(Bound::norm(rounded) * goal.shifted(-12));
        [roomy, ball.radius()]
            .into_iter()
            .map(trimmed)
            .find(has_room)
            .map(|ball| Self::counted(ball, 1))
    }

    /// The exact centre.
    pub fn centre(&self) -> Point {
        match &self.0 {
            Form::Compact { centre, .. } => (*centre).into(),
            Form::Precise(precise) => precise.ball.centre().clone(),
        }
    }

    /// The radius.
    #[inline]
    pub fn radius(&self) -> Bound {
        match &self.0 {
            Form::Compact { radius, .. } => (*radius).into(),
            Form::Precise(precise) => precise.ball.radius(),
        }
    }

    /// No other root is closer to the centre than 2 to this power. With the usual margin, that is above twice the radius.
    #[inline]
    pub fn clearance(&self) -> i64 {
        let known = match &self.0 {
            Form::Compact { clear, .. } => i64::from(*clear),
            Form::Precise(precise) => precise.clear,
        };
        if self.radius().is_zero() {
            known
        } else {
            known.max(self.radius().to_wide().exponent() + if self.is_narrow() { 0 } else { 2 })
        }
    }

    #[inline(always)]
    pub(crate) fn with_clearance(mut self, clearance: i64) -> Self {
        match &mut self.0 {
            // A compact disk's radius is far above 2^i16::MIN.
            Form::Compact { clear, .. } => *clear = clearance.clamp(i16::MIN.into(), 1000) as i16,
            Form::Precise(precise) => precise.clear = clearance,
        }
        self
    }

    /// The same disk, where no other root is within 2^`clearance` of `point`.
    pub(crate) fn cleared(self, point: &Point, clearance: i64) -> Self {
        let distance = Bound::norm(self.centre().difference(point));
        self.cleared_within(distance, clearance)
    }

    /// The same for a point that is within `distance` of its centre.
    pub(crate) fn cleared_within(self, distance: Bound, clearance: i64) -> Self {
        self.with_clearance(if distance < Bound::power_of_two(clearance - 1) {
            clearance - 1
        } else {
            UNKNOWN
        })
    }

    /// A disk that was made for one root, with as many as `other` has.
    pub(crate) fn with_roots_of(self, other: &Self) -> Self {
        let mut disk = self.repeated(other.multiplicity());
        if let Form::Precise(precise) = &mut disk.0 {
            precise.cluster = other.is_cluster();
        }
        disk
    }

    /// Exact ends between which the real parts of its roots lie.
    pub fn real_interval(&self) -> [RBig; 2] {
        let centre = self.centre().re();
        let radius = Point::from(self.radius().to_wide());
        [&centre - &radius, &centre + &radius].map(|end| end.to_rationals().0)
    }

    /// The centre and radius together.
    pub fn to_ball(&self) -> Ball {
        Ball::new(self.centre(), self.radius())
    }

    /// The centre at hardware precision, whatever its size.
    #[inline]
    pub fn to_wide(&self) -> Wide {
        match &self.0 {
            Form::Compact { centre, .. } => (*centre).into(),
            Form::Precise(precise) => precise.rounded,
        }
    }

    /// The centre rounded to `f64`, or an error if it would overflow, or keep fewer than 42 bits as a subnormal.
    #[inline]
    pub fn to_complex(&self) -> Result<Complex64, OutOfRange> {
        if let Form::Compact { centre, .. } = self.0 {
            return Ok(centre);
        }
        // Each part of the mantissa is zero or above 2⁻⁶⁴. So far from the ends of the range, it scales exactly in any environment.
        let wide = self.to_wide();
        if wide.exponent().abs() < 900 {
            return Ok(wide.in_units(0));
        }
        environment::standard(|| self.rounded_centre())
    }

    fn rounded_centre(&self) -> Result<Complex64, OutOfRange> {
        let wide = self.to_wide();
        let rounded = wide.in_units(0);
        let is_near = || {
            let error = Bound::norm(self.centre().difference(&rounded.into()));
            error.shifted(-wide.exponent()) <= Bound::power_of_two(-42)
        };
        if (-1022..=1023).contains(&wide.exponent()) || (wide.exponent() < 0 && is_near()) {
            return Ok(rounded);
        }
        Err(OutOfRange { exponent: (wide.log2_norm() * std::f64::consts::LOG10_2).round() as i64 })
    }

    /// The exact centre and radius, if the disk is kept as floats. Most disks of simple roots are.
    #[inline]
    pub fn as_floats(&self) -> Option<(Complex64, f64)> {
        if let Form::Compact { centre, radius, .. } = self.0 {
            Some((centre, radius))
        } else {
            None
        }
    }

    /// The number of roots in the disk, counted with multiplicity. Unless the disk
    /// [is a cluster](Self::is_cluster), they are all equal.
    #[inline]
    pub fn multiplicity(&self) -> usize {
        match &self.0 {
            Form::Compact { .. } => 1,
            Form::Precise(precise) => precise.count,
        }
    }

    /// Whether it holds several roots that could be neither separated nor proved equal.
    #[inline]
    pub fn is_cluster(&self) -> bool {
        matches!(&self.0, Form::Precise(precise) if precise.cluster)
    }

    /// Whether its root is proved real.
    #[inline]
    pub fn is_real(&self) -> bool {
        match &self.0 {
            Form::Compact { real, .. } => *real,
            Form::Precise(precise) => precise.real,
        }
    }

    /// Whether the radius is at most `goal` times the modulus of the centre.
    #[inline(always)]
    pub fn meets(&self, goal: Bound) -> bool {
        match &self.0 {
            Form::Compact { centre, radius, .. } => {
                radius * radius * crate::UP <= goal.to_f64().powi(2) * centre.norm_sqr()
            }
            Form::Precise(precise) => {
                let radius = precise.ball.radius();
                radius.is_zero() || radius * Bound::inverse_norm(precise.rounded) <= goal
            }
        }
    }

    /// The centre in floats, and a bound on the distance from that to its roots.
    #[inline]
    pub fn to_floats(&self) -> Result<(Complex64, f64), OutOfRange> {
        if let Some(floats) = self.as_floats() {
            return Ok(floats);
        }
        // Each part is off by 1.01u of the modulus at most, or by a subnormal's last place.
        let centre = self.to_complex()?;
        let rounding = if self.radius().is_zero() {
            0.0
        } else {
            (centre.l1_norm() * f64::EPSILON).max(1e-323)
        };
        Ok((centre, (self.radius() + Bound::from(rounding)).to_f64()))
    }

    /// Whether another disk of the same polynomial lies within this one's margin, so that its roots are among this one's.
    #[inline]
    pub fn holds(&self, other: &Self) -> bool {
        // Each rounded centre is off by 1.01u at most.
        let [a, b] = [self, other].map(Self::to_wide);
        let rough = Bound::norm(a - b) + (Bound::norm(a) + Bound::norm(b)) * (1.02 * ROUNDOFF);
        self.guards(rough + other.radius())
            || self.guards(Bound::norm(self.offset(other)) + other.radius())
    }

    /// Whether this disk holds every root within `distance` of its centre.
    pub(crate) fn guards(&self, distance: Bound) -> bool {
        distance * if self.is_narrow() { 1.0 } else { (1.0 / KEPT_GUARD).next_up() }
            <= self.radius()
    }

    /// The difference of the centres, to a relative error of 2u.
    #[inline]
    pub(crate) fn offset(&self, other: &Self) -> Wide {
        match (&self.0, &other.0) {
            (Form::Compact { centre: a, .. }, Form::Compact { centre: b, .. }) => (a - b).into(),
            _ => self.centre().difference(&other.centre()),
        }
    }

    /// The difference of the real parts of the centres, to a relative error of 2u.
    #[inline]
    pub(crate) fn real_offset(&self, other: &Self) -> Wide {
        match (&self.0, &other.0) {
            (Form::Compact { centre: a, .. }, Form::Compact { centre: b, .. }) => {
                (a.re - b.re).into()
            }
            _ => self.centre().re().difference(&other.centre().re()),
        }
    }

    /// Whether the centres have the same real part.
    #[inline]
    pub(crate) fn is_in_line_with(&self, other: &Self) -> bool {
        match (&self.0, &other.0) {
            (Form::Compact { centre: a, .. }, Form::Compact { centre: b, .. }) => a.re == b.re,
            _ => self.rough_order(other).is_none() && self.real_offset(other).is_zero(),
        }
    }

    /// The order of the real parts of the centres, if floats show it. Each is off by 1.01u of its centre at most.
    fn rough_order(&self, other: &Self) -> Option<Ordering> {
        let (a, b) = (self.to_wide(), other.to_wide());
        let [a, b] = [a, b].map(|z| z.in_units(a.exponent().max(b.exponent())));
        let error = 2.0 * ROUNDOFF * (a.l1_norm() + b.l1_norm()) + f64::MIN_POSITIVE;
        ((a.re - b.re).abs() > error).then(|| a.re.total_cmp(&b.re))
    }

    /// The exact order of the centres, by real part and then by imaginary part.
    #[inline]
    pub fn order(&self, other: &Self) -> Ordering {
        if let (Form::Compact { centre: a, .. }, Form::Compact { centre: b, .. }) =
            (&self.0, &other.0)
        {
            return (a.re, a.im).partial_cmp(&(b.re, b.im)).unwrap_or(Ordering::Equal);
        }
        let sign = |x: f64| x.partial_cmp(&0.0).unwrap_or(Ordering::Equal);
        self.rough_order(other)
            .unwrap_or_else(|| sign(self.real_offset(other).mantissa().re))
            .then_with(|| sign(self.offset(other).mantissa().im))
    }

    /// Whether the centre is on the real axis.
    #[inline]
    pub fn is_on_axis(&self) -> bool {
        match &self.0 {
            Form::Compact { centre, .. } => centre.im == 0.0,
            Form::Precise(precise) => precise.ball.centre().is_real(),
        }
    }

    /// Whether the centre is below the real axis (`Less`), on it, or above it.
    #[inline]
    pub fn half_plane(&self) -> Ordering {
        match &self.0 {
            Form::Compact { centre, .. } => (centre.im > 0.0).cmp(&(centre.im < 0.0)),
            Form::Precise(precise) => precise.ball.centre().parts().1.cmp(&IBig::ZERO),
        }
    }

    /// Whether the two are kept as each other's mirror images.
    #[inline]
    pub fn is_mirror_of(&self, other: &Self) -> bool {
        match (&self.0, &other.0) {
            (
                Form::Compact { centre: a, radius: r, .. },
                Form::Compact { centre: b, radius: s, .. },
            ) => *a == b.conj() && r == s,
            (Form::Precise(a), Form::Precise(b)) => {
                let (x, y, e) = a.ball.centre().parts();
                let (u, v, f) = b.ball.centre().parts();
                a.ball.radius() == b.ball.radius() && (x, e) == (u, f) && *y == -v
            }
            _ => false,
        }
    }

    /// The mirror image, which is certified too if the polynomial is real.
    #[inline]
    pub fn conj(&self) -> Self {
        self.clone().conj_if(true)
    }

    /// The disk of −z, which is certified too if the polynomial is even or odd.
    pub fn negated(&self) -> Self {
        self.moved(|z| Complex64::ZERO - z, |z| -z)
    }

    /// The disk with the parts of its centre exchanged. It serves only for searches by position.
    pub(crate) fn transposed(&self) -> Self {
        let exchanged =
            |z: &Point| Point::new(z.parts().1.clone(), z.parts().0.clone(), z.parts().2);
        self.moved(|z| Complex64::new(z.im, z.re), exchanged)
    }

    /// The image under an isometry, which is given for floats and for points.
    fn moved(&self, of_floats: fn(Complex64) -> Complex64, of_point: fn(&Point) -> Point) -> Self {
        let mut disk = self.clone();
        match &mut disk.0 {
            Form::Compact { centre, .. } => *centre = of_floats(*centre),
            Form::Precise(precise) => precise.move_to(of_point(precise.ball.centre())),
        }
        disk
    }

    #[inline(always)]
    pub(crate) fn conj_if(mut self, mirrored: bool) -> Self {
        match &mut self.0 {
            // Adding zero turns −0 into 0.
            Form::Compact { centre, .. } => {
                centre.im = f64::from_bits(centre.im.to_bits() ^ u64::from(mirrored) << 63) + 0.0
            }
            Form::Precise(precise) if mirrored => {
                precise.ball = Ball::new(precise.ball.centre().conj(), precise.ball.radius());
                let Complex64 { re, im } = precise.rounded.mantissa();
                let im = if im == 0.0 { im } else { -im };
                precise.rounded = Wide::new(Complex64::new(re, im), precise.rounded.exponent());
            }
            Form::Precise(_) => {}
        }
        self
    }

    /// Moves the disk onto the real axis if it is within two radii of it, and otherwise into the upper half
    /// plane. The caller vouches that the polynomial is real, or that this root is.
    ///
    /// In the first case its mirror image lies within 5 radii, so its roots are their own
    /// conjugates as a set, and lie in both disks. One root is then real.
    #[inline(always)]
    pub fn fold_up(&mut self) {
        match &mut self.0 {
            Form::Compact { centre, radius, real, clear } => {
                *real = Self::touches_axis(centre.im, *radius);
                // Moving by two radii costs half of a clearance from four radii up. A smaller one is within the margin.
                *clear = clear.saturating_sub(i16::from(*real & (centre.im != 0.0)));
                centre.im = centre.im.abs() * f64::from(!*real);
            }
            Form::Precise(precise) => precise.fold_up(),
        }
    }

    /// The disk of a simple root of a factor that occurs `times` times.
    pub(crate) fn repeated(self, times: usize) -> Self {
        if times == 1 {
            return self;
        }
        Precise {
            ball: self.to_ball(),
            rounded: self.to_wide(),
            count: self.multiplicity() * times,
            cluster: self.is_cluster(),
            real: self.is_real(),
            narrow: self.is_narrow(),
            clear: self.clearance(),
        }
        .into_disk()
    }
}

impl Precise {
    /// With the usual margin, and nothing more known.
    #[inline]
    fn new(ball: Ball, count: usize) -> Self {
        let rounded = environment::standard(|| ball.centre().to_wide());
        Self {
            ball,
            rounded,
            count,
            cluster: count > 1,
            real: false,
            narrow: false,
            clear: UNKNOWN,
        }
    }

    fn move_to(&mut self, centre: Point) {
        self.ball = Ball::new(centre, self.ball.radius());
        self.rounded = environment::standard(|| self.ball.centre().to_wide());
    }

    #[inline]
    fn into_disk(self) -> Disk {
        Disk(Form::Precise(Box::new(self)))
    }

    fn fold_up(&mut self) {
        let centre = self.ball.centre();
        let radius = self.ball.radius();
        let is_far_above = self.rounded.mantissa().im > 1e-9
            && radius < Bound::power_of_two(self.rounded.exponent() - 32);
        if is_far_above {
            self.real = false;
            return;
        }
        let height = centre.im().to_wide();
        let touches = radius.shifted(1) * Bound::inverse_norm(height) >= Bound::ONE;
        self.clear -= i64::from(touches && !height.is_zero());
        if touches || height.mantissa().re < 0.0 {
            self.move_to(if touches { centre.re() } else { centre.conj() });
        }
        self.real = touches && !self.cluster;
    }
}
