//! Solutions, counts and certifications, as the fields of their Python classes.

use kantorovich::{Digits, Printer};
use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use roots::{Bound as Upper, Complex64, Curve, Disk, Region, Solver, Status};

use crate::errors::{Failure, refused};
use crate::problem::Problem;
use crate::{scalars, threads};

/// Disks as columns. A root that floats cannot hold has NaN there.
#[derive(Default)]
struct Columns {
    centres: Vec<Complex64>,
    radii: Vec<f64>,
    multiplicities: Vec<i64>,
    is_real: Vec<bool>,
    is_cluster: Vec<bool>,
    /// The index, centre and radius of each disk that is more precise than its floats.
    texts: Vec<(usize, String, String, String)>,
    overflow: Option<String>,
}

impl Columns {
    fn of(disks: &[Disk]) -> Self {
        let (mut columns, mut printer) = (Self::default(), Printer::default());
        for (index, disk) in disks.iter().enumerate() {
            let (centre, radius) = disk.as_floats().unwrap_or_else(|| {
                let [re, im, radius] = printer.print(disk, Digits::RoundTrip).map(str::to_owned);
                columns.texts.push((index, re, im, radius));
                let rounding = |z: Complex64| Upper::norm(disk.centre().difference(&z.into()));
                disk.to_complex()
                    .map(|z| (z, (disk.radius() + rounding(z)).to_f64()))
                    .unwrap_or_else(|error| {
                        columns.overflow.get_or_insert_with(|| error.to_string());
                        (f64::NAN.into(), f64::NAN)
                    })
            });
            columns.centres.push(centre);
            columns.radii.push(radius);
        }
        Self {
            multiplicities: disks.iter().map(|disk| disk.multiplicity() as i64).collect(),
            is_real: disks.iter().map(Disk::is_real).collect(),
            is_cluster: disks.iter().map(Disk::is_cluster).collect(),
            ..columns
        }
    }

    fn into_dict(self, py: Python<'_>) -> PyResult<Bound<'_, PyDict>> {
        let fields = PyDict::new(py);
        fields.set_item("_centres", self.centres.into_pyarray(py))?;
        fields.set_item("_radii", self.radii.into_pyarray(py))?;
        fields.set_item("multiplicities", self.multiplicities.into_pyarray(py))?;
        fields.set_item("is_real", self.is_real.into_pyarray(py))?;
        fields.set_item("is_cluster", self.is_cluster.into_pyarray(py))?;
        fields.set_item("_texts", self.texts)?;
        fields.set_item("_overflow", self.overflow)?;
        Ok(fields)
    }
}

/// What every job takes.
#[derive(FromPyObject)]
pub struct Limits(Option<i64>, Option<f64>);

/// Runs `job` with a solver for the problem's basis, within the limits.
fn run<T: Send + 'static>(
    py: Python<'_>,
    problem: &Problem,
    Limits(threads, seconds): Limits,
    job: impl FnOnce(Solver, &Problem) -> Result<T, roots::Error> + Send + 'static,
) -> PyResult<T> {
    let limit = threads::time_limit(seconds)?;
    let problem = problem.clone();
    let job = move |cancel| {
        job(limit.into_iter().fold(problem.solver(cancel), Solver::time_limit), &problem)
    };
    threads::run(py, threads, job)?.map_err(refused)
}

/// The fields of a `Solution`.
#[pyfunction]
pub fn solve<'py>(
    py: Python<'py>,
    problem: &Problem,
    digits: i64,
    real: bool,
    region: Option<&str>,
    clusters: bool,
    limits: Limits,
) -> PyResult<Bound<'py, PyDict>> {
    let region = region.map(str::parse::<Region>).transpose().map_err(refused)?;
    let (columns, border, degree, missing, shortfall) =
        run(py, problem, limits, move |solver, problem| {
            let solver =
                solver.digits(digits.try_into().unwrap_or(0)).real_only(real).clusters(clusters);
            let solution = problem.solve(&region.into_iter().fold(solver, Solver::region))?;
            let mut border = vec![false; solution.roots().len()];
            solution.border().iter().for_each(|&index| border[index] = true);
            Ok((
                Columns::of(solution.roots()),
                border,
                solution.degree(),
                solution.missing(),
                solution.shortfall(),
            ))
        })?;
    let fields = columns.into_dict(py)?;
    fields.set_item("on_border", border.into_pyarray(py))?;
    fields.set_item("degree", degree)?;
    fields.set_item("missing", missing)?;
    fields.set_item("shortfall", shortfall.map(|reason| reason.to_string()))?;
    Ok(fields)
}

/// The roots inside, on and outside a curve.
#[pyfunction]
pub fn count(
    py: Python<'_>,
    problem: &Problem,
    by: &str,
    limits: Limits,
) -> PyResult<(usize, usize, usize)> {
    let curve: Curve = by.parse().map_err(refused)?;
    let count = run(py, problem, limits, move |solver, problem| problem.count(&solver, &curve))?;
    count.shortfall().map_or(Ok(()), |reason| Err(Failure::Incomplete(reason)))?;
    Ok((count.inside(), count.on(), count.outside()))
}

/// The fields of a `Certification`.
#[pyfunction]
pub fn certify<'py>(
    problem: &Problem,
    approximations: &Bound<'py, PyAny>,
    tolerance: f64,
    limits: Limits,
) -> PyResult<Bound<'py, PyDict>> {
    let (py, points) = (approximations.py(), scalars::numbers(approximations, "approximation")?);
    let found = run(py, problem, limits, move |solver, problem| {
        solver.certify(&problem.expanded()?.coefficients(), &points.into_values(), tolerance)
    })?;
    let statuses = || found.verdicts().iter().map(|verdict| verdict.status());
    let twin = |status| if let Status::Doubled(index) = status { index as i64 } else { -1 };
    let distances = found.verdicts().iter().map(|verdict| verdict.distance().to_f64());
    let lacking = found
        .missing()
        .iter()
        .flat_map(|(disk, count)| std::iter::repeat_n(disk.to_wide().in_units(0), *count));
    let fields = PyDict::new(py);
    fields.set_item("distances", PyArray1::from_iter(py, distances))?;
    fields.set_item(
        "matched",
        PyArray1::from_iter(py, statuses().map(|status| status == Status::Matched)),
    )?;
    fields.set_item("same_as", PyArray1::from_iter(py, statuses().map(twin)))?;
    fields.set_item("missing", PyArray1::from_iter(py, lacking))?;
    fields.set_item("complete", found.is_complete())?;
    fields.set_item("shortfall", found.shortfall().map(|reason| reason.to_string()))?;
    Ok(fields)
}
