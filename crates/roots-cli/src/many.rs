//! `--many`: a stream of polynomials in, and their answers out, a few blocks at a time.

use std::cell::RefCell;
use std::io::{Cursor, Read};
use std::ops::Range;
use std::time::{Duration, Instant};

use polyfile::{Block, Entries, Layout, ManyWriter, ReadError, Row, StreamError, Values};
use roots::{Cancel, Coefficients, Options, Scalar, Solver, Weighted, share};

use crate::args::{Job, Source};
use crate::failure::{Failure, counted, flag, refusal, say, warn};
use crate::job::order_in_words;
use crate::output::Abort;
use crate::plot::{Canvas, Mark};
use crate::watch::on_interrupt;
use crate::{files, output, progress, relay, small};

/// Once glibc has freed so many bytes in one piece, it keeps the memory of one block for the next. Otherwise it
/// returns it each time, and the page faults take a fifth of the time.
const KEPT: usize = 1 << 24;
/// After so many of the reader's remarks, the rest are only counted.
const MOST_NOTES: usize = 10;

/// What is done to each polynomial.
pub trait Task: Sync {
    type Answer;

    /// Refuses a polynomial for the name of its variable.
    fn check(&self, _variable: Option<&str>) -> Result<(), String> {
        Ok(())
    }

    fn answers<C: Coefficients>(
        &self,
        solver: &Solver,
        rows: impl Iterator<Item = C>,
    ) -> impl Iterator<Item = Result<Self::Answer, roots::Error>>;

    /// Whether it needs the [row](Entry::row) of each polynomial.
    fn needs_rows(&self) -> bool {
        false
    }

    /// Prints the answer for a polynomial. Returns what it lacks, if anything.
    fn enter(
        &self,
        entry: Entry,
        answer: &Self::Answer,
        entries: &mut Entries,
        batch: &mut Batch,
    ) -> Option<String>;
}

/// One polynomial of many.
#[derive(Clone, Copy)]
pub struct Entry<'a> {
    pub number: usize,
    pub terms: usize,
    pub row: Option<&'a Row>,
    pub cancel: &'a Cancel,
}

impl Entry<'_> {
    fn place(self) -> String {
        place(self.number, self.row.and_then(|row| row.line))
    }
}

/// What a block leaves besides its entries.
#[derive(Default)]
pub struct Batch {
    /// The roots to draw.
    pub marks: Vec<Mark>,
    faults: Vec<String>,
    /// The rows that Ctrl-C left incomplete. One line speaks for all of them.
    interrupted: usize,
    notes: Vec<String>,
}

impl Batch {
    pub fn note(&mut self, entry: Entry, remark: Option<String>) {
        self.notes.extend(remark.map(|remark| format!("{}: {remark}", entry.place())));
    }
}

fn place(number: usize, line: Option<usize>) -> String {
    format!("polynomial {number}{}", line.map_or(String::new(), |line| format!(", line {line}")))
}

/// The work on one block.
struct Work<'a, T> {
    task: &'a T,
    solver: &'a Solver,
    cancel: &'a Cancel,
    /// That of each polynomial.
    time_limit: Option<Duration>,
    weights: roots::Basis,
    entries: Entries,
    batch: Batch,
}

impl<T: Task> Work<'_, T> {
    fn on(mut self, block: &Block) -> (Entries, Batch) {
        let Self { cancel, time_limit, .. } = self;
        let start = || {
            let deadline = time_limit.and_then(|limit| Instant::now().checked_add(limit));
            move || cancel.is_cancelled() || deadline.is_some_and(|end| Instant::now() >= end)
        };
        match block
            .values()
            .filter(|_| self.weights == roots::Basis::Monomial && !self.task.needs_rows())
        {
            Some(Values::Real(values)) => self.on_array(&values, &block.numbers),
            Some(Values::Complex(values)) => self.on_array(&values, &block.numbers),
            _ => self.on_rows(&block.rows_until(start)),
        }
        (self.entries, self.batch)
    }

    fn on_array<S: Scalar>(&mut self, values: &[S], numbers: &Range<usize>) {
        let terms = values.len() / numbers.len();
        for (number, answer) in
            numbers.clone().zip(self.task.answers(self.solver, values.chunks(terms)))
        {
            self.enter(Entry { number, terms, row: None, cancel: self.cancel }, &answer);
        }
    }

    fn on_rows<'r>(&mut self, rows: &'r [Row]) {
        let task = self.task;
        let weights = self.weights;
        let accepted = |row: &'r Row| {
            task.check(row.variable.as_deref())?;
            row.polynomial.as_ref().map_err(|error| error.explain(flag))
        };
        let readable = rows.iter().filter_map(|row| accepted(row).ok());
        let mut answers = task
            .answers(self.solver, readable.map(|polynomial| Weighted::new(polynomial, weights)));
        for row @ &Row { number, line, .. } in rows {
            for note in &row.notes {
                let note = note.trim_start_matches("line 1: ");
                self.batch.notes.push(format!("{}: {note}", place(number, line)));
            }
            match accepted(row) {
                Ok(polynomial) => {
                    let answer = answers.next().expect("each polynomial has an answer");
                    self.enter(
                        Entry {
                            number,
                            terms: polynomial.terms(),
                            row: Some(row),
                            cancel: self.cancel,
                        },
                        &answer,
                    );
                }
                Err(cause)
                    if self.cancel.is_cancelled()
                        && row.polynomial.as_ref().is_err_and(ReadError::is_stopped) =>
                {
                    self.entries.push_error(number, &cause);
                    self.batch.interrupted += 1;
                }
                Err(cause) => self.fail(number, line, cause),
            }
        }
    }

    #[inline]
    fn enter(&mut self, entry: Entry, answer: &Result<T::Answer, roots::Error>) {
        let lack = match answer {
            Ok(answer) => self.task.enter(entry, answer, &mut self.entries, &mut self.batch),
            Err(error) => {
                return self.fail(
                    entry.number,
                    entry.row.and_then(|row| row.line),
                    error.to_string(),
                );
            }
        };
        match lack {
            Some(_) if self.cancel.is_cancelled() => self.batch.interrupted += 1,
            Some(lack) => self.batch.faults.push(format!("incomplete: {}: {lack}", entry.place())),
            None => {}
        }
    }

    fn fail(&mut self, number: usize, line: Option<usize>, cause: String) {
        self.entries.push_error(number, &cause);
        self.batch.faults.push(format!("error: {}: {cause}", place(number, line)));
    }
}

