//! Running a linear recurrence, or a sum of fractions. All their numbers share one exponent.

use fearless_simd::prelude::*;

use super::chain::{Chain, MAX_FACTORS, MAX_ORDER, Multiple, Product};
use super::covariance::{Covariance, RING, back};
use super::jet::{Constant, Jet, Real, Scaled, exp2, log2};

/// Whether the shared exponent is renewed after step k, where a step raises the degree by up to `rise`, which is a power
/// of two. Bounds are squared, so they have half the range.
#[inline(always)]
fn rescales<S: Simd, J: Jet<S>>(k: usize, rise: usize) -> bool {
    ((k + 1) * rise).is_multiple_of(if J::IS_BOUNDED { 4 } else { 8 })
}

/// The sum of products of constants and inputs, added to `sum`. Each is also multiplied by `factor`, if there is one.
#[inline(always)]
fn add_products<S: Simd, J: Jet<S>>(
    mut sum: Scaled<S, J>,
    (products, factor): (&[Product], Option<Scaled<S, J>>),
    input: &impl Fn(usize) -> Scaled<S, J>,
    reach: Real<S>,
) -> Scaled<S, J> {
    for (constant, inputs) in products {
        let mut product = match factor {
            Some(factor) => factor.times(constant),
            None => Scaled::constant(reach.simd, constant),
        };
        for &index in inputs.iter().flatten() {
            product = product.mul(input(index), reach);
        }
        sum = sum.add(product);
    }
    sum
}

#[inline(always)]
fn multiple<S: Simd, J: Jet<S>>(
    simd: S,
    (constant, factor): &Multiple,
    factors: &[J; MAX_FACTORS],
) -> J {
    match factor {
        Some(index) => factors[index % MAX_FACTORS].times(constant),
        None => J::constant(simd, constant),
    }
}

/// The result of a chain, from its inputs.
#[inline(always)]
pub(super) fn chain<S: Simd, J: Jet<S>>(
    chain: &Chain,
    input: impl Fn(usize) -> Scaled<S, J>,
    reach: Real<S>,
) -> Scaled<S, J> {
    let (simd, order, zero) = (reach.simd, chain.order, Scaled::<S, J>::zero(reach.simd));
    let (mut factors, mut terms) = ([zero.jet; MAX_FACTORS], [zero.jet; RING]);
    for (index, factor) in factors.iter_mut().enumerate().take(chain.factors) {
        *factor = input(index).in_units(Real::splat(simd, 0.0));
    }
    let (mut covariances, mut row) =
        ([Covariance::new(simd); 2], [(0, zero.jet.value()); MAX_ORDER]);
    let (mut exponent, mut result) =
        (zero.exponent, add_products(zero, (&chain.rest, None), &input, reach));
    for (k, step) in chain.steps.iter().enumerate() {
        let mut next = zero.jet;
        if !step.forcing.is_empty() {
            let forcing = add_products(zero, (&step.forcing, None), &input, reach);
            exponent = if k == 0 { forcing.exponent } else { exponent };
            next = forcing.in_units(exponent);
        }
        for (i, ((lag, multiples), entry)) in step.lags.iter().zip(&mut row).enumerate() {
            let term = terms[back(k, *lag)];
            let product = match &multiples[..] {
                [(constant, None)] if !J::IS_BOUNDED => term.times(constant),
                _ => {
                    let mut coefficient = multiple(simd, &multiples[0], &factors);
                    for other in &multiples[1..] {
                        coefficient = coefficient.add(multiple(simd, other, &factors));
                    }
                    *entry = (*lag, coefficient.value());
                    coefficient.mul_term(term, reach)
                }
            };
            next = if i == 0 && step.forcing.is_empty() { product } else { next.add(product) };
        }
        if let Some(errors) = next.errors() {
            for (error, covariance) in errors.iter_mut().zip(&mut covariances) {
                *error = covariance.step(k, order, &row[..step.lags.len()], *error);
            }
        }
        terms[k % RING] = next;
        if !step.weights.is_empty() {
            result = add_products(
                result,
                (&step.weights, Some(Scaled { jet: next, exponent })),
                &input,
                reach,
            );
        }
        if rescales::<S, J>(k, chain.rise) {
            let mut size = next.size();
            for lag in 1..order {
                size += terms[back(k, lag)].size();
            }
            let shift = log2(size);
            let factor = exp2(-shift);
            exponent += shift;
            for lag in 0..order {
                terms[back(k, lag)] = terms[back(k, lag)].scaled(factor);
            }
            for covariance in covariances.iter_mut().filter(|_| J::IS_BOUNDED) {
                covariance.scale(k, order, factor);
            }
        }
    }
    result
}

/// A polynomial that is not constant, from its highest coefficient down.
#[inline(always)]
fn horner<S: Simd, J: Jet<S>>(coefficients: &[Constant], x: J, reach: Real<S>) -> J {
    let first = if coefficients[0].is_one { x } else { x.times(&coefficients[0]) };
    let mut sum = first.add(J::constant(reach.simd, &coefficients[1]));
    for coefficient in &coefficients[2..] {
        sum = sum.mul(x, reach).add(J::constant(reach.simd, coefficient));
    }
    sum
}

/// The numerator and the denominator of a sum of fractions.
#[inline(always)]
pub(super) fn fractions<S: Simd, J: Jet<S>>(
    terms: &[[Vec<Constant>; 2]],
    x: Scaled<S, J>,
    reach: Real<S>,
) -> [Scaled<S, J>; 2] {
    let (simd, mut exponent) = (reach.simd, Real::splat(reach.simd, 0.0));
    let x = x.in_units(exponent);
    let (mut top, mut bottom) = (Scaled::<S, J>::zero(simd).jet, J::constant(simd, &Constant::ONE));
    for (k, [a, b]) in terms.iter().enumerate() {
        let added = match &a[..] {
            [constant] if constant.is_one => bottom,
            [constant] => bottom.times(constant),
            _ => bottom.mul(horner(a, x, reach), reach),
        };
        let divisor =
            if let [constant] = &b[..] { J::constant(simd, constant) } else { horner(b, x, reach) };
        (top, bottom) = (top.mul(divisor, reach).add(added), bottom.mul(divisor, reach));
        if rescales::<S, J>(k, 1) {
            let shift = log2(top.size() + bottom.size());
            (top, bottom, exponent) =
                (top.scaled(exp2(-shift)), bottom.scaled(exp2(-shift)), exponent + shift);
        }
    }
    [Scaled::new(top, exponent), Scaled::new(bottom, exponent)]
}
