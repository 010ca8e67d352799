//! A residue for the one irrational constant of a formula.
//!
//! A number that stands for a constant must satisfy each equation over the Gaussian rationals that the constant does. For π there is
//! none, and by Lindemann's theorem none for the exponential, sine or cosine of a rational number other than 0, or for the logarithm
//! of a positive one other than 1. For the square root of a positive rational a that is no square, all follow from t² = a. Several
//! constants may have relations that nothing here knows of.

use bigfloat_series::RBig;
use bigfloat_series::exact::{Field, Stop};

use crate::Graph;
use crate::formula::{Function, exact_root};
use crate::graph::{Node, Op};
use crate::rings::Ring;
use crate::rings::images::{Image, Images};

/// The residue of a transcendental number. It has no pattern.
const UNKNOWN: f64 = 628_318_530_717.0;
/// An argument has at most so many bits.
const MOST_BITS: u64 = 1 << 12;
/// A square root is sought with so many primes, of which half have one, and with so many shifts for each.
const TRIES: usize = 32;

#[derive(PartialEq)]
enum Irrational {
    Pi,
    Transcendental(Function, RBig),
    SquareRoot(RBig),
}

/// `None` if a node is of none of these kinds.
fn kind(graph: &Graph, node: &Node) -> Option<Irrational> {
    if node.op == Op::Pi {
        return Some(Irrational::Pi);
    }
    let argument = graph.nodes[*node.operands.first()?].number();
    let x = argument.filter(|x| x.rational_bits() <= MOST_BITS)?.to_rational();
    match node.op {
        Op::Root(2) if x > RBig::ZERO && exact_root(&x, 2).is_none() => {
            Some(Irrational::SquareRoot(x))
        }
        Op::Call(Function::Log) if x > RBig::ZERO && !x.is_one() => {
            Some(Irrational::Transcendental(Function::Log, x))
        }
        Op::Call(function @ (Function::Exp | Function::Sin | Function::Cos)) if !x.is_zero() => {
            Some(Irrational::Transcendental(function, x))
        }
        _ => None,
    }
}

/// A ring for these graphs and this degree, if they have no more than one irrational constant between them.
pub(super) fn ring_for<'a>(graphs: &[&Graph], degree: usize, stop: Stop<'a>) -> Option<Images<'a>> {
    let mut only = None;
    for graph in graphs {
        for node in graph.nodes.iter().filter(|node| node.op.is_irrational()) {
            let kind = kind(graph, node)?;
            if only.as_ref().is_some_and(|only| *only != kind) {
                return None;
            }
            only = Some(kind);
        }
    }
    let with_constant = |mut ring: Images<'a>| {
        ring.irrational = Some(match &only {
            Some(Irrational::SquareRoot(square)) => square_root(ring.field(), square)?,
            _ => UNKNOWN,
        });
        Some(ring)
    };
    Images::all(degree, stop).take(TRIES).find_map(with_constant)
}

/// A residue whose square is that of a number, if one is found.
///
/// Let r² = a. Modulo t² − a, the power (t + c)^((p − 1)/2) is ±1 at r and at −r. If those signs differ, as they do for half of all c, it is ±t/r.
fn square_root(field: Field, square: &RBig) -> Option<f64> {
    let inverse = field.inverse(field.of_integer(square.denominator().as_ibig()));
    let a = field.mul(field.of_integer(square.numerator()), inverse);
    let mut ring = Images::new(field, 2, &|| false);
    ring.modulus = Some(vec![-a, 0.0, 1.0]);
    let root = |c: usize| {
        let power = ring.power(&Some(Image::from(vec![c as f64, 1.0])), field.prime() / 2)?;
        let root = field.inverse(*power.into_residues().get(1)?);
        (field.reduced(field.mul(root, root) - a) == 0.0).then_some(root)
    };
    (1..=TRIES).find_map(root)
}
