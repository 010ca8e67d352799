//! Names such as `a3,a1,a0` or `x^2,x,1` above a row of coefficients, and the powers that they give it.

use std::collections::{BTreeMap, BTreeSet};

use bigfloat_series::{Coefficients, Polynomial};

use crate::error::quoted;
use crate::limits::MAX_DEGREE;
use crate::order::Order;

/// Stems whose rising numbers are powers. Under `b0,b1` or `h0,h1`, filters have the highest power first, and
/// `V1,V2` or `col0,col1` only count the columns.
const STEMS: [&str; 12] =
    ["a", "c", "p", "q", "t", "coef", "coeff", "coefficient", "deg", "degree", "pow", "power"];
const CONSTANTS: [&str; 4] = ["1", "const", "constant", "intercept"];

/// A name with a number, such as `a2`, `c_2`, `p[2]` or `x^2`.
#[derive(Clone, Copy)]
pub(crate) struct Subscript<'a> {
    pub stem: &'a str,
    pub number: usize,
    /// What stands between the two.
    joint: &'a str,
}

impl<'a> Subscript<'a> {
    fn of(name: &'a str) -> Option<Self> {
        let (stem, rest) = name.split_at(name.find(|c: char| !c.is_alphabetic())?);
        if let Some(number) = ["⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"]
            .iter()
            .position(|raised| rest == *raised)
        {
            return Some(Self { stem, number, joint: "^" });
        }
        let digits = rest.trim_start_matches(|c: char| "_^*[({ .".contains(c));
        let number = digits.trim_end_matches([']', ')', '}']);
        if stem.is_empty() || number.starts_with('+') {
            return None;
        }
        Some(Self { stem, number: number.parse().ok()?, joint: &rest[..rest.len() - digits.len()] })
    }

    fn is_power(&self) -> bool {
        self.joint.contains(['^', '*'])
    }
}

/// The subscript of each name that has one. Beside `x^2` or `x2`, the name `x` has 1, and then `1` or `const` has 0.
pub(crate) fn subscripts<'a>(names: &[&'a str]) -> Vec<Option<Subscript<'a>>> {
    let mut all: Vec<_> = names.iter().map(|name| Subscript::of(name)).collect();
    let Some(first) = all.iter().flatten().next().copied() else { return all };
    if let Some(plain) = names.iter().position(|&name| name == first.stem) {
        all[plain] = Some(Subscript { number: 1, ..first });
    }
    let is_family = first.is_power() || all.iter().flatten().count() > 1;
    let is_constant = |name: &&str| {
        CONSTANTS.contains(&&*name.to_lowercase()) && (first.is_power() || *name != "1")
    };
    if let Some(constant) = names.iter().position(is_constant).filter(|_| is_family) {
        all[constant] = Some(Subscript { number: 0, ..first });
    }
    all
}

/// The power of each column.
pub(crate) struct Numbering(Vec<usize>);

impl Numbering {
    /// The powers under these names, or `None` if the names leave that to the `order`.
    pub fn of(names: &[&str], order: Option<Order>) -> Result<Option<Self>, String> {
        let subscripts = subscripts(names);
        let found: Vec<_> = subscripts.iter().flatten().collect();
        let numbers: Vec<_> = found.iter().map(|subscript| subscript.number).collect();
        let unclear = || {
            format!(
                "the names {} do not give each column its own power; number them as in `a3,a1,a0`",
                quoted(&names.join(","))
            )
        };
        let has_powers =
            names.iter().any(|name| name.contains(['^', '²', '³']) || name.contains("**"));
        if found.len() < 2 && !has_powers {
            return Ok(None);
        }
        let is_whole = found.len() == names.len();
        let is_one_family = found.iter().all(|subscript| subscript.stem == found[0].stem)
            && numbers.iter().collect::<BTreeSet<_>>().len() == numbers.len()
            && numbers.iter().all(|&k| k <= MAX_DEGREE);
        if !is_one_family || found.len() < 2 {
            return Err(unclear());
        }
        if has_powers && is_whole {
            return Ok(Some(Self(numbers)));
        }
        let falls = numbers.is_sorted_by(|a, b| a > b);
        if falls && order == Some(Order::Ascending) {
            return Err("the header counts down, but the order is given as ascending".into());
        }
        let lowest = numbers.iter().min().copied().unwrap_or(0);
        let is_run = (falls || numbers.is_sorted())
            && numbers.array_windows().all(|[a, b]| a.abs_diff(*b) == 1)
            && lowest <= 1;
        // Filter designers call the leading coefficient a0, and say so by the order.
        let rises_by_power = STEMS.contains(&&*found[0].stem.to_lowercase())
            && !found[0].joint.contains(['[', '('])
            && order != Some(Order::Descending);
        let is_by_power = is_whole && (falls || rises_by_power);
        if is_by_power && (!is_run || lowest == 0) {
            return Ok(Some(Self(numbers)));
        }
        if is_run { Ok(None) } else { Err(unclear()) }
    }

    pub fn rises(&self) -> bool {
        self.0.is_sorted()
    }

    /// Puts the values of a row at their powers.
    pub fn place(&self, row: Polynomial) -> Polynomial {
        let powers = || self.0.iter().copied();
        if powers().eq(0..self.0.len()) {
            return row;
        }
        if powers().eq((0..row.terms()).rev()) {
            return row.reversed();
        }
        powers().zip(row.into_values()).collect::<BTreeMap<_, _>>().into()
    }
}
