use bigfloat_series::{Ball, Batch, Bound, Complex64, Extended, IBig, Wide};
use cover::{Domain, fitted};
use numeric_runtime::lanes::InstructionSet;
use rand::RngExt;
use rustfft::FftPlannerScalar;

use super::{BITS, assert_within, in_disk, polynomials, rng, turn};
use crate::terms::fold::{Exponents, fold};
use crate::terms::series::Frame;
use crate::terms::thin;
use crate::terms::weigh::{FLUSHED, Terms};
use crate::transform::planned::{Transformer, complex_error};
use crate::{Depth, Table};

fn term(terms: &Terms, i: usize) -> Complex64 {
    Complex64::new(
        terms.flat[i * terms.width],
        if terms.width == 2 { terms.flat[2 * i + 1] } else { 0.0 },
    )
}

#[test]
fn weighed_terms_are_within_their_bound() {
    let mut rng = rng();
    for source in polynomials(20_000) {
        let table = Table::new(&source).unwrap();
        for z in [Complex64::from(0.99997), in_disk(&mut rng, 1.0), in_disk(&mut rng, 100.0)] {
            let t = z.norm().log2();
            let mut terms = Terms::default();
            let window = table.polygon().window(t, 80.0);
            let scale = table.polygon().term(table.polygon().peak(t), t, window.start).floor();
            let rounding = terms.weigh(
                &table,
                window.clone(),
                Wide::power_of_two(-scale as i64).into(),
                Extended::from(Wide::from(z)),
            );
            for i in (0..40).map(|_| rng.random_range(0..window.len())) {
                let truth = table
                    .ball(window.start + i, BITS)
                    .mul(&Ball::from(z).pow(i as u64, BITS), BITS)
                    .shifted(-scale as i64);
                assert_within(term(&terms, i), &truth, rounding * term(&terms, i).norm() + FLUSHED);
            }
            let part = window.len() / 7..window.len() * 6 / 7;
            assert!(terms.norm(part.clone()) >= part.map(|i| term(&terms, i).norm()).sum());
        }
    }
}

#[test]
fn folds_are_within_their_bound() {
    let mut rng = rng();
    InstructionSet::with_each(|_| {
        for (len, length, width) in [(1000, 24, 2), (1000, 72, 1), (50, 128, 2), (333, 96, 1)] {
            let mut terms = Terms::default();
            let mut batch = Batch::default();
            terms.reshape(len, width).fill_with(|| rng.random());
            batch.reshape(12, length);
            let exponents = Exponents { first: -400.0, stride: 2.0, spread: 3.0 / 512.0 };
            let rounding = fold(&terms, exponents, length, &mut batch, 0..12);
            for (n, j) in (0..30).map(|_| (rng.random_range(0..12), rng.random_range(0..length))) {
                let summand = |i: usize| {
                    let factor = |m: usize| {
                        Ball::from((2.0 * i as f64 - 400.0 - m as f64) * exponents.spread)
                            .div(&IBig::from(m + 1).into(), BITS)
                    };
                    (0..n).fold(Ball::from(term(&terms, i)), |product, m| {
                        product.mul(&factor(m), BITS)
                    })
                };
                let summands: Vec<_> = (j..len).step_by(length).map(summand).collect();
                let found = if width == 2 {
                    batch.row(n)[j]
                } else {
                    bytemuck::cast_slice::<_, f64>(batch.row(n))[j].into()
                };
                let truth = summands.iter().fold(Ball::ZERO, |sum, next| sum.add(next, BITS));
                assert_within(
                    found,
                    &truth,
                    summands.iter().map(Ball::norm).sum::<Bound>() * rounding,
                );
            }
        }
    });
}

#[test]
fn transforms_are_within_their_bound() {
    let mut rng = rng();
    let mut transformer = Transformer::default();
    let lengths = (0..15)
        .flat_map(|power| [8 << power, 24 << power, 72 << power])
        .filter(|&length| length < 200_000);
    for length in lengths.chain([12, 36, 54]) {
        // One input alone gives the twiddle factors nothing to hide behind.
        for count in [1, 1, 1, 30] {
            let inputs: Vec<_> = (0..count)
                .map(|_| (rng.random_range(0..length), rng.random_range(0.5..1.0)))
                .collect();
            let mut floats = vec![0.0; length + 2];
            inputs.iter().for_each(|&(j, x)| floats[j] = x);
            let norm: f64 = floats.iter().sum();
            let mut vector: Vec<_> = floats[..length].iter().map(Complex64::from).collect();
            let mut scalar = vector.clone();
            let mut real = bigfloat_series::Batch::default();
            real.reshape(1, length / 2 + 1);
            real.row_mut(0).copy_from_slice(bytemuck::cast_slice(&floats));
            let errors = [
                transformer.complex(length, &mut vector),
                complex_error(length),
                transformer.rows(length, true, &mut real, 0..1),
            ];
            FftPlannerScalar::new().plan_fft_forward(length).process(&mut scalar);

            let root = turn(-1, length as u64);
            for m in (0..12).map(|_| rng.random_range(0..=length / 2)) {
                let summands = (0..length)
                    .filter(|&j| floats[j] != 0.0)
                    .map(|j| root.pow((j * m % length) as u64, 128).mul(&floats[j].into(), 128));
                let truth = summands.fold(Ball::ZERO, |sum, next| sum.add(&next, 128));
                for (output, error) in [&vector[..], &scalar, real.row(0)].into_iter().zip(errors) {
                    // The bound is meant to have a wide margin, so a quarter of it must do.
                    assert_within(output[m], &truth, error * norm / 4.0);
                }
            }
        }
    }
}

#[test]
fn zoom_weights_stay_below_their_lebesgue_constant() {
    for offset in 0..1024 {
        assert!(
            thin::weights(f64::from(offset) / 1024.0)
                .iter()
                .map(|weight| weight.abs())
                .sum::<f64>()
                < 0.99 * thin::LEBESGUE
        );
    }
}

#[test]
fn thinning_is_within_its_bound() {
    // A step this long makes the remainder far larger than the rounding.
    let stride = 8;
    let step = 0.8;
    for k in 0..stride {
        let mut terms = Terms::default();
        let mut thinned = Terms::default();
        terms.reshape(stride, 1)[k] = 1.0;
        let bound = thin::thin(&terms, stride, step, &mut thinned);
        let wave = |position: f64| Complex64::cis(position * step);
        let at_nodes =
            (0..thinned.len).map(|j| term(&thinned, j) * wave(j as f64 - thin::LEAD as f64));
        assert!((at_nodes.sum::<Complex64>() - wave(k as f64 / stride as f64)).norm() <= bound);
    }
}

#[test]
fn terms_outside_a_window_are_within_their_bound() {
    for source in polynomials(400) {
        let table = Table::new(&source).unwrap();
        for ring in fitted::rings(table.polygon(), &Depth::Hardware, Domain::Plane) {
            let frame = Frame::of(&ring).unwrap();
            let window = frame.window(table.polygon(), 3.0);
            for stretch in [1.0 - frame.spread, 1.0 + frame.spread] {
                let size = |k: usize| {
                    let power = (k as f64 - window.start as f64) * frame.t
                        + (k as f64 - frame.pivot as f64) * stretch.log2();
                    Bound::norm(table.coefficient(k)) * Bound::exp2(power)
                };
                let truth: Bound = (0..=400).filter(|k| !window.contains(k)).map(size).sum();
                assert!(truth.log2() <= frame.outside(table.polygon(), &window));
            }
        }
    }
}
