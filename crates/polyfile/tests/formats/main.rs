//! Every form of input, every limit, and what is written.

mod batches;
mod budgets;
mod dialects;
mod encodings;
mod expressions;
mod formulas;
mod lists;
mod matrices;
mod misreads;
mod npy;
mod order;
mod pol;
mod properties;
mod readings;

use polyfile::{Coefficients, Order, Polynomial, Reader};

/// A reader of lists that start with the constant term.
fn reader() -> Reader {
    Reader::new().order(Order::Ascending)
}

/// The exact coefficients, such as `1 -3/2 2+1i`.
fn spelled(polynomial: &Polynomial) -> String {
    let value = |k| {
        let a = polynomial.exact(k).unwrap();
        if a.im.is_zero() {
            a.re.to_rational().to_string()
        } else {
            format!("{}{:+}i", a.re.to_rational(), a.im.to_rational())
        }
    };
    (0..polynomial.terms()).map(value).collect::<Vec<_>>().join(" ")
}

#[track_caller]
fn assert_reads(inputs: &[impl AsRef<[u8]>], expected: &str) {
    for input in inputs.iter().map(AsRef::as_ref) {
        let found = reader().read(input).map(|input| spelled(input.polynomial()));
        assert_eq!(found.as_deref(), Ok(expected), "for {:?}", String::from_utf8_lossy(input));
    }
}

/// Each case is an input, the line of its fault, and words of the message.
#[track_caller]
fn assert_refuses(cases: &[(&str, usize, &str)]) {
    for &(input, line, words) in cases {
        let start: String = input.chars().take(60).collect();
        let error = reader()
            .read(input.as_bytes())
            .map(|input| spelled(input.polynomial()))
            .expect_err(&start);
        assert!(
            error.line() == Some(line) && error.to_string().contains(words),
            "for {start:?}: {error}"
        );
    }
}
