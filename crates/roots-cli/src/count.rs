//! `roots count`.

use std::io::Write;

use polyfile::{Counts, Entries, Layout, Sides};
use roots::{Coefficients, Curve, Solver};

use crate::args::Count;
use crate::failure::{Failure, counted, say};
use crate::job::{of_marginal, tell_of_infinity};
use crate::many::{self, Batch, Entry, Task};
use crate::output;
use crate::start::{Started, start};

pub fn sides(curve: &Curve) -> Sides {
    match curve.abscissa() {
        None => Sides::Circle,
        Some(x) if x.is_zero() => Sides::Axis,
        Some(_) => Sides::Line,
    }
}

fn counts(args: &Count, count: &roots::Count, curve: &Curve) -> Counts {
    Counts {
        sides: sides(curve),
        counts: [count.inside(), count.on(), count.outside()],
        unplaced: count.unplaced(),
        complete: count.is_complete(),
        marginal: count.is_rounded().then(|| count.marginal()),
        in_region: args.job.reading.options().region.is_some(),
    }
}

/// What is missing from a count, and why.
fn shortfall(count: &roots::Count) -> Option<String> {
    count.shortfall().map(|reason| match count.unplaced() {
        0 => format!("there may be more roots, because {reason}"),
        unplaced => format!("{} not placed, because {reason}", counted(unplaced, "root")),
    })
}

/// Stability in Laplace's variable s is judged by the axis, so the circle is no default there.
fn check_curve(args: &Count, variable: Option<&str>) -> Result<(), String> {
    if args.by.is_none() && matches!(variable, Some("s" | "S")) {
        return Err("the variable is s, so name the curve: pass `--by axis` for poles in continuous time, or `--by circle`".into());
    }
    Ok(())
}

/// Returns whether every root is placed.
pub fn run(args: &Count) -> Result<bool, Failure> {
    let job = &args.job;
    let path = job.output.as_deref();
    let curve = args.by.clone().unwrap_or_else(Curve::unit_circle);
    let sides = sides(&curve);
    let format = output::format(args.format, path)?;
    output::check(args.source.path()?.as_slice(), &[path])?;
    let options = &job.reading.checked()?;
    if args.source.many {
        let layout = Layout {
            format,
            sides: Some(sides),
            shape: None,
            digits: 0,
            has_side_column: false,
            has_value_columns: false,
        };
        return many::run(&args.source, job, options, layout, &Counting { args, curve }, None);
    }
    let in_region = options.region.is_some();
    let give_up = move |degree: Option<usize>, out: &mut dyn Write| {
        Counts {
            sides,
            counts: [0; 3],
            unplaced: degree.unwrap_or(0),
            complete: false,
            in_region,
            marginal: None,
        }
        .write(format, out)
    };
    let Started { given, variable, watch, bar, .. } = start(&args.source, job, options, give_up)?;
    check_curve(args, variable.as_deref()).map_err(Failure::Input)?;
    let count = job.run(&watch, &given, options, |options| given.count(&curve, options))?;
    output::write(path, |out| counts(args, &count, &curve).write(format, out))?;
    drop(bar);
    if !job.reading.quiet && !in_region {
        tell_of_infinity(given.at_infinity(count.degree()));
    }
    if let Some(remark) = of_marginal(count.marginal()) {
        say(format_args!("warning: {remark}"));
    }
    if count.may_drop_degree() && count.is_complete() {
        say(
            "warning: the leading coefficient may vanish within its tolerance; a root that goes to infinity is counted as outside",
        );
    }
    if let Some(shortfall) = shortfall(&count) {
        say(format_args!("incomplete: {shortfall}"));
    }
    Ok(count.is_complete())
}

/// The job for each of many polynomials.
struct Counting<'a> {
    args: &'a Count,
    curve: Curve,
}

impl Task for Counting<'_> {
    type Answer = roots::Count;

    fn check(&self, variable: Option<&str>) -> Result<(), String> {
        check_curve(self.args, variable)
    }

    fn answers<C: Coefficients>(
        &self,
        solver: &Solver,
        rows: impl Iterator<Item = C>,
    ) -> impl Iterator<Item = Result<roots::Count, roots::Error>> {
        solver.count_many(rows, &self.curve)
    }

    fn enter(
        &self,
        row: Entry,
        count: &roots::Count,
        entries: &mut Entries,
        batch: &mut Batch,
    ) -> Option<String> {
        batch.note(row, of_marginal(count.marginal()));
        entries.push_counts(row.number, &counts(self.args, count, &self.curve));
        shortfall(count)
    }
}
