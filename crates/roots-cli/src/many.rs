//! `--many`: a stream of polynomials in, and their answers out, a few blocks at a time.

use std::io::{Cursor, Read};
use std::time::Instant;

use polyfile::{Block, Entries, Layout, ManyWriter, Row, StreamError};
use rayon::prelude::*;
use roots::{Coefficients, Solver, Weighted};

use crate::args::{Job, Source};
use crate::failure::{Failure, counted, say};
use crate::job::PATIENCE;
use crate::plot::{Canvas, Mark};
use crate::watch::on_interrupt;
use crate::{files, output};

/// Each thread has this many blocks in a round.
const BLOCKS: usize = 8;
/// After so many of the reader's remarks, the rest are only counted.
const MOST_NOTES: usize = 10;

/// What is done to each polynomial.
pub trait Task: Sync {
    type Answer;

    fn answers<C: Coefficients>(
        &self,
        solver: &Solver,
        rows: impl Iterator<Item = C>,
    ) -> impl Iterator<Item = Result<Self::Answer, roots::Error>>;

    /// Prints the answer for a polynomial of so many terms. Returns what it lacks, if anything.
    fn enter(
        &self,
        number: usize,
        terms: usize,
        answer: &Self::Answer,
        entries: &mut Entries,
        batch: &mut Batch,
    ) -> Option<String>;
}

/// What a block leaves besides its entries.
#[derive(Default)]
pub struct Batch {
    /// The roots to draw.
    pub marks: Vec<Mark>,
    rows: usize,
    faults: Vec<String>,
    notes: Vec<String>,
}

fn place(row: &Row) -> String {
    let line = row.line().map_or(String::new(), |line| format!(", line {line}"));
    format!("polynomial {}{line}", row.number())
}

fn work(
    task: &impl Task,
    solver: &Solver,
    weights: roots::Basis,
    layout: Layout,
    block: &Block,
) -> (Entries, Batch) {
    let (rows, mut entries) = (block.rows(), Entries::new(layout));
    let mut batch = Batch { rows: rows.len(), ..Batch::default() };
    let readable = rows.iter().filter_map(|row| row.polynomial().ok());
    let mut answers =
        task.answers(solver, readable.map(|polynomial| Weighted::new(polynomial, weights)));
    for row in &rows {
        batch.notes.extend(
            row.notes()
                .iter()
                .map(|note| format!("{}: {}", place(row), note.trim_start_matches("line 1: "))),
        );
        let answer =
            row.polynomial().map_err(|error| error.cause().to_owned()).and_then(|polynomial| {
                let answer = answers.next().expect("each polynomial has an answer");
                Ok((polynomial.terms(), answer.map_err(|error| error.to_string())?))
            });
        match answer {
            Ok((terms, answer)) => {
                let lack = task.enter(row.number(), terms, &answer, &mut entries, &mut batch);
                batch.faults.extend(lack.map(|lack| format!("incomplete: {}: {lack}", place(row))));
            }
            Err(cause) => {
                entries.push_error(row.number(), &cause);
                batch.faults.push(format!("error: {}: {cause}", place(row)));
            }
        }
    }
    drop(answers);
    (entries, batch)
}

/// Returns whether every polynomial has a complete answer. `layout` is told the shape of the input.
pub fn run(
    source: &Source,
    job: &Job,
    solver: Solver,
    layout: impl FnOnce(Option<(usize, usize)>) -> Layout,
    task: &impl Task,
    mut canvas: Option<&mut Canvas>,
) -> Result<bool, Failure> {
    let (started, path) = (Instant::now(), source.path()?);
    let name = path.map_or("the expression".into(), files::name);
    let fault = |error| match error {
        StreamError::Io(error) => Failure::File(format!("cannot read {name}: {error}")),
        error => Failure::Input(format!("{name}: {error}")),
    };
    let (mut input, size): (Box<dyn Read>, _) = match path {
        Some(path) => files::open(path)?,
        None => (Box::new(Cursor::new(source.expression.clone().unwrap_or_default())), None),
    };
    // The bar is drawn only once the job has gone on for a while.
    let bar = job.bar(if size.is_some() {
        "{msg} {wide_bar} {percent:>3}% {elapsed}"
    } else {
        "{msg} {elapsed}"
    });
    let progress = indicatif::ProgressBar::hidden();
    input = Box::new(progress.wrap_read(input));
    let mut many = job.reader().read_many(input).map_err(fault)?;
    let solver = job.limited(solver, job.series(None)?);
    let cancel = on_interrupt(|| {});
    let solver =
        job.time_limit.into_iter().fold(solver.cancel_with(cancel.clone()), Solver::time_limit);
    let layout = layout(many.shape());
    let tell = |line: &str| bar.as_ref().map_or_else(|| say(line), |bar| bar.suspend(|| say(line)));

    let (mut rows, mut faults, mut notes) = (0, 0, 0);
    output::stream(job.output.as_deref(), |out| {
        let mut writer = ManyWriter::new(layout, out)?;
        while !cancel.is_cancelled() {
            let blocks = many.by_ref().take(BLOCKS * rayon::current_num_threads());
            let blocks: Vec<_> = blocks.collect::<Result<_, _>>().map_err(fault)?;
            many.take_notes().iter().for_each(|note| tell(&format!("warning: {name}: {note}")));
            if blocks.is_empty() {
                break;
            }
            let work = |block| work(task, &solver, job.weights(), layout, block);
            for (entries, batch) in blocks.par_iter().with_max_len(1).map(work).collect::<Vec<_>>()
            {
                writer.write(&entries)?;
                let shown = batch.notes.iter().take(MOST_NOTES.saturating_sub(notes));
                shown.for_each(|note| tell(&format!("warning: {note}")));
                batch.faults.iter().for_each(|fault| tell(fault));
                (rows, faults, notes) =
                    (rows + batch.rows, faults + batch.faults.len(), notes + batch.notes.len());
                canvas.iter_mut().for_each(|canvas| canvas.add(&batch.marks));
            }
            if let Some(bar) = bar.as_ref().filter(|_| started.elapsed() > PATIENCE) {
                bar.set_length(size.unwrap_or(0));
                bar.set_position(progress.position());
                bar.set_message(counted(rows, "polynomial"));
            }
        }
        if rows == 0 && many.shape().is_none() && !cancel.is_cancelled() {
            return Err(Failure::Input(format!("{name}: the input holds no polynomial")).into());
        }
        Ok(writer.finish()?)
    })?;
    bar.inspect(indicatif::ProgressBar::finish_and_clear);
    if notes > MOST_NOTES {
        say(format_args!("warning: and {} like these", counted(notes - MOST_NOTES, "remark")));
    }
    if cancel.is_cancelled() {
        say(format_args!(
            "incomplete: the job was interrupted after {}",
            counted(rows, "polynomial")
        ));
    }
    if !job.quiet {
        say(format_args!("read any lists in {}", job.order_in_words()));
        let (all, seconds) = (counted(rows, "polynomial"), started.elapsed().as_secs_f64());
        say(format_args!("{} of {all} proved and complete, in {seconds:.3} s", rows - faults));
    }
    Ok(faults == 0 && !cancel.is_cancelled())
}
