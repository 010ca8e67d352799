//! Running a linear recurrence, or a sum of fractions. All their numbers share one exponent.

use fearless_simd::prelude::*;

use super::chain::{BLOCK, Chain, MAX_FACTORS, MAX_ORDER, Multiple, Product, Step};
use super::covariance::{Covariance, RING, back};
use super::jet::{Constant, Jet, Real, Scaled, exp2, log2};

/// After how many steps the shared exponent is renewed, where a step raises the degree by up to `rise`, which is a power
/// of two. Bounds are squared, so they have half the range.
#[inline(always)]
fn period<S: Simd, J: Jet<S>>(rise: usize) -> usize {
    ((BLOCK / rise) >> usize::from(J::IS_BOUNDED)).max(1)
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
    Multiple { constant, factor, .. }: &Multiple,
    factors: &[J; MAX_FACTORS],
) -> J {
    match factor {
        Some(index) => factors[index % MAX_FACTORS].times(constant),
        None => J::constant(simd, constant),
    }
}

/// A recurrence on its way.
struct State<S: Simd, J> {
    order: usize,
    reach: Real<S>,
    factors: [J; MAX_FACTORS],
    /// The latest terms, and their sum with the constant weights since the last rescaling, in units of 2^exponent.
    terms: [J; RING],
    weighted: J,
    exponent: Real<S>,
    /// Those of the errors of the values, and of the slopes.
    covariances: [Covariance<S>; 2],
}

impl<S: Simd, J: Jet<S>> State<S, J> {
    /// Takes step k, whose term B is `forcing`.
    #[inline(always)]
    fn step(&mut self, k: usize, step: &Step, multiples: &[Multiple], forcing: Option<J>) {
        let simd = self.reach.simd;
        let zero = Scaled::<S, J>::zero(self.reach.simd).jet;
        let mut next = forcing.unwrap_or(zero);
        let mut row = [(0, zero.value()); MAX_ORDER];
        let mut count = 0;
        for multiples in multiples.chunk_by(|a, b| a.lag == b.lag) {
            let lag = multiples[0].lag;
            let mut coefficient = multiple(simd, &multiples[0], &self.factors);
            for other in &multiples[1..] {
                coefficient = coefficient.add(multiple(simd, other, &self.factors));
            }
            row[count] = (lag, coefficient.value());
            let product = coefficient.mul_term(self.terms[back(k, lag)], self.reach);
            next = if count == 0 && forcing.is_none() { product } else { next.add(product) };
            count += 1;
        }
        if let Some(errors) = next.errors() {
            for (error, covariance) in errors.iter_mut().zip(&mut self.covariances) {
                *error = covariance.step(k, self.order, &row[..count], *error);
            }
        }
        self.terms[k % RING] = next;
        if let Some(weight) = &step.weight {
            self.weighted = self.weighted.add(next.times(weight));
        }
    }

    /// Takes three-term steps from step `first` on, without bounds. Their terms stay in registers, which is three times
    /// as fast.
    #[inline(always)]
    fn three_term_steps(&mut self, first: usize, steps: &[Step]) {
        let simd = self.reach.simd;
        let mut weighted = self.weighted;
        let mut last = self.terms[back(first, 1)];
        let mut before = self.terms[back(first, 2)];
        for step in steps {
            let [a, b, c] = step.three_term.unwrap_or_default();
            let offset = J::constant(simd, &Constant { high: b.into(), ..Constant::ONE });
            let coefficient = self.factors[0].scaled(Real::splat(simd, a)).add(offset);
            (last, before) =
                (coefficient.mul(last, self.reach).add(before.scaled(Real::splat(simd, c))), last);
            if let Some(weight) = &step.weight {
                weighted = weighted.add(last.times(weight));
            }
        }
        let end = first + steps.len();
        (self.terms[back(end, 1)], self.terms[back(end, 2)], self.weighted) =
            (last, before, weighted);
    }

