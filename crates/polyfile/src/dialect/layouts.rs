//! Printouts and files whose lines carry more than values. A new layout is one function in [`LAYOUTS`].

use bigfloat_series::IBig;

use super::pattern::Pattern;
use super::plain::Plain;
use super::powers;
use crate::error::{ReadError, quoted, refuse};
use crate::order::Order;
use crate::text::comments::numbered_lines;
use crate::text::words::has_digit;

/// Rewrites the text as a plain one and returns true, or leaves it alone if it has another layout.
type Layout = fn(&mut Plain) -> Result<bool, ReadError>;

const LAYOUTS: [Layout; 9] =
    [octave, coe, flint, julia, r_print, pandas, matlab, labelled, powers::lower];

pub(super) fn flatten(plain: &mut Plain) -> Result<(), ReadError> {
    for layout in LAYOUTS {
        if layout(plain)? {
            break;
        }
    }
    Ok(())
}

/// The lines that are not blank, with their numbers.
fn filled(text: &str) -> impl Iterator<Item = (usize, &str)> {
    (1..).zip(text.split('\n').map(str::trim)).filter(|(_, line)| !line.is_empty())
}

impl Plain<'_> {
    /// Replaces each line that is not blank by what `change` makes of its number and its text.
    fn rewrite(
        &mut self,
        name: &'static str,
        mut change: impl FnMut(usize, &str) -> Result<String, String>,
    ) -> Result<bool, ReadError> {
        let mut text = String::with_capacity(self.text.len());
        for (number, line) in (1..).zip(self.text.split('\n').map(str::trim)) {
            if !line.is_empty() {
                text += &change(number, line).map_err(|cause| ReadError::on_line(number, cause))?;
            }
            text.push('\n');
        }
        self.text = text.into();
        self.name = Some(name);
        Ok(true)
    }

    /// Puts brackets around the values, so that all their lines are one row.
    fn enclose(&mut self) {
        let start = self.text.len() - self.text.trim_start().len();
        self.text = format!("{}[{}]", &self.text[..start], self.text.trim()).into();
    }
}

/// Octave's `save`: comments say what the numbers are.
fn octave(plain: &mut Plain) -> Result<bool, ReadError> {
    let field = |key: &'static str| {
        let value = move |(number, line)| Some((number, str::strip_prefix(line, key)?.trim()));
        filled(&plain.text).filter_map(value)
    };
    if !plain.text.contains("# type: ") || field("# name:").next().is_none() {
        return Ok(false);
    }
    if let Some((line, name)) = field("# name:").nth(1) {
        let message = format!("{} is a second variable; save the polynomial alone", quoted(name));
        return refuse(line, message);
    }
    let Some((line, kind)) = field("# type:").next() else { return Ok(false) };
    if !(kind.ends_with("matrix") || kind.ends_with("scalar"))
        || kind.contains("sparse")
        || kind.contains("diagonal")
    {
        let message =
            format!("Octave's type {} does not list its values; save `full(p(:))`", quoted(kind));
        return refuse(line, message);
    }
    let size = |key| field(key).next().and_then(|(_, size)| size.parse::<usize>().ok());
    match (size("# rows:"), size("# columns:")) {
        (Some(1), Some(count)) | (Some(count), Some(1)) => plain.count = Some((count, line)),
        (Some(_), Some(2)) => {}
        _ if kind.ends_with("scalar") => {}
        _ => return refuse(line, "the variable is not a vector of floats"),
    }
    plain.name = Some("an Octave file");
    Ok(true)
}

/// A filter's `.coe` file, in which `;` also starts a comment.
fn coe(plain: &mut Plain) -> Result<bool, ReadError> {
    static RADIX: Pattern = Pattern::new("=", r"(?i)\A(?:\w+_)?radix *= *(\d+) *;");
    static KEY: Pattern = Pattern::new("=", r"\A(\w+) *=(.*)");
    let first = filled(&plain.text).find(|(_, line)| !line.starts_with(';'));
    let Some((line, found)) = first.and_then(|(n, line)| Some((n, RADIX.captures(line)?))) else {
        return Ok(false);
    };
    let radix: u32 = found[1].parse().unwrap_or(0);
    if ![2, 10, 16].contains(&radix) {
        return refuse(line, "the radix must be 2, 10 or 16");
    }
    let mut width = None;
    let mut ended = false;
    plain.rewrite("a .coe file", |_, line| {
        let (mut data, _) = line.split_once(';').unwrap_or((line, ""));
        let found = KEY.captures(data);
        if let Some(found) = &found {
            match found[1].to_lowercase().as_str() {
                "coefficient_width" => width = found[2].trim().parse().ok(),
                "coefdata" | "memory_initialization_vector" if !ended => data = &found[2],
                key if key.ends_with("radix") => {}
                key => return Err(format!("{} has no meaning here", quoted(key))),
            }
            if data.contains('=') {
                return Ok(String::new());
            }
        }
        if ended && !data.is_empty() {
            return Err("values follow the `;` that ends the list".into());
        }
        ended |= line.contains(';') && !line.starts_with(';');
        let words = data.split([',', ' ', '\t']).filter(|word| !word.is_empty());
        words.map(|word| Ok(in_radix(word, radix, width)? + " ")).collect()
    })?;
    plain.enclose();
    Ok(true)
}

