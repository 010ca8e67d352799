//! Dividing an exact quotient by the factors that its numerator and its denominator have in common, but do not show.
//!
//! Images modulo a prime only say where to look. What is cancelled is found by exact gcds, so the value of the quotient stays.

use bigfloat_series::exact::{Residues, common_factor};
use bigfloat_series::{Coefficients, Polynomial, RBig};
use rustc_hash::FxHashMap;

use super::gaussian::{Gaussian, coefficient, leading, over, times};
use crate::graph::{Builder, Id, Op};
use crate::rings::images::{Image, Images};
use crate::rings::{Ring, apply, balanced};

/// No polynomial of a higher degree is looked at.
const MOST_DEGREE: u64 = 512;
/// A numerator is expanded only to lose this share of its degree, or to be left with so low a degree that its form is of no use.
const LEAST_SHARE: f64 = 0.25;
const LOW_DEGREE: usize = 8;
/// Up to this degree every quotient is tested, until so many tests in a row have found nothing. Otherwise a test that finds nothing
/// spares those of about the same degree, since a later one finds what they would have.
const ALWAYS_TESTED: u64 = 32;
const MOST_MISSES: usize = 16;
/// The effort that one formula may take, in residues that are kept. A node counts for so many more, and an expansion for one in
/// so many of the bits that it works on.
const EFFORT: usize = 1 << 23;
const OF_NODE: usize = 16;
const BITS_A_RESIDUE: f64 = 128.0;

/// A quotient, as its numerator and the powers that its denominator is the product of.
pub(super) struct Cancelled {
    pub top: Id,
    pub bottom: Vec<(Id, u64)>,
}

pub(super) struct CommonFactors {
    ring: Images<'static>,
    images: FxHashMap<Id, Option<Image>>,
    effort_left: usize,
    /// The degree of the last numerator that had too little to cancel.
    coprime_at: u64,
    /// How many such there have been in a row.
    misses: usize,
}

impl CommonFactors {
    pub fn new() -> Self {
        let ring =
            Images::all(MOST_DEGREE as usize, &|| false).next().expect("a low degree has a field");
        Self { ring, images: FxHashMap::default(), effort_left: EFFORT, coprime_at: 0, misses: 0 }
    }

    /// `None` once the effort is spent.
    fn spend(&mut self, effort: usize) -> Option<()> {
        self.effort_left = self.effort_left.saturating_sub(effort);
        (self.effort_left > 0).then_some(())
    }

    /// That of an exact node of low degree.
    fn image(&mut self, builder: &Builder, top: Id) -> Option<Image> {
        if !builder.node(top).is_exact || builder.node(top).degree > MOST_DEGREE {
            return None;
        }
        let mut pending = vec![top];
        while let Some(&id) = pending.last() {
            self.spend(1)?;
            if self.images.contains_key(&id) {
                pending.pop();
                continue;
            }
            let node = builder.node(id);
            let waiting = pending.len();
            pending.extend(node.operands.iter().filter(|id| !self.images.contains_key(id)));
            if pending.len() == waiting {
                let operands = node.operands.iter().map(|id| self.images[id].clone()).collect();
                let image = apply(&self.ring, id, node, operands);
                self.spend(OF_NODE + node.operands.len() + image.as_ref().map_or(0, Image::size))?;
                self.images.insert(id, image);
            }
        }
        self.images[&top].clone()
    }

    /// The gcd of a polynomial with the image of a node.
    fn gcd(&mut self, builder: &Builder, own: Residues, other: Id) -> Option<Residues> {
        let other = self.image(builder, other)?.into_residues();
        self.spend(own.len() + other.len())?;
        self.ring.gcd(own, other)
    }

    /// Whether two nodes are likely to have a common root.
    pub fn seem_to_meet(&mut self, builder: &Builder, a: Id, b: Id) -> bool {
        let gcd = self.image(builder, a).and_then(|a| self.gcd(builder, a.into_residues(), b));
        gcd.is_some_and(|gcd| gcd.len() > 1)
    }

