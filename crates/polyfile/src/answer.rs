//! Reading back the disks that a [`Report`](crate::Report) wrote.

use bigfloat_series::{Complex, Number};

/// A disk as a file states it. Nothing about it is proved.
#[derive(Debug)]
pub struct Claim {
    /// The centre, exactly as printed.
    pub centre: Complex<Number>,
    /// The radius, exactly as printed.
    pub radius: Number,
    /// How many roots it is said to hold.
    pub multiplicity: usize,
    /// Whether its roots are called real.
    pub is_real: bool,
    /// The word for its side of a curve, in lower case. It is empty where the side is left open.
    pub side: String,
    /// Whether its roots are said to be equal, and no cluster.
    pub are_equal: bool,
    /// Whether it is said to cross the border of a region.
    pub on_border: bool,
}

/// The disks of a file of roots.
#[derive(Debug, Default)]
pub struct Answer {
    /// The disks, in the order of the file.
    pub claims: Vec<Claim>,
    /// The degree of the polynomial, if the file states it.
    pub degree: Option<usize>,
    /// How many roots are at infinity, if the file states it.
    pub at_infinity: Option<usize>,
    /// What the user should know: lines that were passed over, and choices that were made.
    pub notes: Vec<String>,
}
