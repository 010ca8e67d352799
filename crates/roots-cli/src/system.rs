//! `roots system`.

use std::fmt::Write as _;
use std::io::Write;
use std::path::Path;
use std::time::Instant;

use polyfile::{Format, WriteError};
use polysystem::{Options, Row, Solutions, Solver, System};

use crate::args;
use crate::failure::{Failure, counted, say, warn};
use crate::plot::{Crossings, Picture};
use crate::watch::Watch;
use crate::{files, output, progress};

/// Returns whether the answer is complete.
pub fn run(args: &args::System) -> Result<bool, Failure> {
    let (output, picture) =
        (args.output.clone(), args.plot.as_deref().map(Picture::new).transpose()?);
    let format = output::format(args.format, output.as_deref())?;
    let path = files::source(
        args.file.as_deref(),
        args.equations.is_some(),
        "roots system -p 'x^2 + y^2 = 5; x*y = 2'",
    )?;
    output::check(path.as_slice(), &[output.as_deref(), args.plot.as_deref()])?;
    let options = &args.flags.0;
    let names = std::sync::Arc::new(std::sync::OnceLock::<[String; 2]>::new());
    let known = names.clone();
    let watch = Watch::start(options.time_limit, move |_| {
        let unknowns = known.get().map_or(["x", "y"], |names| names.each_ref().map(String::as_str));
        output::write(output.as_deref(), |out| write(format, unknowns, None, out))
    });
    let (started, bar) = (Instant::now(), progress::start(args.quiet, true));
    let name = path.map_or("the equations".into(), files::name);
    let system = match path {
        Some(path) => System::read(&files::read(path, options.memory())?),
        None => args.equations.as_deref().unwrap_or_default().parse(),
    };
    let system = system.map_err(|error| Failure::Input(format!("{name}: {error}")))?;
    warn(&name, system.notes());
    _ = names.set(system.unknowns().map(str::to_owned));

    let has_bar = progress::is_shown();
    let heartbeat = watch.heartbeat();
    let solver = Solver::of_options(watch.hand_over(options, system.degrees().iter().product()));
    let solver = solver.map_err(|error| Failure::Input(error.to_string()))?;
    let solver = solver.on_progress(move |stage, done, total| {
        heartbeat();
        if has_bar {
            progress::update(stage, done as u64, total as u64);
        }
    });
    let found = solver.solve(&system);
    watch.answered();
    drop(bar);
    let (found, time) =
        (found.map_err(|error| Failure::Input(error.to_string()))?, started.elapsed());
    output::write(args.output.as_deref(), |out| {
        write(format, system.unknowns(), Some(&found), out)
    })?;
    if let Some(picture) = picture {
        let title = args
            .equations
            .clone()
            .or(path.and_then(Path::file_name).map(|name| name.to_string_lossy().into()));
        picture.draw(&Crossings::new(&system, &found), &title.unwrap_or(name))?;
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
    let ([m, n], all, is_search) =
        (system.degrees(), count(|_| true), options.real == Some(true) || options.region.is_some());
    let details = [
        (found.rows().len() < all).then(|| format!("{} distinct", found.rows().len())),
        (!is_search).then(|| format!("{} real", count(Row::is_real))),
        Some(count(Row::on_border))
            .filter(|&count| count > 0)
            .map(|count| format!("{count} on the border")),
    ];
    let details = details.into_iter().flatten().collect::<Vec<_>>().join(", ");
    format!(
        "degrees {m} and {n}: {} proved{}{}, {}",
        counted(all, if is_search { "real solution" } else { "solution" }),
        if details.is_empty() || all == 0 { String::new() } else { format!(" ({details})") },
        found
            .at_infinity()
            .filter(|&count| count > 0)
            .map_or(String::new(), |count| format!(", {count} at infinity")),
        if found.is_complete() { "complete" } else { "incomplete" },
    )
}

/// Without solutions, it writes an incomplete answer that has none.
fn write(
    format: Format,
    unknowns: [&str; 2],
    found: Option<&Solutions>,
    out: &mut dyn Write,
) -> Result<(), WriteError> {
    let rows = found.map_or(&[][..], Solutions::rows);
    let header = unknowns.map(|name| ["re", "im", "radius"].map(|part| format!("{name}_{part}")));
    match format {
        Format::Npy => {
            let centres = |row: &Row| {
                Some(row.to_floats()?.map(|disk| disk.0)).map(|pair| vec![pair; row.multiplicity()])
            };
            let pairs: Option<Vec<_>> = rows.iter().map(centres).collect();
            polyfile::write_pairs(
                &pairs.ok_or(WriteError::OutOfRange("a solution".into()))?.concat(),
                out,
            )?;
        }
        Format::Csv => {
            writeln!(out, "{},multiplicity", header.concat().join(","))?;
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
            let ([x, y], complete) = (unknowns, found.is_some_and(Solutions::is_complete));
            write!(
                out,
                "{{\n  \"format_version\": 1,\n  \"unknowns\": [\"{x}\", \"{y}\"],\n  \"at_infinity\": {at_infinity},\n  \"complete\": {complete},\n  \"solutions\": ["
            )?;
            polyfile::write_rows(out, rows.len(), |(): &mut (), i, text| {
                let (row, cells) = (&rows[i], rows[i].to_decimals().concat());
                *text += if i == 0 { "\n    {" } else { ",\n    {" };
                header
                    .concat()
                    .iter()
                    .zip(cells)
                    .for_each(|(name, cell)| _ = write!(text, "\"{name}\": \"{cell}\", "));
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
        _ => write_text(header.concat(), rows, out)?,
    }
    Ok(out.flush()?)
}

fn write_text(header: Vec<String>, rows: &[Row], out: &mut dyn Write) -> std::io::Result<()> {
    let signed = |cell: String| if cell.starts_with('-') { cell } else { format!(" {cell}") };
    let line = |row: &Row| {
        let count = Some(row.multiplicity())
            .filter(|&count| count > 1)
            .map(|count| format!("multiplicity {count}"));
        row.to_decimals()
            .concat()
            .into_iter()
            .chain(count)
            .chain(row.on_border().then(|| "on the border".into()))
            .collect()
    };
    let lines = (!rows.is_empty()).then_some(header).into_iter().chain(rows.iter().map(line));
    let lines: Vec<Vec<_>> = lines.map(|cells| cells.into_iter().map(signed).collect()).collect();
    let widths: Vec<_> = (0..6)
        .map(|column| lines.iter().map(|cells| cells[column].len()).max().unwrap_or(0))
        .chain([0; 2])
        .collect();
    polyfile::write_rows(out, lines.len(), |(): &mut (), i, text| {
        for (cell, width) in lines[i].iter().zip(&widths) {
            text.extend(
                [cell, &" ".repeat(width.saturating_sub(cell.len()) + 1)].map(String::as_str),
            );
        }
        text.truncate(text.trim_end_matches(' ').len());
        text.push('\n');
    })
}
