//! The grammar, by recursive descent.
//!
//! ```text
//! definition = name ["[" sum "]"] "=" sum
//! equation   = sum ["=" sum]
//! sum        = product {("+" | "-") product}
//! product    = factor {["*" | "/"] factor}
//! factor     = {"+" | "-"} atom ["!"] ["^" factor]
//! atom       = number | pi | i | variable | name ["[" sum "]"] | "(" sum ")" | function "(" list ")" | matrix
//! matrix     = "[" "[" list "]" {"," "[" list "]"} "]" | "[" list {";" list} "]"
//! list       = sum {"," sum}
//! ```
//!
//! A product without `*` cannot end in a number, and cannot follow a divisor but that of two plain numbers, as in
//! `1/2x`. What other tools read in another way is refused. The second kind of matrix is MATLAB's: a line end
//! ends a row too, and if it has no commas, spaces part its entries.

use bigfloat_series::Number;

use super::lex::nesting;
use super::limits::MAX_NESTING;
use super::names::Token;
use super::tree::{Fault, Function, Node, Symbol, Tree};
use crate::Formula;

const ANOTHER: &str =
    "this line may start another polynomial; to continue one, end the line above with the operator";

pub(super) struct Statement {
    /// What it defines, and for a sequence, at which index. The last statement defines nothing.
    pub head: Option<(Symbol, Option<Tree>)>,
    /// The value, or the difference of the two sides of an equation.
    pub body: Tree,
    pub at: usize,
    /// Whether it has MATLAB's `.*`.
    pub has_dotted_product: bool,
}

/// Whether a line end may part two polynomials.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Lines {
    /// It may.
    MayPart,
    /// Something else ends each statement.
    GoOn,
}

/// What parts the entries of a matrix, besides commas and semicolons.
#[derive(Clone, Copy, PartialEq)]
enum Gaps {
    None,
    LineEnds,
    Spaces,
}

struct Parser<'a> {
    text: &'a str,
    tokens: &'a [(usize, Token)],
    next: usize,
    depth: usize,
    lines: Lines,
    gaps: Gaps,
    /// Where a bracket multiplies one on the line above.
    joint: Option<usize>,
}

