//! Reading back the disks that a [`Report`](crate::Report) wrote.

use std::collections::BTreeMap;

use bigfloat_series::{Complex, Number};
use serde_json::value::RawValue;

use crate::{ReadError, Reader, json, list, npy};

/// What a comment starts with.
const COMMENTS: [char; 4] = ['#', '%', '!', '/'];

/// A disk as a file states it. Nothing about it is proved.
#[derive(Clone, Debug)]
pub struct Claim {
    pub(crate) centre: Complex<Number>,
    pub(crate) radius: Number,
    pub(crate) multiplicity: usize,
    pub(crate) real: Option<bool>,
}

impl Claim {
    /// The centre, exactly as printed.
    pub fn centre(&self) -> &Complex<Number> {
        &self.centre
    }

    /// The radius, exactly as printed.
    pub fn radius(&self) -> &Number {
        &self.radius
    }

    /// How many roots it is said to hold.
    pub fn multiplicity(&self) -> usize {
        self.multiplicity
    }

    /// Whether its roots are called real, if the file has a field for that.
    pub fn is_real(&self) -> Option<bool> {
        self.real
    }
}

/// The disks of a file of roots.
#[derive(Clone, Debug)]
pub struct Answer {
    pub(crate) claims: Vec<Claim>,
    pub(crate) degree: Option<usize>,
    pub(crate) notes: Vec<String>,
}

impl Answer {
    /// The disks, in the order of the file.
    pub fn claims(&self) -> &[Claim] {
        &self.claims
    }

    /// The degree of the polynomial, if the file states it.
    pub fn degree(&self) -> Option<usize> {
        self.degree
    }

    /// What the user should know: lines that were passed over, and choices that were made.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }
}

/// What a file of roots states besides its disks. Each list has an entry for each disk, or is empty.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Labels {
    /// The word for each disk's side, in lower case. It is empty where the side is left open.
    pub sides: Vec<String>,
    /// Whether a disk is said to be no cluster.
    pub are_equal: Vec<bool>,
    /// How many disks are said to cross the border of a region.
    pub on_border: usize,
    /// How many roots are said to be at infinity.
    pub at_infinity: Option<usize>,
}

impl Reader {
    /// Reads disks from CSV or JSON. Each needs `re`, `im` and `radius`, and may have a `multiplicity`.
    pub fn read_answer(&self, bytes: &[u8]) -> Result<Answer, ReadError> {
        if bytes.starts_with(npy::MAGIC) {
            return Err(ReadError::new("a .npy file has no radii; write the roots as CSV or JSON"));
        }
        let text = self.text_of(bytes)?;
        if !json::has_objects(&text) {
            let split = split_off_sides(&text)?;
            return list::read_answer(split.as_ref().map_or(&text, |split| &split.0), self);
        }
        let mut answer = json::read_answer(&text)?;
        answer.notes.retain(|note| !note.contains("`side`"));
        Ok(answer)
    }

    /// Reads what else an answer states, besides the disks that [`read_answer`](Self::read_answer) gives.
    pub fn read_labels(&self, bytes: &[u8]) -> Result<Labels, ReadError> {
        let text = self.text_of(bytes)?;
        if json::has_objects(&text) {
            return labels_of_json(&text);
        }
        let sides = split_off_sides(&text)?.map(|split| split.1).unwrap_or_default();
        Ok(Labels { sides, ..Labels::default() })
    }
}

type Object<'a> = BTreeMap<String, &'a RawValue>;

