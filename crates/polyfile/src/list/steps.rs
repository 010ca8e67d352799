//! Whether a column of times goes in even steps.

use bigfloat_series::Number;
use chrono::{Datelike, NaiveDate};

use crate::text::words::{is_digit, words};

/// Times that are not whole numbers may have been rounded, so their steps may differ by a unit in the last place,
/// if that is at most this share of a step.
const ROUNDING: f64 = 0.01;

const MONTHS: [&str; 12] =
    ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];

/// From the worst case to the best.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Steps {
    /// The cells are neither numbers nor dates.
    Unknown,
    Uneven,
    /// Even, with the latest time first.
    Backwards,
    Even,
}

impl Steps {
    /// The best that any one way of reading all the cells gives.
    pub fn of(cells: &[&str]) -> Self {
        // A word may stand before each number, as in `Year 3`.
        let word = cells.first().map_or("", |cell| cell.trim_end_matches(is_digit));
        let word =
            if word.chars().all(|c| c.is_alphabetic() || " _".contains(c)) { word } else { "" };
        let number = |cell: &&str| {
            Some(cell.strip_prefix(word)?.replace(',', ".").parse::<Number>().ok()?.to_f64())
        };
        let numbers: Option<Vec<_>> = cells.iter().map(number).collect();
        let by_dates = [false, true].map(|day_first| {
            let dates: Option<Vec<_>> =
                cells.iter().map(|cell| Date::of(cell, day_first)).collect();
            dates.map_or(Self::Unknown, |dates| Self::of_dates(&dates))
        });
        let decimals = |cell: &&str| {
            cell.split_once(['.', ','])
                .map_or(0, |(_, rest)| rest.bytes().take_while(u8::is_ascii_digit).count())
        };
        let unit = 0.1f64.powi(cells.iter().map(decimals).max().unwrap_or(0).min(9) as i32);
        let by_numbers = numbers.map_or(Self::Unknown, |times| Self::of_numbers(&times, unit));
        by_dates.into_iter().fold(by_numbers, Self::max)
    }

    /// `unit` is the last place of the times.
    fn of_numbers(times: &[f64], unit: f64) -> Self {
        let &[first, .., last] = times else { return Self::Even };
        let step = (last - first) / (times.len() - 1) as f64;
        let is_exact = times.iter().all(|t| t.fract() == 0.0);
        let slack = if is_exact { 0.0 } else { unit.min(ROUNDING * step.abs()) };
        match times.array_windows().all(|[a, b]| (b - a - step).abs() <= slack) {
            true if step > 0.0 => Self::Even,
            true if step < 0.0 => Self::Backwards,
            _ => Self::Uneven,
        }
    }

    /// Months differ in length, so dates on one day of the month, or on its last, are counted in months.
    fn of_dates(dates: &[Date]) -> Self {
        let latest = dates.iter().map(|date| date.day.day()).max().unwrap_or(1);
        let is_monthly = dates
            .iter()
            .all(|Date { day, .. }| day.day() == latest.min(day.num_days_in_month().into()));
        let by = |time: fn(&Date) -> f64| {
            Self::of_numbers(&dates.iter().map(time).collect::<Vec<_>>(), 1e-6)
        };
        let by_months = by(Date::months);
        by(Date::seconds).max(if is_monthly { by_months } else { Self::Uneven })
    }
}

/// Whether a cell is a date, and cannot be a number.
pub(super) fn is_date(cell: &str) -> bool {
    cell.parse::<Number>().is_err()
        && [false, true].iter().any(|&day_first| Date::of(cell, day_first).is_some())
}

/// Whether a column of powers has dates. Such cells as `20240331` and `03/2024` are numbers too, so they count only if one is a date of
/// our times, and the others are too or have eight digits.
pub(super) fn are_dates<'a>(mut cells: impl Iterator<Item = &'a str> + Clone) -> bool {
    let is_plain =
        |cell: &str| is_date(cell) && super::scan::complex_of(&cell.replace(',', ".")).is_err();
    let is_recent = |cell: &str| {
        let year = Date::of(cell.trim_end_matches(".0"), false).map(|date| date.day.year());
        year.is_some_and(|year| (1900..2200).contains(&year) && cell.contains(&year.to_string()))
    };
    let is_compact = |cell: &str| cell.parse().is_ok_and(|n: f64| (1e7..1e8).contains(&n));
    let are_alike = || {
        cells.clone().nth(1).is_some()
            && cells.clone().all(|cell| is_recent(cell) || is_compact(cell))
    };
    cells.clone().next().is_some_and(is_plain) || are_alike() && cells.any(is_recent)
}

/// Whether a cell under this name is too large for a power, as a spreadsheet's count of the days from 1900 is.
pub(super) fn is_serial(name: &str, cell: &str) -> bool {
    name.to_lowercase().contains("date") && cell.parse().is_ok_and(|n: f64| n >= 1e4)
}

