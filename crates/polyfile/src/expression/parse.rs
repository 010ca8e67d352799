//! The grammar, by recursive descent.
//!
//! ```text
//! equation = sum ["=" sum]
//! sum      = product {("+" | "-") product}
//! product  = factor {["*" | "/"] factor}
//! factor   = {"+" | "-"} atom ["^" factor]
//! atom     = number | i | variable | "(" sum ")"
//! ```
//!
//! A product without `*` cannot end in a number, and spans a line end only between brackets.

use dashu_base::UnsignedAbs;

use super::expand::Expansion;
use super::fraction::Evaluator;
use super::lex::Token;
use super::size::Size;
use super::{Fault, Node, Tree};
use crate::{MAX_DEGREE, MAX_NESTING};

struct Parser<'a> {
    text: &'a str,
    tokens: &'a [(usize, Token)],
    next: usize,
    depth: usize,
    /// Choices that the user should know of.
    remarks: Vec<Fault>,
}

/// The tree of an expression, or of the difference of the two sides of an equation, and remarks on it.
pub(super) fn equation(tokens: &[(usize, Token)], text: &str) -> Result<(Tree, Vec<Fault>), Fault> {
    let mut parser = Parser { text, tokens, next: 0, depth: 0, remarks: Vec::new() };
    let mut sides = vec![parser.sum()?];
    if parser.take('=') {
        sides.push(negated(parser.sum()?));
    }
    parser.remarks.dedup_by(|a, b| a.1 == b.1);
    match tokens.get(parser.next) {
        None => Ok((joined(sides, Node::Sum), parser.remarks)),
        Some((at, Token::Sign(sign))) => Err((*at, format!("`{sign}` is out of place"))),
        Some((at, _)) => Err((*at, "an operator is missing before this number".into())),
    }
}

fn negated(tree: Tree) -> Tree {
    joined(vec![Tree(Node::Number((-1).into()), tree.1), tree], Node::Product)
}

fn joined(mut parts: Vec<Tree>, join: fn(Vec<Tree>) -> Node) -> Tree {
    let at = parts[0].1;
    if parts.len() == 1 { parts.remove(0) } else { Tree(join(parts), at) }
}

