//! A function that is no polynomial. It has no degree, so its roots are sought in a bounded region.

use bigfloat_series::{Ball, Bound, FloatBall, Jet, Point};
use kantorovich::{Census, Disk};
use numeric_runtime::share;
use polyformula::analytic::{Analytic, ExactPoint, FLOAT_BITS, Points, Survey};

use super::guess::{self, Rational};
use super::values::{Emit, Sampler, Stop, Values};
use crate::error::Error;
use crate::settings::Settings;
use crate::settings::region::Region;

/// An exact point is tested with this many bits beyond the depth of its disk.
const SPARE_BITS: usize = 128;

/// Taylor's series of a function whose zeros include all the roots. Each method means what that of [`Analytic`] does.
pub(crate) trait Taylor: Send + Sync {
    fn is_real(&self) -> bool;

    fn operations(&self) -> usize;

    fn survey(&self, z: &Ball, bits: usize, points: Points) -> Survey;

    fn has_cut_among(&self, _points: &[Ball], _bits: usize) -> bool {
        false
    }

    fn series(&self, z: &Ball, terms: usize, bits: usize) -> Option<Vec<Ball>>;

    /// The same in floats, with coefficient k multiplied by `step`ᵏ.
    fn scaled(&self, z: &Ball, step: Bound, terms: usize, bits: usize) -> Option<Vec<FloatBall>> {
        Some(in_floats(&self.series(z, terms, bits)?, step))
    }

    /// At least the modulus of the k-th of those, on all of `z`.
    fn bound(&self, z: &Ball, step: Bound, k: usize, bits: usize) -> Bound {
        self.scaled(z, step, k + 1, bits).map_or(Bound::INFINITE, |series| series[k].norm())
    }

    fn multiplicity(&self, _z: &Ball, count: usize, _bits: usize, _is_real: bool) -> Option<usize> {
        Some(count)
    }

    fn alone_at(&self, _: &ExactPoint, _size: i64, _bits: usize, _is_real: bool) -> Option<usize> {
        None
    }
}

fn in_floats(series: &[Ball], step: Bound) -> Vec<FloatBall> {
    let powers =
        std::iter::successors(Some(FloatBall::ONE), |&power| Some(power * step.to_wide().into()));
    series.iter().zip(powers).map(|(a, power)| FloatBall::from(a) * power).collect()
}

impl Taylor for &Analytic {
    fn is_real(&self) -> bool {
        Analytic::is_real(self)
    }

    fn operations(&self) -> usize {
        Analytic::operations(self)
    }

    fn survey(&self, z: &Ball, bits: usize, points: Points) -> Survey {
        Analytic::survey(self, z, bits, points)
    }

    fn has_cut_among(&self, points: &[Ball], bits: usize) -> bool {
        Analytic::has_cut_among(self, points, bits)
    }

    fn series(&self, z: &Ball, terms: usize, bits: usize) -> Option<Vec<Ball>> {
        Analytic::series(self, z, terms, bits)
    }

    fn scaled(&self, z: &Ball, step: Bound, terms: usize, bits: usize) -> Option<Vec<FloatBall>> {
        match bits {
            ..=FLOAT_BITS => self.float_series(z.into(), step, terms),
            _ => Some(in_floats(&Analytic::series(self, z, terms, bits)?, step)),
        }
    }

    fn multiplicity(&self, z: &Ball, count: usize, bits: usize, is_real: bool) -> Option<usize> {
        Analytic::multiplicity(self, z, count, bits, is_real)
    }

    fn alone_at(&self, point: &ExactPoint, size: i64, bits: usize, is_real: bool) -> Option<usize> {
        Analytic::alone_at(self, point, size, bits, is_real)
    }
}

pub(crate) struct AnalyticInput<'a> {
    pub taylor: Box<dyn Taylor + 'a>,
    /// Whether it is taken as a real function of a real variable.
    pub is_real_function: bool,
}

/// An exact point that is the only one where a ball may have a root.
pub(crate) struct Alone {
    pub point: ExactPoint,
    /// It is 0 if the point is no root either.
    pub multiplicity: usize,
    /// No other root is within 2 to this power of it.
    pub clearance: i64,
}

impl Alone {
    /// The disk of its root.
    pub fn disk(&self, goal: Bound) -> Option<Disk> {
        let depth = self.point.to_ball(64).norm().log2() - self.clearance as f64;
        let ball = self.point.to_ball(depth.max(-goal.log2()) as usize + 32);
        Disk::vouched(
            ball,
            self.multiplicity,
            self.point.parts[1].is_zero(),
            self.clearance - 1,
            goal,
        )
    }
}

