//! The compiled half of the Python package `proved_roots`. It converts, and the other crates compute.

mod answers;
mod columns;
mod errors;
mod flat;
mod found;
mod layout;
mod matrices;
mod options;
mod problem;
mod scalars;
mod spline;
mod stack;
mod system;
mod threads;
mod values;

// The idle pools and the copies of arrays count on the interpreter's lock.
#[pyo3::pymodule(gil_used = true)]
mod _native {
    #[pymodule_export]
    use super::answers::{certify, check_curve, count, solve};
    #[pymodule_export]
    use super::errors::IncompleteError;
    #[pymodule_export]
    use super::flat::{from_roots, quick_roots, roots_of};
    #[pymodule_export]
    use super::found::Found;
    #[pymodule_export]
    use super::matrices::{check_shape, coefficients, of_matrix};
    #[pymodule_export]
    use super::options::Options;
    #[pymodule_export]
    use super::problem::{Problem, check_bytes, check_degree};
    #[pymodule_export]
    use super::spline::roots_of_spline;
    #[pymodule_export]
    use super::stack::Stack;
    #[pymodule_export]
    use super::system::solve_system;
    #[pymodule_export]
    use super::threads::call_in_standard;
    #[pymodule_export]
    use super::values::partial_fractions;

    #[pymodule_export]
    #[expect(non_upper_case_globals, reason = "it is Python's name")]
    const __version__: &str = env!("CARGO_PKG_VERSION");

    #[pymodule_init]
    fn init(module: &pyo3::Bound<'_, pyo3::types::PyModule>) -> pyo3::PyResult<()> {
        super::threads::prepare_for_forks(module.py())
    }
}
