//! `roots solve`.

use std::io::Write;
use std::time::{Duration, Instant};

use polyfile::{Entries, Format, Layout, Report, Row};
use roots::{
    Coefficients, Disk, Given, InstructionSet, Options, Refusal, Solution, Solver, Values, share,
};

use crate::args::Solve;
use crate::failure::{Failure, bracketed, counted, flag, refuse, say};
use crate::job::{of_marginal, tell_of_infinity};
use crate::many::{self, Batch, Entry, Task};
use crate::plot::{Canvas, Picture, marks};
use crate::start::{Started, start};
use crate::{count, files, output};

/// Returns whether the answer is complete.
pub fn run(args: &Solve) -> Result<bool, Failure> {
    let job = &args.job;
    let path = job.output.as_deref();
    let format = output::format(args.format, path)?;
    let picture = args.plot.as_deref().map(Picture::new).transpose()?;
    let mut canvas = Canvas::new(job.reading.options().sides.as_ref());
    let title = files::title(args.source.expression.as_deref(), args.source.file.as_deref());
    output::check(args.source.path()?.as_slice(), &[path, args.plot.as_deref()])?;
    let mut options = job.reading.checked()?;
    let has_values = args.evaluate.is_some();
    options.base = options.base.map(|solver| solver.single_use(!has_values));
    let options = &options;
    for (is_given, name) in [(options.sides.is_some(), "--sides"), (has_values, "--evaluate")] {
        if is_given && format == Format::Npy {
            return refuse(format!("npy has no room for {name}; write CSV, JSON or text"));
        }
    }
    if args.source.many {
        let layout = Layout {
            format,
            sides: None,
            shape: None,
            digits: options.digits(),
            has_side_column: options.sides.is_some(),
            has_value_columns: has_values,
        };
        let complete = many::run(&args.source, job, options, layout, args, Some(&mut canvas))?;
        picture.map(|picture| picture.draw(&canvas.closed(), &title)).transpose()?;
        return Ok(complete);
    }

    if args.stats {
        numeric_runtime::measure_serial_time();
    }
    let names = options.sides.as_ref().map(count::sides);
    let give_up = move |degree: Option<usize>, out: &mut dyn Write| {
        let sides = names.map(|names| (names, &[][..]));
        Report {
            sides,
            values: has_values.then_some(&[]),
            ..Report::new(&[], degree.unwrap_or(Report::NO_DEGREE), false)
        }
        .write(format, out)
    };
    let Started { given, watch, bar, reading, .. } = start(&args.source, job, options, give_up)?;
    let started = Instant::now();
    let Found { solution, values, others } =
        job.run(&watch, &given, options, |options| Found::new(&given, args, options))?;
    let at_infinity = given.at_infinity(solution.degree());
    let solving = started.elapsed();
    output::write(path, |out| {
        report(options, &solution, values.as_ref(), at_infinity).write(format, out)
    })?;
    let writing = started.elapsed() - solving;
    let serial = numeric_runtime::serial_time();

    if let Some(picture) = picture {
        let are_poles = options.poles == Some(true);
        let others = others.iter().flat_map(|others| marks(others, !are_poles));
        canvas.add(&marks(&solution, are_poles).chain(others).collect::<Vec<_>>());
        picture.draw(&canvas.closed(), &title)?;
    }
    drop(bar);
    summarise(args, &solution, !given.is_exact() && solution.has_degree(), reading + solving);
    if !job.reading.quiet {
        tell_of_infinity(at_infinity);
    }
    if let Some(remark) = solution.marginal().and_then(of_marginal) {
        say(format_args!("warning: {remark}"));
    }
    if let Some(lack) = values.as_ref().and_then(lack_of_values) {
        say(format_args!("incomplete: {lack}"));
    }
    if !watch.is_over() {
        tell_of_near_misses(given.near_misses(&solution, options)?);
    }
    if args.stats {
        print_stats(&solution, [reading, writing, serial]);
        if solution.is_complete()
            && solution.stats().cover() != "tiles"
            && !watch.is_over()
            && (given.is_exact() || options.time_limit.is_none())
            && let Some(condition) = given.condition(&solution, options)?
        {
            let [hyperbolic, elliptic, flat] =
                [condition.log10_hyperbolic(), condition.log10_elliptic(), condition.log10_flat()]
                    .map(power_of_ten);
            say(format_args!(
                "condition numbers: hyperbolic >= {hyperbolic}, elliptic >= {elliptic}, flat >= {flat}"
            ));
        }
    }
    let is_complete = solution.is_complete() && values.as_ref().is_none_or(Values::is_complete);
    // The program ends here, and the system frees millions of numbers faster than their destructors would.
    std::mem::forget((solution, given));
    Ok(is_complete)
}

