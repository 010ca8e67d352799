//! The grammar, by recursive descent.
//!
//! ```text
//! definition = name ["[" sum "]"] "=" sum
//! equation   = sum ["=" sum]
//! sum        = product {("+" | "-") product}
//! product    = factor {["*" | "/"] factor}
//! factor     = {"+" | "-"} atom ["!"] ["^" factor]
//! atom       = number | pi | i | variable | name ["[" sum "]"] | "(" sum ")" | function "(" list ")" | "[" list "]"
//! list       = sum {"," sum}
//! ```
//!
//! A product without `*` cannot end in a number, and spans a line end only between brackets.

use super::names::Token;
use super::{Fault, Function, Node, Symbol, Tree};
use crate::MAX_NESTING;

pub(super) struct Statement {
    /// What it defines, and for a sequence, at which index. The last statement defines nothing.
    pub head: Option<(Symbol, Option<Tree>)>,
    /// The value, or the difference of the two sides of an equation.
    pub body: Tree,
    pub at: usize,
}

struct Parser<'a> {
    text: &'a str,
    tokens: &'a [(usize, Token)],
    next: usize,
    depth: usize,
    /// Choices that the user should know of.
    remarks: &'a mut Vec<Fault>,
}

pub(super) fn statement(
    tokens: &[(usize, Token)],
    text: &str,
    is_last: bool,
    remarks: &mut Vec<Fault>,
) -> Result<Statement, Fault> {
    let (mut parser, at) = (Parser { text, tokens, next: 0, depth: 0, remarks }, tokens[0].0);
    let left = parser.sum()?;
    let right = parser.take('=').then(|| parser.sum()).transpose()?;
    match parser.peek() {
        Token::Sign(';') => {}
        Token::Sign(sign) => return Err((parser.at(), format!("`{sign}` is out of place"))),
        _ => return Err((parser.at(), "an operator is missing before this number".into())),
    }
    let (head, body) = match (left, right) {
        (left, right) if is_last => {
            (None, joined([left].into_iter().chain(right.map(negated)).collect(), Node::Sum))
        }
        (Tree(Node::Name(symbol), _), Some(body)) => (Some((symbol, None)), body),
        (Tree(Node::Term(symbol, index), _), Some(body)) => (Some((symbol, Some(*index))), body),
        _ => return Err((
            at,
            "only the last statement is solved, so this one must be a definition, as in `q = x^2`"
                .into(),
        )),
    };
    Ok(Statement { head, body, at })
}

fn negated(tree: Tree) -> Tree {
    let at = tree.1;
    Tree(Node::Negative(tree.into()), at)
}

fn joined(mut parts: Vec<Tree>, join: fn(Vec<Tree>) -> Node) -> Tree {
    let at = parts[0].1;
    if parts.len() == 1 { parts.remove(0) } else { Tree(join(parts), at) }
}

impl Parser<'_> {
    fn at(&self) -> usize {
        self.tokens[self.next].0
    }

    fn peek(&self) -> &Token {
        &self.tokens[self.next].1
    }

    fn take(&mut self, sign: char) -> bool {
        let found = matches!(self.peek(), Token::Sign(next) if *next == sign);
        self.next += usize::from(found);
        found
    }

    fn close(&mut self, bracket: char) -> Result<(), Fault> {
        if self.take(bracket) {
            Ok(())
        } else {
            Err((self.at(), format!("expected `{bracket}` or an operator")))
        }
    }

    /// The text from the start of the last token up to the next.
    fn behind(&self) -> &str {
        &self.text[self.tokens[self.next - 1].0..self.at()]
    }

    fn sum(&mut self) -> Result<Tree, Fault> {
        let mut terms = vec![self.product()?];
        // The sign is left for the next factor to take.
        while matches!(self.peek(), Token::Sign('+' | '-')) {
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
                factors.push(Tree(Node::Inverse(self.factor()?.into()), at));
            } else if self.take('*') || self.implies_product()? {
                factors.push(self.factor()?);
            } else {
                return Ok(joined(factors, Node::Product));
            }
        }
    }

    /// Whether a factor follows without an operator.
    fn implies_product(&mut self) -> Result<bool, Fault> {
        let opens = matches!(self.peek(), Token::Sign('('));
        if !opens && !matches!(self.peek(), Token::Leaf(_) | Token::Name(_) | Token::Function(_)) {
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
        if self.take('!') {
            factor = Tree(Node::Call(Function::Factorial, vec![factor]), at);
        }
        let at = self.at();
        if self.take('^') {
            factor = Tree(Node::Power([factor, self.factor()?].into()), at);
        }
        self.depth -= 1;
        Ok(if negative { negated(factor) } else { factor })
    }

    fn atom(&mut self) -> Result<Tree, Fault> {
        let (at, token) = &self.tokens[self.next];
        if self.next + 1 == self.tokens.len() {
            return Err((*at, "the expression ends too soon".into()));
        }
        self.next += 1;
        let node = match token {
            Token::Number(number) => Node::Leaf(number.clone().into()),
            Token::Leaf(leaf) => Node::Leaf(leaf.clone()),
            Token::Name(symbol) if self.take('[') => {
                Node::Term(*symbol, self.enclosed(']')?.into())
            }
            Token::Name(symbol) => Node::Name(*symbol),
            Token::Function(function) if self.take('(') => Node::Call(*function, self.list(')')?),
            Token::Sign('(') => return self.enclosed(')'),
            Token::Sign('[') => Node::List(self.list(']')?),
            Token::Function(_) => return Err((*at, "a function needs brackets".into())),
            Token::Sign(sign) => {
                return Err((*at, format!("expected a number, the variable or `(`, not `{sign}`")));
            }
        };
        Ok(Tree(node, *at))
    }

    fn enclosed(&mut self, bracket: char) -> Result<Tree, Fault> {
        let inner = self.sum()?;
        self.close(bracket).map(|()| inner)
    }

    fn list(&mut self, bracket: char) -> Result<Vec<Tree>, Fault> {
        let mut items = vec![self.sum()?];
        while self.take(',') {
            items.push(self.sum()?);
        }
        self.close(bracket).map(|()| items)
    }
}
