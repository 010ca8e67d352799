#![doc = include_str!("../README.md")]

mod census;
mod count;
mod crowd;
mod disk;
mod distances;
mod enclosure;
mod fine;
mod horner;
mod image;
mod line;
mod model;
mod newton;
mod order;
mod print;
mod refine;
mod remainder;
mod sharp;
mod weierstrass;

pub use bigfloat_series::{Ball, Batch, Bound, Candidate, Complex64, Jet, Point, RBig, Wide};
pub use census::Census;
pub use count::count_roots;
pub use crowd::Prover;
pub use disk::{Disk, OutOfRange};
pub use enclosure::{Enclosure, Image};
#[doc(hidden)]
pub use horner::prove_by_horner;
pub use model::{ModelError, prove};
#[doc(hidden)]
pub use newton::prove_from_jets;
pub use numeric_runtime::lanes::Eight;
pub use print::{Digits, Printer, printed_order};
pub use remainder::{MissingRoots, Nodes};
pub use sharp::prove_compensated;
#[doc(hidden)]
pub use {
    fine::{Affine, FineEnclosure},
    line::{Brackets, LineProver, LineRoots},
    weierstrass::Octet,
};

/// The earlier name of [`ModelError`].
#[deprecated = "it is now `ModelError`"]
pub type Fidelity<'a> = ModelError<'a>;
/// The earlier name of [`MissingRoots`].
#[deprecated = "it is now `MissingRoots`"]
pub type Remainder<'a> = MissingRoots<'a>;

/// The earlier name of [`prove_compensated`].
#[deprecated = "it is now `prove_compensated`"]
pub fn prove_sharply(high: &[Eight], low: &[Eight], points: &Eight) -> [Option<Disk>; 8] {
    prove_compensated(high, low, points)
}

/// 1 + 2⁻³⁰. A factor of it outweighs the rounding of 2²² operations on positive floats.
const UP: f64 = 1.0 + 1.0 / (1u64 << 30) as f64;
/// 1 − 2⁻³⁰, for lower bounds.
const DOWN: f64 = 2.0 - UP;
/// About 2⁻⁴⁹⁸. Adding it outweighs every underflow, even one under a square root.
const TINY: f64 = 1e-150;
