//! Writing certified disks.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::fmt::Write as _;
use std::io::{self, Write};

use bigfloat_series::Ball;
use bigfloat_series::text::meaningful;
use kantorovich::{Digits, Disk, Printer, printed_order};
use numeric_runtime::{Sort, share};

use super::format::{Format, JSON_VERSION, Sides};
use super::rows::{push_cells, signed_length, write_rows, write_runs};
use crate::columns::VALUE_COLUMNS;
use crate::error::WriteError;
use crate::npy::{COMPLEX, bytes_of, write_array, write_header};

pub(super) const TEXT_COLUMNS: [&str; 6] =
    ["re", "im", "radius", VALUE_COLUMNS[0], VALUE_COLUMNS[1], VALUE_COLUMNS[2]];

/// The end of a header of CSV.
pub(super) fn more_columns(has_sides: bool, has_values: bool) -> String {
    let names = has_sides
        .then_some("side")
        .into_iter()
        .chain(VALUE_COLUMNS.into_iter().filter(|_| has_values));
    names.flat_map(|name| [",", name]).collect()
}

/// Ordered disks, and what else a file says about them. In every text format, each disk as printed
/// is a certificate.
#[derive(Clone, Copy, Debug)]
pub struct Report<'a> {
    /// The disks.
    pub disks: &'a [Disk],
    /// The degree of their polynomial, or [`Report::NO_DEGREE`].
    pub degree: usize,
    /// Whether that is only an upper bound.
    pub is_degree_bound: bool,
    /// Whether no root is missing.
    pub complete: bool,
    /// The increasing indices of the disks that cross the border of a region.
    pub border: &'a [usize],
    /// How many roots are at infinity, because leading coefficients were zero.
    pub at_infinity: usize,
    /// The side of a curve that each disk's roots are on, from `Less` for the inside or the left. A `.npy` file has no room for it.
    pub sides: Option<(Sides, &'a [Option<Ordering>])>,
    /// How many roots rounding the input could move across that curve. Only JSON has it.
    pub marginal: Option<usize>,
    /// The value of a formula at each disk. A `.npy` file has no room for these.
    pub values: Option<&'a [Ball]>,
}

impl<'a> Report<'a> {
    /// The degree of a function that is no polynomial. JSON has `null` for it.
    pub const NO_DEGREE: usize = kantorovich::Census::NO_DEGREE;

    /// The disks of a polynomial of this degree, and whether none is missing.
    #[inline]
    pub fn new(disks: &'a [Disk], degree: usize, complete: bool) -> Self {
        Self {
            disks,
            degree,
            is_degree_bound: false,
            complete,
            border: &[],
            at_infinity: 0,
            sides: None,
            marginal: None,
            values: None,
        }
    }

