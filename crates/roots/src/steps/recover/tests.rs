//! Recovery and refinement on a polynomial that has no table of coefficients.

use bigfloat_series::{Ball, Jet, Point};
use cover::Polygon;
use kantorovich::Census;
use numeric_runtime::Memory;

use super::*;
use crate::control::Limits;
use crate::input::values::{Emit, Sampler, Stop};
use crate::ledger::{Finding, Hint};

/// Π (z − k) for k from 1 to the degree, kept as a product.
struct Product {
    degree: usize,
    polygon: Polygon,
}

fn terms() -> Terms<'static> {
    Terms { goal: 1e-12.into(), clusters: false, repeats: Repeats::Excluded, areas: &[] }
}

impl Product {
    fn new(degree: usize) -> Self {
        let constant = (1..=degree).map(|k| (k as f64).log2()).sum();
        Self { degree, polygon: Polygon::new([(0, constant), (degree, 0.0)]).unwrap() }
    }

    /// The value and the derivative.
    fn at(&self, z: &Ball, bits: usize) -> (Ball, Ball) {
        (1..=self.degree).fold((Ball::ONE, Ball::ZERO), |(value, slope), k| {
            let factor = z.sub(&(k as f64).into(), bits);
            (value.mul(&factor, bits), slope.mul(&factor, bits).add(&value, bits))
        })
    }
}

impl Values for Product {
    fn degree(&self) -> usize {
        self.degree
    }

    fn is_real(&self) -> bool {
        true
    }

    fn leading(&self) -> Ball {
        Ball::ONE
    }

    fn moduli(&self) -> Option<&Polygon> {
        Some(&self.polygon)
    }

    fn size(&self, z: &Point) -> f64 {
        (1..=self.degree).map(|k| (z.norm().to_f64() + k as f64).log2()).sum()
    }

    fn operations(&self, _: f64) -> usize {
        self.degree
    }

    fn sampler(&self) -> Sampler<'_> {
        Box::new(|points, _| {
            Some(points.iter().map(|(z, bits)| self.at(&z.clone().into(), bits + 8).0).collect())
        })
    }

    fn jets(&self, points: &[Point], bits: usize, _: Stop, emit: Emit) {
        for (index, z) in points.iter().enumerate() {
            let (value, slope) = self.at(&z.clone().into(), bits + 8);
            let size = self.at(&Ball::new(z.clone(), z.norm().shifted(-9)), 64).0.norm();
            emit(
                index,
                Jet::new(value, slope.mul(&z.clone().into(), bits + 8), 0, 1.0 / 512.0, size),
            );
        }
    }
}

#[test]
fn values_alone_are_enough_to_find_and_refine_every_root() {
    let degree = 40;
    let goal = Bound::power_of_two(-300);
    let product = Product::new(degree);
    let limits = Limits::default();
    let control = Control::new(&limits, 1 << 16, Shortfall::PrecisionLimit, Memory::default());
    let mut ledger = Ledger::from(Census::new(degree, true));

    assert_eq!(find_missing(&product, &mut ledger, terms(), &control), None);
    assert_eq!(refine(&product, &mut ledger, goal, |_| true, &control), None);
    assert!(ledger.proof().is_some());
    for (disk, k) in ledger.census().disks().iter().zip(1..) {
        let error = Bound::norm(disk.centre().difference(&f64::from(k).into()));
        assert!(disk.is_real() && disk.meets(goal) && error <= disk.radius(), "{disk}");
    }
}

#[test]
fn a_node_that_starts_inside_a_proved_disk_moves_out() {
    let product = Product::new(3);
    let limits = Limits::default();
    let control = Control::new(&limits, 1 << 16, Shortfall::PrecisionLimit, Memory::default());
    let loose = Disk::vouched(Ball::new(2.0.into(), 1e-3.into()), 1, true, -4, Bound::ONE).unwrap();
    let hints = Some(vec![Hint::root(bigfloat_series::Complex64::new(2.0, 1e-4).into())]);
    let mut ledger = Ledger::from(Census::new(3, true));
    ledger.enter(Finding { disks: vec![loose], hints, ..Finding::default() });

    let finding = recover(&product, &ledger, terms(), true, &control);
    assert_eq!((finding.shortfall, finding.disks.len()), (None, 2));
}