/// The decimal of a word in two's complement. Without a width, only a clear top bit shows its sign.
fn in_radix(word: &str, radix: u32, width: Option<usize>) -> Result<String, String> {
    if radix == 10 {
        return Ok(word.to_owned());
    }
    let value = IBig::from_str_radix(word, radix).ok().filter(|_| word.len() <= 256);
    let value =
        value.ok_or_else(|| format!("{} is not a number in radix {radix}", quoted(word)))?;
    let bits = width.unwrap_or(word.len() * radix.ilog2() as usize).clamp(1, 1024);
    match (&value >> (bits - 1)).try_into() {
        Ok(0u8) => Ok(value.to_string()),
        Ok(1) if width.is_some() => Ok((value - (IBig::ONE << bits)).to_string()),
        _ => Err(format!(
            "in radix {radix}, the sign of {} depends on the width; give `coefficient_width=N;` first",
            quoted(word)
        )),
    }
}

/// FLINT writes the length, two spaces, and the coefficients. A padded list can look the same.
fn flint(plain: &mut Plain) -> Result<bool, ReadError> {
    let text = plain.text.trim();
    let digits = text.bytes().take_while(u8::is_ascii_digit).count();
    let Some(rest) = text[digits..].strip_prefix("  ") else { return Ok(false) };
    let is_exact = |word: &str| {
        !word.is_empty() && word.bytes().all(|byte| byte.is_ascii_digit() || b"-/".contains(&byte))
    };
    let count = rest.split(' ').count();
    if count < 2 || text[..digits].parse() != Ok(count) || !rest.split(' ').all(is_exact) {
        return Ok(false);
    }
    let message = "the first number may be FLINT's length: remove it if so, and otherwise the second space after it";
    refuse(filled(&plain.text).next().map_or(1, |line| line.0), message)
}

/// Julia shows a vector under its length and type.
fn julia(plain: &mut Plain) -> Result<bool, ReadError> {
    static HEAD: Pattern = Pattern::new("-element ", r"\A(\d+)-element [\w{}, .]+:\z");
    let Some((first, line)) = filled(&plain.text).next() else { return Ok(false) };
    let Some(found) = HEAD.captures(line) else { return Ok(false) };
    plain.count = found[1].parse().ok().map(|count| (count, first));
    plain.rewrite("a Julia vector", |number, line| {
        Ok(if number == first { "" } else { line }.into())
    })
}

/// R starts each line with the position of its first value.
fn r_print(plain: &mut Plain) -> Result<bool, ReadError> {
    let first = plain.text.trim_start().lines().next().unwrap_or_default().trim_end();
    if first.strip_prefix("[1] ").is_none_or(|rest| rest.contains('[')) {
        return Ok(false);
    }
    let mut next = 1;
    plain.rewrite("R's printout", |_, line| {
        let Some(values) = line.strip_prefix(&format!("[{next}]")) else {
            return Err(format!("this line should start with `[{next}]`: values are missing"));
        };
        next += values.split_whitespace().count();
        Ok(values.split_whitespace().flat_map(|value| [value, ", "]).collect())
    })?;
    plain.enclose();
    Ok(true)
}

/// A pandas series has its index on the left, and its type below.
fn pandas(plain: &mut Plain) -> Result<bool, ReadError> {
    static FOOT: Pattern =
        Pattern::new("dtype: ", r"\A(?:Name: .*, )?(?:Length: \d+, )?dtype: \w+\z");
    let foot = plain.text.trim_end().rsplit('\n').next().unwrap_or_default().trim();
    if !FOOT.is_match(foot) {
        return Ok(false);
    }
    let mut next = None;
    plain.rewrite("a pandas series", |_, line| {
        let (index, value) = line.split_once([' ', '\t']).unwrap_or((line, ""));
        match index.parse::<usize>() {
            _ if FOOT.is_match(line) => Ok(String::new()),
            Ok(index) if next.map_or(index <= 1, |next| next == index) => {
                next = Some(index + 1);
                Ok(value.replace(' ', ""))
            }
            _ => Err("the index does not count the rows: values may have been elided".into()),
        }
    })
}

