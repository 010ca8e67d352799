#![doc = include_str!("../README.md")]

#[cfg(feature = "ndarray")]
mod arrays;
mod ball;
mod batch;
mod bound;
mod decimal;
mod double;
mod elementary;
pub mod exact;
mod extended;
mod fingerprint;
mod float_ball;
mod fraction;
mod jet;
pub mod ladder;
pub mod limbs;
mod matrix;
mod number;
mod operators;
mod point;
mod polynomial;
mod residue;
mod rough;
mod scalar;
mod series;
mod source;
pub mod text;
mod weights;
mod wide;

pub use ball::Ball;
pub use batch::{Batch, Candidate, HornerSums};
pub use bound::Bound;
#[cfg(feature = "fbig")]
pub use dashu_float::FBig;
pub use dashu_int::{IBig, UBig};
pub use dashu_ratio::RBig;
pub use decimal::PowersOfTen;
pub use double::Double;
pub use extended::Extended;
pub use fingerprint::Fingerprint;
pub use float_ball::FloatBall;
pub use jet::{Bend, Jet, Jets};
pub use matrix::{Matrix, MatrixError};
pub use num_complex::{Complex, Complex64};
pub use number::{Number, NumberError};
pub use numeric_runtime::{Memory, environment, lanes};
pub use point::Point;
pub use polynomial::Polynomial;
pub use residue::Residue;
pub use rough::RoughBatch;
pub use scalar::Scalar;
pub use series::{BasisChange, DomainError, Series, SeriesKind, expand_series};
pub use source::{Coefficients, Stream};
pub use weights::{Basis, Weighted};
pub use wide::{Wide, scale};

/// The unit roundoff u = 2⁻⁵³ of `f64`: one operation has a relative error of at most u.
pub const ROUNDOFF: f64 = f64::EPSILON / 2.0;
