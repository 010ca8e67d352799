//! `roots count`.

use polyfile::{Counts, Entries, Layout, Sides};
use roots::{Coefficients, Curve, Solver};

use crate::args::Count;
use crate::failure::{Failure, counted, say};
use crate::job::tell_of_infinity;
use crate::many::{self, Batch, Task};
use crate::watch::Watch;
use crate::{output, progress, tolerance};

pub fn sides(curve: &Curve) -> Sides {
    if curve.is_circle() { Sides::Circle } else { Sides::Axis }
}

fn counts(count: &roots::Count, curve: &Curve) -> Counts {
    Counts::new(
        sides(curve),
        [count.inside(), count.on(), count.outside()],
        count.unplaced(),
        count.is_complete(),
    )
}

/// What is missing from a count, and why.
fn shortfall(count: &roots::Count) -> Option<String> {
    count
        .shortfall()
        .map(|reason| format!("{} not placed, because {reason}", counted(count.unplaced(), "root")))
}

/// Returns whether every root is placed.
pub fn run(args: &Count) -> Result<bool, Failure> {
    let (job, path, sides) = (&args.job, args.job.output.clone(), sides(&args.by));
    let format = output::format(args.format, path.as_deref())?;
    output::check(args.source.path()?.as_slice(), &[path.as_deref()])?;
    job.reading.start(args.source.many)?;
    let solver =
        |given| tolerance::apply(args.uncertainty.as_ref(), Solver::new(), &job.reading, given);
    if args.source.many {
        return many::run(
            &args.source,
            job,
            solver(None)?,
            |shape| Layout::counts(format, shape, sides),
            &args.by,
            None,
        );
    }
    let watch = Watch::start(job.time_limit, move |degree| {
        output::write(path.as_deref(), |out| {
            Counts::new(sides, [0; 3], degree, false).write(format, out)
        })
    });
    let bar = progress::start(job.reading.quiet, true);
    let given = args.source.read(&job.reading, args.uncertainty.as_ref())?;
    let count = job.run(&watch, &given, solver(Some(&given))?, |solver| match &given.equation {
        Some(equation) => solver.count_equation(equation, &args.by),
        None => solver.count(&given.coefficients(), &args.by),
    })?;
    output::write(job.output.as_deref(), |out| counts(&count, &args.by).write(format, out))?;
    drop(bar);
    if !job.reading.quiet {
        tell_of_infinity(given.at_infinity(count.degree()));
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

impl Task for Curve {
    type Answer = roots::Count;

    fn answers<C: Coefficients>(
        &self,
        solver: &Solver,
        rows: impl Iterator<Item = C>,
    ) -> impl Iterator<Item = Result<roots::Count, roots::Error>> {
        solver.count_many(rows, self)
    }

    fn enter(
        &self,
        number: usize,
        _: usize,
        count: &roots::Count,
        entries: &mut Entries,
        _: &mut Batch,
    ) -> Option<String> {
        entries.push_counts(number, &counts(count, self));
        shortfall(count)
    }
}