/// MATLAB and Octave take out a common factor, and break a long row under the numbers of its columns.
fn matlab(plain: &mut Plain) -> Result<bool, ReadError> {
    static NAME: Pattern = Pattern::new("=", r"\ANAME =(?: \d+[×x]\d+.*)?\z");
    static SCALE: Pattern = Pattern::new("*", r"\A(?:Common scale factor is )?(NUM) +\*\z");
    static COLUMNS: Pattern =
        Pattern::new("Column", r"\AColumns? (\d+)(?: (?:through|and|to) (\d+))?:?\z");
    let mut lines = filled(&plain.text).skip_while(|(_, line)| NAME.is_match(line));
    let Some((first, line)) = lines.next() else { return Ok(false) };
    let is_number = |c: char| c.is_ascii_digit() || " \t.+-eEi".contains(c);
    let is_row = |(_, line): (usize, &str)| line.chars().all(is_number) || COLUMNS.is_match(line);
    let scale = SCALE.captures(line).filter(|_| lines.next().is_some_and(is_row));
    drop(lines);
    if scale.is_none() && !COLUMNS.is_match(line) {
        return Ok(false);
    }
    plain.scale = scale.and_then(|found| found[1].parse().ok());
    let scaled = plain.scale.is_some();
    let mut shown = None;
    let mut expects_row = false;
    plain.rewrite("MATLAB's display", |number, line| {
        if number < first || (scaled && number == first) {
            return Ok(String::new());
        }
        let Some(found) = COLUMNS.captures(line) else {
            if shown.is_some() && !std::mem::take(&mut expects_row) {
                return Err("this is a matrix, not one row".into());
            }
            return Ok(line.into());
        };
        let [from, to] = [1, 2].map(|i| found.get(i).and_then(|n| n.as_str().parse().ok()));
        if from != Some(shown.map_or(1, |(count, _)| count + 1)) {
            return Err("columns are missing before these".into());
        }
        (shown, expects_row) = (to.or(from).map(|count| (count, number)), true);
        Ok(String::new())
    })?;
    if shown.is_some() {
        plain.count = shown;
        plain.enclose();
    }
    Ok(true)
}

/// Rows such as `a0,6`, `h[1] = -5` or `c_2: 3`, perhaps under a header.
fn labelled(plain: &mut Plain) -> Result<bool, ReadError> {
    static ROW: Pattern = Pattern::new(
        "",
        r#"\A"?([A-Za-z]+)[_\[(]?(\d+)[\])]?"?(?: *[,;=:\t] *| +)(.*[^,;])[,;]*\z"#,
    );
    let rows = || numbered_lines(&plain.text).skip_while(|(_, line)| !has_digit(line));
    let is_label =
        |(_, line): (usize, &str)| line.trim_start_matches('"').starts_with(char::is_alphabetic);
    if rows().take(2).take_while(|&row| is_label(row)).count() < 2 {
        return Ok(false);
    }
    let parse = |(number, line): (usize, &str)| {
        let found = ROW.captures(line)?;
        crate::list::complex_of(found[3].trim_matches('"')).ok()?;
        Some((number, found[1].to_owned(), found[2].parse::<usize>().ok()?, found[3].to_owned()))
    };
    let Some(rows) = rows().map(parse).collect::<Option<Vec<_>>>() else { return Ok(false) };
    let first = &rows[0];
    let rising = rows[0].2 < rows[1].2;
    for (i, row) in rows.iter().enumerate() {
        let expected = if rising { first.2.min(1) + i } else { rows.len() - 1 - i };
        if row.1 != first.1 || row.2 != expected {
            let message =
                format!("the labels do not count the rows: expected `{}{expected}`", first.1);
            return refuse(row.0, message);
        }
    }
    plain.order = (!rising).then_some(Order::Descending);
    let mut rows = rows.into_iter().peekable();
    plain.rewrite("labelled values", |number, _| {
        Ok(rows.next_if(|row| row.0 == number).map(|row| row.3).unwrap_or_default())
    })
}
