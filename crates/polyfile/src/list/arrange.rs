//! From a grid to coefficients: what its rows and columns mean.

use bigfloat_series::{Coefficients, Complex, Number};
use numeric_runtime::share;

use super::grid::{Grid, Row, Value};
use super::table::Table;
use super::{dropped, pairs};
use crate::answer::{Answer, Claim};
use crate::columns::Column;
use crate::error::{ReadError, refuse};
use crate::fractions::Fractions;
use crate::input::{Form, Input};
use crate::limits::MAX_DEGREE;
use crate::values::{Purpose, Terms, counts_rows, narrowed};

pub(super) fn values(table: Table, purpose: Purpose) -> Result<Input, ReadError> {
    let Table { grid, header, has_labels, days, notes, .. } = table;
    if has_labels
        && purpose == Purpose::Coefficients
        && !header.contains(&Column::Power)
        && days.is_none()
    {
        dropped::check_sum(&grid)?;
    }
    if let Some(line) = grid.loose.filter(|_| grid.real) {
        return refuse(
            line,
            "a value like `1 -2i` may be one number or two; put commas between the numbers",
        );
    }
    let input = match columns(&grid, &header, purpose)? {
        Some(columns) => {
            let values = read_table(&grid, columns, None)?;
            let radii = Column::Radius.among(columns).map(|i| read_table(&grid, columns, Some(i)));
            let radii = radii.transpose()?.map(Input::into_polynomial);
            share::map(grid.runs, drop);
            Input { radii, ..values }
        }
        None => Input::new(narrowed(grid.runs), Form::List),
    };
    let input = match days {
        Some(days) if days.len() != input.polynomial.terms() => {
            return refuse(1, "each date needs one value");
        }
        Some(days) => {
            Input { form: Form::Terms, fractions: Some(Fractions::of_days(&days)), ..input }
        }
        None => input,
    };
    if input.fractions.is_some() && input.radii.is_some() {
        return refuse(1, "a `radius` needs whole powers");
    }
    Ok(Input { is_table: true, notes, ..input })
}

/// Reads each row as a disk.
pub(super) fn disks(Table { grid, header, sides, notes, .. }: Table) -> Result<Answer, ReadError> {
    let unnamed = || {
        ReadError::on_line(1, "an answer needs a header with the columns `re`, `im` and `radius`")
    };
    if !header.contains(&Column::Radius) {
        return Err(unnamed());
    }
    if header.contains(&Column::Side) {
        return refuse(1, "two columns are named `side`");
    }
    if !sides.is_empty() && sides.len() != grid.rows.len() {
        return refuse(1, "an answer with sides needs one line for each disk");
    }
    let columns = columns(&grid, &header, Purpose::Numbers)?.unwrap_or_default();
    let find = |kind: Column| kind.among(columns);
    if has_twins(columns) {
        return refuse(1, "two columns have the same meaning, as `re` and `real` do");
    }
    let [Some(re), Some(im), Some(radius)] = [Column::Re, Column::Im, Column::Radius].map(find)
    else {
        return Err(unnamed());
    };
    let mut sides = sides.into_iter();
    let claim = |(cells, row): (&[Value], &Row)| {
        let fault = |message| ReadError::on_line(row.line, message);
        if cells.iter().any(|cell| !cell.im.is_zero()) {
            return Err(fault("a part or a radius is itself complex"));
        }
        let multiplicity = find(Column::Multiplicity).map_or(Some(1), |i| whole(&cells[i]));
        Ok(Claim {
            centre: Complex::new(cells[re].re.clone(), cells[im].re.clone()),
            radius: cells[radius].re.clone(),
            multiplicity: multiplicity
                .ok_or_else(|| fault("a multiplicity must be a whole number"))?,
            is_real: false,
            side: sides.next().unwrap_or_default(),
            are_equal: false,
            on_border: false,
        })
    };
    let claims = grid.cells().zip(&grid.rows).map(claim).collect::<Result<_, _>>()?;
    Ok(Answer { claims, notes, ..Answer::default() })
}

