//! Functions of constants. Each is checked to be defined, and is exact where its value is plainly rational.

use bigfloat_series::{Ball, Bound, IBig, RBig};

use crate::FormulaError;
use crate::formula::{Function, exact_root};
use crate::graph::{Builder, Id, Node, Op};
use crate::rings::balls::Balls;
use crate::rings::hybrid::{Hybrid, Value};

/// An argument is recognised as rational while its numbers have at most so many bits.
const EXACT_BITS: usize = 1 << 14;
/// A multiple of π is recognised through so many nested products.
const NESTING: usize = 8;

/// The value of a constant. If it is zero or may be, the error says that this is no argument for `what`.
fn nonzero(builder: &Builder, x: Id, what: &str) -> Result<Value, FormulaError> {
    let graph = builder.graph.part(x);
    let value = if graph.seems_zero() { None } else { graph.nonzero_value() };
    let doubt = if graph.is_exact() { "" } else { ", as far as can be told" };
    value.ok_or_else(|| FormulaError::new(format!("{what} zero{doubt}")))
}

pub(super) fn inverse(builder: &mut Builder, x: Id) -> Result<Id, FormulaError> {
    nonzero(builder, x, "division by")?;
    Ok(builder.add(Op::Inverse, &[x]))
}

/// Whether a constant that is not zero is a negative number.
fn is_negative(builder: &Builder, x: Id, value: &Value) -> bool {
    let is_real = builder.node(x).is_real || matches!(value, Value::Exact([_, im]) if im.is_zero());
    is_real && *value.to_ball(64).centre().parts().0 < IBig::ZERO
}

fn negated(builder: &mut Builder, x: Id) -> Id {
    let minus = builder.number(-1);
    builder.product(vec![minus, x])
}

/// i·π/n.
fn half_turn(builder: &mut Builder, n: u64) -> Id {
    let share = builder.number(RBig::from_parts(IBig::ONE, n.into()));
    let factors = vec![share, builder.add(Op::Unit, &[]), builder.add(Op::Pi, &[])];
    builder.product(factors)
}

/// The node of a function, if balls can follow it.
fn checked(builder: &mut Builder, op: Op, x: Id) -> Result<Id, FormulaError> {
    let id = builder.add(op, &[x]);
    let graph = builder.graph.part(id);
    let value = |bits| graph.value_at(Ball::UNKNOWN, bits);
    let first = value(Node::BITS);
    builder.note_value(id, first.clone());
    let mut values = [first].into_iter().chain([1 << 10, 1 << 13].into_iter().map(value));
    let Some(value) = values.find(|x| x.radius().is_finite()) else {
        return Err(FormulaError::new(
            "the argument is too large, or cannot be told from a negative number",
        ));
    };
    if value.norm() > Bound::power_of_two(1 << 25) || value.norm() < Bound::power_of_two(-1 << 25) {
        return Err(FormulaError::new(crate::rings::size::TOO_LONG));
    }
    Ok(id)
}

pub(super) fn root(builder: &mut Builder, x: Id, n: u64) -> Result<Id, FormulaError> {
    if builder.graph.part(x).is_zero() {
        return Ok(builder.number(0));
    }
    let value = nonzero(builder, x, "a root of")?;
    if is_negative(builder, x, &value) {
        if n % 2 == 1 {
            let cause = "an odd root of a negative number may be the real or the principal one; take the sign out of it";
            return Err(FormulaError::new(cause));
        }
        let positive = negated(builder, x);
        let angle = half_turn(builder, n);
        let turn = if n == 2 {
            builder.add(Op::Unit, &[])
        } else {
            builder.add(Op::Call(Function::Exp), &[angle])
        };
        let factors = vec![turn, root(builder, positive, n)?];
        return Ok(builder.product(factors));
    }
    match value {
        Value::Exact([re, im])
            if im.is_zero()
                && let Some(root) = exact_root(&re, n) =>
        {
            Ok(builder.number(root))
        }
        _ => checked(builder, Op::Root(n), x),
    }
}

