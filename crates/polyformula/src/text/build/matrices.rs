//! The matrices that `det` takes: their names, sums, multiples and products.

use bigfloat_series::Matrix;

use super::{Builder, Halt, fault};
use crate::Formula;
use crate::text::tree::{Function, Node, Tree};

/// They are all as long.
pub(super) type Rows = Vec<Vec<Formula>>;

/// The bytes of a product in a sum.
const ENTRY_BYTES: u64 = 192;

fn shape(rows: &Rows) -> [usize; 2] {
    [rows.len(), rows[0].len()]
}

/// A product that keeps a zero as it is.
fn times(a: &Formula, b: &Formula) -> Formula {
    if a.is_zero() { a.clone() } else { a * b }
}

impl Builder<'_, '_> {
    pub(super) fn is_matrix(&self, tree: &Tree) -> bool {
        match &tree.0 {
            Node::Matrix(_) | Node::Call(Function::Identity, _) => true,
            Node::Name(symbol) => self.matrices.contains_key(symbol),
            Node::Sum(parts) | Node::Product(parts) => {
                parts.iter().any(|part| self.is_matrix(part))
            }
            Node::Negative(part) => self.is_matrix(part),
            _ => false,
        }
    }

    /// A matrix whose entries each take so many operations.
    fn filled(
        &mut self,
        [rows, columns]: [usize; 2],
        (operations, at): (usize, usize),
        entry: impl Fn(usize, usize) -> Formula,
    ) -> Result<Rows, Halt> {
        self.count(rows * columns * operations, at)?;
        let row = |i| {
            self.meter.take(ENTRY_BYTES * (columns * operations) as u64)?;
            Ok((0..columns).map(|j| entry(i, j)).collect())
        };
        (0..rows).map(row).collect()
    }

    pub(super) fn matrix(&mut self, &Tree(ref node, at): &Tree) -> Result<Rows, Halt> {
        match node {
            Node::Matrix(rows) => match rows.iter().find(|row| row.len() != rows[0].len()) {
                Some(row) => fault(
                    row[0].1,
                    "the matrix must be square, and this row is not as long as the first",
                ),
                None => rows.iter().map(|row| self.each(row)).collect(),
            },
            Node::Name(symbol) if let Some(rows) = self.matrices.get(symbol).cloned() => {
                self.used.insert(*symbol);
                self.count(rows.len() * rows[0].len(), at).map(|()| rows)
            }
            Node::Call(Function::Identity, arguments) if let [n] = &arguments[..] => {
                let n = usize::try_from(self.whole(n, "the size of a matrix")?).unwrap_or(0);
                if !(1..=Matrix::MAX_ROWS).contains(&n) {
                    return fault(
                        at,
                        format!("a matrix has from 1 to the limit of {} rows", Matrix::MAX_ROWS),
                    );
                }
                let entries = [0, 1].map(Formula::from);
                self.filled([n, n], (1, at), |i, j| entries[usize::from(i == j)].clone())
            }
            Node::Negative(part) => {
                let rows = self.matrix(part)?;
                self.filled(shape(&rows), (1, at), |i, j| -&rows[i][j])
            }
            Node::Sum(terms) => {
                let terms =
                    terms.iter().map(|term| self.matrix(term)).collect::<Result<Vec<_>, _>>()?;
                if terms.iter().any(|term| shape(term) != shape(&terms[0])) {
                    return fault(at, "the matrices of a sum must have one shape");
                }
                let sum = |i: usize, j: usize| terms.iter().map(|term| term[i][j].clone()).sum();
                self.filled(shape(&terms[0]), (terms.len() - 1, at), sum)
            }
            Node::Product(factors) if factors.iter().any(|factor| self.is_matrix(factor)) => {
                self.product(factors, at)
            }
            _ => fault(
                at,
                "this must be a matrix; a multiple of the identity is written like `x*eye(3)`",
            ),
        }
    }

    fn product(&mut self, factors: &[Tree], at: usize) -> Result<Rows, Halt> {
        let (matrices, scalars): (Vec<_>, Vec<_>) =
            factors.iter().partition(|factor| self.is_matrix(factor));
        if let Some(second) = matrices.get(1).filter(|_| self.has_dotted_product) {
            return fault(
                second.1,
                "matrices are not multiplied entry by entry, so write every product with `*`, and none with `.*`",
            );
        }
        let mut left = self.matrix(matrices[0])?;
        for factor in &matrices[1..] {
            let right = self.matrix(factor)?;
            let ([rows, inner], [height, columns]) = (shape(&left), shape(&right));
            if inner != height {
                return fault(
                    factor.1,
                    "this matrix must have as many rows as the one before it has columns",
                );
            }
            let dot =
                |i: usize, j: usize| (0..inner).map(|k| times(&left[i][k], &right[k][j])).sum();
            left = self.filled([rows, columns], (inner, at), dot)?;
        }
        if scalars.is_empty() {
            return Ok(left);
        }
        let scale: Formula =
            scalars.into_iter().map(|scalar| self.value(scalar)).product::<Result<_, _>>()?;
        self.filled(shape(&left), (1, at), |i, j| times(&left[i][j], &scale))
    }
}
