//! Functions of constants. Each is checked to be defined, and is exact where its value is plainly rational.

use bigfloat_series::{Ball, Bound, IBig, RBig};

use crate::formula::{Function, Kind, exact_root};
use crate::graph::{Builder, Id, Op};
use crate::rings::balls::Balls;
use crate::rings::hybrid::Value;
use crate::{Formula, FormulaError};

pub(super) fn of_variable(function: Function) -> String {
    let name = format!("{function:?}").to_lowercase();
    let hint = if function == Function::Sqrt {
        "; for real roots where it is positive, write the power 1/2"
    } else {
        ""
    };
    format!(
        "`{name}` takes only a constant, since the formula must be a polynomial in the variable{hint}"
    )
}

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
    let value = |bits| graph.evaluate(&Balls::new(&graph, bits)).unwrap_or(Ball::UNKNOWN);
    let Some(value) =
        [64, 1 << 10, 1 << 13].into_iter().map(value).find(|x| x.radius().is_finite())
    else {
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
        let (positive, angle) = (negated(builder, x), half_turn(builder, n));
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

/// The r for which a formula is written as r·π.
fn multiple_of_pi(formula: &Formula, depth: usize) -> Option<RBig> {
    match (formula.kind(), formula.parts()) {
        (Kind::Pi, _) => Some(RBig::ONE),
        (Kind::Product, [number, rest]) if depth < 8 => {
            Some(number.short()?.to_rational() * multiple_of_pi(rest, depth + 1)?)
        }
        _ => None,
    }
}

/// Twice cos(kπ/6) for each k, where that is rational. By Niven's theorem, no other rational multiple of π has a
/// rational cosine.
const COSINES: [Option<i64>; 7] = [Some(2), None, Some(1), Some(0), Some(-1), None, Some(-2)];

/// The exponential, logarithm, sine or cosine of `x`, which is the node of `argument`.
pub(super) fn call(
    builder: &mut Builder,
    function: Function,
    argument: &Formula,
    x: Id,
) -> Result<Id, FormulaError> {
    let is = |value: i64| argument.short().is_some_and(|x| x.to_rational() == value.into());
    let angle = if is(0) { Some(RBig::ZERO) } else { multiple_of_pi(argument, 0) };
    let sixths = angle.map(|r| r * RBig::from(6)).filter(|r| r.denominator().is_one());
    let cosine = |shift: i64| {
        let k = ((sixths.as_ref()?.numerator() - shift) % 12i64).unsigned_abs() as usize;
        Some(RBig::from(COSINES[k.min(12 - k)]?) / RBig::from(2))
    };
    let exact = match function {
        Function::Exp => is(0).then_some(RBig::ONE),
        Function::Log => is(1).then_some(RBig::ZERO),
        Function::Sin => cosine(3),
        _ => cosine(0),
    };
    if let Some(value) = exact {
        return Ok(builder.number(value));
    }
    if function == Function::Log
        && is_negative(builder, x, &nonzero(builder, x, "the logarithm of")?)
    {
        let positive = negated(builder, x);
        let terms = vec![call(builder, function, &-argument, positive)?, half_turn(builder, 1)];
        return Ok(builder.sum(terms));
    }
    checked(builder, Op::Call(function), x)
}
