//! Writing the answers for many polynomials.

use std::fmt::Write as _;
use std::fs::File;
use std::io::{self, BufReader, BufWriter, Read, Seek, Write};

use bigfloat_series::Complex64;
use kantorovich::Printer;

use super::counts::Counts;
use super::format::{Format, JSON_VERSION, Sides};
use super::report::{Report, TEXT_COLUMNS, more_columns};
use super::rows::push_cells;
use crate::error::WriteError;
use crate::npy::{COMPLEX, INTEGER, bytes_of, write_header};

const MISSING: Complex64 = Complex64::new(f64::NAN, f64::NAN);

/// What a file of many answers holds, and how.
#[derive(Clone, Copy, Debug)]
pub struct Layout {
    /// The format.
    pub format: Format,
    /// The curve, if the file holds counts and not roots. In `.npy` they are three columns of `int64`, which are −1
    /// unless every root is placed.
    pub sides: Option<Sides>,
    /// The number of polynomials and their degree, if those are known from the start.
    pub shape: Option<(usize, usize)>,
    /// About how many digits the roots have.
    pub digits: usize,
    /// Whether there is a column for the [sides](Report::sides) of the roots.
    pub has_side_column: bool,
    /// Whether there are columns for the [values](Report::values) at them.
    pub has_value_columns: bool,
}

impl Layout {
    /// The columns of a `.npy` file in which no polynomial has more roots than this.
    #[inline]
    fn columns(self, roots: usize) -> usize {
        if self.sides.is_some() { 3 } else { roots }
    }

    fn write_npy_header(self, out: &mut dyn Write, rows: usize, roots: usize) -> io::Result<()> {
        let descr = if self.sides.is_some() { INTEGER } else { COMPLEX };
        write_header(out, descr, &format!("{rows}, {}", self.columns(roots)))
    }

    fn widths(self) -> [usize; 7] {
        let part = self.digits.max(16) + 8;
        if self.sides.is_some() {
            [11, 8, 8, 8, 0, 0, 0]
        } else {
            [11, part, part, 9, part, part, 13]
        }
    }

    #[inline]
    fn item_size(self) -> usize {
        if self.sides.is_some() { 8 } else { 16 }
    }

    /// Adds values that stand for nothing, until a row of `length` bytes has the columns for so many roots.
    #[inline]
    fn pad(self, bytes: &mut Vec<u8>, length: usize, roots: usize) {
        let missing = bytes_of(MISSING);
        let blank = if self.sides.is_some() { &[0xff; 8] } else { missing.as_flattened() };
        (length / self.item_size()..self.columns(roots)).for_each(|_| bytes.extend(blank));
    }
}

/// The printed answers for a run of polynomials.
#[derive(Debug)]
pub struct Entries {
    layout: Layout,
    text: String,
    /// Rows of `.npy`. Unless the shape is known, each follows its length in bytes.
    bytes: Vec<u8>,
    rows: usize,
    longest: usize,
    printer: Printer,
}

impl Entries {
    /// No answers yet.
    pub fn new(layout: Layout) -> Self {
        Self {
            layout,
            text: String::new(),
            bytes: Vec::new(),
            rows: 0,
            longest: 0,
            printer: Printer::default(),
        }
    }

    /// Drops the answers, and keeps their memory for the next.
    pub fn clear(&mut self) {
        self.text.clear();
        self.bytes.clear();
        self.rows = 0;
        self.longest = 0;
    }

    /// Adds the roots of the polynomial of this number. If they do not fit the format, it adds nothing.
    #[inline]
    pub fn push(&mut self, number: usize, report: &Report) -> Result<(), WriteError> {
        let Self { layout, text, printer, .. } = self;
        match layout.format {
            Format::Npy => {
                report.check_range()?;
                self.push_row(|bytes| {
                    for disk in report.disks {
                        let z = disk.to_complex().unwrap_or_default();
                        for _ in 0..disk.multiplicity() {
                            bytes.extend_from_slice(bytes_of(z).as_flattened());
                        }
                    }
                });
            }
            Format::Text => {
                for index in 0..report.disks.len() {
                    let mut cells = report.cells(printer, index);
                    cells.insert(0, number.to_string().into());
                    push_cells(text, &cells, &layout.widths(), &report.remark(index));
                }
            }
            Format::Csv => {
                let row = report.rows(Format::Csv);
                for position in 0..report.disks.len() {
                    _ = write!(text, "{number},");
                    row(printer, position, text);
                }
            }
            Format::Json => {
                let fields = report.json_fields(" ");
                _ = write!(text, "{}\n  {{{fields}, \"roots\": [", comma(number));
                let row = report.rows(Format::Json);
                (0..report.disks.len()).for_each(|position| row(printer, position, text));
                text.push_str("]}");
            }
        }
        Ok(())
    }

