//! MPSolve's `.pol` files, in the keyword form and the older three-letter form.

use std::collections::BTreeMap;
use std::fmt::Write as _;
use std::io::Write;

use bigfloat_series::{Coefficients, Complex, Number, NumberError, Polynomial, Series};
use numeric_runtime::share;
use polyformula::Budget;

use crate::error::{ReadError, WriteError, line_of, quoted, refuse};
use crate::expression;
use crate::input::{Form, Input};
use crate::limits::MAX_DEGREE;
use crate::reader::Reader;
use crate::text::comments::uncommented;
use crate::text::words::is_among;
use crate::write::write_rows;

/// One thread reads this many bytes of coefficients at a time.
const CHUNK: usize = 1 << 18;
const KEYWORDS: [&str; 12] = [
    "degree",
    "monomial",
    "real",
    "complex",
    "integer",
    "rational",
    "floatingpoint",
    "dense",
    "sparse",
    "precision",
    "secular",
    "chebyshev",
];

/// What the numbers of a file are.
#[derive(Clone, Copy, Default, PartialEq)]
enum Kind {
    #[default]
    Monomial,
    Chebyshev,
    /// Rows of a and b, for Σ a/(x − b) = 1.
    Secular,
}

#[derive(Default)]
struct Header {
    kind: Kind,
    degree: usize,
    real: bool,
    sparse: bool,
    /// Whether a fraction is written as two tokens.
    split_fractions: bool,
    /// How many terms a sparse file says it has.
    terms: Option<usize>,
    precision: usize,
}

impl Header {
    /// The values whose parts are these numbers.
    fn values(&self, numbers: Vec<Number>) -> Polynomial {
        if self.real { numbers.into() } else { Polynomial::from_pairs(numbers) }
    }
}

/// Words between spaces, without comments.
#[derive(Clone)]
struct Tokens<'a> {
    text: &'a str,
    at: usize,
}

impl<'a> Tokens<'a> {
    /// Moves to the start of the next token, and returns what is left.
    #[inline]
    fn skip(&mut self) -> &'a [u8] {
        let bytes = self.text.as_bytes();
        loop {
            match bytes.get(self.at) {
                Some(b'!' | b'#')
                    if uncommented(self.text[self.at..].lines().next().unwrap_or_default())
                        .is_empty() =>
                {
                    self.at += bytes[self.at..].iter().take_while(|&&byte| byte != b'\n').count();
                }
                Some(byte) if byte.is_ascii_whitespace() => self.at += 1,
                _ => return &bytes[self.at..],
            }
        }
    }

    fn word(&mut self) -> Option<&'a str> {
        let rest = self.skip();
        let length = 1 + rest
            .get(1..)?
            .iter()
            .take_while(|&&byte| !byte.is_ascii_whitespace() && byte != b'!')
            .count();
        self.at += length;
        Some(&self.text[self.at - length..self.at])
    }

    fn error(&self, message: impl Into<String>) -> ReadError {
        ReadError::at(self.text, self.at.min(self.text.trim_end().len()), message)
    }

    #[inline]
    fn number(&mut self) -> Option<Result<Number, ReadError>> {
        let rest = self.skip();
        if let Ok((number, length)) = Number::parse_prefix(rest)
            && rest.get(length).is_none_or(u8::is_ascii_whitespace)
        {
            self.at += length;
            return Some(Ok(number));
        }
        let word = self.word()?;
        Some(
            word.parse()
                .map_err(|error: NumberError| self.error(format!("{} {error}", quoted(word)))),
        )
    }

    fn count(&mut self, what: &str) -> Result<usize, ReadError> {
        let word = self.word().ok_or_else(|| self.error(format!("the file ends before {what}")))?;
        parse_count(word, what).map_err(|message| self.error(message))
    }
}

fn parse_count(word: &str, what: &str) -> Result<usize, String> {
    if word.is_empty() || !word.bytes().all(|byte| byte.is_ascii_digit()) {
        return Err(format!("{what} must be a whole number, not {}", quoted(word)));
    }
    word.parse()
        .ok()
        .filter(|&n| n <= MAX_DEGREE)
        .ok_or_else(|| format!("{what} {} is past the limit of {MAX_DEGREE}", quoted(word)))
}

/// Whether the text starts like a `.pol` file.
pub(crate) fn recognises(text: &str) -> bool {
    let mut tokens = Tokens { text, at: 0 };
    let start = tokens.skip();
    let length = start.iter().take_while(|byte| byte.is_ascii_alphabetic()).count();
    let is_keyword = is_among(&KEYWORDS, &text[tokens.at..][..length]);
    // A table's header can start `real;imag` or `degree;value`, but then has no `degree=`.
    let head: String = text[tokens.at..]
        .lines()
        .take(40)
        .flat_map(|line| uncommented(line).chars().take(200))
        .filter(|c| !c.is_whitespace())
        .collect();
    let head = head.to_ascii_lowercase();
    let first_line = text[tokens.at..].lines().next().map(uncommented).unwrap_or_default();
    let options = head.contains("degree=")
        || head.split(';').take(2).all(|option| KEYWORDS.contains(&option))
            && first_line.trim_end().ends_with(';');
    (is_keyword && options && head.contains(';'))
        || tokens.word().is_some_and(|word| code(word).is_some())
}

