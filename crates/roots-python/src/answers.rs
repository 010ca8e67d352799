//! Solutions, counts and certifications, as the fields of their Python classes.

use kantorovich::{Digits, Printer};
use numpy::{IntoPyArray, PyArray1, PyUntypedArray};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyFloat, PyList};
use roots::{
    Bound as Upper, Coefficients, Complex64, Curve, Region, Solution, Solver, Status, Uncertainty,
};

use crate::errors::{Failure, invalid, refused};
use crate::found::Found;
use crate::problem::{Ends, Problem};
use crate::{scalars, threads};

/// Disks as columns. A root that floats cannot hold has NaN there.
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
}

impl Columns {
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
    }

    /// Adds entries that stand for nothing, up to this length.
    pub fn pad(&mut self, length: usize) {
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
        Ok(fields)
    }
}

/// The threads and the seconds that every job takes.
#[derive(FromPyObject)]
pub struct Limits(pub Option<i64>, pub Option<f64>);

/// Which roots are wanted, and to how many digits.
#[pyclass(frozen, from_py_object, module = "proved_roots._native")]
#[derive(Clone)]
pub struct Wanted {
    digits: usize,
    real: bool,
    region: Option<Region>,
    clusters: bool,
    uncertainty: Option<Uncertainty>,
}

/// A region as text, or the ends of an interval.
#[derive(FromPyObject)]
enum Place<'py> {
    Text(String),
    Interval(Ends<'py>),
}

/// From text, a share of each coefficient, or a vector of distances.
fn tolerance(value: &Bound<PyAny>) -> PyResult<Uncertainty> {
    let uncertainty = if let Ok(text) = value.extract::<String>() {
        text.parse()
    } else if let Ok(share) = value.cast::<PyFloat>() {
        Uncertainty::relative(share.value())
    } else if !value.is_instance_of::<PyList>() && !value.is_instance_of::<PyUntypedArray>() {
        Uncertainty::relative(scalars::real(value)?)
    } else {
        let distances = scalars::numbers(value, "tolerance")?;
        match distances.floats() {
            Some(floats) => Uncertainty::each(floats.iter().copied()),
            None if distances.is_real() => {
                Uncertainty::each(distances.into_values().into_iter().map(|z| z.re))
            }
            None => return Err(invalid("a tolerance must be a real number")),
        }
    };
    uncertainty.map_err(refused)
}

#[pymethods]
impl Wanted {
    #[new]
    #[pyo3(signature = (digits = 12, real = false, region = None, clusters = false, uncertainty = None))]
    fn new(
        digits: i64,
        real: bool,
        region: Option<Place>,
        clusters: bool,
        uncertainty: Option<&Bound<PyAny>>,
    ) -> PyResult<Self> {
        let end = |end: &Bound<PyAny>| match end.cast::<PyFloat>().map(|x| x.value()) {
            Ok(x) if x.is_infinite() => Ok(x.to_string()),
            _ => scalars::real(end).map(|x| x.to_string()),
        };
        let text = match region {
            Some(Place::Interval((from, to))) => {
                Some(format!("interval:{},{}", end(&from)?, end(&to)?))
            }
            Some(Place::Text(text)) => Some(text),
            None => None,
        };
        let region = text.map(|text| text.parse()).transpose().map_err(refused)?;
        let uncertainty = uncertainty.map(tolerance).transpose()?;
        let wanted =
            Self { digits: digits.try_into().unwrap_or(0), real, region, clusters, uncertainty };
        // An option that makes no sense is no fault of any one polynomial.
        Solver::new().digits(wanted.digits).check_options().map_err(refused)?;
        Ok(wanted)
    }
}

impl Wanted {
    pub fn with_digits(self, digits: i64) -> Self {
        Self { digits: digits.try_into().unwrap_or(0), ..self }
    }

    pub fn is_real(&self) -> bool {
        self.real
    }

    pub fn on(&self, solver: Solver) -> Solver {
        let solver = solver.digits(self.digits).real_only(self.real).clusters(self.clusters);
        let solver = self.uncertainty.clone().into_iter().fold(solver, Solver::uncertainty);
        self.region.clone().into_iter().fold(solver, Solver::region)
    }
}

/// Runs `job` with a solver for the problem's basis, within the limits.
pub fn run<T: Send + 'static>(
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
    wanted: Wanted,
    limits: Limits,
) -> PyResult<Bound<'py, PyDict>> {
    fields_of(py, problem, wanted, limits, |solver, problem| problem.solve(solver))
}

/// The same for the solution that `job` gives.
pub fn fields_of<'py>(
    py: Python<'py>,
    problem: &Problem,
    wanted: Wanted,
    limits: Limits,
    job: impl FnOnce(&Solver, &Problem) -> Result<Solution, roots::Error> + Send + 'static,
) -> PyResult<Bound<'py, PyDict>> {
    let own = wanted.clone();
    let (columns, solution, near_misses) = run(py, problem, limits, move |solver, problem| {
        let solver = own.on(solver);
        let solution = job(&solver, problem)?;
        let mut columns = Columns::default();
        columns.push(&solution);
        let near_misses = if problem.is_in_powers() && problem.check_table(&solver).is_ok() {
            solution.near_misses(&problem.coefficients())?
        } else {
            0
        };
        Ok((columns, solution, near_misses))
    })?;
    let fields = columns.into_dict(py)?;
    fields.set_item("degree", solution.degree())?;
    fields.set_item("missing", solution.missing())?;
    fields.set_item("shortfall", solution.shortfall().map(|reason| reason.to_string()))?;
    fields.set_item("near_misses", near_misses)?;
    fields
        .set_item("found", Found { problem: problem.clone(), wanted, solution: solution.into() })?;
    Ok(fields)
}

/// Refuses text that names no curve.
#[pyfunction]
pub fn check_curve(by: &str) -> PyResult<()> {
    by.parse::<Curve>().map(drop).map_err(refused)
}

/// The roots inside, on and outside a curve, and whether the leading coefficient may vanish.
#[pyfunction]
pub fn count(
    py: Python<'_>,
    problem: &Problem,
    wanted: Wanted,
    by: &str,
    limits: Limits,
) -> PyResult<(usize, usize, usize, bool)> {
    let curve: Curve = by.parse().map_err(refused)?;
    let count =
        run(py, problem, limits, move |solver, problem| problem.count(&wanted.on(solver), &curve))?;
    count.shortfall().map_or(Ok(()), |reason| Err(Failure::Incomplete(reason)))?;
    Ok((count.inside(), count.on(), count.outside(), count.may_drop_degree()))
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
        let expanded = problem.expanded(&solver)?;
        solver.certify(&expanded.coefficients(), &points.into_values(), tolerance)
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
