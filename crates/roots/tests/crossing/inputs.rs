//! One input of each kind, as the solver is given it and as its judge knows it.

use std::cmp::Ordering;

use recheck::Basis;
use roots::{
    Ball, Bound, Certification, Complex64, Count, Curve, Evaluator, Given, Number, Options, Point,
    RBig, Refusal, Solution, Stream,
};

use crate::interpreter::{in_squares, numerator, value_at};
use crate::truth::{Exact, Truth, number};

/// The radius of each coefficient of a table.
pub const RADIUS: &str = "1e-11";

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Floats(&'static [f64]),
    Complex(&'static [(f64, f64)]),
    /// Decimal numbers, which are written out as the options say.
    List(&'static [&'static str]),
    /// These coefficients, known only in balls.
    Stream(&'static [f64]),
    /// A polynomial with these coefficients, known only by its values.
    Evaluator(&'static [f64]),
    Formula(&'static str),
}

pub struct Input {
    pub name: &'static str,
    pub kind: Kind,
    pub basis: &'static str,
    /// Whether a root is on the unit circle, and whether one is on the imaginary axis.
    pub touches: [bool; 2],
}

const FLOATS: &[f64] = &[0.3, -1.7, 0.9, 2.2, -0.6, 0.8];
const LIST: Kind = Kind::List(&["0.5", "-1.25", "2.5", "0.75", "-3.5", "1.5"]);

const fn input(name: &'static str, kind: Kind) -> Input {
    Input { name, kind, basis: "monomial", touches: [false; 2] }
}

const fn in_basis(basis: &'static str) -> Input {
    Input { basis, ..input(basis, LIST) }
}

pub const INPUTS: &[Input] = &[
    input("floats", Kind::Floats(FLOATS)),
    input("complex", Kind::Complex(&[(0.4, -1.0), (2.0, 0.3), (-0.7, 0.0), (1.0, 1.5)])),
    // x·(x − 1/4)²·(x² + 1)·(x + 3)
    Input {
        touches: [true; 2],
        ..input("exact", Kind::List(&["0", "0.1875", "-1.4375", "2.6875", "-0.4375", "2.5", "1"]))
    },
    input("sparse", Kind::Formula("x^330 - 5x + 1")),
    input("x^k", Kind::List(&["3", "0", "0", "-7.5", "0", "0", "0", "0", "0", "1.5"])),
    input("bit stream", Kind::Stream(FLOATS)),
    in_basis("elliptic"),
    in_basis("flat"),
    in_basis("chebyshev"),
    in_basis("bernstein"),
    in_basis("legendre"),
    in_basis("jacobi:1/2,3"),
    in_basis("hermite"),
    in_basis("hermite-e"),
    in_basis("laguerre"),
    input("flat formula", Kind::Formula("2x^5 - 7x + 3/2")),
    input("unexpanded formula", Kind::Formula("((x^2 - 1/2)^5 + 3x)^5 - 1/2")),
    input("product", Kind::Formula("((x^5 + 2)^5 - 7x)(5x - 1)^2((x^6 - 3)^4 + x)")),
    input("just past an end", Kind::Formula("(3x - 1 - 1e-40)(x - 1/5)")),
    input("at an end", Kind::Formula("(3x - 1)(x^2 + x + 2)")),
    input("quotient", Kind::Formula("(x^3 - 8)/(x - 2) - 1/(x + 3) - 5")),
    input("fractional powers", Kind::Formula("x^(3/2) - 4x^(1/2) + 2")),
    input("irrational constant", Kind::Formula("x^3 - sqrt(5)*x + 1/2")),
    input("evaluator", Kind::Evaluator(FLOATS)),
];

/// A name and a value.
pub type Setting = (&'static str, &'static str);

/// What can be asked questions.
pub enum Subject {
    Given(Box<Given>),
    Values(Horner),
}

pub struct Horner(&'static [f64]);

impl Evaluator for Horner {
    fn degree(&self) -> usize {
        self.0.len() - 1
    }

    fn evaluate(&self, z: &Ball, bits: usize) -> [Ball; 2] {
        self.0.iter().rev().fold([Ball::ZERO, Ball::ZERO], |[value, slope], &a| {
            [value.mul(z, bits).add(&a.into(), bits), slope.mul(z, bits).add(&value, bits)]
        })
    }

    fn is_real(&self) -> bool {
        true
    }
}

impl Subject {
    pub fn solve(&self, options: &Options) -> Result<Solution, Refusal> {
        match self {
            Self::Given(given) => given.solve(options),
            Self::Values(values) => Ok(options.solver()?.solve_evaluator(values)?),
        }
    }

    pub fn refine(&self, old: &Solution, options: &Options) -> Result<Solution, Refusal> {
        match self {
            Self::Given(given) => given.refine(old, options),
            Self::Values(values) => Ok(options.solver()?.refine_evaluator(old, values)?),
        }
    }

    pub fn place(
        &self,
        old: &Solution,
        curve: &Curve,
        options: &Options,
    ) -> Result<Solution, Refusal> {
        match self {
            Self::Given(given) => given.place(old, curve, options),
            Self::Values(values) => Ok(options.solver()?.place_evaluator(old, values, curve)?),
        }
    }

    pub fn certify(
        &self,
        points: &[Complex64],
        options: &Options,
    ) -> Result<Certification, Refusal> {
        match self {
            Self::Given(given) => given.certify(points, 1e-6, options),
            Self::Values(values) => {
                Ok(options.solver()?.certify_evaluator(values, points, 1e-6)?)
            }
        }
    }

    pub fn count(&self, curve: &Curve, options: &Options) -> Result<Count, Refusal> {
        match self {
            Self::Given(given) => given.count(curve, options),
            Self::Values(values) => Ok(options.solver()?.count_evaluator(values, curve)?),
        }
    }
}

/// The text of a list that needs this option.
fn written(values: &[&str], setting: Setting) -> String {
    let rows = |row: &dyn Fn(usize, &str) -> String| {
        values.iter().enumerate().map(|(k, a)| row(k, a) + "\n").collect::<String>()
    };
    match setting {
        ("order", _) => values.iter().rev().copied().collect::<Vec<_>>().join(" "),
        ("comma", _) => rows(&|_, a| a.replace('.', ",")),
        ("columns", _) => rows(&|k, a| format!("{a} 77 {k}")),
        ("uncertainty", "column") => {
            format!("value,radius\n{}", rows(&|_, a| format!("{a},{RADIUS}")))
        }
        _ => values.join(" "),
    }
}

impl Input {
    pub fn subject(&self, setting: Setting, options: &Options) -> Result<Subject, Refusal> {
        let given = match self.kind {
            Kind::Floats(values) => Given::new(values, options),
            Kind::Complex(parts) => {
                let values: Vec<_> = parts.iter().map(|&(re, im)| Complex64::new(re, im)).collect();
                Given::new(values, options)
            }
            Kind::Stream(values) => {
                let ball = move |k: usize, bits: usize| {
                    Ball::new(Point::from(values[k]), Bound::power_of_two(-(bits as i64) - 4))
                };
                Given::new(Stream::real(values.len() - 1, ball), options)
            }
            Kind::List(values) => Given::parse(&written(values, setting), options),
            Kind::Formula(text) => Given::parse(text, options),
            Kind::Evaluator(values) => {
                return options.solver().map(|_| Subject::Values(Horner(values)));
            }
        };
        given.map(Box::new).map(Subject::Given)
    }

    pub fn has_fractional_powers(&self) -> bool {
        matches!(self.kind, Kind::Formula(text) if text.contains("^("))
    }

    /// Its roots, if its coefficients are in this basis and on this domain.
    pub fn truth(&self, basis: &str, domain: Option<&str>) -> Truth {
        let float = |x: f64| Number::try_from(x).unwrap().to_rational();
        let real = |values: Vec<RBig>| values.into_iter().map(|a| (a, RBig::ZERO)).collect();
        let coefficients: Vec<Exact> = match self.kind {
            Kind::Floats(values) | Kind::Stream(values) | Kind::Evaluator(values) => {
                real(values.iter().copied().map(float).collect())
            }
            Kind::Complex(parts) => parts.iter().map(|&(re, im)| (float(re), float(im))).collect(),
            Kind::List(values) => real(values.iter().copied().map(number).collect()),
            Kind::Formula(text) if self.has_fractional_powers() => {
                // At a root x = t² of the norm, t is −e(x)/o(x). It must be real and positive.
                let [even, odd, norm] = in_squares(&numerator(text, 2));
                let mut truth = Truth::new(real(norm), Basis::Monomial, &Options::default());
                truth.roots.retain(|root| {
                    let x = &root.centre.0;
                    root.is_real
                        && (value_at(&even, x) * value_at(&odd, x)).cmp(&RBig::ZERO)
                            == Ordering::Less
                });
                return truth;
            }
            Kind::Formula(text) => real(numerator(text, 1)),
        };
        let mut options = Options::default();
        options.set("basis", basis).unwrap();
        if let Some(domain) = domain {
            options.set("domain", domain).unwrap();
        }
        Truth::new(coefficients, basis_named(basis, domain), &options)
    }
}

fn basis_named(name: &str, domain: Option<&str>) -> Basis {
    let pair = |text: &str| <[&str; 2]>::from(text.split_once(',').unwrap()).map(number);
    let [from, to] = pair(domain.unwrap_or(if name == "bernstein" { "0,1" } else { "-1,1" }));
    match name {
        "monomial" => Basis::Monomial,
        "elliptic" => Basis::Elliptic,
        "flat" => Basis::Flat,
        "chebyshev" => Basis::Chebyshev(from, to),
        "bernstein" => Basis::Bernstein(from, to),
        "legendre" => Basis::Jacobi(from, to, pair("0,0").into()),
        "hermite" => Basis::Hermite,
        "hermite-e" => Basis::HermiteE,
        "laguerre" => Basis::Laguerre,
        _ => Basis::Jacobi(from, to, pair(name.strip_prefix("jacobi:").unwrap()).into()),
    }
}
