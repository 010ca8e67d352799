//! The subresultants of two regular polynomials with respect to y, over the integers.
//!
//! Each coefficient is a minor of Sylvester's matrix. So Hadamard's inequality bounds it on the unit circle, and with that its own
//! coefficients (Goldstein and Graham). Primes are taken until their product is above twice that bound.

use std::sync::atomic::{AtomicUsize, Ordering};

use bigfloat_series::IBig;
use bigfloat_series::exact::{Field, centred, distinct_roots};
use numeric_runtime::lanes::dispatch;
use numeric_runtime::{Sort, share};

use crate::bivariate::Bivariate;
use crate::limits::{Halt, Limits};
use crate::modular::{Entry, WIDTH, images};

/// About how many copies of its results a job holds: their residues, their digits, and the tables that are made of those.
const COPIES: f64 = 8.0;

pub(crate) struct Subresultants<'a> {
    /// The first has no lower degree in y.
    pair: [Bivariate; 2],
    limits: &'a Limits,
}

impl<'a> Subresultants<'a> {
    pub fn new(mut pair: [Bivariate; 2], limits: &'a Limits) -> Self {
        pair.order_by_key(|p| std::cmp::Reverse(p.0.len()));
        Self { pair, limits }
    }

    /// The lower degree in y. The subresultant of this index is that polynomial itself.
    pub fn last(&self) -> usize {
        self.pair[1].0.len() - 1
    }

    /// For an entry, at least its degree in t, and the bits of its coefficients with their sign.
    fn size(&self, [j, i]: Entry) -> (usize, f64) {
        let [f, g] = &self.pair;
        let [m, n] = self.pair.each_ref().map(|p| p.0.len() - 1);
        // The entry of the row yᵃ·f in the column of yᶜ has at most the degree deg f + a − c.
        let rows =
            |p: &Bivariate, count: usize| (0..count).map(|a| p.total_degree() + a).sum::<usize>();
        let weighted = rows(f, n - j) + rows(g, m - j) - (j + 1..m + n - j).sum::<usize>() - i;
        let plain = (n - j) * f.degrees()[0] + (m - j) * g.degrees()[0];
        (weighted.min(plain), (n - j) as f64 * f.log2_norm() + (m - j) as f64 * g.log2_norm() + 2.0)
    }

    /// Each entry as a polynomial in t, from the constant term up and without leading zeros.
    pub fn get(&self, entries: &[Entry]) -> Result<Vec<Vec<IBig>>, Halt> {
        let minors: Vec<_> =
            entries.iter().copied().filter(|entry| entry[0] < self.last()).collect();
        let mut minors = self.minors(&minors)?.into_iter();
        let entry = |&[j, i]: &Entry| {
            if j < self.last() {
                minors.next().unwrap_or_default()
            } else {
                self.pair[1].0[i].clone()
            }
        };
        Ok(entries.iter().map(entry).collect())
    }

    /// So many points determine the entries of this subresultant and the later ones.
    fn points(&self, lowest: usize) -> usize {
        (self.size([lowest, 0]).0 + 1).next_power_of_two().max(WIDTH)
    }

    /// A guess at the degree of the resultant and the number of its distinct roots, from one prime.
    pub fn guess(&self) -> Option<[usize; 2]> {
        let length = self.points(0);
        let stop = &|| self.limits.is_over();
        let image =
            |field| Some((field, images(field, &self.pair, &[[0, 0]], length, stop)?.pop()?));
        let (field, residues) = Field::all(length).take(3).find_map(image)?;
        distinct_roots(field, residues, stop)
    }

    fn minors(&self, entries: &[Entry]) -> Result<Vec<Vec<IBig>>, Halt> {
        let Some(lowest) = entries.iter().map(|entry| entry[0]).min() else {
            return Ok(Vec::new());
        };
        let limits = self.limits;
        let (degree, bits) = self.size([lowest, 0]);
        let length = self.points(lowest);
        let needed = (COPIES * (entries.len() * length) as f64 * (bits / 8.0 + 32.0)) as u64;
        limits.solver().check_memory(needed)?;

        let mut fields = Field::all(length);
        let mut known = Vec::<Field>::new();
        let mut residues = Vec::new();
        let total = (bits / 46.0) as usize + 1;
        let done = AtomicUsize::new(0);
        let mut lacking = bits;
        while lacking > 0.0 {
            let next: Vec<_> = fields.by_ref().take((lacking / 46.9) as usize + 1).collect();
            let image = |field: Field| {
                let found = (!limits.is_over())
                    .then(|| images(field, &self.pair, entries, length, &|| limits.is_over()))?;
                limits.report("resultant", done.fetch_add(1, Ordering::Relaxed).min(total), total);
                Some((field, found?))
            };
            if next.is_empty() {
                return Err(Halt::Stopped(roots::Shortfall::Stalled));
            }
            for (field, found) in share::map(next, image).into_iter().flatten() {
                lacking -= (field.prime() as f64).log2() - 1e-6;
                known.push(field);
                residues.push(found);
            }
            limits.check()?;
        }
        let combiner = Combiner::new(known);
        let polynomial = |entry: usize| {
            let run = |first: usize| {
                let own = residues.iter().map(|found| {
                    found[entry][first * WIDTH..][..WIDTH].try_into().unwrap_or([0.0; WIDTH])
                });
                if limits.is_over() { Vec::new() } else { combiner.integers(own.collect()) }
            };
            let mut terms = share::gather(degree / WIDTH + 1, 1, run);
            while terms.pop_if(|c| c.is_zero()).is_some() {}
            terms
        };
        let polynomials = (0..entries.len()).map(polynomial).collect();
        limits.check().map(|()| polynomials)
    }
}

