//! Reading back the disks that a [`Report`](crate::Report) wrote.

use bigfloat_series::{Complex, Number};

/// A disk as a file states it. Nothing about it is proved.
#[derive(Clone, Debug)]
pub struct Claim {
    pub(crate) centre: Complex<Number>,
    pub(crate) radius: Number,
    pub(crate) multiplicity: usize,
    pub(crate) real: Option<bool>,
    pub(crate) side: String,
    pub(crate) are_equal: bool,
    pub(crate) on_border: bool,
}

impl Claim {
    /// The centre, exactly as printed.
    pub fn centre(&self) -> &Complex<Number> {
        &self.centre
    }

    /// The radius, exactly as printed.
    pub fn radius(&self) -> &Number {
        &self.radius
    }

    /// How many roots it is said to hold.
    pub fn multiplicity(&self) -> usize {
        self.multiplicity
    }

    /// Whether its roots are called real, if the file has a field for that.
    pub fn is_real(&self) -> Option<bool> {
        self.real
    }

    /// The word for its side of a curve, in lower case. It is empty where the side is left open.
    pub fn side(&self) -> &str {
        &self.side
    }

    /// Whether its roots are said to be equal, and no cluster.
    pub fn are_equal(&self) -> bool {
        self.are_equal
    }

    /// Whether it is said to cross the border of a region.
    pub fn on_border(&self) -> bool {
        self.on_border
    }
}

/// The disks of a file of roots.
#[derive(Clone, Debug, Default)]
pub struct Answer {
    pub(crate) claims: Vec<Claim>,
    pub(crate) degree: Option<usize>,
    pub(crate) at_infinity: Option<usize>,
    pub(crate) notes: Vec<String>,
}

impl Answer {
    /// The disks, in the order of the file.
    pub fn claims(&self) -> &[Claim] {
        &self.claims
    }

    /// The degree of the polynomial, if the file states it.
    pub fn degree(&self) -> Option<usize> {
        self.degree
    }

    /// How many roots are at infinity, if the file states it.
    pub fn at_infinity(&self) -> Option<usize> {
        self.at_infinity
    }

    /// What the user should know: lines that were passed over, and choices that were made.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }
}