    /// If sides are written, the name of this disk's, or nothing if it is not known.
    fn side(&self, index: usize) -> Option<&'static str> {
        let (names, sides) = self.sides?;
        let side = sides.get(index).copied().flatten();
        Some(side.map_or("", |side| names.names()[(side as isize + 1) as usize]))
    }

    /// If values are written, the parts and the radius of this disk's.
    fn value(&self, index: usize) -> Option<[String; 3]> {
        Some(meaningful(&self.values?[index]))
    }

    /// Writes the report.
    pub fn write(&self, format: Format, out: &mut dyn Write) -> Result<(), WriteError> {
        match format {
            Format::Text => self.text(out)?,
            Format::Csv => self.csv(out)?,
            Format::Json => self.json(out)?,
            Format::Npy => self.npy(out)?,
        }
        Ok(out.flush()?)
    }

    fn on_border(&self, index: usize) -> bool {
        self.border.binary_search(&index).is_ok()
    }

    /// What appends the row at a position, in CSV or JSON. The rows are in the order of the printed centres.
    pub(crate) fn rows(&self, format: Format) -> impl Fn(&mut Printer, usize, &mut String) + Sync {
        let order = printed_order(self.disks);
        move |printer, position, text| {
            let index = order.as_ref().map_or(position, |order| order[position]);
            let numbers = printer.print(&self.disks[index], Digits::RoundTrip);
            if format == Format::Json {
                text.push_str(if position == 0 { "" } else { "," });
                self.json_row(index, numbers, text);
            } else {
                self.csv_row(index, numbers, text);
            }
        }
    }

    fn csv_row(&self, index: usize, numbers: [&str; 3], text: &mut String) {
        for number in numbers {
            text.push_str(number);
            text.push(',');
        }
        match self.disks[index].multiplicity() {
            1 => text.push('1'),
            count => _ = write!(text, "{count}"),
        }
        text.extend(self.side(index).into_iter().flat_map(|side| [",", side]));
        self.value(index).iter().flatten().for_each(|number| text.extend([",", number]));
        text.push('\n');
    }

    fn csv(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(
            out,
            "re,im,radius,multiplicity{}",
            more_columns(self.sides.is_some(), self.values.is_some())
        )?;
        write_rows(out, self.disks.len(), self.rows(Format::Csv))
    }

    pub(crate) fn json_fields(&self, space: &str) -> String {
        let Self { complete, at_infinity, .. } = self;
        let degree =
            if self.degree == Self::NO_DEGREE { "null".into() } else { self.degree.to_string() };
        let bound = if self.is_degree_bound {
            format!("\"degree_is_bound\": true,{space}")
        } else {
            String::new()
        };
        let marginal =
            self.marginal.map_or(String::new(), |count| format!("\"marginal\": {count},{space}"));
        format!(
            "\"degree\": {degree},{space}{bound}\"at_infinity\": {at_infinity},{space}{marginal}\"complete\": {complete}"
        )
    }

    fn json_row(&self, index: usize, [re, im, radius]: [&str; 3], text: &mut String) {
        let disk = &self.disks[index];
        _ = write!(text, "\n    {{\"re\": \"{re}\", \"im\": \"{im}\", \"radius\": \"{radius}\", ");
        _ = write!(
            text,
            r#""multiplicity": {}, "real": {}, "cluster": {}, "on_border": {}"#,
            disk.multiplicity(),
            disk.is_real(),
            disk.is_cluster(),
            self.on_border(index)
        );
        for (name, number) in VALUE_COLUMNS.iter().zip(self.value(index).into_iter().flatten()) {
            _ = write!(text, ", \"{name}\": \"{number}\"");
        }
        match self.side(index) {
            None => text.push('}'),
            Some("") => text.push_str(", \"side\": null}"),
            Some(side) => _ = write!(text, ", \"side\": \"{side}\"}}"),
        }
    }

    fn json(&self, out: &mut dyn Write) -> io::Result<()> {
        let fields = self.json_fields("\n  ");
        write!(out, "{{\n  \"format_version\": {JSON_VERSION},\n  {fields},\n  \"roots\": [")?;
        write_rows(out, self.disks.len(), self.rows(Format::Json))?;
        out.write_all(if self.disks.is_empty() { b"]\n}\n" } else { b"\n  ]\n}\n" })
    }

    fn text(&self, out: &mut dyn Write) -> io::Result<()> {
        // The widths come from a sample of the rows, with room to spare if that is not all of them.
        // A number that is far longer than most does not widen its column.
        let step = self.disks.len().div_ceil(512).max(1);
        let mut printer = Printer::default();
        let lengths = |index| {
            self.cells(&mut printer, index)
                .iter()
                .map(|cell| signed_length(cell))
                .collect::<Vec<_>>()
        };
        let sample: Vec<_> = (0..self.disks.len()).step_by(step).map(lengths).collect();
        let names = &TEXT_COLUMNS[..if self.values.is_some() { 6 } else { 3 }];
        let widths = names.iter().enumerate().map(|(column, name)| {
            let mut lengths: Vec<_> = sample.iter().map(|row| row[column]).collect();
            lengths.order();
            let limit = lengths
                .get(lengths.len().saturating_sub(1) / 2)
                .map_or(0, |median| 2 * median + 80);
            let longest = lengths.into_iter().rfind(|&length| length <= limit).unwrap_or(0);
            (longest + if step > 1 { 3 } else { 0 })
                .max(name.len() + usize::from(*name != "radius"))
        });
        let widths: Vec<_> = widths.collect();
        let mut header = String::new();
        if !self.disks.is_empty() {
            push_cells(
                &mut header,
                names,
                &widths,
                if self.sides.is_some() { " side" } else { "" },
            );
        }
        out.write_all(header.as_bytes())?;
        write_rows(out, self.disks.len(), |printer: &mut Printer, index, text| {
            push_cells(text, &self.cells(printer, index), &widths, &self.remark(index));
        })
    }

    /// The numbers of a row of text.
    pub(crate) fn cells<'p>(&self, printer: &'p mut Printer, index: usize) -> Vec<Cow<'p, str>> {
        let own = printer.print(&self.disks[index], Digits::Meaningful).map(Cow::from);
        own.into_iter().chain(self.value(index).into_iter().flatten().map(Cow::from)).collect()
    }

    /// What text says of a disk besides its numbers.
    pub(crate) fn remark(&self, index: usize) -> String {
        let side = self
            .side(index)
            .map(|side| format!(" {:8}", if side.is_empty() { "unplaced" } else { side }));
        let count = match self.disks[index].multiplicity() {
            1 => String::new(),
            count if self.disks[index].is_cluster() => format!(" cluster of {count}"),
            count => format!(" multiplicity {count}"),
        };
        side.unwrap_or_default()
            + &count
            + if self.on_border(index) { " on the border" } else { "" }
    }

    /// Refuses a centre that `f64` cannot hold.
    #[inline]
    pub(crate) fn check_range(&self) -> Result<(), WriteError> {
        let outlier = share::position(self.disks, |disk| disk.to_complex().is_err());
        outlier
            .map_or(Ok(()), |i| Err(WriteError::OutOfRange(format!("the root {}", self.disks[i]))))
    }

    fn npy(&self, mut out: &mut dyn Write) -> Result<(), WriteError> {
        self.check_range()?;
        let count = |run: &[Disk]| run.iter().map(Disk::multiplicity).sum::<usize>();
        let length = share::reduce(self.disks, count, |a, b| a + b);
        let bytes = |disk: &Disk| bytes_of(disk.to_complex().unwrap_or_default());
        // A root may occur more often than there is memory for.
        if length > self.disks.len() {
            let copies = |disk| std::iter::repeat_n(bytes(disk), disk.multiplicity()).flatten();
            return write_array(
                COMPLEX,
                &format!("{length}, "),
                self.disks.iter().flat_map(copies),
                out,
            );
        }
        write_header(&mut out, COMPLEX, &format!("{length}, "))?;
        Ok(write_runs(out, length, &|run, list| {
            self.disks[run]
                .iter()
                .for_each(|disk| list.extend_from_slice(bytes(disk).as_flattened()));
        })?)
    }
}
