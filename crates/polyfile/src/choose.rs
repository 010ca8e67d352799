//! Telling a list from a formula.

use bigfloat_series::Coefficients;
use polyformula::Budget;
use polyformula::text::{is_formula, is_unit};

use crate::constants::Constants;
use crate::error::{ReadError, refuse};
use crate::input::Input;
use crate::reader::Reader;
use crate::text::comments::bare_lines;
use crate::text::words::{has_name, words};
use crate::values::Purpose;
use crate::{expression, list};

/// So many lines at the start of a text may be titles, or begin a formula.
const HEAD: usize = 8;

/// A text in the plain grammars.
pub(crate) struct Text<'a> {
    pub reader: &'a Reader,
    pub budget: Budget<'a>,
    pub text: &'a str,
    /// The variable, if it was declared.
    pub variable: Option<&'a str>,
    /// Whether it was given as an expression, and is no file.
    pub is_typed: bool,
}

fn lines(text: &str) -> impl DoubleEndedIterator<Item = &str> {
    bare_lines(text).filter(|line| !line.is_empty())
}

/// Whether a line has an operator, and a letter that no number has.
fn has_formula(line: &str) -> bool {
    line.contains(['+', '-', '*', '^', '(', '²', '³']) && has_name(line)
}

fn starts_with_formula(text: &str) -> bool {
    lines(text).take(HEAD).any(has_formula)
}

impl Text<'_> {
    /// Reads it by the one grammar that fits. If neither does, the error is the nearer one's.
    ///
    /// In a list, numbers may stand for the constants that come with it.
    pub fn read(&self) -> Result<(Input, Option<Constants>), ReadError> {
        if lines(self.text).next().is_none() {
            return refuse(1, "the input is empty");
        }
        let list = list::read(self.text, self.reader, Purpose::Coefficients);
        let has_no_title = list.as_ref().is_ok_and(|list| list.notes.is_empty());
        if !has_no_title
            && let Some((constants, plain)) = Constants::take_out(self.text, self.budget)?
            && let Some(list) = self.with_constants(&plain)
        {
            return Ok((list, Some(constants)));
        }
        Ok((self.list_or_formula(list)?, None))
    }

    /// Decides between this reading as a list and that as a formula.
    fn list_or_formula(&self, list: Result<Input, ReadError>) -> Result<Input, ReadError> {
        // What a list takes for its title may be the start of a formula that goes on below.
        let is_certain = |list: &Input| {
            !starts_with_formula(self.text)
                && (!self.is_typed || (list.notes.is_empty() && !self.may_be_in_i(list)))
        };
        if list.as_ref().is_ok_and(is_certain) {
            return list;
        }
        match (expression::read(self.text, self.variable, self.reader, self.budget), list) {
            (Ok(formula), _) if self.is_meant(&formula) => Ok(formula),
            (Ok(_), list) => list,
            (Err(error), _) if error.is_past_budget() => Err(error),
            (Err(_), Ok(list)) if list.polynomial.terms() > 1 && !self.is_typed => Ok(list),
            (Err(error), Ok(_)) => Err(error),
            (Err(error), Err(list)) => {
                Err(if self.is_nearer_formula(&list) { error } else { list })
            }
        }
    }

    fn last_line(&self) -> &str {
        lines(self.text).next_back().unwrap_or_default()
    }

    /// Whether a list is one value with an `i` in it, which may be a formula in the unknown i.
    fn may_be_in_i(&self, list: &Input) -> bool {
        list.polynomial.terms() == 1
            && words(self.last_line()).any(is_unit)
            && !self.text.contains(['[', '{'])
    }

    /// The text as a list with constants such as `sqrt(2)` among its values. In `plain`, numbers stand for them.
    fn with_constants(&self, plain: &str) -> Option<Input> {
        if starts_with_formula(plain) || (self.is_typed && plain.contains('=')) {
            return None;
        }
        let list = list::read(plain, self.reader, Purpose::Coefficients).ok()?;
        let is_equation = list.polynomial.terms() == 1 && plain.contains('=');
        if is_equation || self.may_be_in_i(&list) {
            return None;
        }
        Some(list)
    }

    /// Whether a text that the grammar of formulas accepts is one, and neither a list nor words.
    fn is_meant(&self, formula: &Input) -> bool {
        let Some(variable) = formula.variable() else {
            // Signs that cling to their numbers, as in `1 -3 -4`, are those of a list.
            let clings = |word: &str| word.len() > 1 && word.starts_with(['+', '-']);
            return (self.is_typed || self.text.contains(['^', '*']))
                && lines(self.text).count() == 1
                && !self.last_line().split_whitespace().skip(1).any(clings);
        };
        // In a file, `Total` and `3 rows` are words, and not polynomials with the root 0.
        let has =
            |is_wanted: fn(char) -> bool| lines(self.text).any(|line| line.contains(is_wanted));
        let is_operator = |c: char| "+-*/^=(".contains(c) || (c.is_numeric() && !c.is_ascii());
        self.is_typed
            || variable.chars().count() == 1
            || (has(char::is_numeric) && has(is_operator))
    }

    /// For a text that fits neither grammar, and has this fault as a list.
    fn is_nearer_formula(&self, list: &ReadError) -> bool {
        let last = self.last_line();
        if list.has_choices() && !last.contains('=') && !has_formula(last) {
            return false;
        }
        let head = lines(self.text).take(1000).collect::<Vec<_>>();
        let is_typed_formula = self.is_typed
            && !last.contains('[')
            && (has_formula(last) || (last.contains('=') && !last.contains(',')));
        let is_listed = last.trim_end_matches(';').contains([',', ';', '[', ']']);
        let is_written = self.is_typed
            || head.iter().take(HEAD).any(|line| line.contains('^'))
            || last.contains(['*', '='])
            || has_formula(last)
            || last.starts_with("((((");
        is_typed_formula
            || (is_written && !is_listed)
            || is_formula(&head.join("\n"), head.len() == 1)
    }
}