/// The number of each date's day. The error is the index of a cell and its fault.
pub(super) fn days(cells: &[&str]) -> Result<Vec<i64>, (usize, &'static str)> {
    let read = |day_first: bool| {
        let date = |(row, cell): (usize, &&str)| {
            Date::of(cell, day_first).filter(|date| date.is_whole).ok_or(row)
        };
        cells.iter().enumerate().map(date).collect::<Result<Vec<_>, _>>()
    };
    let dates = match (read(false), read(true)) {
        (Ok(a), Ok(b)) => match (0..a.len()).find(|&row| a[row].day != b[row].day) {
            Some(row) => {
                return Err((
                    row,
                    "may have its day or its month first; write the dates as 2024-03-31",
                ));
            }
            None => a,
        },
        (Ok(dates), _) | (_, Ok(dates)) => dates,
        (Err(a), Err(b)) => {
            return Err((
                a.max(b),
                "is no date with a day, a month and a year of four digits, such as 2024-03-31",
            ));
        }
    };
    match dates.iter().position(|date| date.seconds != dates[0].seconds) {
        Some(row) => {
            Err((row, "has another time of day than the first row, and only whole days count"))
        }
        None => Ok(dates.iter().map(|date| date.day.num_days_from_ce().into()).collect()),
    }
}

/// The number of the month that a word names, from 1.
pub(super) fn month_named(word: &str) -> Option<u32> {
    let word = word.to_lowercase();
    (1..).zip(MONTHS).find(|(_, name)| word.starts_with(name)).map(|(number, _)| number)
}

struct Date {
    day: NaiveDate,
    /// The time of day.
    seconds: f64,
    /// Whether its day and its century were written.
    is_whole: bool,
}

impl Date {
    /// Reads such forms as `2024-03-31 12:00`, `20240331`, `3/31/24`, `31.03.2024`, `31 Mar 2024`, `Mar-24` and
    /// `2024Q1`. `day_first` decides where digits alone leave the day and the month in doubt.
    fn of(cell: &str, day_first: bool) -> Option<Self> {
        let cell = cell.to_lowercase();
        let hours = cell.find(':').map(|at| cell[..at].trim_end_matches(is_digit).len());
        let (date, clock) = cell.split_at(hours.unwrap_or(cell.len()));
        let clock =
            clock.split(|c| !matches!(c, '0'..='9' | ':' | '.')).next()?.split_terminator(':');
        let seconds = clock
            .zip([3600.0, 60.0, 1.0])
            .map(|(part, unit)| Some(part.parse::<f64>().ok()? * unit));
        let seconds = seconds.sum::<Option<f64>>()?;

        let fields = date.split(|c: char| !c.is_ascii_digit()).filter(|field| !field.is_empty());
        let fields: Vec<u32> = fields.map(|field| field.parse().ok()).collect::<Option<_>>()?;
        let word = words(date).find(|&word| word != "t");
        let (year, month, day) = match (word.and_then(month_named), word, &fields[..]) {
            (Some(month), _, &[year]) => (year, month, 1),
            (Some(month), _, &[year @ (32..), day] | &[day, year]) => (year, month, day),
            (_, Some("q"), &[year @ (5..), quarter @ 1..=4] | &[quarter @ 1..=4, year]) => {
                (year, 3 * quarter, 1)
            }
            (_, Some(_), _) => return None,
            (.., &[]) if hours.is_some() => (2000, 1, 1),
            (.., &[n @ 100_000..1_000_000]) => (n / 100, n % 100, 1),
            (.., &[n @ (10_000_000..)]) => (n / 10_000, n / 100 % 100, n % 100),
            (.., &[year @ (1000..), month] | &[month, year @ (1000..)]) => (year, month, 1),
            (.., &[year @ (32..), month, day]) => (year, month, day),
            (.., &[day, month, year]) if day_first => (year, month, day),
            (.., &[month, day, year]) => (year, month, day),
            _ => return None,
        };
        let named = fields.len() + usize::from(word.and_then(month_named).is_some());
        let is_whole = year >= 1000 && (named == 3 || matches!(fields[..], [(10_000_000..)]));
        let year = match year {
            ..100 => 2000 + year,
            100..10_000 => year,
            _ => return None,
        };
        Some(Self { day: NaiveDate::from_ymd_opt(year as i32, month, day)?, seconds, is_whole })
    }

    fn months(&self) -> f64 {
        12.0 * f64::from(self.day.year()) + f64::from(self.day.month())
    }

    fn seconds(&self) -> f64 {
        f64::from(self.day.num_days_from_ce()) * 86_400.0 + self.seconds
    }
}