/// The columns of the grid, or `None` if it is a plain sequence.
fn columns<'a>(
    grid: &Grid,
    header: &'a [Column],
    purpose: Purpose,
) -> Result<Option<&'a [Column]>, ReadError> {
    let Some((last, others)) = grid.rows.split_last() else { return Ok(None) };
    let first = grid.rows[0];
    if first.width == 1
        && (first.trailing || first.indent > 0)
        && header.contains(&Column::Re)
        && matches!(header.get(first.indent), Some(Column::Power | Column::Im))
    {
        return refuse(first.line, "this row has no value in the column of values");
    }
    // Empty columns to the left and right of the table are not part of it.
    let mut header = header.get(first.indent..).unwrap_or_default();
    let names_values = first.width > 1 && header.contains(&Column::Re);
    let may_be_empty = |column: &Column| match column {
        Column::Im | Column::Radius | Column::Multiplicity => names_values,
        _ => *column == Column::Index,
    };
    while header.len() > first.width && header.last().is_some_and(may_be_empty) {
        header = &header[..header.len() - 1];
    }
    let named = first.width > 1
        && header.len() == first.width
        && header.iter().any(|&column| column != Column::Unknown);
    // One line is a sequence, and so are lines that each end in a separator but for the last.
    let continued = !last.trailing && others.iter().all(|row| row.trailing && row.indent == 0);
    if !named && (others.is_empty() || continued) {
        return Ok(None);
    }
    if let Some(row) =
        grid.rows.iter().find(|row| (row.width, row.indent) != (first.width, first.indent))
    {
        let found = if row.width == first.width {
            "an empty cell".to_owned()
        } else {
            format!("{} values", row.width)
        };
        return refuse(
            row.line,
            format!("this row has {found}, but line {} has {}", first.line, first.width),
        );
    }
    let cause = match first.width {
        1 => return Ok(None),
        _ if named => return Ok(Some(header)),
        2 if names_values && header.len() > 2 => {
            format!("this row has 2 values, but the header names {} columns", header.len())
        }
        2 if grid.complex => {
            "two columns must be the real and imaginary parts, but these hold complex numbers"
                .into()
        }
        2 => {
            pairs::check(grid, header.len() == 2, purpose)?;
            return Ok(Some(&[Column::Re, Column::Im]));
        }
        width => format!(
            "rows of {width} values are not a list; give one value a row, or name the columns `re` and `im`"
        ),
    };
    refuse(first.line, cause)
}

/// Whether two columns have the same meaning.
fn has_twins(columns: &[Column]) -> bool {
    (0..columns.len()).any(|i| columns[i] != Column::Index && columns[..i].contains(&columns[i]))
}

fn whole(value: &Value) -> Option<usize> {
    value.re.to_count().filter(|&n| value.im.is_zero() && n <= MAX_DEGREE)
}

/// The values of a table, or in their places the `other` column.
fn read_table(grid: &Grid, columns: &[Column], other: Option<usize>) -> Result<Input, ReadError> {
    let line = grid.rows[0].line;
    let find = |kind: Column| kind.among(columns);
    let Some(re) = find(Column::Re).xor(find(Column::Unknown)).filter(|_| !has_twins(columns))
    else {
        return refuse(
            line,
            "the header does not say which columns hold the values; name them `re` and `im`",
        );
    };
    let (re, im) = other.map_or((re, find(Column::Im)), |other| (other, None));
    let power = find(Column::Power);
    let repeats = find(Column::Multiplicity);
    let counts = |i: usize| counts_rows(|| grid.cells().map(move |cells| whole(&cells[i])));
    if power.is_none() && (0..columns.len()).any(|i| columns[i] == Column::Index && !counts(i)) {
        return refuse(
            line,
            "the index column does not count the rows; name it `power` if it holds the powers",
        );
    }
    let width = grid.rows[0].width;
    let is_complex =
        |cells: &[Value]| im.is_some_and(|im| !cells[re].im.is_zero() || !cells[im].im.is_zero());
    if grid.complex
        && let Some((_, row)) = grid.cells().zip(&grid.rows).find(|(cells, _)| is_complex(cells))
    {
        return refuse(row.line, "a real or imaginary part is itself complex");
    }
    let value = |cells: &[Value]| match im {
        None => cells[re].clone(),
        Some(im) => Complex::new(cells[re].re.clone(), cells[im].re.clone()),
    };
    let runs = share::map(&grid.runs, |run| run.chunks(width).map(value).collect::<Vec<_>>());
    if power.is_none() && repeats.is_none() {
        return Ok(Input::new(narrowed(runs), Form::List));
    }
    let is_fraction =
        |x: &Number| x.rational_bits() < 1 << 12 && !x.to_rational().denominator().is_one();
    if let Some(i) = power
        && grid.cells().all(|cells| cells[i].im.is_zero())
        && grid.cells().any(|cells| whole(&cells[i]).is_none() && is_fraction(&cells[i].re))
    {
        let cause = format!(
            "over their common denominator, the powers are past the limit of {MAX_DEGREE}; write them as fractions, such as 31/365"
        );
        let fractions = Fractions::new(&grid.cells().map(|cells| &cells[i].re).collect::<Vec<_>>());
        let fractions = Some(fractions.ok_or_else(|| ReadError::on_line(line, cause))?);
        return Ok(Input { fractions, ..Input::new(narrowed(runs), Form::Terms) });
    }
    let mut terms = Terms::with_capacity(grid.rows.len());
    for ((cells, row), value) in grid.cells().zip(&grid.rows).zip(runs.into_iter().flatten()) {
        let fault = |message: String| ReadError::on_line(row.line, message);
        let limit =
            || fault(format!("a power must be a whole number, up to the limit of {MAX_DEGREE}"));
        let power = power.map(|i| whole(&cells[i]).ok_or_else(limit)).transpose()?;
        terms.add(value, power, repeats.map_or(Some(1), |i| whole(&cells[i]))).map_err(fault)?;
    }
    Ok(terms.into_input())
}