impl<'a> AnalyticInput<'a> {
    /// The input of a function. It is an error unless the settings have a bounded region.
    pub(super) fn new(taylor: impl Taylor + 'a, settings: &Settings) -> Result<Self, Error> {
        if !settings.region.as_ref().is_some_and(Region::is_bounded) {
            return Err(Error::Unbounded);
        }
        let is_real_function = settings.on_line() && taylor.is_real();
        Ok(Self { taylor: Box::new(taylor), is_real_function })
    }

    /// The multiplicity of a root at an exact point, if that can be proved.
    pub(super) fn multiplicity_at(&self, point: &Rational) -> Option<usize> {
        let point = ExactPoint { parts: point.clone(), times_pi: false };
        self.taylor.alone_at(&point, -4 * SPARE_BITS as i64, 8 * SPARE_BITS, self.is_real_function)
    }

    /// Tries the simple points in and beside a ball.
    pub fn alone_in(&self, ball: &Ball) -> Option<Alone> {
        let clearance = ball.radius().to_wide().exponent() + 4;
        let bits = (ball.norm().log2().max(0.0) as i64 - clearance).max(0) as usize + SPARE_BITS;
        guess::exact_points(ball).find_map(|point| {
            let is_near =
                point.to_ball(bits).sub(ball, bits).norm() < Bound::power_of_two(clearance);
            let multiplicity = is_near
                .then(|| self.taylor.alone_at(&point, clearance, bits, self.is_real_function))??;
            Some(Alone { point, multiplicity, clearance })
        })
    }

    /// The exact point that all the roots of a disk are at, if a guess can be proved.
    pub fn exact_root(&self, disk: &Disk) -> Option<ExactPoint> {
        Some(self.alone_in(&disk.to_ball())?.point)
    }

    /// A disk that meets the goal, for a root at an exact point that Newton's iteration may not reach: a multiple one, or a branch point.
    pub fn without_newton(&self, disk: &Disk, goal: Bound) -> Option<Disk> {
        let ball = disk.to_ball();
        let is_smooth =
            matches!(self.taylor.survey(&ball, FLOAT_BITS, Points::BesideCuts), Survey::Smooth(_));
        let alone = (disk.multiplicity() > 1 || !is_smooth).then(|| self.alone_in(&ball))??;
        alone.disk(goal.min(ball.relative_radius()))
    }

    /// The rest of Taylor's series is t² times a mean of its second coefficient, which is bounded on a few times Newton's step.
    fn jet(&self, z: &Point, bits: usize) -> Option<Jet> {
        let work = bits.max(z.precision()) + 16;
        let [value, slope] = self.taylor.series(&z.clone().into(), 2, work)?.try_into().ok()?;
        let slope = slope.mul(&z.clone().into(), work);
        let reach = (value.norm() * slope.inverse_norm())
            .shifted(3)
            .max(Bound::power_of_two(8 - bits as i64))
            .to_f64()
            .max(1e-300);
        let disk = Ball::new(z.clone(), z.norm() * reach);
        let curvature = |bits| self.taylor.bound(&disk, z.norm(), 2, bits);
        let rough = Some(curvature(FLOAT_BITS))
            .filter(|&rough| rough * slope.inverse_norm() * reach < 1e-3.into());
        let curvature = rough.unwrap_or_else(|| curvature(work));
        Some(Jet::of_curvature(value, slope, reach, curvature))
    }
}

impl Values for AnalyticInput<'_> {
    fn degree(&self) -> usize {
        Census::NO_DEGREE
    }

    fn is_real(&self) -> bool {
        self.taylor.is_real()
    }

    fn leading(&self) -> Ball {
        Ball::UNKNOWN
    }

    fn size(&self, _: &Point) -> f64 {
        0.0
    }

    fn operations(&self, _: f64) -> usize {
        self.taylor.operations()
    }

    /// Recovery divides by all the known roots, and so needs a degree.
    fn sampler(&self) -> Sampler<'_> {
        Box::new(|_, _| None)
    }

    fn jets(&self, points: &[Point], bits: usize, stop: Stop, emit: Emit) {
        share::map(points.iter().enumerate(), |(index, z)| {
            if let Some(jet) = (!stop()).then(|| self.jet(z, bits)).flatten() {
                emit(index, jet);
            }
        });
    }
}
