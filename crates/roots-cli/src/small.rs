//! Jobs that are over before a pool, a watch or a progress bar could be of use, and so start none of them.
//!
//! The size of a job is known only once it is read. So short input is first read on trial, without a word.

use std::path::Path;

use roots::{Given, Options, Solver};

use crate::args::Source;
use crate::files;

/// The input, if it is short and all there: the file at `path`, or else what was `typed`.
pub fn glance(path: Option<&Path>, typed: Option<&str>, options: &Options) -> Option<Vec<u8>> {
    if options.time_limit.is_some_and(|limit| limit.is_zero()) {
        return None;
    }
    path.map_or_else(|| typed.map(Vec::from), files::glance)
}

/// Whether a question about one polynomial is such a job.
pub fn is_one(path: Option<&Path>, typed: Option<&str>, options: &Options) -> bool {
    let given = glance(path, typed, options).and_then(|bytes| {
        options.in_a_moment(bytes.len(), |options| {
            let input =
                typed.map_or_else(|| options.read(&bytes), |text| options.read_expression(text));
            Given::of_input(input?, options)
        })
    });
    // Only the watch can answer for a bit stream that the time limit stops before it has a table.
    given.is_some_and(|given| {
        given.is_small(options) && (given.is_exact() || options.time_limit.is_none())
    })
}

/// Whether a file of approximations is short enough for one.
pub fn is_list(path: &Path, options: &Options) -> bool {
    let list = glance(Some(path), None, options).and_then(|bytes| {
        options.in_a_moment(bytes.len(), |options| options.list_reader().read_numbers(&bytes))
    });
    list.is_some_and(|list| Solver::new().are_small([list.polynomial()]))
}

/// Whether a batch is one.
pub fn is_batch(path: Option<&Path>, source: &Source, options: &Options) -> bool {
    let rows = glance(path, source.expression.as_deref(), options).and_then(|bytes| {
        options.in_a_moment(bytes.len(), |options| {
            let mut rows = Vec::new();
            for block in options.list_reader().read_many(&bytes[..]).map_err(drop)? {
                for row in block.map_err(drop)?.rows_until(|| || true) {
                    rows.push(row.polynomial.map_err(drop)?);
                }
            }
            Ok::<_, ()>(rows)
        })
    });
    rows.is_some_and(|rows| options.solver().is_ok_and(|solver| solver.are_small(&rows)))
}
