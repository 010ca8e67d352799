#![doc = include_str!("../README.md")]

mod census;
mod chart;
mod count;
mod crowd;
mod disk;
mod distances;
mod enclosure;
mod fine;
mod horner;
mod image;
mod line;
mod lists;
mod local;
mod model;
pub mod modulus;
pub mod nearby;
mod newton;
mod order;
mod print;
mod refine;
mod remainder;
mod sharp;
mod small;
pub mod sparse;
mod weierstrass;

pub use bigfloat_series::{Ball, Batch, Bound, Candidate, Complex64, Jet, Point, RBig, Wide};
pub use census::Census;
pub use count::count_roots;
pub use cover::Ring;
pub use crowd::Prover;
pub use disk::{Disk, OutOfRange};
pub use enclosure::{Enclosure, Image};
pub use fine::{Affine, FineEnclosure};
pub use horner::prove_by_horner;
pub use line::{LineProver, LineRoots};
pub use local::LocalModel;
pub use model::{ModelError, prove};
pub use newton::prove_from_jets;
pub use numeric_runtime::lanes::Eight;
pub use print::{Digits, Printer, printed_order};
pub use remainder::{MissingRoots, Nodes};
pub use sharp::prove_compensated;
pub use small::{Small, SmallRoots};
pub use weierstrass::Octet;

/// 1 + 2⁻³⁰. A factor of it outweighs the rounding of 2²² operations on positive floats.
const UP: f64 = 1.0 + 1.0 / (1u64 << 30) as f64;
/// 1 − 2⁻³⁰, for lower bounds.
const DOWN: f64 = 2.0 - UP;
/// About 2⁻⁴⁹⁸. Adding it outweighs every underflow, even one under a square root.
const TINY: f64 = 1e-150;

/// ⌊log2 |x|⌋ for a normal float, and −1023 for a smaller one.
#[inline(always)]
fn exponent_of(x: f64) -> i64 {
    (x.abs().to_bits() >> 52) as i64 - 1023
}
