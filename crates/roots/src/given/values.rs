//! The values of options, from text.

use std::fmt::Display;
use std::str::FromStr;
use std::time::Duration;

use polyfile::{Comma, Order};

use crate::{Method, Number, Uncertainty};

/// How far the coefficients may move. Text is that of an [`Uncertainty`], or `column`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Tolerance {
    /// By these distances.
    Stated(Uncertainty),
    /// By the radii that come with them, in the column `radius` of a table.
    Column,
}

/// A value, or what is wrong with its text.
type Parsed<T> = Result<T, String>;

pub fn parsed<T: FromStr<Err: Display>>(text: &str) -> Parsed<T> {
    text.parse().map_err(|error: T::Err| error.to_string())
}

pub fn whole(text: &str) -> Parsed<usize> {
    text.parse().map_err(|_| "it must be a whole number, and not negative".into())
}

fn choice<T: Copy>(text: &str, choices: &[(&str, T)]) -> Parsed<T> {
    if let Some(&(_, chosen)) = choices.iter().find(|(name, _)| *name == text) {
        return Ok(chosen);
    }
    let names: Vec<_> = choices.iter().map(|&(name, _)| name).collect();
    Err(format!("it must be one of {}", names.join(", ")))
}

pub fn switch(text: &str) -> Parsed<bool> {
    choice(text, &[("true", true), ("false", false), ("1", true), ("0", false)])
}

pub fn method(text: &str) -> Parsed<Method> {
    use Method::{Auto, Elliptic, Hyperbolic};
    choice(text, &[("auto", Auto), ("hyperbolic", Hyperbolic), ("elliptic", Elliptic)])
}

pub fn order(text: &str) -> Parsed<Order> {
    choice(text, &[("ascending", Order::Ascending), ("descending", Order::Descending)])
}

pub fn comma(text: &str) -> Parsed<Comma> {
    use Comma::{Decimal, Separator, Thousands};
    choice(text, &[("decimal", Decimal), ("separator", Separator), ("thousands", Thousands)])
}

pub fn tolerance(text: &str) -> Parsed<Tolerance> {
    if text == "column" { Ok(Tolerance::Column) } else { parsed(text).map(Tolerance::Stated) }
}

pub fn ends(text: &str) -> Parsed<[Number; 2]> {
    let number = |text: &str| {
        let text = text.trim().replace('−', "-");
        text.parse().map_err(|error| format!("`{text:.40}` {error}"))
    };
    let (from, to) = text.split_once(',').ok_or("it must be two ends, as in 0,10")?;
    Ok([number(from)?, number(to)?])
}

pub fn seconds(text: &str) -> Parsed<Duration> {
    match text.parse() {
        Ok(seconds @ 0.0..) => Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX)),
        _ => Err("the time limit must be a number of seconds, zero or more".into()),
    }
}

pub fn gibibytes(text: &str) -> Parsed<u64> {
    match text.parse::<f64>() {
        Ok(size) if size > 0.0 => Ok((size * f64::from(1 << 30)) as u64),
        _ => Err("it must be a positive number of GiB".into()),
    }
}