/// The roots of one input, and what else was asked of it.
struct Found {
    solution: Solution,
    values: Option<Values>,
    /// For a picture of a quotient, its poles beside its zeros, or the other way round.
    others: Option<Solution>,
}

impl Found {
    fn new(given: &Given, args: &Solve, options: &Options) -> Result<Self, Refusal> {
        let started = Instant::now();
        let text = args.evaluate.as_deref();
        text.map(|text| given.check_formula(text, options)).transpose()?;
        let solution = given.solve(&options.since(started))?;
        let values = text
            .map(|text| given.evaluate(&solution, text, &options.since(started)))
            .transpose()?;
        let others =
            args.plot.as_ref().and_then(|_| given.solve_counterpart(&options.since(started)));
        Ok(Self { solution, values, others })
    }
}

fn lack_of_values(values: &Values) -> Option<String> {
    values.shortfall().map(|reason| format!("not every value is proved, because {reason}"))
}

/// The report on a polynomial that was written with so many leading zeros.
fn report<'a>(
    options: &Options,
    solution: &'a Solution,
    values: Option<&'a Values>,
    at_infinity: usize,
) -> Report<'a> {
    Report {
        values: values.map(Values::balls),
        marginal: solution.marginal(),
        border: solution.border(),
        is_degree_bound: solution.is_degree_bound(),
        at_infinity,
        sides: options.sides.as_ref().map(|curve| (count::sides(curve), solution.sides())),
        ..Report::new(
            solution.roots(),
            if solution.has_degree() { solution.degree() } else { Report::NO_DEGREE },
            solution.is_complete(),
        )
    }
}

/// What is missing from a solution, and why.
fn shortfall(solution: &Solution, options: &Options) -> Option<String> {
    let reason = solution.shortfall()?;
    let roots = counted(solution.missing(), "root");
    Some(match options.uncertainty {
        _ if solution.missing() == 0 && !solution.has_degree() => {
            format!("there may be more roots, because {reason}")
        }
        Some(_) => format!("{roots} not bounded or not placed, because {reason}"),
        None => format!("{roots} not proved to {} digits, because {reason}", options.digits()),
    })
}

/// Warns of roots that a user will expect on the circle that was searched, and that rounding has moved off it.
fn tell_of_near_misses(near: usize) {
    if near > 0 {
        say(format_args!(
            "warning: {} within rounding of the circle, but proved to be off it. If the coefficients are meant to be symmetric, \
             make them exactly so: replace each by its mean with the conjugate of its mirror image, as in (h + conj(h[::-1]))/2",
            counted(near, "root")
        ));
    }
}

impl Task for Solve {
    type Answer = Solution;

    fn answers<C: Coefficients>(
        &self,
        solver: &Solver,
        rows: impl Iterator<Item = C>,
    ) -> impl Iterator<Item = Result<Solution, roots::Error>> {
        solver.solve_many(rows)
    }

    fn needs_rows(&self) -> bool {
        self.evaluate.is_some()
    }

    fn enter(
        &self,
        entry: Entry,
        solution: &Solution,
        entries: &mut Entries,
        batch: &mut Batch,
    ) -> Option<String> {
        let options = self.job.reading.options();
        if self.plot.is_some() {
            batch.marks.extend(marks(solution, options.poles == Some(true)));
        }
        batch.note(entry, solution.marginal().and_then(of_marginal));
        let evaluate = |(text, row): (&String, &Row)| {
            let mut options = options.clone();
            (options.threads, options.cancel) = (None, Some(entry.cancel.clone()));
            let given = Given::of_row(
                row.polynomial.clone()?,
                row.names.clone().unwrap_or_default(),
                &options,
            )?;
            given.evaluate(solution, text, &options)
        };
        let values = self.evaluate.as_ref().zip(entry.row).map(evaluate).transpose();
        let entered = values.map_err(|refusal| refusal.describe(flag)).and_then(|values| {
            let report =
                report(options, solution, values.as_ref(), entry.terms - 1 - solution.degree());
            entries.push(entry.number, &report).map_err(|error| error.to_string())?;
            Ok(shortfall(solution, options).or_else(|| lack_of_values(values.as_ref()?)))
        });
        entered.unwrap_or_else(|cause| {
            entries.push_error(entry.number, &cause);
            Some(cause)
        })
    }
}

