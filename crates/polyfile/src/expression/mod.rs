//! Typed expressions, expanded exactly.
//!
//! The whole expression is parsed and its size bounded before any of it is expanded, so that one past
//! a limit is refused at once.

mod decimal;
mod expand;
mod fraction;
mod lex;
mod parse;
mod size;

use bigfloat_series::{Complex, Memory, Number, Polynomial, exact};

use crate::decode::uncommented;
use crate::error::{check_memory, line_of, quoted};
use crate::{Form, Input, ReadError};
use expand::Expansion;
use fraction::{Algebra, Evaluator};
pub(crate) use lex::calls_function;
use size::Size;

/// A fault, and the byte at which it was found.
type Fault = (usize, String);

#[derive(Clone, Debug)]
enum Node {
    Number(Number),
    Unit,
    Variable,
    Sum(Vec<Tree>),
    Product(Vec<Tree>),
    Power(Box<Tree>, u64),
    /// The reciprocal of a constant.
    Inverse(Box<Tree>),
    /// The reciprocal of something with the variable in it. Divisors that are written alike have
    /// the same key.
    Over(Box<Tree>, String),
}

/// A part of an expression, and the byte at which it was written.
#[derive(Clone, Debug)]
struct Tree(Node, usize);

/// `variable` is the name that the text must use, if one was declared.
pub(crate) fn read(text: &str, variable: Option<&str>, memory: Memory) -> Result<Input, ReadError> {
    let (clean, mut notes) = without_remarks(text)?;
    let clean = clean.trim_end().trim_end_matches(';');
    let located = |(at, message): Fault| {
        let column = 1 + clean[..at].rsplit('\n').next().unwrap_or_default().chars().count();
        ReadError::at(clean, at, format!("column {column}: {message}"))
    };
    let (tokens, name) = lex::tokens(clean, variable).map_err(located)?;
    let (tree, remarks) = parse::equation(&tokens, clean).map_err(located)?;
    notes.extend(
        remarks.iter().map(|(at, remark)| format!("line {}: {remark}", line_of(clean, *at))),
    );
    check_memory(memory, bytes_needed(&tree).map_err(located)?)?;
    let (polynomial, rational) = numerator(&tree).map_err(located)?;
    let mut input = Input::new(polynomial, Form::Expression, notes);
    if rational {
        input.name = "a rational equation, as its numerator without the poles";
    }
    input.variable = Some(name.to_owned()).filter(|name| !name.is_empty());
    Ok(input)
}

/// The numerator of Σ a/(x − b) − 1, without its poles, from each a and b.
pub(crate) fn secular(terms: Vec<[Complex<Number>; 2]>) -> Result<Polynomial, String> {
    let tree = |node: Node| Tree(node, 0);
    let constant = |z: Complex<Number>| {
        let im = tree(Node::Product(vec![tree(Node::Number(z.im)), tree(Node::Unit)]));
        tree(Node::Sum(vec![tree(Node::Number(z.re)), im]))
    };
    let term = |[a, b]: [Complex<Number>; 2]| {
        let key = format!("{} {}", b.re, b.im);
        let pole = constant(Complex::new(b.re.negated(), b.im.negated()));
        let divisor = tree(Node::Sum(vec![tree(Node::Variable), pole]));
        tree(Node::Product(vec![constant(a), tree(Node::Over(divisor.into(), key))]))
    };
    let sum = terms.into_iter().map(term).chain([tree(Node::Number((-1).into()))]);
    let sum = tree(Node::Sum(sum.collect()));
    Ok(bytes_needed(&sum).and_then(|_| numerator(&sum)).map_err(|(_, message)| message)?.0)
}

/// About the memory that expanding takes, or the limit that it is past.
fn bytes_needed(tree: &Tree) -> Result<u64, Fault> {
    let (top, poles) = Evaluator::<Size>::default().equation(tree)?;
    Ok(top.bytes() + poles.map_or(0, Size::bytes))
}

/// The polynomial whose roots solve an equation that is within the limits, and whether the variable divides anything.
fn numerator(tree: &Tree) -> Result<(Polynomial, bool), Fault> {
    let (top, poles) = Evaluator::<Expansion>::default().equation(tree)?;
    let Some(poles) = poles else { return Ok((top.into_polynomial(), false)) };
    if top.is_zero() {
        return Err((tree.1, "the equation is an identity, so every number is a root".into()));
    }
    // Powers of the variable may be far too high to list their zeros.
    let (poles, has_pole_at_zero) = poles.without_root_at_zero();
    let top = if has_pole_at_zero { top.without_root_at_zero().0 } else { top };
    if poles.is_constant() {
        return Ok((top.into_polynomial(), true));
    }
    Size::check_dense(top.degree().max(poles.degree())).map_err(|message| (tree.1, message))?;
    let part = exact::coprime_part(&top.into_polynomial(), &poles.into_polynomial(), &|| false);
    Ok((part.map_err(|error| (tree.1, error.to_string()))?, true))
}

/// The text with blanks for its comments and titles, so that places keep their lines and columns.
fn without_remarks(text: &str) -> Result<(String, Vec<String>), ReadError> {
    let is_word = |word: &str| word.chars().filter(|c| c.is_alphabetic()).count() > 1;
    let is_title = |line: &str| {
        line.split_whitespace().count() > 1
            && line.trim_start().starts_with(char::is_alphabetic)
            && !line.contains(['+', '-', '*', '^', '(', '=', '/', '²', '³'])
    };
    let (mut notes, mut clean, count) =
        (Vec::new(), String::new(), text.trim_end().lines().count());
    let mut started = false;
    for (whole, number) in text.lines().zip(1..) {
        let line = uncommented(whole);
        if let Some(rest) = whole[line.len()..].strip_prefix("//")
            && !line.trim().is_empty()
            && rest.trim_start().starts_with(|c: char| c.is_ascii_digit() || c == '(')
            && !rest.split(|c: char| !c.is_alphabetic()).any(is_word)
        {
            let message = "`//` may divide or start a comment here; write `/` or `#`";
            return Err(ReadError::on_line(number, message));
        }
        if !started && number < count && is_title(line) {
            notes.push(format!("line {number}: {} is taken as a title", quoted(line.trim())));
        } else {
            started |= !line.trim().is_empty();
            clean.push_str(line);
        }
        clean.push('\n');
    }
    Ok((clean, notes))
}
