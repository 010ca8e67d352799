//! Balls in floats, each with bounds on its modulus from above and from below.
//!
//! Where a recurrence escapes, its values wind around zero many times on a small disk, so their ball holds zero. The bounds on
//! their modulus stay clear of it.

use bigfloat_series::{Ball, Bound, ROUNDOFF, Wide};

use super::Ring;
use crate::graph::{Id, Node};

/// The numbers z with |z − centre| ≤ radius, |z| ≤ most and 1/|z| ≤ inverse.
#[derive(Clone, Copy)]
pub(crate) struct Shell {
    centre: Wide,
    radius: Bound,
    most: Bound,
    pub inverse: Bound,
}

impl Shell {
    /// `centre` has been rounded by at most 4u of itself. A product of complex floats has √5·u, a sum u, and the centre of a
    /// ball 1.01u. The rest covers the underflow of a part that is 2⁻¹⁰⁰⁰ of the other.
    #[inline]
    fn new(centre: Wide, radius: Bound, most: Bound, inverse: Bound) -> Self {
        let modulus = Bound::norm(centre);
        let radius = radius + modulus * (4.0 * ROUNDOFF);
        // 1/(|c| − r) = (1/|c|)/(1 − r/|c|)
        let own = Bound::inverse_norm(centre);
        let own = own * (radius * own).geometric();
        Self { centre, radius, most: most.min(modulus + radius), inverse: inverse.min(own) }
    }

    /// At least 1/|z + w| for each w of `other`, by the same identity.
    fn inverse_beside(&self, other: &Self) -> Bound {
        self.inverse * (other.most * self.inverse).geometric()
    }
}

impl From<&Ball> for Shell {
    fn from(ball: &Ball) -> Self {
        Self::new(ball.centre().to_wide(), ball.radius(), Bound::INFINITE, Bound::INFINITE)
    }
}

/// The variable is anywhere in this shell. The values of the constants must be given.
pub(crate) struct Moduli(pub Shell);

impl Ring for Moduli {
    type Value = Shell;

    fn leaf(&self, _: Id, _: &Node, _: Option<&Shell>) -> Shell {
        self.0
    }

    fn add(&self, a: &Shell, b: &Shell) -> Shell {
        let centre = a.centre - b.centre * Wide::from(-1.0);
        // An operand that is scaled to the other's exponent may underflow.
        let lost = Bound::norm(a.centre).shifted(-1000);
        let inverse = a.inverse_beside(b).min(b.inverse_beside(a));
        Shell::new(centre, a.radius + b.radius + lost, a.most + b.most, inverse)
    }

    fn mul(&self, a: &Shell, b: &Shell) -> Shell {
        // |xy − ab| ≤ |x − a|·|y| + |a|·|y − b|
        let radius = a.radius * b.most + b.radius * Bound::norm(a.centre);
        Shell::new(a.centre * b.centre, radius, a.most * b.most, a.inverse * b.inverse)
    }

    /// Beyond this, an exponent could saturate.
    fn accepts(&self, value: &Shell) -> bool {
        value.centre.exponent().abs() < 1 << 58
    }
}