    /// The image of the gcd of a numerator and its denominator, if that is worth cancelling.
    fn worthy_gcd(&mut self, builder: &Builder, top: Id, bottom: &[(Id, u64)]) -> Option<Residues> {
        let degree = builder.node(top).degree;
        let is_spared = (degree > ALWAYS_TESTED || self.misses >= MOST_MISSES)
            && (self.coprime_at..=self.coprime_at * 5 / 4).contains(&degree);
        let of_power = |&(id, power): &(Id, u64)| builder.node(id).degree.saturating_mul(power);
        let below = bottom.iter().map(of_power).fold(0, u64::saturating_add);
        if is_spared || degree == 0 || below > MOST_DEGREE {
            return None;
        }
        let top = self.image(builder, top)?.into_residues();
        let mut powers = Vec::new();
        for &(id, power) in bottom {
            let image = self.image(builder, id);
            powers.push(self.ring.power(&image, power));
        }
        let bottom = balanced(powers, |a, b| self.ring.mul(&a, &b))?.into_residues();
        self.spend(OF_NODE * (top.len() + bottom.len()))?;
        let before = top.len().checked_sub(1)?;
        let gcd = self.ring.gcd(top, bottom)?;
        let lost = gcd.len() - 1;
        if lost > 0 && (before - lost <= LOW_DEGREE || lost as f64 >= LEAST_SHARE * before as f64) {
            self.misses = 0;
            return Some(gcd);
        }
        self.coprime_at = degree;
        self.misses += 1;
        None
    }

    fn expanded(&mut self, builder: &Builder, id: Id) -> Option<Polynomial> {
        let graph = builder.graph.part(id);
        let effort = (graph.expansion_cost().ok()?.work / BITS_A_RESIDUE) as usize;
        self.spend(effort.saturating_add(graph.nodes.len()))?;
        graph.expand(&|| false).ok()?.into_exact()
    }

    /// The same quotient in lower terms, if it has much to cancel. `bottom` is not empty, and has no power zero. Each root of the new
    /// denominator is one of the old.
    pub fn cancel(
        &mut self,
        builder: &mut Builder,
        top: Id,
        bottom: &[(Id, u64)],
    ) -> Option<Cancelled> {
        let mut common = self.worthy_gcd(builder, top, bottom)?;
        let mut top = self.expanded(builder, top)?;
        // The leading coefficient of the numerator over that of the denominator must stay as it is.
        let mut lead = leading(&top)?;
        let mut rest = Vec::new();
        for &(id, mut power) in bottom {
            while power > 0
                && let shared = self.gcd(builder, common.clone(), id)?
                && shared.len() > 1
            {
                common = self.ring.quotient(common, &shared);
                let divisor = self.expanded(builder, id)?;
                self.spend(OF_NODE * top.terms())?;
                let [_, above, below] = common_factor(&top, &divisor, &|| false).ok()?;
                top = above;
                power -= 1;
                lead = over(&lead, &leading(&divisor)?);
                if below.terms() > 1 {
                    lead = times(&lead, &leading(&below)?);
                    rest.push((written_out(builder, &below, &[RBig::ONE, RBig::ZERO]), 1));
                }
            }
            rest.push((id, power));
        }
        let scale = over(&lead, &leading(&top)?);
        Some(Cancelled { top: written_out(builder, &top, &scale), bottom: rest })
    }
}

fn constant(builder: &mut Builder, [re, im]: Gaussian) -> Id {
    let imaginary = vec![builder.number(im), builder.add(Op::Unit, &[])];
    let parts = vec![builder.number(re), builder.product(imaginary)];
    builder.sum(parts)
}

/// The node of a polynomial times `scale`.
fn written_out(builder: &mut Builder, polynomial: &Polynomial, scale: &Gaussian) -> Id {
    let variable = builder.add(Op::Variable, &[]);
    let monomial = |k: usize| {
        let coefficient = constant(builder, coefficient(polynomial, k));
        let factors = vec![coefficient, builder.power(variable, k as u64)];
        builder.product(factors)
    };
    let monomials = polynomial.support().map(monomial).collect();
    let factors = vec![constant(builder, scale.clone()), builder.sum(monomials)];
    builder.product(factors)
}