impl Parser<'_> {
    fn at(&self) -> usize {
        self.tokens.get(self.next).map_or(self.text.len(), |token| token.0)
    }

    fn peek(&self) -> Option<&Token> {
        self.tokens.get(self.next).map(|(_, token)| token)
    }

    fn take(&mut self, sign: char) -> bool {
        let found = matches!(self.peek(), Some(Token::Sign(next)) if *next == sign);
        self.next += usize::from(found);
        found
    }

    /// The text from the start of the last token up to the next.
    fn behind(&self) -> &str {
        &self.text[self.tokens[self.next - 1].0..self.at()]
    }

    fn sum(&mut self) -> Result<Tree, Fault> {
        let mut terms = vec![self.product()?];
        // The sign is left for the next factor to take.
        while matches!(self.peek(), Some(Token::Sign('+' | '-'))) {
            let (before, after) = self.text.split_at(self.at());
            let is_attached = self.behind().ends_with('\n') && !after[1..].starts_with(' ');
            if is_attached
                && self.depth == 0
                && [" + ", " - "].iter().any(|sign| before.contains(sign))
            {
                self.remarks
                    .push((self.at(), "this line is taken to continue the sum above".into()));
            }
            terms.push(self.product()?);
        }
        Ok(joined(terms, Node::Sum))
    }

    fn product(&mut self) -> Result<Tree, Fault> {
        let mut factors = vec![self.factor()?];
        loop {
            let at = self.at();
            if self.take('/') {
                factors.push(inverse(self.factor()?, at));
            } else if self.take('*') || self.implies_product()? {
                factors.push(self.factor()?);
            } else {
                return Ok(joined(factors, Node::Product));
            }
        }
    }

    /// Whether a factor follows without an operator.
    fn implies_product(&mut self) -> Result<bool, Fault> {
        let opens = matches!(self.peek(), Some(Token::Sign('(')));
        if !opens && !matches!(self.peek(), Some(Token::Unit | Token::Variable)) {
            return Ok(false);
        }
        if !self.behind().contains('\n') {
            return Ok(true);
        }
        // `(x - 1)^2` ends in a bracket too.
        let closes = matches!(
            self.tokens[..self.next],
            [.., (_, Token::Sign(')'))]
                | [.., (_, Token::Sign(')')), (_, Token::Sign('^')), (_, Token::Number(_))]
        );
        if !(opens && closes) {
            let message = "this line seems to start another polynomial; to continue one, put an operator between the lines";
            return Err((self.at(), message.into()));
        }
        self.remarks.push((self.at(), "this bracket multiplies the one on the line above".into()));
        Ok(true)
    }

    fn factor(&mut self) -> Result<Tree, Fault> {
        if self.depth > MAX_NESTING {
            let message = format!("the expression nests deeper than the limit of {MAX_NESTING}");
            return Err((self.at(), message));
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
            factor = power(factor, &self.factor()?, at)?;
        }
        self.depth -= 1;
        Ok(if negative { negated(factor) } else { factor })
    }

    fn atom(&mut self) -> Result<Tree, Fault> {
        let Some((at, token)) = self.tokens.get(self.next) else {
            return Err((self.at(), "the expression ends too soon".into()));
        };
        self.next += 1;
        match token {
            Token::Number(number) => Ok(Tree(Node::Number(number.clone()), *at)),
            Token::Unit => Ok(Tree(Node::Unit, *at)),
            Token::Variable => Ok(Tree(Node::Variable, *at)),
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

/// Appends a text that is the same for trees that are written alike, with `x` for the variable.
fn spell(Tree(node, _): &Tree, key: &mut String) {
    let (head, parts) = match node {
        Node::Number(number) => (number.to_string(), &[][..]),
        Node::Unit => ("i".into(), &[][..]),
        Node::Variable => ("x".into(), &[][..]),
        Node::Sum(terms) => ("+".into(), &terms[..]),
        Node::Product(factors) => ("*".into(), &factors[..]),
        Node::Power(base, n) => (format!("^{n}"), std::slice::from_ref(&**base)),
        Node::Inverse(tree) | Node::Over(tree, _) => ("/".into(), std::slice::from_ref(&**tree)),
    };
    key.extend([&head, "("]);
    parts.iter().for_each(|part| spell(part, key));
    key.push(')');
}

/// The key of a tree that has the variable in it.
fn key(tree: &Tree) -> Option<String> {
    let mut key = String::new();
    spell(tree, &mut key);
    Some(key).filter(|key| key.contains('x'))
}

fn inverse(tree: Tree, at: usize) -> Tree {
    let node = match (key(&tree), tree) {
        (None, tree) => Node::Inverse(tree.into()),
        (_, Tree(Node::Power(base, n @ 1..), _)) => Node::Power(inverse(*base, at).into(), n),
        (_, Tree(Node::Product(factors), _)) => {
            Node::Product(factors.into_iter().map(|factor| inverse(factor, at)).collect())
        }
        (Some(key), tree) => Node::Over(tree.into(), key),
    };
    Tree(node, at)
}

fn power(base: Tree, exponent: &Tree, at: usize) -> Result<Tree, Fault> {
    let is_small = |size: Size| key(exponent).is_none() && size.is_small();
    let value = if let Node::Number(number) = &exponent.0
        && let Some(count) = number.to_count()
    {
        Some(count.into())
    } else if is_small(Evaluator::default().equation(exponent)?.0) {
        Evaluator::<Expansion>::default().equation(exponent)?.0.into_integer()
    } else {
        None
    };
    let value = value.ok_or_else(|| {
        (at, format!("a power must be a whole number, up to the limit of {MAX_DEGREE}"))
    })?;
    let count = u64::try_from((&value).unsigned_abs()).ok().filter(|&n| n <= MAX_DEGREE as u64);
    let count =
        count.ok_or_else(|| (at, format!("the power is past the limit of {MAX_DEGREE}")))?;
    let base = if value < 0.into() { inverse(base, at) } else { base };
    Ok(Tree(Node::Power(base.into(), count), at))
}