    /// Brings the terms up to term k back to a size near 1.
    #[inline(always)]
    fn rescale(&mut self, k: usize) {
        let mut size = self.terms[k % RING].size();
        for lag in 1..self.order {
            size += self.terms[back(k, lag)].size();
        }
        let shift = log2(size);
        let factor = exp2(-shift);
        self.exponent += shift;
        for lag in 0..self.order {
            self.terms[back(k, lag)] = self.terms[back(k, lag)].scaled(factor);
        }
        for covariance in self.covariances.iter_mut().filter(|_| J::IS_BOUNDED) {
            covariance.scale(k, self.order, factor);
        }
    }
}

/// The result of a chain, from its inputs.
#[inline(always)]
pub(super) fn chain<S: Simd, J: Jet<S>>(
    chain: &Chain,
    input: impl Fn(usize) -> Scaled<S, J>,
    reach: Real<S>,
) -> Scaled<S, J> {
    let simd = reach.simd;
    let zero = Scaled::<S, J>::zero(reach.simd);
    let period = period::<S, J>(chain.rise);
    let mut state = State {
        order: chain.order,
        reach,
        factors: [zero.jet; MAX_FACTORS],
        terms: [zero.jet; RING],
        weighted: zero.jet,
        exponent: zero.exponent,
        covariances: [Covariance::new(simd); 2],
    };
    for (index, factor) in state.factors.iter_mut().enumerate().take(chain.factors) {
        *factor = input(index).in_units(Real::splat(simd, 0.0));
    }
    let mut result = add_products(zero, (&chain.rest, None), &input, reach);
    for (first, steps) in (0..).step_by(period).zip(chain.steps.chunks(period)) {
        if !J::IS_BOUNDED && chain.order == 2 && steps.iter().all(|step| step.three_term.is_some())
        {
            state.three_term_steps(first, steps);
        } else {
            for (k, step) in (first..).zip(steps) {
                let mut forcing = None;
                if !step.forcing.is_empty() {
                    let sum = add_products(zero, (&step.forcing, None), &input, reach);
                    state.exponent = if k == 0 { sum.exponent } else { state.exponent };
                    forcing = Some(sum.in_units(state.exponent));
                }
                state.step(k, step, &chain.multiples[step.multiples.clone()], forcing);
                if !step.weights.is_empty() {
                    let term = Scaled { jet: state.terms[k % RING], exponent: state.exponent };
                    result = add_products(result, (&step.weights, Some(term)), &input, reach);
                }
            }
        }
        if let Some(weight) = steps.iter().find_map(|step| step.weight.as_ref()) {
            result = result.add(Scaled::new(state.weighted, state.exponent + weight.exponent));
            state.weighted = zero.jet;
        }
        state.rescale(first + steps.len() - 1);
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
    let simd = reach.simd;
    let mut exponent = Real::splat(reach.simd, 0.0);
    let x = x.in_units(exponent);
    let mut top = Scaled::<S, J>::zero(simd).jet;
    let mut bottom = J::constant(simd, &Constant::ONE);
    for (k, [a, b]) in terms.iter().enumerate() {
        let added = match &a[..] {
            [constant] if constant.is_one => bottom,
            [constant] => bottom.times(constant),
            _ => bottom.mul(horner(a, x, reach), reach),
        };
        let divisor =
            if let [constant] = &b[..] { J::constant(simd, constant) } else { horner(b, x, reach) };
        (top, bottom) = (divisor.mul(top, reach).add(added), divisor.mul(bottom, reach));
        if (k + 1).is_multiple_of(period::<S, J>(1)) {
            let shift = log2(top.size() + bottom.size());
            (top, bottom, exponent) =
                (top.scaled(exp2(-shift)), bottom.scaled(exp2(-shift)), exponent + shift);
        }
    }
    [Scaled::new(top, exponent), Scaled::new(bottom, exponent)]
}
