//! All that recovery and refinement need of a polynomial. It need not be a table of coefficients.

use bigfloat_series::{Ball, Bound, Jet, Point};
use cover::Polygon;
use fastevals::Table;
use fastevals::precise::{self, Evaluator, Taylor};

/// Asked now and then whether to give up.
pub(crate) type Stop<'a> = &'a (dyn Fn() -> bool + Sync);

/// Gives a ball around p(z) for each point and its precision, or `None` if it was stopped or cannot. It may keep
/// what it has prepared from one call to the next.
pub(crate) type Sampler<'a> = Box<dyn FnMut(&[(Point, usize)], Stop) -> Option<Vec<Ball>> + 'a>;

/// Takes the index of a point, and its jet.
pub(crate) type Emit<'a> = &'a (dyn Fn(usize, Jet) + Sync);

/// A polynomial without a root at zero, as a function.
///
/// Every ball must hold its true value. The other figures are only guides: if they are wrong, work is wasted.
pub(crate) trait Values: Sync {
    /// An analytic function has [none](kantorovich::Census::NO_DEGREE).
    fn degree(&self) -> usize;

    fn is_real(&self) -> bool;

    /// Whether it is proved to have no root at zero. The constant term of a bit stream may be zero without showing it.
    fn is_clear_at_zero(&self) -> bool {
        true
    }

    /// Balls around its first `terms` coefficients, and then one that holds what is left, over that power of z, for all
    /// |z| ≤ `radius`. `None` if it cannot give so many.
    fn near_zero(&self, _terms: usize, _radius: Bound, _bits: usize) -> Option<Vec<Ball>> {
        None
    }

    /// A ball around the leading coefficient, to about 64 bits.
    fn leading(&self) -> Ball;

    /// A Newton polygon from the power 0 to the degree. Its edges suggest the moduli of the roots. Without one, recovery
    /// starts from the ledger's hints alone.
    fn moduli(&self) -> Option<&Polygon> {
        None
    }

    /// log2 of the size that precisions refer to at z: a value of n bits is off by about 2^(size − n).
    fn size(&self, z: &Point) -> f64;

    /// About how many operations a value takes at |z| = 2ᵗ.
    fn operations(&self, t: f64) -> usize;

    /// The bytes that values at many points take at the least, besides the points.
    fn least_memory(&self, _bits: usize) -> u64 {
        0
    }

    fn sampler(&self) -> Sampler<'_>;

    /// Emits the value and the slope at each point where it can, with a bound on the rest.
    fn jets(&self, points: &[Point], bits: usize, stop: Stop, emit: Emit);

    /// The Taylor series at a point, up to `order`. Without it, recovery closes in on a cluster only linearly.
    fn series(&self, _z: &Point, _order: usize, _bits: usize, _stop: Stop) -> Option<Taylor> {
        None
    }
}

impl Values for Table<'_> {
    fn degree(&self) -> usize {
        Table::degree(self)
    }

    fn is_real(&self) -> bool {
        Table::is_real(self)
    }

    fn is_clear_at_zero(&self) -> bool {
        self.is_sharp()
            || [1 << 8, 1 << 12].iter().any(|&bits| self.ball(0, bits).is_clear_of_zero())
    }

    fn near_zero(&self, terms: usize, radius: Bound, bits: usize) -> Option<Vec<Ball>> {
        let mut balls: Vec<_> = (0..=terms).map(|k| self.ball(k, bits)).collect();
        if !radius.is_zero() {
            // The radius is rounded to nearest in its logarithm, and so is doubled.
            let rest = self.polygon().sum(terms + 1..usize::MAX, radius.log2() + 1.0, terms);
            balls[terms] = balls[terms].clone().widened(Bound::exp2(rest));
        }
        Some(balls)
    }

    fn leading(&self) -> Ball {
        self.ball(Table::degree(self), 64)
    }

    fn moduli(&self) -> Option<&Polygon> {
        Some(self.polygon())
    }

    fn size(&self, z: &Point) -> f64 {
        self.polygon().sum(0..usize::MAX, z.to_wide().log2_norm(), 0)
    }

    fn operations(&self, t: f64) -> usize {
        self.polygon().window(t, 53.0).len()
    }

    fn least_memory(&self, bits: usize) -> u64 {
        precise::least_memory(Table::degree(self), bits)
    }

    fn sampler(&self) -> Sampler<'_> {
        let mut evaluator = Evaluator::new(self);
        Box::new(move |points, stop| evaluator.values(points, stop))
    }

    fn jets(&self, points: &[Point], bits: usize, stop: Stop, emit: Emit) {
        precise::for_each_jet(self, points, bits, stop, emit);
    }

    fn series(&self, z: &Point, order: usize, bits: usize, stop: Stop) -> Option<Taylor> {
        precise::taylor(self, z, order, bits, stop)
    }
}
