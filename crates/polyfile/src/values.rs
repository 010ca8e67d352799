//! The values of a list, whatever its format.

use std::collections::BTreeMap;

use bigfloat_series::{Complex, Number, Polynomial};
use dashu_base::BitTest;
use numeric_runtime::share;

use crate::input::{Form, Input};

/// The entries of a matrix.
pub(crate) type Rows = Vec<Vec<Complex<Number>>>;

/// A column of multiplicities may bring a list to this length at most.
const MAX_REPEATS: usize = 10_000_000;

/// And if all its values were as long as a repeated one, it may take this many bits.
const MAX_REPEATED_BITS: u64 = 1 << 31;

/// What the values of a list are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// The place of each row gives its power.
    Coefficients,
    Numbers,
}

/// Runs of values as one polynomial, which is real if they all are.
pub(crate) fn narrowed(runs: Vec<Vec<Complex<Number>>>) -> Polynomial {
    fn joined<T: Clone + Send>(
        runs: Vec<Vec<Complex<Number>>>,
        part: impl Fn(Complex<Number>) -> T + Sync,
    ) -> Vec<T> {
        let lengths: Vec<_> = runs.iter().map(Vec::len).collect();
        let blank = part(Complex::new(Number::ZERO, Number::ZERO));
        share::concat(runs.into_iter().zip(lengths).collect(), blank, |run, places| {
            places.iter_mut().zip(run).for_each(|(place, z)| *place = part(z));
        })
    }
    if share::map(&runs, |run| run.iter().all(|z| z.im.is_zero())).contains(&false) {
        match <[_; 1]>::try_from(runs) {
            Ok([values]) => values.into(),
            Err(runs) => joined(runs, |z| z).into(),
        }
    } else {
        joined(runs, |z| z.re).into()
    }
}

/// Whether some numbers count their rows, from 0 or from 1.
pub(crate) fn counts_rows<I: Iterator<Item = Option<usize>>>(numbers: impl Fn() -> I) -> bool {
    (0..2).any(|from| numbers().zip(from..).all(|(number, row)| number == Some(row)))
}

/// The rows of a table, or the elements of JSON, so far. All have powers, or none has.
pub(crate) struct Terms {
    listed: Vec<Complex<Number>>,
    by_power: BTreeMap<usize, Complex<Number>>,
}

impl Terms {
    pub fn with_capacity(rows: usize) -> Self {
        Self { listed: Vec::with_capacity(rows), by_power: BTreeMap::new() }
    }

    /// The `multiplicity` is `None` if it is no count. Beside a power, it has no meaning.
    pub fn add(
        &mut self,
        value: Complex<Number>,
        power: Option<usize>,
        multiplicity: Option<usize>,
    ) -> Result<(), String> {
        match power {
            Some(power) => {
                if self.by_power.insert(power, value).is_some() {
                    return Err(format!("power {power} occurs twice"));
                }
            }
            None => repeat(&mut self.listed, value, multiplicity)?,
        }
        if !self.listed.is_empty() && !self.by_power.is_empty() {
            return Err("only some of the elements have a `power`".into());
        }
        Ok(())
    }

    pub fn into_input(self) -> Input {
        if self.by_power.is_empty() {
            Input::new(narrowed(vec![self.listed]), Form::List)
        } else {
            Input::new(self.by_power, Form::Terms)
        }
    }
}

/// Adds a value as often as its multiplicity says.
fn repeat(
    list: &mut Vec<Complex<Number>>,
    value: Complex<Number>,
    multiplicity: Option<usize>,
) -> Result<(), String> {
    let count = multiplicity.filter(|&count| {
        count == 1 || (1..=MAX_REPEATS.saturating_sub(list.len())).contains(&count)
    });
    let count = count.ok_or_else(|| {
        format!("multiplicities must be whole numbers, with a limit of {MAX_REPEATS} in all")
    })?;
    let length = |x: &Number| {
        let (numerator, denominator, _) = x.to_parts();
        (numerator.bit_len() + denominator.bit_len()) as u64
    };
    if count > 1
        && (length(&value.re) + length(&value.im)) * (list.len() + count) as u64 > MAX_REPEATED_BITS
    {
        return Err("so many copies of so long a value would be past the limit of 256 MiB".into());
    }
    list.extend(std::iter::repeat_n(value, count));
    Ok(())
}
