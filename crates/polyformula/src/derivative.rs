//! The derivative of a formula, as a formula that shares its parts.

use rustc_hash::FxHashMap;

use crate::formula::{Function, Kind};
use crate::lower::{check_index, written_member};
use crate::rings::balanced;
use crate::{Family, Formula, Meter};

const TOO_LONG: &str = "the derivative is past the limit on operations";

/// A product that leaves nothing of its factors if the `slope` is zero.
fn times(slope: &Formula, factor: impl FnOnce() -> Formula) -> Formula {
    match slope.short() {
        Some(number) if number.is_zero() => slope.clone(),
        Some(number) if *number == 1.into() => factor(),
        _ => slope * factor(),
    }
}

fn sum(terms: impl IntoIterator<Item = Formula>) -> Formula {
    terms.into_iter().filter(|term| !term.is_zero()).sum()
}

impl Formula {
    /// The derivative. That of a member of a classical family is a member of another, so it is as quick to solve and to evaluate.
    ///
    /// ```
    /// use polyformula::{Equation, Formula};
    ///
    /// let x = Formula::variable();
    /// let p = (&x - 1).pow(3) * (&x + 2);
    /// assert_eq!(Equation::new(&p.diff().diff())?.degree(), 2);
    /// # Ok::<(), polyformula::FormulaError>(())
    /// ```
    pub fn diff(&self) -> Self {
        // The parts go before the whole, on a stack of its own, since a recurrence is deep.
        let mut slopes = FxHashMap::<usize, Self>::default();
        let mut pending = vec![self];
        while let Some(&node) = pending.last() {
            let waiting = pending.len();
            let parts = if node.is_constant() { &[] } else { node.parts() };
            pending.extend(parts.iter().filter(|part| !slopes.contains_key(&part.address())));
            if pending.len() > waiting {
                continue;
            }
            pending.pop();
            if !slopes.contains_key(&node.address()) {
                let own: Vec<_> =
                    parts.iter().map(|part| slopes[&part.address()].clone()).collect();
                slopes.insert(node.address(), node.slope(own));
            }
        }
        slopes[&self.address()].clone()
    }

    /// The derivative, from those of its parts.
    fn slope(&self, slopes: Vec<Self>) -> Self {
        let parts = self.parts();
        let chained = |outer: &dyn Fn(&Self) -> Self| times(&slopes[0], || outer(&parts[0]));
        match *self.kind() {
            Kind::Invalid(_) => self.clone(),
            _ if self.is_constant() => 0.into(),
            Kind::Number(_) | Kind::Unit | Kind::Pi | Kind::Given(_) => 0.into(),
            Kind::Variable => 1.into(),
            Kind::Listed(ref list, order) => {
                Self::new(Kind::Listed(list.clone(), order + 1), parts.to_vec())
            }
            Kind::Sum => sum(slopes),
            Kind::Product => {
                let join = |(u, du): (Self, Self), (v, dv): (Self, Self)| {
                    (&u * &v, sum([times(&du, || v), times(&dv, || u)]))
                };
                balanced(parts.iter().cloned().zip(slopes).collect(), join).1
            }
            Kind::Power(0) => 0.into(),
            Kind::Power(n) => chained(&|u| u.pow((n - 1) as i64) * n as usize),
            Kind::Inverse => chained(&|_| -self.pow(2)),
            Kind::Root(n) => chained(&|_| self.pow(1 - n as i64) / n as usize),
            Kind::Raise => sum([
                chained(&|base| &parts[1] * base.pow_any(&parts[1] - 1)),
                times(&slopes[1], || self * parts[0].log()),
            ]),
            Kind::Call(function) => chained(&|u| match function {
                Function::Sqrt => self.pow(-1) / 2,
                Function::Exp => self.clone(),
                Function::Log => u.pow(-1),
                Function::Sin => u.cos(),
                Function::Cos => -u.sin(),
                Function::Atan => (u.pow(2) + 1).pow(-1),
            }),
            // One that cannot be written out stays, so that it is refused later with its own cause.
            Kind::Member(Family::Cyclotomic, n) => {
                written_member(Family::Cyclotomic, n, parts, &mut Meter::default())
                    .map_or_else(|_| self.clone(), |written| written.diff())
            }
            Kind::Member(_, 0) => 0.into(),
            Kind::Member(family, n) => chained(&|x| slope_of_member(family, n, x, &parts[1..])),
            Kind::Determinant(n) => {
                let varies = |&row: &usize| !slopes[row * n..][..n].iter().all(Self::is_zero);
                let with_row = |row: usize| {
                    let entries =
                        [&parts[..row * n], &slopes[row * n..][..n], &parts[(row + 1) * n..]];
                    Self::new(Kind::Determinant(n), entries.concat())
                };
                match n.pow(3) {
                    ..=crate::MAX_OPERATIONS => sum((0..n).filter(varies).map(with_row)),
                    _ => Self::new(Kind::Invalid(TOO_LONG), vec![Self::variable()]),
                }
            }
        }
    }
}

/// The derivative of the member of index n ≥ 1 in its own argument (DLMF §18.9).
fn slope_of_member(family: Family, n: usize, x: &Formula, parameters: &[Formula]) -> Formula {
    let lower = |family, parameters: &[Formula]| x.member(family, n - 1, parameters);
    match (family, parameters) {
        (Family::ChebyshevT, _) => lower(Family::ChebyshevU, &[]) * n,
        (Family::ChebyshevU, _) => lower(Family::Gegenbauer, &[2.into()]) * 2,
        (Family::Legendre, _) => lower(Family::Gegenbauer, &[Formula::from(3) / 2]),
        (Family::Hermite, _) => lower(family, &[]) * (2 * n),
        (Family::HermiteE, _) => lower(family, &[]) * n,
        (Family::Gegenbauer, [lambda]) => lower(family, &[lambda + 1]) * (lambda * 2),
        (Family::Jacobi, [a, b]) => lower(family, &[a + 1, b + 1]) * ((a + b + n + 1) / 2),
        _ if check_index(n).is_err() => Formula::new(Kind::Invalid(TOO_LONG), vec![x.clone()]),
        _ => -(0..n).map(|k| x.member(family, k, parameters)).sum::<Formula>(),
    }
}
