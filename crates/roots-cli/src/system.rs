//! `roots system`.

use std::fmt::Write as _;
use std::io::Write;
use std::time::Instant;

use polyfile::{Format, WriteError};
use polysystem::{Options, Row, Solutions, Solver, System};

use crate::args;
use crate::failure::{Failure, bracketed, counted, say, warn};
use crate::plot::{Crossings, Picture};
use crate::watch::Watch;
use crate::{files, output, progress, small};

/// Returns whether the answer is complete.
pub fn run(args: &args::System) -> Result<bool, Failure> {
    let output = args.output.as_deref();
    let picture = args.plot.as_deref().map(Picture::new).transpose()?;
    let format = output::format(args.format, output)?;
    let path = files::source(
        args.file.as_deref(),
        args.equations.is_some(),
        "roots system -p 'x^2 + y^2 = 5; x*y = 2'",
    )?;
    output::check(path.as_slice(), &[output, args.plot.as_deref()])?;
    let options = &args.flags.0;
    let names = std::sync::Arc::new(std::sync::OnceLock::<[String; 2]>::new());
    let known = names.clone();
    let is_small = small::glance(path, args.equations.as_deref(), options)
        .and_then(|bytes| System::read_in_a_moment(&bytes))
        .is_some_and(|system| system.is_small(options));
    let give_up = move |_, out: &mut dyn Write| {
        let unknowns = known.get().map_or(["x", "y"], |names| names.each_ref().map(String::as_str));
        write(format, unknowns, None, out)
    };
    let watch = if is_small {
        Watch::unwatched(options.time_limit, Default::default())
    } else {
        Watch::start(options.time_limit, args.output.clone(), give_up)
    };
    let started = Instant::now();
    let bar = progress::start(args.quiet || is_small, true);
    let name = path.map_or("the equations".into(), files::name);
    let system = match path {
        Some(path) => System::read(&files::read(path, options.memory())?),
        None => args.equations.as_deref().unwrap_or_default().parse(),
    };
    let system = system.map_err(|error| Failure::Input(format!("{name}: {error}")))?;
    warn(&name, system.notes());
    _ = names.set(system.unknowns().map(str::to_owned));

    let report = watch.reporter();
    let solver =
        Solver::of_options(watch.hand_over(options, Some(system.degrees().iter().product())));
    let solver = solver.map_err(Failure::input)?;
    let solver = solver.on_progress(move |stage, done, total| report(&stage, done, total));
    let found = solver.solve(&system);
    watch.answered();
    drop(bar);
    let found = found.map_err(Failure::input)?;
    let time = started.elapsed();
    output::write(output, |out| write(format, system.unknowns(), Some(&found), out))?;
    if let Some(picture) = picture {
        let title = files::title(args.equations.as_deref(), path);
        picture.draw(&Crossings::new(&system, &found), &title)?;
    }
    if !args.quiet {
        say(format_args!("{}, in {:.3} s", summary(&system, &found, options), time.as_secs_f64()));
    }
    if let Some(reason) = found.shortfall() {
        say(format_args!("incomplete: solutions may be missing, because {reason}"));
    }
    Ok(found.is_complete())
}

fn summary(system: &System, found: &Solutions, options: &Options) -> String {
    let count = |wanted: fn(&Row) -> bool| {
        found.rows().iter().filter(|row| wanted(row)).map(Row::multiplicity).sum::<usize>()
    };
    let [m, n] = system.degrees();
    let all = count(|_| true);
    let distinct = found.rows().len();
    let on_border = count(Row::on_border);
    let is_search = options.real == Some(true) || options.region.is_some();
    let solutions = counted(all, if is_search { "real solution" } else { "solution" });
    let details = bracketed(&[
        (distinct < all, format!("{distinct} distinct")),
        (!is_search && all > 0, format!("{} real", count(Row::is_real))),
        (on_border > 0, format!("{on_border} on the border")),
    ]);
    let at_infinity = match found.at_infinity() {
        Some(count @ 1..) => format!(", {count} at infinity"),
        _ => String::new(),
    };
    let verdict = if found.is_complete() { "complete" } else { "incomplete" };
    format!("degrees {m} and {n}: {solutions} proved{details}{at_infinity}, {verdict}")
}

/// Without solutions, it writes an incomplete answer that has none.
fn write(
    format: Format,
    unknowns: [&str; 2],
    found: Option<&Solutions>,
    out: &mut dyn Write,
) -> Result<(), WriteError> {
    let rows = found.map_or(&[][..], Solutions::rows);
    let header =
        unknowns.map(|name| ["re", "im", "radius"].map(|part| format!("{name}_{part}"))).concat();
    match format {
        Format::Npy => {
            let mut pairs = Vec::new();
            for row in rows {
                let disks = row.to_floats().ok_or(WriteError::OutOfRange("a solution".into()))?;
                pairs.extend(vec![disks.map(|disk| disk.0); row.multiplicity()]);
            }
            polyfile::write_pairs(&pairs, out)?;
        }
        Format::Csv => {
            writeln!(out, "{},multiplicity", header.join(","))?;
            let line = |(): &mut (), i: usize, text: &mut String| {
                _ = writeln!(
                    text,
                    "{},{}",
                    rows[i].to_decimals().concat().join(","),
                    rows[i].multiplicity()
                )
            };
            polyfile::write_rows(out, rows.len(), line)?;
        }
        Format::Json => {
            let at_infinity = found
                .and_then(Solutions::at_infinity)
                .map_or("null".into(), |count| count.to_string());
            let [x, y] = unknowns;
            let complete = found.is_some_and(Solutions::is_complete);
            write!(
                out,
                "{{\n  \"format_version\": 1,\n  \"unknowns\": [\"{x}\", \"{y}\"],\n  \"at_infinity\": {at_infinity},\n  \"complete\": {complete},\n  \"solutions\": ["
            )?;
            polyfile::write_rows(out, rows.len(), |(): &mut (), i, text| {
                let row = &rows[i];
                *text += if i == 0 { "\n    {" } else { ",\n    {" };
                for (name, cell) in header.iter().zip(row.to_decimals().concat()) {
                    _ = write!(text, "\"{name}\": \"{cell}\", ");
                }
                _ = write!(
                    text,
                    "\"multiplicity\": {}, \"real\": {}, \"on_border\": {}}}",
                    row.multiplicity(),
                    row.is_real(),
                    row.on_border()
                );
            })?;
            out.write_all(if rows.is_empty() { b"]\n}\n" } else { b"\n  ]\n}\n" })?;
        }
        _ if rows.is_empty() => {}
        _ => write_text(header, rows, out)?,
    }
    Ok(())
}

fn write_text(header: Vec<String>, rows: &[Row], out: &mut dyn Write) -> std::io::Result<()> {
    let mut lines = vec![header];
    for row in rows {
        let mut cells = row.to_decimals().concat();
        if row.multiplicity() > 1 {
            cells.push(format!("multiplicity {}", row.multiplicity()));
        }
        if row.on_border() {
            cells.push("on the border".into());
        }
        lines.push(cells);
    }
    // The last two cells are remarks, and are not aligned.
    let mut widths = [0; 8];
    for cells in &lines {
        for (width, cell) in widths.iter_mut().zip(&cells[..6]) {
            *width = polyfile::signed_length(cell).max(*width);
        }
    }
    polyfile::write_rows(out, lines.len(), |(): &mut (), i, text| {
        polyfile::push_cells(text, &lines[i], &widths, "")
    })
}