/// The letters of the older form.
fn code(word: &str) -> Option<[u8; 3]> {
    let letters =
        <[u8; 3]>::try_from(word.as_bytes()).ok()?.map(|letter| letter.to_ascii_lowercase());
    matches!(letters, [b'd' | b's' | b'u', b'r' | b'c', b'i' | b'q' | b'f']).then_some(letters)
}

fn older_header(tokens: &mut Tokens, [density, field, kind]: [u8; 3]) -> Result<Header, ReadError> {
    if density == b'u' {
        return Err(tokens.error(
            "a user-defined polynomial has no coefficients in its file, and is not supported",
        ));
    }
    let precision = tokens.count("the precision")?;
    let degree = tokens.count("the degree")?;
    let terms = (density == b's').then(|| tokens.count("the number of terms")).transpose()?;
    Ok(Header {
        degree,
        real: field == b'r',
        sparse: terms.is_some(),
        split_fractions: kind == b'q',
        terms,
        precision,
        kind: Kind::Monomial,
    })
}

fn keyword_header(tokens: &mut Tokens) -> Result<Header, ReadError> {
    let mut header = Header::default();
    let mut degree = None;
    while tokens.skip().first().is_some_and(u8::is_ascii_alphabetic) {
        let rest = &tokens.text[tokens.at..];
        let Some(length) = rest.find([';', '!']).filter(|&end| rest[end..].starts_with(';')) else {
            break;
        };
        let option: String = rest[..length].chars().filter(|c| !c.is_whitespace()).collect();
        let option = option.to_ascii_lowercase();
        let count = |value, what| parse_count(value, what).map_err(|message| tokens.error(message));
        match option.split_once('=').unwrap_or((&option, "")) {
            ("degree", value) => degree = Some(count(value, "the degree")?),
            ("precision", value) => header.precision = count(value, "the precision")?,
            (field @ ("real" | "complex"), "") => header.real = field == "real",
            (density @ ("sparse" | "dense"), "") => header.sparse = density == "sparse",
            ("integer" | "rational" | "floatingpoint", "") => {}
            ("monomial", "") => header.kind = Kind::Monomial,
            ("secular", "") => header.kind = Kind::Secular,
            ("chebyshev", "") => header.kind = Kind::Chebyshev,
            _ => return Err(tokens.error(format!("unknown option {}", quoted(&rest[..length])))),
        }
        tokens.at += length + 1;
    }
    header.degree = degree.ok_or_else(|| tokens.error("the options lack `Degree=n;`"))?;
    Ok(header)
}

pub(crate) fn read(text: &str, reader: &Reader, budget: Budget) -> Result<Input, ReadError> {
    let mut tokens = Tokens { text, at: 0 };
    let letters = tokens.clone().word().and_then(code);
    let header = match letters {
        Some(letters) => {
            tokens.word();
            older_header(&mut tokens, letters)?
        }
        None => keyword_header(&mut tokens)?,
    };
    let mut notes = Vec::new();
    if header.precision > 0 {
        notes.push(format!("the file declares a precision of {} digits; its coefficients are solved exactly as written", header.precision));
    }
    let input = match header.kind {
        Kind::Secular => secular(&mut tokens, &header, reader, budget)?,
        _ if header.sparse => Input::new(sparse(&mut tokens, &header)?, Form::Pol),
        _ => Input::new(dense(&mut tokens, &header)?, Form::Pol),
    };
    if !tokens.skip().is_empty() {
        let line = line_of(text, tokens.at);
        // In the older form, MPSolve's own files share one long list and differ in the degree that cuts it off.
        let mut rest = std::iter::from_fn(|| tokens.word());
        if letters.is_none() && rest.any(|word| word.parse::<Number>().is_ok()) {
            let cause = format!(
                "numbers follow the last term of degree {}; correct `Degree=`, or remove them",
                header.degree
            );
            return refuse(line, cause);
        }
        notes.push(format!(
            "line {line}: the file goes on past its declared terms, and the rest is ignored"
        ));
    }
    Ok(Input { notes, series: (header.kind == Kind::Chebyshev).then(Series::chebyshev), ..input })
}

fn secular(
    tokens: &mut Tokens,
    header: &Header,
    reader: &Reader,
    budget: Budget,
) -> Result<Input, ReadError> {
    let start = tokens.clone();
    let rows = header.degree;
    let count = rows * if header.real { 2 } else { 4 };
    let numbers = numbers(tokens, count)?;
    if header.sparse || numbers.len() < count {
        return Err(tokens.error(format!("a secular equation needs {rows} full rows of a and b")));
    }
    let values = header.values(numbers).into_values();
    expression::secular(values.as_chunks().0.to_vec(), reader, budget, &|(_, why)| start.error(why))
}

