//! From the roots in z back to those of the series, in the user's variable.

use bigfloat_series::{
    Ball, Bound, Complex64, Number, Point, PowersOfTen, RBig, ROUNDOFF, Series, SeriesKind,
};
use fastevals::{Table, precise};
use kantorovich::{Disk, Image};

use crate::control::Control;
use crate::reduce::traits::{Images, Map, Unmapped};

/// The user's variable is `origin` + `scale`·χ(z), with χ(z) = (z + 1/z)/2 or z/(1 + z).
pub(crate) struct Back {
    kind: SeriesKind,
    origin: Number,
    scale: Number,
    /// The two to within 6u, if floats can hold them.
    rounded: Option<[f64; 2]>,
    /// The ends of the domain that are roots: each with its multiplicity, and its clearance if that was proved.
    ends: Vec<(Number, usize, Option<i64>)>,
    degree: usize,
}

impl Back {
    /// For a series of so many terms. `table` is that of its polynomial in z, whose roots at −1 and 1 were `divided` out.
    pub fn new(
        series: &Series,
        terms: usize,
        divided: [usize; 2],
        table: &Table,
        control: &Control,
    ) -> Self {
        let kind = series.kind();
        let domain = series.domain();
        let zeros = table.offset();
        let ([from, to], two) = (domain.each_ref().map(Number::to_rational), RBig::from(2));
        let (origin, scale) = match kind {
            SeriesKind::Chebyshev => ((&from + &to) / &two, (&to - &from) / &two),
            _ => (from.clone(), &to - &from),
        };
        let origin = Number::from(origin);
        let scale = Number::from(scale);
        let width = scale.to_wide(&mut PowersOfTen::default());
        // Each end's multiplicity, and log2 of a distance in χ within which there is no other root.
        let (ends, degree) = if kind == SeriesKind::Chebyshev {
            // If |z ∓ 1| ≥ r for r ≤ 1, then |χ ∓ 1| = |z ∓ 1|²/2|z| ≥ r²/4.
            let end = |i: usize| {
                let count = divided[i] / 2;
                (
                    count,
                    (count > 0)
                        .then(|| free_radius(table, [-1.0, 1.0][i], control))
                        .flatten()
                        .map(|r| 2 * r - 2),
                )
            };
            ([end(0), end(1)], table.degree() / 2)
        } else {
            // |t| = |z|/|1 + z| ≥ min(|z|, 1)/2 and |1 − t| ≥ min(1/|z|, 1)/2. No root is 4 times past an edge of the polygon.
            let radii = || table.polygon().edges().map(|(radius, _)| radius);
            let distance = |sign: f64| {
                radii().map(|radius| sign * radius - 2.0).fold(0.0, f64::min).floor() as i64 - 1
            };
            let dropped = terms - 1 - divided[0] - zeros - table.degree();
            let known = |sign: f64| table.is_sharp().then(|| distance(sign));
            ([(zeros, known(1.0)), (dropped, known(-1.0))], table.degree())
        };
        let end = |(place, (count, distance)): (&Number, (usize, Option<i64>))| {
            (count > 0).then(|| {
                (place.clone(), count, distance.map(|distance| distance + width.exponent() - 1))
            })
        };
        let ends: Vec<_> = domain.iter().zip(ends).filter_map(end).collect();
        let rounded = [origin.to_f64(), scale.to_f64()];
        let fits = (1e-60..1e60).contains(&rounded[1]) && rounded[0].abs() < 1e60;
        let degree = degree + ends.iter().map(|end| end.1).sum::<usize>();
        Self { kind, origin, scale, rounded: fits.then_some(rounded), ends, degree }
    }
}

impl Map for Back {
    /// The true degree of the series.
    fn degree(&self) -> Option<usize> {
        Some(self.degree)
    }

    /// A palindrome has the reciprocal of each root too, and that has the same image.
    fn is_idle(&self, disk: &Disk) -> bool {
        let is_outside = || match disk.as_floats() {
            // The factor covers the rounding of both sides.
            Some((z, radius)) => z.norm_sqr() > (1.0 + radius).powi(2) * (1.0 + 16.0 * ROUNDOFF),
            None => {
                let inverse = Bound::inverse_norm(disk.to_wide());
                inverse * (disk.radius() * inverse).geometric() < Bound::ONE
            }
        };
        self.kind == SeriesKind::Chebyshev && is_outside()
    }

    fn images(&self, disk: &Disk, _: Bound, _: &Control) -> Result<Images, Unmapped> {
        let image = self.quick_image(disk).or_else(|| self.precise_image(disk));
        image.map(|image| [image].into()).ok_or(Unmapped::TooWide)
    }

    /// The roots at the ends of the domain.
    fn others(&self, goal: Bound) -> Option<Vec<Disk>> {
        let disk = |(place, count, clearance): &(Number, usize, Option<i64>)| {
            let clearance = (*clearance)?;
            let tens = &mut PowersOfTen::default();
            let bits = (place.to_wide(tens).exponent() - clearance).max(0) as usize
                + (64.0 - goal.log2()) as usize;
            Disk::vouched(place.to_ball(bits, tens), *count, true, clearance - 1, goal)
        };
        self.ends.iter().map(disk).collect()
    }
}

