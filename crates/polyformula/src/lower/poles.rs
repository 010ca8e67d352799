//! Finding the roots of a numerator that are poles, without solving its divisors.
//!
//! Let the image of f modulo a prime keep its degree. A common factor of f and g then keeps its degree too, and divides both
//! images. So if those are coprime, so are f and g. One gcd of f with the product of all the divisors, taken modulo f, clears them
//! all at once.

use std::collections::BTreeSet;

use bigfloat_series::exact::{Residues, Stop, coprime_part};
use bigfloat_series::{Coefficients, Polynomial};

use super::gaussian::{coefficient, over};
use super::irrational::ring_for;
use super::{Divisors, Lowered};
use crate::graph::Id;
use crate::rings::exact::Exact;
use crate::rings::images::{Image, Images};
use crate::rings::size::{Size, Sizes, TOO_LARGE};
use crate::rings::{Ring, balanced};
use crate::{FormulaError, Graph};

/// No numerator of a higher degree is taken modulo a prime.
const MOST_DEGREE: usize = 1 << 17;
/// So few divisors, or so few poles among the roots, are cheap to deal with one by one.
const FEW: usize = 8;

/// The factors of a numerator and the divisors that matter to them.
#[derive(Debug)]
pub struct Sifted<'a> {
    /// For each factor that has been rid of its poles, what is left of it. That may be a constant.
    pub cofactors: Vec<Option<Polynomial>>,
    /// Each pole that is a root of any other factor is a root of one of these.
    pub divisors: Vec<Graph<'a>>,
}

/// What the images show of one factor and the divisors.
#[derive(Default)]
struct Meeting {
    /// The divisors that share a root with it. All the others are proved coprime to it.
    suspects: Vec<Id>,
    /// Some of those, which have all the shared roots between them.
    cover: Vec<Id>,
    /// How many of its roots are shared, and how many are not, with their multiplicities.
    shared: usize,
    unshared: usize,
}

impl<'a> Divisors<'a> {
    /// Sets aside the divisors that do not matter to the roots of these factors. A factor that shares many roots with them is divided
    /// exactly, if `may_expand` accepts it. `None` if there are several irrational constants, the degree is too high, the prime does
    /// not suit, or `stop` returns true.
    pub fn sift(
        &self,
        factors: &[&Graph],
        may_expand: &dyn Fn(&Graph) -> bool,
        stop: Stop<'_>,
    ) -> Option<Sifted<'a>> {
        let mut cofactors = Vec::new();
        let mut kept = BTreeSet::<Id>::new();
        for (factor, meeting) in factors.iter().zip(self.meetings(factors, stop)?) {
            let mut cofactor = None;
            if meeting.suspects.len() <= FEW && meeting.shared <= FEW {
                kept.extend(&meeting.suspects);
            } else if self.are_rational(factor, &meeting) == Some(true) {
                kept.extend(&meeting.cover);
            } else {
                cofactor =
                    may_expand(factor).then(|| self.cofactor(factor, &meeting, stop)).flatten();
                kept.extend(meeting.suspects.iter().filter(|_| cofactor.is_none()));
            }
            cofactors.push(cofactor);
        }
        let divisors = self.graphs(&Vec::from_iter(kept)).ok()?;
        Some(Sifted { cofactors, divisors })
    }

    /// Whether the images prove that a polynomial shares no root with any of them.
    pub(super) fn are_coprime_to(&self, other: &Graph, stop: Stop<'_>) -> bool {
        self.meetings(&[other], stop).is_some_and(|meetings| meetings[0].shared == 0)
    }

    /// Shows `visit` the image of each divisor.
    fn each_image(&self, ring: &Images, mut visit: impl FnMut(Id, &Image)) -> Option<()> {
        let (_, nodes) = self.product().nodes.split_last()?;
        let mut ids = self.ids().iter().peekable();
        ring.walk(nodes, |id, image| {
            if ids.next_if_eq(&&id).is_some() {
                visit(id, image);
            }
        })
    }

    fn meetings(&self, factors: &[&Graph], stop: Stop<'_>) -> Option<Vec<Meeting>> {
        let degree = factors.iter().map(|factor| factor.degree_bound()).sum();
        if degree > MOST_DEGREE {
            return None;
        }
        let mut ring = ring_for(&[factors, &[self.product()]].concat(), degree, stop)?;
        let images: Vec<_> =
            factors.iter().map(|factor| whole_image(&ring, factor)).collect::<Option<_>>()?;
        let all = images.iter().cloned().chain([vec![1.0]]).map(Image::from).collect();
        let numerator = balanced(all, |a, b| ring.times(&a, &b)).into_residues();
        let mut product = Image::from(vec![1.0]);
        if numerator.len() > 1 {
            ring.modulus = Some(numerator.clone());
            self.each_image(&ring, |_, image| product = ring.times(&product, image))?;
        }
        let common = ring.gcd(numerator, product.into_residues())?;
        images.into_iter().map(|image| self.meeting(&mut ring, image, &common)).collect()
    }

    /// For the image of a factor, and a polynomial that has the roots which the numerator shares with the divisors.
    fn meeting(&self, ring: &mut Images, image: Residues, common: &Residues) -> Option<Meeting> {
        let common = ring.gcd(image.clone(), common.clone())?;
        let degree = image.len() - 1;
        let unshared = ring.coprime_part(image, common.clone())?.len() - 1;
        let mut meeting = Meeting { shared: degree - unshared, unshared, ..Meeting::default() };
        if meeting.shared == 0 {
            return Some(meeting);
        }
        ring.modulus = Some(common.clone());
        let mut uncovered = common.clone();
        self.each_image(ring, |id, image| {
            // A gcd that is stopped proves nothing.
            let shared = ring.gcd(common.clone(), image.clone().into_residues());
            if shared.as_ref().is_some_and(|shared| shared.len() == 1) {
                return;
            }
            meeting.suspects.push(id);
            if let Some(rest) = shared.and_then(|gcd| ring.coprime_part(uncovered.clone(), gcd))
                && rest.len() < uncovered.len()
            {
                meeting.cover.push(id);
                uncovered = rest;
            }
        })?;
        Some(meeting)
    }

    /// Whether the cover is a few linear divisors whose roots are all the poles among the factor's.
    ///
    /// The factor has at most as many roots at poles as its image has, so if the multiplicities of their distinct roots come to
    /// that many, there is no other.
    fn are_rational(&self, factor: &Graph, meeting: &Meeting) -> Option<bool> {
        let is_linear = |&id: &Id| self.product().nodes[id].degree == 1;
        if meeting.cover.len() > FEW || !meeting.cover.iter().all(is_linear) {
            return Some(false);
        }
        let mut roots = Vec::new();
        let mut found = 0;
        for divisor in self.graphs(&meeting.cover).ok()? {
            let line = divisor.expand(&|| false).ok()?.into_exact()?;
            if line.support().next_back() != Some(1) {
                return Some(false);
            }
            let root = over(&coefficient(&line, 0), &coefficient(&line, 1)).map(|part| -part);
            // A divisor whose image is zero joins the cover whatever its root is.
            if !roots.contains(&root) {
                found += factor.multiplicity_at(&root)?;
                roots.push(root);
            }
        }
        Some(found == meeting.shared)
    }

    /// An exact factor without its poles.
    ///
    /// It has at most as many roots at poles as its image has. So if the cover takes out that many, none is left.
    fn cofactor(&self, factor: &Graph, meeting: &Meeting, stop: Stop<'_>) -> Option<Polynomial> {
        let cover = self.graphs(&meeting.cover).ok()?;
        if !factor.is_exact() || !cover.iter().all(Graph::is_exact) {
            return None;
        }
        let cofactor = without_roots_of(factor, &cover, stop).ok()?;
        let degree = cofactor.support().next_back()?;
        (degree == meeting.unshared).then_some(cofactor)
    }
}

