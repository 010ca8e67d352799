//! `roots solve`.

use std::io::IsTerminal;
use std::path::Path;
use std::time::{Duration, Instant};

use polyfile::{Format, Report};
use roots::{Coefficients, Disk, InstructionSet, Solution, Solver};

use crate::args::Solve;
use crate::failure::{Failure, counted, say};
use crate::plot::Picture;
use crate::watch::Watch;
use crate::{files, output};

/// Returns whether the answer is complete.
pub fn run(args: &Solve) -> Result<bool, Failure> {
    let (job, output) = (&args.job, args.job.output.as_deref());
    let format = args.format.map_or_else(|| format_of(output), Format::from);
    if format == Format::Npy
        && output.is_none_or(files::is_standard)
        && std::io::stdout().is_terminal()
    {
        return Err(Failure::Input("npy is a binary format; write it to a file with -o".into()));
    }
    if args.file.is_none() && args.expression.is_none() && std::io::stdin().is_terminal() {
        return Err(Failure::Input(
            "give a file, or an expression as in: roots solve -p 'x^5 - x - 1'".into(),
        ));
    }
    let picture = args.plot.as_deref().map(Picture::new).transpose()?;
    let path = args.file.as_deref().unwrap_or(Path::new("-"));
    output::check(
        args.expression.is_none().then_some(path).as_slice(),
        &[output, args.plot.as_deref()],
    )?;
    job.start_threads()?;

    let target = job.output.clone();
    let watch = Watch::start(job.time_limit, move |degree| {
        output::write(target.as_deref(), |out| Report::new(&[], degree, false).write(format, out))
    });
    let started = Instant::now();
    let polynomial = match &args.expression {
        Some(text) => {
            job.accept("the expression", job.polynomial_reader().read_expression(text))?
        }
        None => job.read_file(path)?,
    };
    let reading = started.elapsed();
    let solution =
        job.run(&watch, polynomial.terms() - 1, solver(args), |solver| solver.solve(&polynomial))?;
    let solving = started.elapsed() - reading;
    let at_infinity = polynomial.terms() - 1 - solution.degree();
    let report = Report::new(solution.roots(), solution.degree(), solution.is_complete())
        .border(solution.border())
        .at_infinity(at_infinity);
    output::write(output, |out| report.write(format, out))?;
    let writing = started.elapsed() - reading - solving;

    if let Some(picture) = picture {
        let name = path
            .file_name()
            .filter(|_| !files::is_standard(path))
            .map(|name| name.to_string_lossy());
        picture.draw(
            solution.roots(),
            args.expression.as_deref().or(name.as_deref()).unwrap_or("standard input"),
        )?;
    }
    summarise(args, &solution, solving);
    if at_infinity > 0 && !job.quiet {
        say(format_args!(
            "{} at infinity, since the degree is below what was written",
            counted(at_infinity, "more root")
        ));
    }
    if args.stats {
        print_stats(&solution, [("reading", reading), ("writing", writing)]);
        if solution.is_complete()
            && !watch.is_over()
            && let Some(condition) = solution.condition(&polynomial)?
        {
            let [hyperbolic, elliptic, flat] =
                [condition.log10_hyperbolic(), condition.log10_elliptic(), condition.log10_flat()]
                    .map(power_of_ten);
            say(format_args!(
                "condition numbers: hyperbolic >= {hyperbolic}, elliptic >= {elliptic}, flat >= {flat}"
            ));
        }
    }
    Ok(solution.is_complete())
}

fn format_of(output: Option<&Path>) -> Format {
    match files::ending(output).as_str() {
        "csv" => Format::Csv,
        "json" => Format::Json,
        "npy" => Format::Npy,
        _ => Format::Text,
    }
}

fn solver(args: &Solve) -> Solver {
    let mut solver =
        Solver::new().digits(args.digits).method(args.method.into()).real_only(args.real);
    if let Some(region) = &args.region {
        solver = solver.region(region.clone());
    }
    args.kappa.into_iter().fold(solver, Solver::kappa)
}

fn summarise(args: &Solve, solution: &Solution, time: Duration) {
    let disks = solution.roots();
    let count = |keep: fn(&Disk) -> bool| {
        disks.iter().filter(|disk| keep(disk)).map(Disk::multiplicity).sum::<usize>()
    };
    let (all, real, clustered) = (count(|_| true), count(Disk::is_real), count(Disk::is_cluster));
    if !args.job.quiet {
        let details = [
            (disks.len() < all && clustered == 0, format!("{} distinct", disks.len())),
            (real > 0 && !args.real, format!("{real} real")),
            (!solution.border().is_empty(), format!("{} on the border", solution.border().len())),
        ];
        let details: Vec<_> =
            details.into_iter().filter_map(|(shown, text)| shown.then_some(text)).collect();
        let details =
            if details.is_empty() { String::new() } else { format!(" ({})", details.join(", ")) };
        let roots = counted(all, if args.real { "real root" } else { "root" })
            + if args.region.is_some() { " in the region" } else { "" };
        let verdict = if solution.is_complete() { "complete" } else { "incomplete" };
        say(format_args!(
            "degree {}: {roots} proved{details}, {verdict}, in {:.3} s",
            solution.degree(),
            time.as_secs_f64()
        ));
    }
    if clustered > 0 {
        say(format_args!(
            "warning: {clustered} roots are in clusters: they are counted, but neither separated nor proved equal"
        ));
    }
    if let Some(reason) = solution.shortfall() {
        say(format_args!(
            "incomplete: {} not proved to {} digits, because {reason}",
            counted(solution.missing(), "root"),
            args.digits
        ));
    }
}

fn print_stats(solution: &Solution, [reading, writing]: [(&str, Duration); 2]) {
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
    let stages = stats.times().map(|(stage, time)| (stage.to_string(), time));
    let outer = |(name, time): (&str, Duration)| std::iter::once((name.to_owned(), time));
    for (name, time) in outer(reading).chain(stages).chain(outer(writing)) {
        say(format_args!("{name:>14} {:10.4} s", time.as_secs_f64()));
    }
}

/// 10^`log10`, rounded down to two digits.
fn power_of_ten(log10: f64) -> String {
    let log10 = log10.max(0.0);
    format!("{:.1}e{}", (10f64.powf(log10.fract()) * 10.0).floor() / 10.0, log10.trunc())
}