/// The Chinese remainder theorem, in Garner's form.
struct Combiner {
    fields: Vec<Field>,
    /// For each prime, the inverse of the product of the earlier ones.
    inverses: Vec<f64>,
    modulus: IBig,
}

impl Combiner {
    fn new(fields: Vec<Field>) -> Self {
        let mut modulus = IBig::ONE;
        let inverse = |field: &Field| {
            let inverse = field.inverse(field.of_integer(&modulus));
            modulus *= field.prime();
            inverse
        };
        Self { inverses: fields.iter().map(inverse).collect(), fields, modulus }
    }

    /// The integers of least modulus that have these residues modulo each prime.
    fn integers(&self, mut digits: Vec<[f64; WIDTH]>) -> Vec<IBig> {
        // Each residue becomes a digit of the mixed radix p₀, p₁, …
        dispatch!(_ => for (k, (field, &inverse)) in self.fields.iter().zip(&self.inverses).enumerate() {
            let mut sum = [0.0; WIDTH];
            for (digit, earlier) in digits[..k].iter().zip(&self.fields).rev() {
                let radix = field.reduced((earlier.prime() % field.prime()) as f64);
                for l in 0..WIDTH {
                    sum[l] = field.mul(sum[l], radix) + field.reduced(digit[l]);
                }
            }
            for l in 0..WIDTH {
                digits[k][l] = field.reduced(field.mul(digits[k][l] - sum[l], inverse));
            }
        });
        let integer = |lane: usize| {
            let step = |sum: IBig, (digit, field): (&[f64; WIDTH], &Field)| {
                sum * field.prime() + digit[lane] as i64
            };
            let value = digits.iter().zip(&self.fields).rfold(IBig::ZERO, step);
            // The digits have signs, so it is within one modulus of zero.
            centred(value, &self.modulus)
        };
        (0..WIDTH).map(integer).collect()
    }
}

#[cfg(test)]
mod tests {
    use bigfloat_series::RBig;

    use super::*;
    use crate::System;

    fn determinant(mut rows: Vec<Vec<RBig>>) -> RBig {
        let mut product = RBig::ONE;
        while !rows.is_empty() {
            let Some(pivot) = rows.iter().position(|row| !row[0].is_zero()) else {
                return RBig::ZERO;
            };
            let top = rows.remove(pivot);
            product *= if pivot % 2 == 0 { top[0].clone() } else { -&top[0] };
            let reduced = |row: &Vec<RBig>| {
                (1..row.len()).map(|c| &row[c] - &row[0] * &top[c] / &top[0]).collect()
            };
            rows = rows.iter().map(reduced).collect();
        }
        product
    }

    #[test]
    fn each_entry_is_its_minor_of_sylvesters_matrix() {
        let limits = Limits::default();
        for text in [
            "(y + 3x - 1)^5 + 7x^2*y - 10^20*x; 2y^4 + x*y^3 - 5x^4*y + 1",
            "y^7 + x*y^2 + 1; 3y^6 - x^3",
            "y^6 + x*y^4 + y + x; y^6 + x*y^4 + 5x^2*y^2 - 1",
            "(y^2 + x)(y^3 - x + 2); (y^2 + x)(y + x)",
        ] {
            let chain = Subresultants::new(text.parse::<System>().unwrap().equations, &limits);
            let value = |p: &[IBig]| RBig::from(p.iter().rfold(IBig::ZERO, |sum, c| sum * -17 + c));
            let [m, n] = chain.pair.each_ref().map(|p| p.0.len() - 1);
            let entries: Vec<_> = (0..n).flat_map(|j| (0..=j).map(move |i| [j, i])).collect();
            for (&[j, i], found) in entries.iter().zip(chain.get(&entries).ok().unwrap()) {
                let row = |p: &Bivariate, shift: usize| {
                    let entry = |c: usize| {
                        c.checked_sub(shift)
                            .and_then(|k| p.0.get(k))
                            .map_or(RBig::ZERO, |p| value(p))
                    };
                    (j + 1..m + n - j).rev().chain([i]).map(entry).collect()
                };
                let rows = (0..n - j)
                    .rev()
                    .map(|a| row(&chain.pair[0], a))
                    .chain((0..m - j).rev().map(|a| row(&chain.pair[1], a)));
                assert_eq!(value(&found), determinant(rows.collect()), "{j} and {i} of {text}");
                assert!(found.len() <= chain.size([j, i]).0 + 1);
            }
        }
    }
}