/// The image of a graph other than zero, if it keeps the degree.
fn whole_image(ring: &Images, graph: &Graph) -> Option<Residues> {
    let mut residues = Vec::new();
    ring.walk(&graph.nodes, |id, image| {
        if id + 1 == graph.nodes.len() {
            residues = image.clone().into_residues();
        }
    })?;
    let degree = residues.len().checked_sub(1)?;
    (degree == graph.degree_bound() || graph.degree() == Ok(degree)).then_some(residues)
}

impl Lowered<'_> {
    /// The exact numerator, without every copy of each root of a divisor.
    pub fn without_poles(&self, stop: Stop<'_>) -> Result<Polynomial, FormulaError> {
        let Self { numerator, divisors } = self;
        if divisors.ids().len() > FEW
            && let Some([meeting]) = divisors.meetings(&[numerator], stop).as_deref()
            && let Some(cofactor) = divisors.cofactor(numerator, meeting, stop)
            // Like any numerator that has been through a gcd, it gets whole coefficients without a common factor.
            && let Ok(primitive) = coprime_part(&cofactor, &[1], stop)
        {
            return Ok(primitive);
        }
        without_roots_of(numerator, &divisors.each()?, stop)
    }
}

/// An exact numerator, without every copy of each root of some exact divisors.
fn without_roots_of(
    numerator: &Graph,
    divisors: &[Graph],
    stop: Stop<'_>,
) -> Result<Polynomial, FormulaError> {
    let mut has_pole_at_zero = false;
    // Divisors are multiplied up to the numerator's degree, and each such product takes one gcd.
    let mut products = Vec::new();
    let mut start = 0;
    let mut degree = 0;
    for (index, divisor) in divisors.iter().enumerate() {
        degree += divisor.degree_bound();
        if degree >= numerator.degree_bound() || index + 1 == divisors.len() {
            products.push(&divisors[start..=index]);
            (start, degree) = (index + 1, 0);
        }
    }
    let product = |divisors: &[Graph]| {
        let sizes = Sizes::default();
        let size =
            divisors.iter().map(|divisor| divisor.evaluate(&sizes).ok()).collect::<Option<_>>();
        if !size.is_some_and(|all| sizes.accepts(&balanced(all, |a, b| sizes.mul(&a, &b)))) {
            return Err(FormulaError::new(TOO_LARGE));
        }
        let expanded = divisors.iter().map(|divisor| divisor.expand_exactly(stop));
        let product = balanced(expanded.collect::<Result<_, _>>()?, |a, b| Exact(stop).mul(&a, &b));
        // Powers of the variable may be far too high to list their zeros.
        let (product, vanishes) = product.without_root_at_zero();
        has_pole_at_zero |= vanishes;
        Ok(product.into_polynomial())
    };
    let products: Vec<_> = products.into_iter().map(product).collect::<Result<_, _>>()?;
    let top = numerator.expand_exactly(stop)?;
    let top = if has_pole_at_zero { top.without_root_at_zero().0 } else { top };
    products.iter().filter(|poles| poles.terms() > 1).try_fold(
        top.into_polynomial(),
        |top, poles| {
            if !Size::fits_dense(top.terms().max(poles.terms())) {
                return Err(FormulaError::new(TOO_LARGE));
            }
            coprime_part(&top, poles, stop).map_err(|error| FormulaError::new(error.to_string()))
        },
    )
}
