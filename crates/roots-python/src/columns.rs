//! Solutions as the fields of their Python classes.

use kantorovich::{Digits, Printer};
use numpy::IntoPyArray;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use roots::{Bound as Upper, Complex64, Shortfall, Solution};

use crate::errors::reason;

/// The disks of one solution after another, as columns. A root that floats cannot hold has NaN there.
#[derive(Default)]
pub struct Columns {
    centres: Vec<Complex64>,
    radii: Vec<f64>,
    multiplicities: Vec<i64>,
    is_real: Vec<bool>,
    is_cluster: Vec<bool>,
    on_border: Vec<bool>,
    /// The index, centre and radius of each disk that is more precise than its floats.
    texts: Vec<(usize, String, String, String)>,
    /// The index of each disk that is out of their range, and a message.
    overflows: Vec<(usize, String)>,
    printer: Printer,
    /// The slots of each solution, or 0 for no more than its disks.
    width: usize,
    degrees: Vec<i64>,
    missing: Vec<i64>,
    /// The index of each solution that is incomplete, and why it is.
    shortfalls: Vec<(usize, String)>,
}

impl Columns {
    pub fn new(width: usize) -> Self {
        Self { width, ..Self::default() }
    }

    pub fn push(&mut self, solution: &Solution) {
        let first = self.centres.len();
        for (disk, index) in solution.roots().iter().zip(first..) {
            let (centre, radius) = disk.as_floats().unwrap_or_else(|| {
                let [re, im, radius] =
                    self.printer.print(disk, Digits::RoundTrip).map(str::to_owned);
                self.texts.push((index, re, im, radius));
                let rounding = |z: Complex64| Upper::norm(disk.centre().difference(&z.into()));
                disk.to_complex()
                    .map(|z| (z, (disk.radius() + rounding(z)).to_f64()))
                    .unwrap_or_else(|error| {
                        self.overflows.push((index, error.to_string()));
                        (f64::NAN.into(), f64::NAN)
                    })
            });
            self.centres.push(centre);
            self.radii.push(radius);
            self.multiplicities.push(disk.multiplicity() as i64);
            self.is_real.push(disk.is_real());
            self.is_cluster.push(disk.is_cluster());
            self.on_border.push(false);
        }
        solution.border().iter().for_each(|index| self.on_border[first + index] = true);
        self.close(solution.degree(), solution.missing(), solution.shortfall());
    }

    /// Ends a solution, and fills its other slots with entries that stand for nothing.
    pub fn close(&mut self, degree: usize, missing: usize, shortfall: Option<Shortfall>) {
        if let Some(shortfall) = shortfall {
            self.shortfalls.push((self.degrees.len(), reason(shortfall)));
        }
        self.degrees.push(degree as i64);
        self.missing.push(missing as i64);
        let length = self.centres.len().max(self.degrees.len() * self.width);
        self.centres.resize(length, Complex64::new(f64::NAN, f64::NAN));
        self.radii.resize(length, f64::NAN);
        self.multiplicities.resize(length, 0);
        for flags in [&mut self.is_real, &mut self.is_cluster, &mut self.on_border] {
            flags.resize(length, false);
        }
    }

    pub fn into_dict(self, py: Python<'_>) -> PyResult<Bound<'_, PyDict>> {
        let fields = PyDict::new(py);
        fields.set_item("_centres", self.centres.into_pyarray(py))?;
        fields.set_item("_radii", self.radii.into_pyarray(py))?;
        fields.set_item("multiplicities", self.multiplicities.into_pyarray(py))?;
        fields.set_item("is_real", self.is_real.into_pyarray(py))?;
        fields.set_item("is_cluster", self.is_cluster.into_pyarray(py))?;
        fields.set_item("on_border", self.on_border.into_pyarray(py))?;
        fields.set_item("_texts", self.texts)?;
        fields.set_item("_overflow", self.overflows)?;
        fields.set_item("degree", self.degrees.into_pyarray(py))?;
        fields.set_item("missing", self.missing.into_pyarray(py))?;
        fields.set_item("shortfall", self.shortfalls)?;
        Ok(fields)
    }
}
