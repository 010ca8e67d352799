//! The subresultants of two regular polynomials with respect to y, over the integers.
//!
//! Each coefficient is a minor of Sylvester's matrix. So Hadamard's inequality bounds it on the unit circle, and with that its own
//! coefficients (Goldstein and Graham). Primes are taken until their product is above twice that bound.

use std::sync::atomic::{AtomicUsize, Ordering};

use bigfloat_series::IBig;
use bigfloat_series::exact::{Field, distinct_roots, from_images};
use numeric_runtime::Sort;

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

        let total = (bits / 46.0) as usize + 1;
        let done = AtomicUsize::new(0);
        let stop = &|| limits.is_over();
        let image = |field: Field| {
            let found = images(field, &self.pair, entries, length, stop);
            limits.report("resultant", done.fetch_add(1, Ordering::Relaxed).min(total), total);
            Some(found?.iter().flat_map(|residues| &residues[..=degree]).copied().collect())
        };
        let integers = from_images(bits, length, &image, stop);
        limits.check()?;
        let mut integers =
            integers.map_err(|_| Halt::Stopped(roots::Shortfall::Stalled))?.into_iter();
        let polynomial = |_| {
            let mut terms: Vec<_> = integers.by_ref().take(degree + 1).collect();
            while terms.pop_if(|c| c.is_zero()).is_some() {}
            terms
        };
        Ok(entries.iter().map(polynomial).collect())
    }
}
