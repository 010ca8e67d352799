//! Formulas with fractional powers of one base: their roots are the positive ones of a polynomial in y, where yᵏ = a + b·x.

use bigfloat_series::{Ball, Bound, IBig, Number, PowersOfTen, RBig};
use kantorovich::Disk;
use polyformula::Radical;

use super::traits::{Images, Map, Reduction, Unmapped};
use crate::control::Control;
use crate::error::Error;
use crate::input::{Form, Shared};
use crate::ledger::problem::Task;
use crate::settings::region::Area;
use crate::settings::{Job, Settings};

pub(super) struct InRoot(pub Radical);

fn to_ball(x: RBig, bits: usize) -> Ball {
    Number::from(x).to_ball(bits, &mut PowersOfTen::default())
}

impl Reduction for InRoot {
    fn parts<'a>(&self, input: &Shared<'a>, _: Job<'a>) -> Result<Vec<Shared<'a>>, Error> {
        let Form::Radical(_, in_root) = input.form() else { return Err(Error::OtherPolynomial) };
        Ok(vec![in_root.clone()])
    }

    fn task(&self, task: &Task, _: &Settings) -> Task {
        let areas = vec![Area::positive_axis()];
        Task { areas, goal: self.goal(task.goal), clusters: false, ..task.deeper() }
    }

    fn map(&self) -> Option<&dyn Map> {
        Some(self)
    }
}

impl Map for InRoot {
    fn degree(&self) -> Option<usize> {
        None
    }

    fn is_idle(&self, disk: &Disk) -> bool {
        disk.to_wide().mantissa().re <= 0.0 && disk.meets(0.25.into())
    }

    fn images(&self, disk: &Disk, goal: Bound, control: &Control) -> Result<Images, Unmapped> {
        let y = Ball::from(disk.centre());
        let k = self.0.order();
        let wide = disk.to_wide();
        let [a, b] = self.0.line();
        // About log2(|a|/yᵏ) leading bits of the root are those of −a/b, where the base vanishes.
        let lost = to_ball(a.clone(), 8).norm().log2() - k as f64 * wide.log2_norm();
        let lost = lost.max(0.0) as usize;
        if lost > control.ceiling {
            return Err(Unmapped::Never(control.at_ceiling));
        }
        // A disk of relative radius ε has an image of radius about k·ε·yᵏ/|b|, and its clearance may be only a few times that.
        // The rounding of (yᵏ − a)/b is about 2^−work·max(yᵏ, |a|)/|b|, which these bits keep 2³² times smaller.
        let bits = (wide.log2_norm() - disk.radius().log2()).max(53.0) as usize + 32;
        let work = bits + lost;
        let origin = to_ball(-a / b, work);
        let b = to_ball(b.clone(), bits);
        let centre = y.pow(k, bits).div(&b, bits).add(&origin, work);
        // Within |y|/32k of y, the slope k·yᵏ⁻¹/b changes by a few percent, and yᵏ stays off the negative axis.
        let reach = wide.exponent() - i64::from(k.ilog2()) - 6;
        let around = Ball::new(disk.centre(), Bound::power_of_two(reach));
        let slope = around.pow(k - 1, 64).mul(&IBig::from(k).into(), 64).div(&b, 64);
        disk.mapped(&centre, &slope, reach, goal)
            .map(|image| [image].into())
            .ok_or(Unmapped::TooWide)
    }

    fn goal(&self, goal: Bound) -> Bound {
        goal.shifted(-i64::from(self.0.order().ilog2()) - 8)
    }
}
