//! Reading back the disks that a [`Report`](crate::Report) wrote.

use bigfloat_series::{Complex, Number};

use crate::{ReadError, Reader, json, list, npy};

/// A disk as a file states it. Nothing about it is proved.
#[derive(Clone, Debug)]
pub struct Claim {
    pub(crate) centre: Complex<Number>,
    pub(crate) radius: Number,
    pub(crate) multiplicity: usize,
    pub(crate) real: Option<bool>,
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
}

/// The disks of a file of roots.
#[derive(Clone, Debug)]
pub struct Answer {
    pub(crate) claims: Vec<Claim>,
    pub(crate) degree: Option<usize>,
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

    /// What the user should know: lines that were passed over, and choices that were made.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }
}

impl Reader {
    /// Reads disks from CSV or JSON. Each needs `re`, `im` and `radius`, and may have a `multiplicity`.
    pub fn read_answer(&self, bytes: &[u8]) -> Result<Answer, ReadError> {
        if bytes.starts_with(npy::MAGIC) {
            return Err(ReadError::new("a .npy file has no radii; write the roots as CSV or JSON"));
        }
        let text = self.text_of(bytes)?;
        if json::has_objects(&text) {
            json::read_answer(&text)
        } else {
            list::read_answer(&text, self)
        }
    }
}