fn summarise(args: &Solve, solution: &Solution, is_irrational: bool, time: Duration) {
    let options = args.job.reading.options();
    let real_only = options.real == Some(true);
    let disks = solution.roots();
    let count = |run: &[Disk]| {
        let mut counts = [0; 3];
        for disk in run {
            let tests = [true, disk.is_real(), disk.is_cluster()];
            (0..3).for_each(|i| counts[i] += disk.multiplicity() * usize::from(tests[i]));
        }
        counts
    };
    let [all, real, clustered] = share::reduce(disks, count, |a, b| [0, 1, 2].map(|i| a[i] + b[i]));
    if !args.job.reading.quiet {
        let details = [
            (disks.len() < all && clustered == 0, format!("{} distinct", disks.len())),
            (
                clustered > 0 && options.uncertainty.is_some(),
                format!("in {}", counted(disks.len(), "disk")),
            ),
            (real > 0 && !real_only, format!("{real} real")),
            (!solution.border().is_empty(), format!("{} on the border", solution.border().len())),
        ];
        let details = bracketed(&details);
        // A disk that only touches the line is not a real root yet.
        let is_real = real_only && (solution.is_complete() || solution.border().is_empty());
        let noun = match (options.matrix, options.poles) {
            (Some(true), _) => "eigenvalue",
            (_, Some(true)) => "pole",
            _ => "root",
        };
        let roots = counted(all, &format!("{}{noun}", if is_real { "real " } else { "" }))
            + if options.region.is_some() { " in the region" } else { "" };
        let verdict = if solution.is_complete() { "complete" } else { "incomplete" };
        let degree = match (solution.has_degree(), solution.is_degree_bound()) {
            (false, _) => String::new(),
            (true, false) => format!("degree {}: ", solution.degree()),
            (true, true) => format!("degree at most {}: ", solution.degree()),
        };
        say(format_args!(
            "{degree}{roots} proved{details}, {verdict}, in {:.3} s",
            time.as_secs_f64()
        ));
        if is_irrational {
            say(
                "an irrational constant makes the input a bit stream, so equal roots can only be a cluster",
            );
        }
        if options.uncertainty.is_some() {
            let hold = if disks.len() == 1 { "disk holds" } else { "disks hold" };
            say(format_args!("the {hold} for every polynomial within the tolerance"));
        }
    }
    if clustered > 0 && options.uncertainty.is_none() {
        say(format_args!(
            "warning: {clustered} roots are in clusters: they are counted, but neither separated nor proved equal"
        ));
    }
    if let Some(shortfall) = shortfall(solution, options) {
        say(format_args!("incomplete: {shortfall}"));
    }
}

fn print_stats(solution: &Solution, [reading, writing, serial]: [Duration; 3]) {
    let stats = solution.stats();
    say(format_args!("cover: {}, {} rings, {} cells", stats.cover(), stats.rings(), stats.cells()));
    say(format_args!(
        "fallback: {}; refined at higher precision: {}",
        counted(stats.fallback(), "root"),
        counted(stats.refined(), "disk")
    ));
    say(format_args!(
        "highest precision: {} bits; instruction set: {}",
        stats.precision(),
        InstructionSet::current()
    ));
    let print =
        |name: &str, time: Duration| say(format_args!("{name:>14} {:10.4} s", time.as_secs_f64()));
    print("reading", reading);
    stats.times().for_each(|(stage, time)| print(&stage.to_string(), time));
    print("writing", writing);
    say(format_args!("serial: only one thread worked for {:.4} s of these", serial.as_secs_f64()));
    if !stats.trace().is_empty() {
        say(format_args!("{:28} {:>10}   {:>10}   {:>9}", "trace:", "expected", "taken", "roots"));
    }
    for step in stats.trace() {
        let name = "  ".repeat(step.depth() + 1) + step.name();
        let expected =
            step.expected().map_or(String::new(), |time| format!("{:.4} s", time.as_secs_f64()));
        say(format_args!(
            "{name:28} {expected:>12} {:10.4} s {:9}",
            step.elapsed().as_secs_f64(),
            step.roots()
        ));
    }
}

/// 10^`log10`, rounded down to two digits.
fn power_of_ten(log10: f64) -> String {
    let log10 = log10.max(0.0);
    // So it is at a repeated root.
    if log10.is_infinite() {
        return "inf".into();
    }
    format!("{:.1}e{}", (10f64.powf(log10.fract()) * 10.0).floor() / 10.0, log10.trunc())
}
