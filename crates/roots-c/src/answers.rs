//! Answers in the forms that C takes.

use std::ffi::c_int;

use kantorovich::{Digits, Printer};
use roots::{Bound, Given, Shortfall};

use crate::status::{Fault, Status};

/// Disjoint disks, each proved to hold the roots that it states, and their polynomial.
pub struct Solution {
    pub(crate) found: roots::Solution,
    pub(crate) given: Given,
}

/// What a solution has.
#[repr(C)]
pub struct Summary {
    /// The degree, without any zero leading coefficients. For a quotient that was searched, it may be an upper bound. For an
    /// analytic function, it is the number of roots that were found.
    pub degree: usize,
    /// The number of disks.
    pub disks: usize,
    /// How many roots are unaccounted for.
    pub missing: usize,
}

/// One disk in doubles.
#[repr(C)]
pub struct Disk {
    /// The real part of the centre.
    pub re: f64,
    /// The imaginary part of the centre.
    pub im: f64,
    /// The roots are within this distance of that centre.
    pub radius: f64,
    /// The number of roots.
    pub multiplicity: usize,
    /// With the option "sides": -1 for inside or left, 0 for on the curve, 1 for outside or right. It is 2 if that is not known.
    pub side: c_int,
    /// Whether its root is proved real.
    pub is_real: bool,
    /// Whether its roots are counted, but not proved equal.
    pub is_cluster: bool,
    /// Whether it crosses the border of the region.
    pub on_border: bool,
}

/// Proved numbers of roots, with multiplicity.
#[repr(C)]
pub struct Count {
    /// Inside the circle, or left of the line.
    pub inside: usize,
    /// On the curve.
    pub on: usize,
    /// Outside the circle, or right of the line.
    pub outside: usize,
    /// In none of the three.
    pub unplaced: usize,
}

/// The fault of an answer that lacks so many roots, if it is incomplete.
pub fn verdict(shortfall: Option<Shortfall>, lacking: usize) -> Result<(), Fault> {
    shortfall.map_or(Ok(()), |reason| {
        let which = if lacking == 0 {
            "there may be more roots".into()
        } else {
            format!("{lacking} of the roots are not proved")
        };
        Err(Fault(Status::Incomplete, format!("{which}, because {reason}")))
    })
}

impl From<roots::Count> for Count {
    fn from(count: roots::Count) -> Self {
        Self {
            inside: count.inside(),
            on: count.on(),
            outside: count.outside(),
            unplaced: count.unplaced(),
        }
    }
}

impl Solution {
    pub(crate) fn summary(&self) -> Summary {
        Summary {
            degree: self.found.degree(),
            disks: self.found.roots().len(),
            missing: self.found.missing(),
        }
    }

    fn get(&self, index: usize) -> Result<&roots::Disk, Fault> {
        let disks = self.found.roots();
        disks
            .get(index)
            .ok_or_else(|| Fault::input(format!("there is no disk {index} among {}", disks.len())))
    }

    pub(crate) fn disk(&self, index: usize) -> Result<Disk, Fault> {
        let disk = self.get(index)?;
        let centre = disk.to_complex().map_err(roots::Error::from)?;
        Ok(Disk {
            re: centre.re,
            im: centre.im,
            radius: (disk.radius() + Bound::norm(disk.centre().difference(&centre.into())))
                .to_f64(),
            multiplicity: disk.multiplicity(),
            side: self.found.sides().get(index).copied().flatten().map_or(2, |side| side as c_int),
            is_real: disk.is_real(),
            is_cluster: disk.is_cluster(),
            on_border: self.found.border().binary_search(&index).is_ok(),
        })
    }

    /// A row of CSV, with a zero byte at its end.
    pub(crate) fn text(&self, index: usize) -> Result<String, Fault> {
        let disk = self.get(index)?;
        Ok(format!(
            "{},{}\0",
            Printer::default().print(disk, Digits::RoundTrip).join(","),
            disk.multiplicity()
        ))
    }
}
