//! Hard families: those whose terms cancel, those with repeated roots, and clusters.

use anyhow::Result;
use bigfloat_series::exact::product;
use bigfloat_series::expand_series;
use polyfile::Reader;
use rand::RngExt;
use roots::{IBig, Memory, Number, Polynomial, RBig, Series};

use super::Bench;
use super::inputs::{Kind, exactly, noise, rng};
use crate::measure::solve;
use crate::table::{figure, time};

type Member = fn(usize) -> Polynomial;

fn whole<const N: usize>(coefficients: [i64; N]) -> Vec<IBig> {
    coefficients.map(IBig::from).into()
}

fn all_times(factors: &[Vec<IBig>]) -> Vec<IBig> {
    match factors.split_at(factors.len() / 2) {
        ([], last) => last[0].clone(),
        (low, high) => product(&all_times(low), &all_times(high)),
    }
}

fn classical(basis: Series, n: usize) -> Polynomial {
    let series: Vec<i32> = (0..=n).map(|k| i32::from(k == n)).collect();
    expand_series(&series, Some(&basis), [RBig::ZERO, RBig::ONE], Memory::default(), &|| false)
        .expect("the degree is moderate")
}

/// The partition function of a ring of n spins, in the fugacity.
pub fn ising(n: usize) -> Vec<IBig> {
    let step = |(before, now): (Vec<IBig>, Vec<IBig>), _| {
        let at = |p: &[IBig], k: usize| p.get(k).cloned().unwrap_or_default();
        let next = |k: usize| {
            2 * (at(&now, k) + at(&now, k.wrapping_sub(1))) - 3 * at(&before, k.wrapping_sub(1))
        };
        let next = (0..=now.len()).map(next).collect();
        (now, next)
    };
    (1..n).fold((whole([2]), whole([2, 2])), step).1
}

pub fn mandelbrot(n: usize) -> Polynomial {
    exactly((0..(n + 1).ilog2()).fold(whole([1]), |p, _| [whole([1]), product(&p, &p)].concat()))
}

/// Σ C(n, k)·Bₖ·xⁿ⁻ᵏ, with the even Bₖ from the tangent numbers, after Brent and Harvey.
fn bernoulli(n: usize) -> Polynomial {
    let mut tangents = vec![IBig::ONE];
    (1..n / 2).for_each(|k| tangents.push(&tangents[k - 1] * k));
    for (k, j) in (1..n / 2).flat_map(|k| (k..n / 2).map(move |j| (k, j))) {
        tangents[j] = &tangents[j - 1] * (j - k) + &tangents[j] * (j - k + 2);
    }
    let mut binomial = IBig::ONE;
    let term = |k: usize| {
        let power = IBig::ONE << k;
        let sign = if k % 4 == 2 { 1 } else { -1 };
        let number = match k {
            0 => RBig::ONE,
            1 => -RBig::ONE / RBig::from(2),
            _ if k % 2 == 1 => RBig::ZERO,
            _ => RBig::from(&tangents[k / 2 - 1] * k * sign) / RBig::from(&power * (&power - 1)),
        };
        let term = Number::from(number * &binomial);
        binomial = &binomial * (n - k) / (k + 1);
        term
    };
    Polynomial::from((0..=n).map(term).collect::<Vec<_>>()).reversed()
}

fn exponential(n: usize) -> Polynomial {
    let mut terms = whole([1]);
    (1..=n).rev().for_each(|k| terms.push(&terms[n - k] * k));
    exactly(terms).reversed()
}

/// Pairs of conjugate roots, spread evenly over a square.
fn scattered(n: usize) -> Polynomial {
    let mut rng = rng();
    let unit = 1i64 << 20;
    let pair = |_| {
        let x = rng.random_range(-unit..=unit);
        let y = rng.random_range(1..=unit);
        whole([x * x + y * y, -2 * x * unit, unit * unit])
    };
    exactly(all_times(&(0..n / 2).map(pair).collect::<Vec<_>>()))
}

const CANCELLING: [(&str, usize, Member); 10] = [
    ("Chebyshev", 1000, |n| classical(Series::chebyshev(), n)),
    ("Legendre", 1000, |n| classical(Series::legendre(), n)),
    ("Hermite", 1000, |n| classical(Series::hermite(), n)),
    ("Laguerre", 1000, |n| classical(Series::laguerre(), n)),
    ("Wilkinson", 1000, |n| {
        exactly(all_times(&(1..=n as i64).map(|k| whole([-k, 1])).collect::<Vec<_>>()))
    }),
    ("Ising", 1000, |n| exactly(ising(n))),
    ("Mandelbrot", 1023, mandelbrot),
    ("Bernoulli", 2000, bernoulli),
    ("exponential series", 2000, exponential),
    ("scattered roots", 4000, scattered),
];

const REPEATED: [(&str, Member); 5] = [
    ("noise times (2x − 1)²", |n| {
        exactly(product(&noise(n - 2, &mut rng()), &whole([1, -4, 4])))
    }),
    ("noise times (x + 1)⁸", |n| {
        exactly(product(&noise(n - 8, &mut rng()), &all_times(&vec![whole([1, 1]); 8])))
    }),
    ("noise squared", |n| exactly(all_times(&vec![noise(n / 2, &mut rng()); 2]))),
    ("a third of that, rounded to floats", |n| {
        let square = all_times(&vec![noise(n / 2, &mut rng()); 2]);
        square.into_iter().map(|a| a.to_f64().value() / 3.0).collect::<Vec<_>>().into()
    }),
    ("four moving averages", |n| exactly(all_times(&vec![vec![IBig::ONE; n / 4 + 1]; 4]))),
];

impl Bench<'_> {
    pub(super) fn cancelling(&mut self) -> Result<()> {
        self.report.table(
            "Terms that cancel",
            "family | degree | all roots | over half the degree | real roots",
        );
        for (name, degree, member) in CANCELLING {
            let polynomial = member(degree);
            let half = solve(&self.solver, &member(degree / 2))?.0;
            let all = solve(&self.solver, &polynomial)?.0;
            let (real, _) = solve(&self.solver.clone().real_only(true), &polynomial)?;
            self.report.row(&format!(
                "{name} | {degree} | {} | {} | {}",
                time(all),
                figure(all / half),
                time(real)
            ));
        }
        Ok(())
    }

    pub(super) fn repeated(&mut self) -> Result<()> {
        self.report.table("Repeated roots, at degree 10^5", "polynomial | time | over Kac");
        let (kac, _) = solve(&self.solver, &Kind::KAC.polynomial(100_000))?;
        for (name, member) in REPEATED {
            let (seconds, _) = solve(&self.solver, &member(100_000))?;
            self.report.row(&format!("{name} | {} | {}", time(seconds), figure(seconds / kac)));
        }
        self.report.table("Clusters, to 5 digits", "polynomial | parted | as clusters");
        let nested: String = (1..=29).map(|k| format!("(x-1-1e-{})", 30 * k)).collect();
        for (name, text) in [
            ("x^300 − 2(10^100·x − 1)²", "x^300-2(10^100x-1)^2"),
            ("Π (x − 1 − 10^−30k), k ≤ 29", &nested),
        ] {
            let input = Reader::new().read_expression(text)?;
            let solver = self.solver.clone().digits(5);
            let (parted, _) = solve(&solver, input.polynomial())?;
            let (counted, _) = solve(&solver.clusters(true), input.polynomial())?;
            self.report.row(&format!("{name} | {} | {}", time(parted), time(counted)));
        }
        Ok(())
    }
}