impl Back {
    fn quick_image(&self, disk: &Disk) -> Option<Disk> {
        let [origin, scale] = self.rounded.filter(|_| self.kind == SeriesKind::Chebyshev)?;
        let z = disk.to_complex().ok().filter(|z| (1e-30..1e30).contains(&z.l1_norm()))?;
        let square = z.norm_sqr();
        let inverse = z.conj() / z.norm_sqr();
        let modulus = square.sqrt();
        // 1/z has 4u, the sum u, the scale 6u and its product u. The origin has 6u, and the last sum u.
        let point = (z + inverse) * (scale / 2.0) + origin;
        let error = ROUNDOFF
            * (6.5 * scale * (modulus + 1.0 / modulus) + 6.0 * origin.abs() + point.l1_norm())
            * 1.01;
        // |χ′| = |z − 1|·|z + 1|/2|z|², and within |z|/8 of z, |χ″|/2 ≤ (8/7)³/2|z|³.
        let [before, after] = [z - 1.0, z + 1.0].map(|gap: Complex64| gap.norm_sqr().sqrt());
        let image = Image::new(
            point,
            error,
            scale * before * after / (2.0 * square),
            0.75 * scale / (square * modulus),
        );
        disk.to_enclosure(modulus.min(before).min(after) / 8.0)?.map(image)?.certify(0)
    }

    fn precise_image(&self, disk: &Disk) -> Option<Disk> {
        let z = Ball::from(disk.centre());
        let wide = disk.to_wide();
        let tens = &mut PowersOfTen::default();
        let offset = self.origin.to_wide(tens).exponent() - self.scale.to_wide(tens).exponent();
        let bits = (wide.log2_norm() - disk.radius().log2()).max(53.0) as usize + 32;
        // The slope is bounded within a sixteenth of the distance to zero, and to each singular point.
        let singular: &[f64] =
            if self.kind == SeriesKind::Chebyshev { &[0.0, -1.0, 1.0] } else { &[0.0, -1.0] };
        let gaps = singular.iter().map(|&point| z.centre().difference(&Point::from(point)));
        let reach = gaps.map(|gap| (!gap.is_zero()).then(|| gap.exponent() - 5)).min()??;
        // Near a singular point, and towards zero or infinity, the image may be far smaller than the disk.
        let shrinkage = wide.exponent() - reach + wide.exponent().abs();
        let bits = bits + (shrinkage + offset.max(0)) as usize;
        let around = Ball::new(disk.centre(), Bound::power_of_two(reach));
        let (value, slope) = if self.kind == SeriesKind::Chebyshev {
            let product = around.sub(&Ball::ONE, bits).mul(&around.add(&Ball::ONE, bits), 64);
            (
                z.add(&Ball::ONE.div(&z, bits), bits).shifted(-1),
                product.div(&around.mul(&around, 64), 64).shifted(-1),
            )
        } else {
            (
                z.div(&z.add(&Ball::ONE, bits), bits),
                Ball::ONE.div(&around.add(&Ball::ONE, bits).pow(2, 64), 64),
            )
        };
        let scale = self.scale.to_ball(bits, tens);
        let value = value.mul(&scale, bits).add(&self.origin.to_ball(bits, tens), bits);
        // Floats may hold the image only if they add little to its radius.
        let goal = (disk.radius() * slope.norm() * scale.norm() * value.centre().inverse_norm())
            .shifted(3);
        disk.mapped(
            &value,
            &slope.mul(&scale, 64),
            reach,
            if goal < Bound::ONE { goal } else { Bound::ONE },
        )
    }
}

/// log2 of a radius below 1 around `point` in which the polynomial has no root.
fn free_radius(table: &Table, point: f64, control: &Control) -> Option<i64> {
    let mut bits = 64;
    loop {
        let jet = precise::jets(table, &[point.into()], control.allow(bits), &|| control.stopped())
            .pop()??;
        let inverse = jet.value().inverse_norm();
        if inverse.is_finite() {
            let is_free = |r: &i64| {
                let radius = Bound::power_of_two(*r);
                (jet.slope().norm() * radius + jet.remainder(radius)) * inverse < Bound::ONE
            };
            return (2..62).flat_map(|n| [-2i64 << n, -3 << n]).find(is_free);
        }
        if bits >= control.ceiling {
            return None;
        }
        bits *= 2;
    }
}

#[cfg(test)]
mod tests {
    use kantorovich::Enclosure;

    use super::*;

    #[test]
    fn an_image_in_floats_holds_that_of_a_root_on_the_edge_of_its_disk() {
        let [origin, scale] = ["1000/3", "1/7"].map(|text| text.parse::<Number>().unwrap());
        let ball = |x: &Number| x.to_ball(200, &mut PowersOfTen::default());
        // A wide disk shows the bend of the map. A narrow one shows its rounding, with or without an origin.
        for (origin, radius) in [(Number::ZERO, 1e-4), (Number::ZERO, 1e-15), (origin, 1e-15)] {
            let back = Back {
                kind: SeriesKind::Chebyshev,
                rounded: Some([origin.to_f64() * (1.0 + 4.0 * ROUNDOFF), scale.to_f64()]),
                origin: origin.clone(),
                scale: scale.clone(),
                ends: Vec::new(),
                degree: 1,
            };
            for centre in (1..40)
                .map(|n| Complex64::from(1.0 - f64::from(n * n) / 2003.0))
                .filter(|z| z.re < 1.0 - 100.0 * radius)
            {
                let disk =
                    Enclosure::test(centre, radius, 1.0, 0.0, 0.1).unwrap().certify(0).unwrap();
                let image = back.quick_image(&disk).unwrap();
                let z = Ball::from(&disk.centre() - &radius.into());
                let truth = z
                    .add(&Ball::ONE.div(&z, 200), 200)
                    .shifted(-1)
                    .mul(&ball(&scale), 200)
                    .add(&ball(&origin), 200);
                assert!(truth.sub(&image.centre().into(), 200).norm() <= image.radius());
            }
        }
    }
}