pub(super) fn statement(
    tokens: &[(usize, Token)],
    text: &str,
    is_last: bool,
    lines: Lines,
) -> Result<Statement, Fault> {
    // A definition cannot be a polynomial of its own.
    let lines = if is_last { lines } else { Lines::GoOn };
    let mut parser =
        Parser { text, tokens, next: 0, depth: 0, lines, gaps: Gaps::None, joint: None };
    let at = tokens[0].0;
    let left = parser.sum()?;
    let right = parser.take('=').then(|| parser.sum()).transpose()?;
    match parser.peek() {
        Token::Sign(';') => {}
        Token::Sign(sign) => return parser.fault(format!("`{sign}` is out of place")),
        _ => return parser.fault("an operator is missing before this number"),
    }
    // Factors on several lines have the same roots as one polynomial on each. Nothing else on several lines does.
    let is_product = matches!(&left.0, Node::Product(factors) if !factors.iter().any(|factor| matches!(factor.0, Node::Inverse(_))));
    let is_zero = |tree: &Tree| matches!(&tree.0, Node::Leaf(leaf) if leaf.as_number().is_some_and(Number::is_zero));
    if let Some(at) = parser.joint.filter(|_| !(is_product && right.as_ref().is_none_or(is_zero))) {
        return Err((at, ANOTHER.into()));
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
    let is_dotted = |&(at, ref token): &(usize, Token)| {
        matches!(token, Token::Sign('*'))
            && (text[at..].starts_with('.') || text[..at].ends_with('.'))
    };
    Ok(Statement { head, body, at, has_dotted_product: tokens.iter().any(is_dotted) })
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

    /// A fault at the next token.
    fn fault<T>(&self, message: impl Into<String>) -> Result<T, Fault> {
        Err((self.at(), message.into()))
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
            self.fault(format!("expected `{bracket}` or an operator"))
        }
    }

    /// The text from the start of the last token up to the next.
    fn behind(&self) -> &str {
        &self.text[self.tokens[self.next - 1].0..self.at()]
    }

    /// Whether the next token could start a polynomial of its own, as far as its place shows.
    fn starts_line(&self) -> bool {
        self.lines == Lines::MayPart && self.depth == 0 && self.behind().contains('\n')
    }

    /// Whether an entry of a matrix may end before the next token.
    fn is_at_gap(&self) -> bool {
        match self.gaps {
            Gaps::None => false,
            Gaps::LineEnds => self.behind().contains('\n'),
            Gaps::Spaces => self.behind().ends_with(char::is_whitespace),
        }
    }

    /// The spaces that start the line of a byte.
    fn indent(&self, at: usize) -> usize {
        let line = self.text[..at].rsplit('\n').next().unwrap_or_default();
        line.len() - line.trim_start().len()
    }

    fn sum(&mut self) -> Result<Tree, Fault> {
        let mut terms = vec![self.product()?];
        // The sign is left for the next factor to take.
        while matches!(self.peek(), Token::Sign('+' | '-')) {
            // A line that goes on is indented more than the first, or has a space after its sign.
            let rest = &self.text[self.at()..];
            if self.is_at_gap() && !rest.chars().nth(1).is_some_and(char::is_whitespace) {
                break;
            }
            let is_attached = rest.starts_with('-') && !rest[1..].starts_with(char::is_whitespace);
            if self.starts_line()
                && is_attached
                && self.indent(self.at()) <= self.indent(self.tokens[0].0)
            {
                return self.fault(ANOTHER);
            }
            terms.push(self.product()?);
        }
        Ok(joined(terms, Node::Sum))
    }

    fn product(&mut self) -> Result<Tree, Fault> {
        let mut factors = vec![self.factor(None)?];
        loop {
            let at = self.at();
            if self.take('/') {
                factors.push(Tree(Node::Inverse(self.factor(None)?.into()), at));
                self.check_divisor(at)?;
            } else if self.take('*') || self.implies_product()? {
                factors.push(self.factor(None)?);
            } else {
                return Ok(joined(factors, Node::Product));
            }
        }
    }

    fn has_factor(&self) -> bool {
        let is_start = !matches!(self.peek(), Token::Number(_) | Token::Sign(_))
            || matches!(self.peek(), Token::Sign('('));
        is_start && !self.is_at_gap()
    }

    /// Whether the next token is the suffix of an imaginary number, which Python's `2j` and MATLAB's `2i` bind to it.
    fn has_suffix(&self) -> bool {
        let is_matlab = || ["./", ".*", ".^"].iter().any(|sign| self.text.contains(sign));
        matches!(self.tokens[self.next - 1..], [(_, Token::Number(_)), (_, Token::Unit), ..])
            && !self.behind().ends_with(char::is_whitespace)
            && (self.text[self.at()..].starts_with('j') || is_matlab())
    }

    /// Refuses a factor without `*` after the divisor whose bar is at `bar`. Books put it under the bar, and programs do not.
    fn check_divisor(&self, bar: usize) -> Result<(), Fault> {
        let is_plain = match &self.tokens[..self.next] {
            [before @ .., (_, Token::Number(_)), (at, _), (_, Token::Number(_))] if *at == bar => {
                let last = before.iter().rfind(|token| !matches!(token.1, Token::Sign('+' | '-')));
                !matches!(last, Some((_, Token::Sign('^' | '/'))))
            }
            _ => false,
        };
        if !self.has_factor() || (is_plain && !self.has_suffix()) {
            return Ok(());
        }
        let cause = "this factor may or may not be under the bar; write brackets around the whole divisor, as in `a/(b c)`, or a `*`, as in `a/b*c`";
        self.fault(cause)
    }

    /// Whether a factor follows without an operator.
    fn implies_product(&mut self) -> Result<bool, Fault> {
        if !self.has_factor() {
            return Ok(false);
        }
        if self.has_suffix() && matches!(self.tokens[self.next + 1].1, Token::Sign('^')) {
            let cause = "the power may or may not take the number before the imaginary unit; write brackets";
            return self.fault(cause);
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
        if !(closes && matches!(self.peek(), Token::Sign('('))) {
            return self.fault(ANOTHER);
        }
        if self.starts_line() {
            self.joint.get_or_insert(self.at());
        }
        Ok(true)
    }

    /// `outer` is the place of the `^` whose exponent this is.
    fn factor(&mut self, outer: Option<usize>) -> Result<Tree, Fault> {
        if self.depth > MAX_NESTING {
            let message = format!("the expression nests deeper than the limit of {MAX_NESTING}");
            return self.fault(message);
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
            // A tower is read from the top. MATLAB reads it from the bottom, and so does anyone who sees `x²^3`.
            let is_plain = |at: usize| self.text[at..].starts_with(['^', '*']);
            if outer.is_some_and(|outer| !is_plain(outer) || !is_plain(at)) {
                return Err((
                    at,
                    "these two powers may be taken in either order; write brackets".into(),
                ));
            }
            factor = Tree(Node::Power([factor, self.factor(Some(at))?].into()), at);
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
            Token::Unit => Node::Leaf(Formula::i()),
            Token::Name(symbol) if self.take('[') => {
                Node::Term(*symbol, self.enclosed(']')?.into())
            }
            Token::Name(symbol) => Node::Name(*symbol),
            Token::Function(function) if self.take('(') => {
                Node::Call(*function, self.items(')', Self::sum)?)
            }
            Token::Sign('(') => return self.enclosed(')'),
            Token::Sign('[') => Node::Matrix(self.matrix()?),
            Token::Function(_) => return Err((*at, "a function needs brackets".into())),
            Token::Sign(sign) => {
                return Err((*at, format!("expected a number, the variable or `(`, not `{sign}`")));
            }
        };
        Ok(Tree(node, *at))
    }

    /// Reads what is in brackets, where these gaps hold, and the closing bracket.
    fn within<T>(
        &mut self,
        gaps: Gaps,
        bracket: char,
        read: impl FnOnce(&mut Self) -> Result<T, Fault>,
    ) -> Result<T, Fault> {
        let outer = std::mem::replace(&mut self.gaps, gaps);
        let inner = read(self)?;
        self.gaps = outer;
        self.close(bracket).map(|()| inner)
    }

    fn enclosed(&mut self, bracket: char) -> Result<Tree, Fault> {
        self.within(Gaps::None, bracket, Self::sum)
    }

    /// Items with commas between them, and the closing bracket.
    fn items<T>(
        &mut self,
        bracket: char,
        item: fn(&mut Self) -> Result<T, Fault>,
    ) -> Result<Vec<T>, Fault> {
        self.within(Gaps::None, bracket, |parser| {
            let mut items = vec![item(parser)?];
            while parser.take(',') {
                items.push(item(parser)?);
            }
            Ok(items)
        })
    }

    /// The rows of a matrix, after its opening bracket.
    fn matrix(&mut self) -> Result<Vec<Vec<Tree>>, Fault> {
        if matches!(self.peek(), Token::Sign('[')) {
            return self.items(']', |parser| match parser.take('[') {
                true => parser.items(']', Self::sum),
                false => parser.fault("each row of this matrix is a list in square brackets"),
            });
        }
        let signs = self.tokens[self.next..]
            .iter()
            .filter_map(|token| if let Token::Sign(sign) = token.1 { Some(sign) } else { None });
        let mut depths = signs.scan(0, |depth, sign| {
            *depth += nesting(sign);
            (*depth >= 0).then_some((*depth, sign))
        });
        let gaps =
            if depths.any(|found| found == (0, ',')) { Gaps::LineEnds } else { Gaps::Spaces };
        self.within(gaps, ']', Self::rows)
    }

    fn rows(&mut self) -> Result<Vec<Vec<Tree>>, Fault> {
        let mut rows = Vec::new();
        let mut row = Vec::new();
        loop {
            row.push(self.sum()?);
            let is_last = self.next + 1 == self.tokens.len();
            let ends_row = !is_last && self.take(';') || self.behind().contains('\n');
            let is_over = is_last || matches!(self.peek(), Token::Sign(']'));
            if !is_over && (self.take(',') || !ends_row && self.is_at_gap()) {
                continue;
            }
            rows.push(std::mem::take(&mut row));
            if is_over || !ends_row {
                return Ok(rows);
            }
        }
    }
}
