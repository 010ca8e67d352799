//! Polynomials modulo a prime, and perhaps modulo another polynomial.

use bigfloat_series::exact::{Field, Polynomials, Residues, Stop};
use numeric_runtime::lanes::dispatch;

use super::{Ring, apply};
use crate::graph::{Id, Node, Op};

/// A walk gives up if it would hold more residues than this at once.
const MOST_RESIDUES: usize = 1 << 23;

/// A polynomial times x to the power `shift`, so that a monomial is short.
#[derive(Clone, Debug, Default)]
pub(crate) struct Image {
    shift: usize,
    residues: Residues,
}

impl Image {
    fn constant(residue: f64) -> Self {
        Self { shift: 0, residues: if residue == 0.0 { Vec::new() } else { vec![residue] } }
    }

    /// How many residues it holds.
    pub fn size(&self) -> usize {
        self.residues.len()
    }

    fn end(&self) -> usize {
        self.shift + self.residues.len()
    }

    pub fn into_residues(mut self) -> Residues {
        if !self.residues.is_empty() {
            self.residues.splice(..0, std::iter::repeat_n(0.0, self.shift));
        }
        self.residues
    }
}

impl From<Residues> for Image {
    fn from(residues: Residues) -> Self {
        Self { shift: 0, residues }
    }
}

/// A value is `None` if a constant in it has no image.
pub(crate) struct Images<'a> {
    field: Field,
    polynomials: Polynomials<'a>,
    stop: Stop<'a>,
    /// It is not zero.
    pub modulus: Option<Residues>,
    /// What stands for each irrational constant.
    pub irrational: Option<f64>,
}

impl<'a> Images<'a> {
    /// For products of two polynomials of up to this degree. The field must suit that.
    pub fn new(field: Field, degree: usize, stop: Stop<'a>) -> Self {
        let polynomials = Polynomials::new(field, degree, stop);
        Self { field, polynomials, stop, modulus: None, irrational: None }
    }

    /// One for each prime, for graphs up to this degree, or for any graph with a modulus up to it.
    pub fn all(degree: usize, stop: Stop<'a>) -> impl Iterator<Item = Self> {
        // The denominator of a sum of fractions may have twice the degree of its numerator.
        let room = 2 * degree + 2;
        Field::all(room).map(move |field| Self::new(field, room, stop))
    }

    pub fn field(&self) -> Field {
        self.field
    }

    /// `None` if both are zero, or the work is stopped.
    pub fn gcd(&self, a: Residues, b: Residues) -> Option<Residues> {
        if a.is_empty() && b.is_empty() {
            return None;
        }
        self.polynomials.gcd(a, b).ok()
    }

    /// For a `divisor` other than zero.
    pub fn quotient(&self, dividend: Residues, divisor: &[f64]) -> Residues {
        self.polynomials.divide(dividend, divisor).0
    }

    /// A polynomial other than zero, without every copy of each root that it shares with `other`.
    pub fn coprime_part(&self, mut own: Residues, other: Residues) -> Option<Residues> {
        let mut common = self.gcd(own.clone(), other)?;
        while common.len() > 1 {
            own = self.quotient(own, &common);
            common = self.gcd(own.clone(), common)?;
        }
        Some(own)
    }

    pub fn times(&self, a: &Image, b: &Image) -> Image {
        let negated: Residues = a.residues.iter().map(|x| -x).collect();
        let residues = self.polynomials.less_product(Vec::new(), &negated, &b.residues);
        self.remainder(Image { shift: a.shift + b.shift, residues })
    }

    fn remainder(&self, image: Image) -> Image {
        match &self.modulus {
            Some(modulus) if image.end() >= modulus.len() => {
                self.polynomials.divide(image.into_residues(), modulus).1.into()
            }
            _ => image,
        }
    }

    /// Shows `visit` the image of each of the first nodes of a graph. `None` if one has none, if they take too much memory, or
    /// if the work is stopped.
    pub fn walk(&self, nodes: &[Node], mut visit: impl FnMut(Id, &Image)) -> Option<()> {
        let mut uses = vec![0usize; nodes.len()];
        nodes.iter().flat_map(|node| &node.operands).for_each(|&id| uses[id] += 1);
        let mut images = Vec::<Image>::with_capacity(nodes.len());
        let mut held = 0;
        for (id, node) in nodes.iter().enumerate() {
            let operand = |&id: &Id| {
                uses[id] -= 1;
                if uses[id] > 0 {
                    return Some(images[id].clone());
                }
                held -= images[id].size();
                Some(std::mem::take(&mut images[id]))
            };
            let image = apply(self, id, node, node.operands.iter().map(operand).collect())?;
            visit(id, &image);
            images.push(if uses[id] > 0 { image } else { Image::default() });
            held += images[id].size();
            if held > MOST_RESIDUES || id % 64 == 0 && (self.stop)() {
                return None;
            }
        }
        Some(())
    }

    fn inverse(&self, residue: f64) -> Option<f64> {
        (residue != 0.0).then(|| self.field.inverse(residue))
    }
}

impl Ring for Images<'_> {
    type Value = Option<Image>;

    fn leaf(&self, _: Id, node: &Node, operand: Option<&Option<Image>>) -> Option<Image> {
        let field = self.field;
        let residue = match (&node.op, operand) {
            (Op::Variable, _) => {
                return Some(self.remainder(Image { shift: 1, residues: vec![1.0] }));
            }
            (Op::Number(parts), _) => {
                let (digits, denominator, exponent) = &**parts;
                let mut top = field.of_integer(digits);
                let mut bottom = field.of_integer(denominator.as_ibig());
                let scaled = if *exponent < 0 { &mut bottom } else { &mut top };
                *scaled = field.mul(*scaled, field.pow(10.0, exponent.unsigned_abs()));
                field.mul(top, self.inverse(bottom)?)
            }
            (Op::Unit, _) => field.root_of_unity(4),
            (Op::Inverse, Some(constant)) => self.inverse(*constant.as_ref()?.residues.first()?)?,
            _ => self.irrational?,
        };
        Some(Image::constant(residue))
    }

    fn sum(&self, terms: Vec<Option<Image>>) -> Option<Image> {
        let field = self.field;
        let terms: Vec<_> = terms.into_iter().collect::<Option<_>>()?;
        let shift = terms.iter().map(|term| term.shift).min()?;
        let mut residues = vec![0.0; terms.iter().map(Image::end).max()? - shift];
        dispatch!(_ => for term in &terms {
            for (sum, x) in residues[term.shift - shift..].iter_mut().zip(&term.residues) {
                *sum = field.reduced(*sum + x);
            }
        });
        while residues.pop_if(|x| *x == 0.0).is_some() {}
        Some(Image { shift, residues })
    }

    fn mul(&self, a: &Option<Image>, b: &Option<Image>) -> Option<Image> {
        Some(self.times(a.as_ref()?, b.as_ref()?))
    }
}