    /// Adds the counts of the polynomial of this number.
    pub fn push_counts(&mut self, number: usize, counts: &Counts) {
        let [first, second, third] = counts.counts;
        match self.layout.format {
            Format::Npy => self.push_row(|bytes| bytes.extend(counts.words().as_flattened())),
            Format::Json => {
                _ = write!(self.text, "{}\n  {{{}}}", comma(number), counts.json_fields(" "))
            }
            Format::Csv => _ = writeln!(self.text, "{number},{first},{second},{third}"),
            Format::Text => {
                let cells = [number, first, second, third].map(|n| n.to_string());
                push_cells(&mut self.text, &cells, &self.layout.widths(), "");
            }
        }
    }

    /// Adds a polynomial without an answer. Only JSON says why.
    pub fn push_error(&mut self, number: usize, cause: &str) {
        match self.layout.format {
            Format::Npy => self.push_row(|_| {}),
            Format::Json => {
                _ = write!(
                    self.text,
                    "{}\n  {{\"error\": {}}}",
                    comma(number),
                    serde_json::Value::from(cause)
                )
            }
            _ => {}
        }
    }

    #[inline]
    fn push_row(&mut self, fill: impl FnOnce(&mut Vec<u8>)) {
        let start = self.bytes.len() + if self.layout.shape.is_none() { 8 } else { 0 };
        self.bytes.resize(start, 0);
        fill(&mut self.bytes);
        let length = self.bytes.len() - start;
        match self.layout.shape {
            Some((_, degree)) => self.layout.pad(&mut self.bytes, length, degree),
            None => self.bytes[start - 8..start].copy_from_slice(&(length as u64).to_le_bytes()),
        }
        self.rows += 1;
        self.longest = self.longest.max(length / self.layout.item_size());
    }
}

fn comma(number: usize) -> &'static str {
    if number > 1 { "," } else { "" }
}

/// Writes [`Entries`] in the order of their polynomials.
///
/// The header of a `.npy` file needs its shape. Until that is known, the rows wait in a temporary file.
pub struct ManyWriter<'a> {
    layout: Layout,
    out: &'a mut dyn Write,
    waiting: Option<File>,
    rows: usize,
    longest: usize,
}

impl<'a> ManyWriter<'a> {
    /// Starts a file.
    pub fn new(layout: Layout, out: &'a mut dyn Write) -> io::Result<Self> {
        let [a, b, c] = layout.sides.map_or(["re", "im", "radius"], Sides::names);
        let mut head = String::new();
        let mut waiting = None;
        match (layout.format, layout.shape) {
            (Format::Npy, Some((rows, degree))) => layout.write_npy_header(out, rows, degree)?,
            (Format::Npy, None) => waiting = Some(tempfile::tempfile()?),
            (Format::Json, _) => {
                head = format!("{{\"format_version\": {JSON_VERSION}, \"polynomials\": [")
            }
            (Format::Csv, _) if layout.sides.is_some() => {
                head = format!("polynomial,{a},{b},{c}\n")
            }
            (Format::Csv, _) => {
                head = format!(
                    "polynomial,{a},{b},{c},multiplicity{}\n",
                    more_columns(layout.has_side_column, layout.has_value_columns)
                )
            }
            (Format::Text, _) => push_cells(
                &mut head,
                &[
                    &["polynomial", a, b, c],
                    &TEXT_COLUMNS[3..if layout.has_value_columns { 6 } else { 3 }],
                ]
                .concat(),
                &layout.widths(),
                if layout.has_side_column { " side" } else { "" },
            ),
        }
        out.write_all(head.as_bytes())?;
        Ok(Self { layout, out, waiting, rows: 0, longest: 0 })
    }

    /// Adds the next answers.
    pub fn write(&mut self, entries: &Entries) -> io::Result<()> {
        self.rows += entries.rows;
        self.longest = self.longest.max(entries.longest);
        self.out.write_all(entries.text.as_bytes())?;
        match &mut self.waiting {
            Some(file) => file.write_all(&entries.bytes),
            None => self.out.write_all(&entries.bytes),
        }
    }

    /// Ends the file. Any rows that its header promises and that were not written stand for nothing.
    pub fn finish(self) -> io::Result<()> {
        let layout = self.layout;
        let mut out = BufWriter::with_capacity(1 << 16, self.out);
        let mut row = Vec::new();
        match (layout.format, self.waiting, layout.shape) {
            (Format::Json, ..) => out.write_all(b"\n]}\n")?,
            (Format::Npy, Some(mut file), _) => {
                layout.write_npy_header(&mut out, self.rows, self.longest)?;
                file.rewind()?;
                let mut file = BufReader::new(file);
                for _ in 0..self.rows {
                    let mut word = [0; 8];
                    file.read_exact(&mut word)?;
                    let length = u64::from_le_bytes(word) as usize;
                    row.resize(length, 0);
                    file.read_exact(&mut row)?;
                    layout.pad(&mut row, length, self.longest);
                    out.write_all(&row)?;
                }
            }
            (Format::Npy, None, Some((rows, degree))) if rows > self.rows => {
                layout.pad(&mut row, 0, degree);
                (self.rows..rows).try_for_each(|_| out.write_all(&row))?;
            }
            _ => {}
        }
        out.flush()
    }
}
