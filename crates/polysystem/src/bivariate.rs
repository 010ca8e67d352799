//! Polynomials in two variables over the integers.

use bigfloat_series::exact::{common_denominator, numerator_over};
use bigfloat_series::{Bound, IBig, Point, RBig, UBig};
use dashu_base::{Gcd, UnsignedAbs};
use numeric_runtime::Sort;

/// A message shows so many terms at most.
const SHOWN_TERMS: usize = 200;

/// For each power of y, the coefficients of the powers of x. No list ends in zero, or in an empty one.
#[derive(Clone, Debug, Default)]
pub(crate) struct Bivariate(pub Vec<Vec<IBig>>);

impl Bivariate {
    /// The sum of some terms c·xⁱ·yʲ, each as ([i, j], c), times the constant that makes its coefficients coprime integers.
    pub fn of_terms(terms: &[([usize; 2], RBig)]) -> Self {
        let common = common_denominator(terms.iter().map(|term| &term.1));
        let mut sum = Self::default();
        for (powers, c) in terms {
            *sum.entry(*powers) += numerator_over(c, &common);
        }
        sum.primitive()
    }

    /// The quotient by the gcd of its coefficients.
    pub fn primitive(mut self) -> Self {
        let content =
            self.terms().map(|term| term.1.unsigned_abs()).reduce(Gcd::gcd).unwrap_or(UBig::ONE);
        self.0.iter_mut().flatten().for_each(|c| *c /= &content);
        self.trimmed()
    }

    /// The polynomial with x and y exchanged.
    pub fn transposed(&self) -> Self {
        let mut transposed = Self::default();
        for ([i, j], c) in self.terms() {
            *transposed.entry([j, i]) = c.clone();
        }
        transposed
    }

    fn entry(&mut self, [i, j]: [usize; 2]) -> &mut IBig {
        self.0.resize(self.0.len().max(j + 1), Vec::new());
        let row = &mut self.0[j];
        row.resize(row.len().max(i + 1), IBig::ZERO);
        &mut row[i]
    }

    /// That of xⁱ·yʲ.
    pub fn coefficient(&self, [i, j]: [usize; 2]) -> IBig {
        self.0.get(j).and_then(|row| row.get(i)).cloned().unwrap_or_default()
    }

    fn trimmed(mut self) -> Self {
        self.0.iter_mut().for_each(|row| while row.pop_if(|c| c.is_zero()).is_some() {});
        while self.0.pop_if(|row| row.is_empty()).is_some() {}
        self
    }

    /// Those that are not zero.
    pub fn terms(&self) -> impl Iterator<Item = ([usize; 2], &IBig)> {
        let rows = self.0.iter().enumerate();
        rows.flat_map(|(j, row)| row.iter().enumerate().map(move |(i, c)| ([i, j], c)))
            .filter(|term| !term.1.is_zero())
    }

    pub fn total_degree(&self) -> usize {
        self.terms().map(|([i, j], _)| i + j).max().unwrap_or(0)
    }

    /// The degrees in x and in y.
    pub fn degrees(&self) -> [usize; 2] {
        [self.0.iter().map(Vec::len).max().unwrap_or(0), self.0.len()]
            .map(|terms| terms.saturating_sub(1))
    }

    /// Whether it has y, and the highest power of y has a constant coefficient.
    pub fn is_regular(&self) -> bool {
        self.0.len() > 1 && self.0[self.0.len() - 1].len() == 1
    }

    /// The polynomial in t and y, where x = t − `shear`·y.
    pub fn sheared(&self, shear: i64) -> Self {
        if shear == 0 {
            return self.clone();
        }
        // Each homogeneous part is a polynomial in x/y, which is shifted by Horner's rule.
        let mut sum = Self::default();
        for degree in 0..=self.total_degree() {
            let mut part: Vec<_> =
                (0..=degree).map(|i| self.coefficient([i, degree - i])).collect();
            for i in (0..degree).flat_map(|done| (done..degree).rev()) {
                part[i] = &part[i] - &part[i + 1] * shear;
            }
            part.into_iter().enumerate().for_each(|(i, c)| *sum.entry([i, degree - i]) = c);
        }
        sum.trimmed()
    }

    /// Its derivative in a direction.
    pub fn slope(&self, [along_x, along_y]: [i64; 2]) -> Self {
        let mut sum = Self::default();
        for ([i, j], c) in self.terms() {
            *sum.entry([i.saturating_sub(1), j]) += c * i * along_x;
            *sum.entry([i, j.saturating_sub(1)]) += c * j * along_y;
        }
        sum.trimmed()
    }

    /// The quotient by a factor whose coefficients are coprime, and whose highest power of y has a constant one. By Gauss's lemma, it is over the integers.
    pub fn over(mut self, factor: &Self) -> Self {
        let top = factor.0.len() - 1;
        let mut quotient = Self::default();
        for j in (top..self.0.len()).rev() {
            for (i, c) in self.0[j].clone().into_iter().enumerate() {
                let c = c / &factor.0[top][0];
                factor.terms().for_each(|([a, b], d)| *self.entry([i + a, j - top + b]) -= &c * d);
                *quotient.entry([i, j - top]) = c;
            }
        }
        quotient.trimmed()
    }

    /// At least log2 of the 2-norm of its coefficients as a polynomial in y, anywhere on the unit circle of x.
    pub fn log2_norm(&self) -> f64 {
        let sums = self
            .0
            .iter()
            .map(|row| row.iter().map(|c| Point::from(c.clone()).norm()).sum::<Bound>());
        sums.map(|sum| sum * sum).sum::<Bound>().log2() / 2.0 * (1.0 + 1e-9)
    }

    /// As it is typed, from the highest terms down. Only the first [`SHOWN_TERMS`] are shown.
    pub fn to_text(&self, names: &[String; 2]) -> String {
        let mut terms: Vec<_> = self.terms().collect();
        terms.order_by_key(|&([i, j], _)| std::cmp::Reverse((i + j, i)));
        let mut text = String::new();
        let is_flipped = terms.first().is_some_and(|term| *term.1 < IBig::ZERO);
        for &(powers, c) in terms.iter().take(SHOWN_TERMS) {
            let power = |(name, n): (&String, usize)| {
                (n > 0).then(|| if n == 1 { name.clone() } else { format!("{name}^{n}") })
            };
            let number = Some(c.unsigned_abs())
                .filter(|c| !c.is_one() || powers == [0, 0])
                .map(|c| c.to_string());
            let factors: Vec<_> =
                number.into_iter().chain(names.iter().zip(powers).filter_map(power)).collect();
            if !text.is_empty() {
                text += if (*c < IBig::ZERO) == is_flipped { " + " } else { " - " };
            }
            text += &factors.join("*");
        }
        text + if terms.len() > SHOWN_TERMS { " + …" } else { "" }
    }
}