fn sparse(tokens: &mut Tokens, header: &Header) -> Result<Polynomial, ReadError> {
    let mut terms = BTreeMap::new();
    while header.terms.map_or(!tokens.skip().is_empty(), |declared| terms.len() < declared) {
        let power = tokens.count("the power of a term")?;
        if power > header.degree || terms.contains_key(&power) {
            let fault = if power > header.degree { "is above the degree" } else { "occurs twice" };
            return Err(tokens.error(format!("power {power} {fault}")));
        }
        let mut part = || {
            let mut next = || {
                tokens.number().unwrap_or_else(|| {
                    Err(tokens.error(format!("the file ends inside the term of power {power}")))
                })
            };
            let top = next()?;
            if !header.split_fractions {
                return Ok(top);
            }
            top.divided_by(&next()?)
                .map_err(|error| tokens.error(format!("the term of power {power} {error}")))
        };
        terms
            .insert(power, Complex::new(part()?, if header.real { Number::ZERO } else { part()? }));
    }
    if header.terms.is_none() && !terms.contains_key(&header.degree) {
        return Err(
            tokens.error(format!("the file ends without the term of power {}", header.degree))
        );
    }
    Ok(terms.into())
}

fn dense(tokens: &mut Tokens, header: &Header) -> Result<Polynomial, ReadError> {
    let start = tokens.clone();
    let each = (1 + usize::from(!header.real)) * (1 + usize::from(header.split_fractions));
    let degree = header.degree;
    let terms = degree + 1;
    let mut numbers = numbers(tokens, terms * each)?;
    let found = numbers.len() / each;
    if found < terms {
        let seems_real = !header.real && numbers.len() == terms;
        let hint = if seems_real { "; without `Real;` each takes two numbers" } else { "" };
        return Err(tokens.error(format!(
            "the file ends after {found} of the {terms} coefficients of degree {degree}{hint}"
        )));
    }
    if header.split_fractions {
        let fraction = |(i, [top, bottom]): (usize, &[Number; 2])| {
            top.divided_by(bottom).map_err(|error| {
                let mut place = start.clone();
                (0..2 * i + 2).for_each(|_| _ = place.word());
                place.error(format!("a fraction {error}"))
            })
        };
        numbers =
            numbers.as_chunks().0.iter().enumerate().map(fraction).collect::<Result<_, _>>()?;
    }
    Ok(header.values(numbers))
}

/// Up to `count` numbers. Runs of whole lines are read side by side.
fn numbers(tokens: &mut Tokens, count: usize) -> Result<Vec<Number>, ReadError> {
    let text = tokens.text;
    let line_end = |from: usize| {
        let rest = text.as_bytes().get(from..).unwrap_or_default();
        memchr::memchr(b'\n', rest).map_or(text.len(), |length| from + length)
    };
    let mut numbers = Vec::with_capacity(count.min((text.len() - tokens.at) / 2 + 1));
    while text.len() - tokens.at > CHUNK {
        let borders: Vec<_> = std::iter::successors(Some(tokens.at), |&at| {
            (at < text.len()).then(|| line_end(at + CHUNK))
        })
        .take(17)
        .collect();
        let run = |ends: &[usize]| {
            let mut tokens = Tokens { text: &text[..ends[1]], at: ends[0] };
            let mut run = Vec::with_capacity(CHUNK / 16);
            while let Some(number) = tokens.number() {
                run.push(number.ok()?);
            }
            Some((run, ends[1]))
        };
        let runs: Vec<_> = share::map(borders.windows(2), run);
        // The run with a fault, or with the last number, is read again below.
        for (mut run, end) in runs.into_iter().map_while(|run| run) {
            if numbers.len() + run.len() > count {
                break;
            }
            numbers.append(&mut run);
            tokens.at = end;
        }
        if Some(&tokens.at) != borders.last() {
            break;
        }
    }
    while numbers.len() < count
        && let Some(number) = tokens.number()
    {
        numbers.push(number?);
    }
    Ok(numbers)
}

/// Writes exact coefficients in the keyword form, which MPSolve reads too.
pub fn write_pol(polynomial: &dyn Coefficients, out: &mut dyn Write) -> Result<(), WriteError> {
    let terms = polynomial.terms();
    let real = polynomial.is_real();
    let mut decimals = true;
    for k in 0..terms {
        let z = polynomial.exact(k).ok_or(WriteError::Inexact(k))?;
        decimals &= z.re.is_decimal() && z.im.is_decimal();
    }
    let field = if real { "Real" } else { "Complex" };
    let kind = if decimals { "FloatingPoint" } else { "Rational" };
    write!(out, "Degree={};\nMonomial;\n{field};\n{kind};\nDense;\n\n", terms.saturating_sub(1))?;
    let row = |(): &mut (), k: usize, text: &mut String| {
        let Some(Complex { re, im }) = polynomial.exact(k) else { return };
        let mut print = |part: Number, end: char| {
            _ = if decimals {
                write!(text, "{part}{end}")
            } else {
                write!(text, "{}{end}", part.to_rational())
            };
        };
        if real {
            print(re, '\n');
        } else {
            print(re, ' ');
            print(im, '\n');
        }
    };
    Ok(write_rows(out, terms, row)?)
}
