//! The grammar, by recursive descent.
//!
//! ```text
//! equation = sum ["=" sum]
//! sum      = product {("+" | "-") product}
//! product  = factor {["*" | "/"] factor}
//! factor   = {"+" | "-"} atom ["^" factor]
//! atom     = number | i | variable | "(" sum ")"
//! ```

use super::expand::expand;
use super::lex::Token;
use super::size::{self, Size};
use super::{Fault, Tree};
use crate::{MAX_DEGREE, MAX_NESTING};

struct Parser<'a> {
    tokens: &'a [(usize, Token)],
    end: usize,
    depth: usize,
}

/// A tree, with bounds on its expansion.
type Sized = (Tree, Size);

/// The tree of an expression, or of the difference of the two sides of an equation.
pub(super) fn equation(tokens: &[(usize, Token)], end: usize) -> Result<Tree, Fault> {
    let mut parser = Parser { tokens, end, depth: 0 };
    let mut sides = vec![parser.sum()?];
    if parser.take('=') {
        sides.push(negated(parser.sum()?));
    }
    match parser.tokens.first() {
        None => Ok(combine(sides, 0, Tree::Sum, size::sum)?.0),
        Some((at, Token::Sign(sign))) => Err((*at, format!("`{sign}` is out of place"))),
        Some((at, _)) => Err((*at, "an operator is missing before this number".into())),
    }
}

fn negated((tree, size): Sized) -> Sized {
    (Tree::Product(vec![Tree::Number((-1).into()), tree]), size)
}

fn combine(
    mut parts: Vec<Sized>,
    at: usize,
    join: fn(Vec<Tree>) -> Tree,
    bound: fn(&[Size]) -> Size,
) -> Result<Sized, Fault> {
    if parts.len() == 1 {
        return Ok(parts.remove(0));
    }
    let (trees, sizes): (Vec<_>, Vec<_>) = parts.into_iter().unzip();
    Ok((join(trees), bound(&sizes).checked(at)?))
}

impl Parser<'_> {
    fn at(&self) -> usize {
        self.tokens.first().map_or(self.end, |token| token.0)
    }

    fn take(&mut self, sign: char) -> bool {
        let found = matches!(self.tokens.first(), Some((_, Token::Sign(next))) if *next == sign);
        self.tokens = &self.tokens[usize::from(found)..];
        found
    }

    fn sum(&mut self) -> Result<Sized, Fault> {
        let (at, mut terms) = (self.at(), vec![self.product()?]);
        // The sign is left for the next factor to take.
        while matches!(self.tokens.first(), Some((_, Token::Sign('+' | '-')))) {
            terms.push(self.product()?);
        }
        combine(terms, at, Tree::Sum, size::sum)
    }

    fn product(&mut self) -> Result<Sized, Fault> {
        let (at, mut factors) = (self.at(), vec![self.factor()?]);
        loop {
            let place = self.at();
            if self.take('/') {
                factors.push(inverse(self.factor()?, place)?);
            } else if self.take('*')
                || matches!(
                    self.tokens.first(),
                    Some((_, Token::Unit | Token::Variable | Token::Sign('(')))
                )
            {
                factors.push(self.factor()?);
            } else {
                return combine(factors, at, Tree::Product, size::product);
            }
        }
    }

    fn factor(&mut self) -> Result<Sized, Fault> {
        if self.depth > MAX_NESTING {
            return Err((
                self.at(),
                format!("the expression nests deeper than the limit of {MAX_NESTING}"),
            ));
        }
        self.depth += 1;
        let mut negative = false;
        loop {
            if self.take('-') {
                negative = !negative;
            } else if !self.take('+') {
                break;
            }
        }
        let mut factor = self.atom()?;
        let at = self.at();
        if self.take('^') {
            factor = power(factor, self.factor()?, at)?;
        }
        self.depth -= 1;
        Ok(if negative { negated(factor) } else { factor })
    }

    fn atom(&mut self) -> Result<Sized, Fault> {
        let Some(((at, token), rest)) = self.tokens.split_first() else {
            return Err((self.end, "the expression ends too soon".into()));
        };
        self.tokens = rest;
        match token {
            Token::Number(number) => {
                Ok((Tree::Number(number.clone()), Size::of(number).checked(*at)?))
            }
            Token::Unit => Ok((Tree::Unit, Size::ONE)),
            Token::Variable => Ok((Tree::Variable, Size::VARIABLE)),
            Token::Sign('(') => {
                let inner = self.sum()?;
                if self.take(')') {
                    Ok(inner)
                } else {
                    Err((self.at(), "expected `)` or an operator".into()))
                }
            }
            Token::Sign(sign) => {
                Err((*at, format!("expected a number, the variable or `(`, not `{sign}`")))
            }
        }
    }
}

fn inverse((tree, size): Sized, at: usize) -> Result<Sized, Fault> {
    let size = size.inverse().ok_or((
        at,
        "only constants can divide or have negative powers: this is not a polynomial".to_owned(),
    ))?;
    Ok((Tree::Inverse(Box::new(tree), at), size.checked(at)?))
}

fn power(base: Sized, (exponent, size): Sized, at: usize) -> Result<Sized, Fault> {
    let value = if size.is_small_constant() { expand(&exponent)?.into_integer() } else { None };
    let value = value
        .ok_or((at, format!("a power must be a whole number, up to the limit of {MAX_DEGREE}")))?;
    let count = u64::try_from(dashu::base::UnsignedAbs::unsigned_abs(&value))
        .ok()
        .filter(|&count| count <= MAX_DEGREE as u64);
    let count = count.ok_or((at, format!("the power is past the limit of {MAX_DEGREE}")))?;
    let (tree, size) = if value < 0.into() { inverse(base, at)? } else { base };
    Ok((Tree::Power(Box::new(tree), count), size.power(count).checked(at)?))
}