fn labels_of_json(text: &str) -> Result<Labels, ReadError> {
    let invalid = |error: serde_json::Error| ReadError::new(format!("invalid JSON: {error}"));
    let whole: Object = serde_json::from_str(text).unwrap_or_default();
    let list = whole.get("roots").map_or(text, |list| list.get());
    let mut labels = Labels::default();
    if let Some(count) = field(&whole, "at_infinity")? {
        let count =
            count.parse().map_err(|_| ReadError::new("`at_infinity` must be a whole number"))?;
        labels.at_infinity = Some(count);
    }
    for disk in serde_json::from_str::<Vec<Object>>(list).map_err(invalid)? {
        labels.sides.push(field(&disk, "side")?.unwrap_or_default());
        labels.are_equal.push(field(&disk, "cluster")?.is_some_and(|flag| flag == "false"));
        labels.on_border +=
            usize::from(field(&disk, "on_border")?.is_some_and(|flag| flag == "true"));
    }
    Ok(labels)
}

/// The value of a key as a word, unless it is missing or null.
fn field(object: &Object, name: &str) -> Result<Option<String>, ReadError> {
    let mut values =
        object.iter().filter(|(key, _)| is_named(key, name)).map(|(_, value)| value.get());
    match (values.next(), values.next()) {
        (None | Some("null"), None) => Ok(None),
        (Some(value), None) => Ok(Some(word(value))),
        _ => Err(ReadError::new(format!("two keys of one object are named `{name}`"))),
    }
}

fn word(cell: &str) -> String {
    cell.trim().trim_matches(['"', '\'']).trim().to_lowercase()
}

/// Whether this is the first word of a heading.
fn is_named(heading: &str, name: &str) -> bool {
    let mut words = heading.split(|c: char| !c.is_alphabetic() && c != '_');
    words.find(|word| !word.is_empty()).is_some_and(|word| word.eq_ignore_ascii_case(name))
}

/// If a table has a column `side`: its text without that, line for line, and the word of each row.
fn split_off_sides(text: &str) -> Result<Option<(String, Vec<String>)>, ReadError> {
    let lines = || {
        text.split_inclusive('\n').flat_map(|line| line.trim_end_matches(['\r', '\n']).split('\r'))
    };
    let separator_of = |line: &str| [';', '\t', ','].into_iter().find(|&c| line.contains(c));
    let is_header = |line: &&str| {
        let has = |name| cells(line, separator_of(line)).iter().any(|cell| is_named(cell, name));
        line.contains(['s', 'S']) && has("radius") && has("side")
    };
    let Some((start, header)) = lines().enumerate().find(|(_, line)| is_header(line)) else {
        return Ok(None);
    };
    let separator = separator_of(header);
    // The header may be a comment, as numpy writes it.
    let (mark, header) = header.split_at(header.len() - header.trim_start_matches(COMMENTS).len());
    let mut names = cells(header, separator);
    let mut columns = (0..names.len()).filter(|&i| is_named(names[i], "side"));
    let (Some(column), None) = (columns.next(), columns.next()) else {
        return Err(ReadError::on_line(start + 1, "two columns are named `side`"));
    };
    names.remove(column);

    let joint = separator.unwrap_or(' ').to_string();
    let mut rest: Vec<_> = lines().take(start).map(str::to_owned).collect();
    rest.push(format!("{mark}{}", names.join(&joint)));
    let mut sides = Vec::new();
    for line in lines().skip(start + 1) {
        let line = line.split(['#', '%', '!']).next().unwrap_or_default();
        let mut row = cells(line, separator);
        let is_blank =
            row.iter().all(|cell| word(cell).is_empty()) || line.trim_start().starts_with("//");
        if !is_blank {
            sides.push(if column < row.len() { word(row.remove(column)) } else { String::new() });
        }
        rest.push(row.join(&joint));
    }
    Ok(Some((rest.join("\n"), sides)))
}

/// The cells of a line. A separator between double quotes is none.
fn cells(line: &str, separator: Option<char>) -> Vec<&str> {
    let Some(separator) = separator else { return line.split_whitespace().collect() };
    let mut is_quoted = false;
    let mut starts = vec![0];
    for (index, c) in line.char_indices() {
        is_quoted ^= c == '"';
        if c == separator && !is_quoted {
            starts.push(index + 1);
        }
    }
    starts.push(line.len() + 1);
    starts.array_windows().map(|&[start, next]| &line[start..next - 1]).collect()
}