/// Returns whether every polynomial has a complete answer. `layout` gets the shape of the input.
pub fn run(
    source: &Source,
    job: &Job,
    options: &Options,
    layout: Layout,
    task: &impl Task,
    canvas: Option<&mut Canvas>,
) -> Result<bool, Failure> {
    let stream = || stream(source, job, options, layout, task, canvas);
    if small::is_batch(source.path()?, source, options) {
        return share::alone(stream);
    }
    job.reading.start_threads(true)?;
    stream()
}

fn stream(
    source: &Source,
    job: &Job,
    options: &Options,
    layout: Layout,
    task: &impl Task,
    mut canvas: Option<&mut Canvas>,
) -> Result<bool, Failure> {
    // The reader has put each denominator in its row's place.
    let mut of_rows = options.clone();
    of_rows.poles = None;
    let solver = of_rows.solver()?;
    let started = Instant::now();
    let path = source.path()?;
    let name = path.map_or("the expression".into(), files::name);
    let fault = |error| match error {
        StreamError::Io(error) => Failure::File(format!("cannot read {name}: {error}")),
        StreamError::Content(error) => refusal(&name, &error),
    };
    let (input, size): (Box<dyn Read>, _) = match path {
        Some(path) => files::open(path)?,
        None => (Box::new(Cursor::new(source.expression.clone().unwrap_or_default())), None),
    };
    let bar = progress::start(job.reading.quiet || share::is_alone(), size.is_some());
    let counter = indicatif::ProgressBar::hidden();

    let mut many = options.list_reader().read_many(counter.wrap_read(input)).map_err(fault)?;
    warn(&name, many.notes());
    let cancel = if share::is_alone() { Cancel::new() } else { on_interrupt(|| {}) };
    let float_bits = options.float_bits.unwrap_or(many.float_bits().unwrap_or(0) as usize);
    let solver = solver.cancel_with(cancel.clone()).float_bits(float_bits);
    let layout = Layout { shape: many.shape(), ..layout };

    drop(std::hint::black_box(Vec::<u8>::with_capacity(KEPT)));
    let mut rows = 0;
    let mut faults = 0;
    let mut interrupted = 0;
    let mut notes = 0;
    output::write(job.output.as_deref(), |out| {
        let mut writer = ManyWriter::new(layout, out)?;
        // Blocks come back to this thread, and entries are used again: to free another thread's memory is to
        // wait for its allocator.
        let spare = RefCell::new(Vec::new());
        let blocks = std::iter::from_fn(|| {
            let block = (!cancel.is_cancelled()).then(|| many.next())?;
            let entries = spare.borrow_mut().pop().unwrap_or_else(|| Entries::new(layout));
            Some(block?.map(|block| (block, entries)).map_err(|error| Abort::from(fault(error))))
        });
        let write = |(block, (mut entries, batch)): (Block, (Entries, Batch))| {
            let shown = batch.notes.iter().take(MOST_NOTES.saturating_sub(notes));
            shown.for_each(|note| say(format_args!("warning: {note}")));
            batch.faults.iter().for_each(say);
            rows += block.numbers.len();
            faults += batch.faults.len();
            notes += batch.notes.len();
            interrupted += batch.interrupted;
            canvas.iter_mut().for_each(|canvas| canvas.add(&batch.marks));
            progress::update(counted(rows, "polynomial"), counter.position(), size.unwrap_or(0));
            writer.write(&entries)?;
            entries.clear();
            spare.borrow_mut().push(entries);
            Ok(())
        };
        let solver = &solver;
        let weights = options.weights();
        let time_limit = options.time_limit;
        let work = |(block, entries): (Block, Entries)| {
            let batch = Batch::default();
            let done = Work { task, solver, cancel: &cancel, time_limit, weights, entries, batch }
                .on(&block);
            (block, done)
        };
        relay::in_order(blocks, work, write)?;
        if rows == 0 && many.shape().is_none() && !cancel.is_cancelled() {
            return Err(Failure::Input(format!("{name}: the input holds no polynomial")).into());
        }
        Ok::<_, Abort>(writer.finish()?)
    })?;
    drop(bar);
    if notes > MOST_NOTES {
        say(format_args!("warning: and {} like these", counted(notes - MOST_NOTES, "remark")));
    }
    if cancel.is_cancelled() {
        say(format_args!(
            "incomplete: the job was interrupted after {}, of which it left {interrupted} incomplete",
            counted(rows, "polynomial")
        ));
    }
    if !job.reading.quiet {
        if let Some(order) = many.order() {
            say(format_args!("read any lists in {}", order_in_words(order)));
        }
        let all = counted(rows, "polynomial");
        let seconds = started.elapsed().as_secs_f64();
        say(format_args!(
            "{} of {all} proved and complete, in {seconds:.3} s",
            rows - faults - interrupted
        ));
    }
    Ok(faults == 0 && !cancel.is_cancelled())
}