/// The real and the imaginary part of a constant, if it is made from short rational numbers and i.
fn rational(builder: &Builder, x: Id) -> Option<[RBig; 2]> {
    if !builder.node(x).is_exact {
        return None;
    }
    let graph = builder.graph.part(x);
    match graph.evaluate(&Hybrid(Balls::new(&graph, EXACT_BITS))) {
        Ok(Value::Exact(parts)) => Some(parts),
        _ => None,
    }
}

/// The real and the imaginary part of r, if a constant is written as π times rational factors whose product is r.
fn multiple_of_pi(builder: &Builder, x: Id, depth: usize) -> Option<[RBig; 2]> {
    let node = builder.node(x);
    if node.op == Op::Pi {
        return Some([RBig::ONE, RBig::ZERO]);
    }
    if node.op != Op::Product || depth == NESTING {
        return None;
    }
    let (exact, others): (Vec<Id>, Vec<Id>) =
        node.operands.iter().partition(|&&id| builder.node(id).is_exact);
    let [other] = others[..] else { return None };
    exact.into_iter().try_fold(multiple_of_pi(builder, other, depth + 1)?, |[a, b], id| {
        let [c, d] = rational(builder, id)?;
        Some([&a * &c - &b * &d, a * d + b * c])
    })
}

/// Twice cos(kπ/6) for each k, where that is rational. By Niven's theorem, no other rational multiple of π has a
/// rational cosine.
const COSINES: [Option<i64>; 7] = [Some(2), None, Some(1), Some(0), Some(-1), None, Some(-2)];

/// cos(r·π), if it is rational.
pub(crate) fn cosine(r: &RBig) -> Option<RBig> {
    let sixths = r * RBig::from(6);
    if !sixths.denominator().is_one() {
        return None;
    }
    let k = (sixths.numerator() % 12i64).unsigned_abs() as usize;
    Some(RBig::from(COSINES[k.min(12 - k)]?) / RBig::from(2))
}

/// sin(r·π), if it is rational.
pub(crate) fn sine(r: &RBig) -> Option<RBig> {
    cosine(&(r - RBig::ONE / RBig::from(2)))
}

/// The real and the imaginary part of a function's value, where both are plainly rational.
fn rational_value(builder: &Builder, function: Function, x: Id) -> Option<[RBig; 2]> {
    if function == Function::Log {
        return (rational(builder, x)? == [RBig::ONE, RBig::ZERO]).then_some([RBig::ZERO; 2]);
    }
    let is_zero = builder.graph.part(x).is_zero();
    let [re, im] = if is_zero { [RBig::ZERO; 2] } else { multiple_of_pi(builder, x, 0)? };
    match function {
        Function::Exp if re.is_zero() => Some([cosine(&im)?, sine(&im)?]),
        Function::Sin if im.is_zero() => Some([sine(&re)?, RBig::ZERO]),
        Function::Atan if is_zero => Some([RBig::ZERO; 2]),
        Function::Cos if im.is_zero() => Some([cosine(&re)?, RBig::ZERO]),
        _ => None,
    }
}

/// An elementary function of a constant, other than the square root.
pub(super) fn call(builder: &mut Builder, function: Function, x: Id) -> Result<Id, FormulaError> {
    if let Some([re, im]) = rational_value(builder, function, x) {
        let factors = vec![builder.number(im), builder.add(Op::Unit, &[])];
        let terms = vec![builder.number(re), builder.product(factors)];
        return Ok(builder.sum(terms));
    }
    if function == Function::Log
        && is_negative(builder, x, &nonzero(builder, x, "the logarithm of")?)
    {
        let positive = negated(builder, x);
        let terms = vec![call(builder, function, positive)?, half_turn(builder, 1)];
        return Ok(builder.sum(terms));
    }
    checked(builder, Op::Call(function), x)
}

/// The principal value of a power of two constants.
pub(super) fn raised(builder: &mut Builder, base: Id, exponent: Id) -> Result<Id, FormulaError> {
    let factors = vec![exponent, call(builder, Function::Log, base)?];
    let product = builder.product(factors);
    call(builder, Function::Exp, product)
}

/// Whether a constant is positive, if it is known to be real and is not zero.
pub(super) fn is_positive(builder: &Builder, x: Id) -> Option<bool> {
    let value = nonzero(builder, x, "").ok().filter(|_| builder.node(x).is_real)?;
    Some(!is_negative(builder, x, &value))
}
