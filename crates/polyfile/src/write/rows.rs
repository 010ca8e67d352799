//! Rows of text, aligned and printed by all threads.

use std::io::{self, Write};
use std::ops::Range;

use numeric_runtime::share;

/// One thread prints this many rows at a time, and this many such runs are held at once.
const RUN: usize = 2048;
const RUNS: usize = 32;

/// The length of a number with a sign, or with a space for one.
pub fn signed_length(number: &str) -> usize {
    number.len() + usize::from(!number.starts_with('-'))
}

/// Appends a line of aligned text. Each width counts a place for the sign.
pub fn push_cells(text: &mut String, cells: &[impl AsRef<str>], widths: &[usize], remark: &str) {
    for (cell, width) in cells.iter().map(AsRef::as_ref).zip(widths) {
        text.push_str(if cell.starts_with('-') { "" } else { " " });
        text.push_str(cell);
        text.extend(std::iter::repeat_n(' ', width.saturating_sub(signed_length(cell)) + 1));
    }
    text.push_str(remark);
    text.truncate(text.trim_end_matches(' ').len());
    text.push('\n');
}

/// Writes `count` rows of text in order. `row` appends one, and has some state of its own to reuse.
pub fn write_rows<State: Default>(
    out: &mut dyn Write,
    count: usize,
    row: impl Fn(&mut State, usize, &mut String) + Sync,
) -> io::Result<()> {
    write_runs(out, count, &|run, bytes| {
        let mut state = State::default();
        let mut text = String::from_utf8(std::mem::take(bytes)).unwrap_or_default();
        run.for_each(|index| row(&mut state, index, &mut text));
        *bytes = text.into_bytes();
    })
}

/// The same, where `print` puts a run of rows into an empty list. Threads print the next runs while the last are being written.
pub(crate) fn write_runs(
    out: &mut dyn Write,
    count: usize,
    print: &(dyn Fn(Range<usize>, &mut Vec<u8>) + Sync),
) -> io::Result<()> {
    let print = |start: usize, bytes: &mut Vec<u8>| {
        bytes.clear();
        print(start.min(count)..count.min(start + RUN), bytes);
    };
    let mut ready = vec![Vec::new(); RUNS];
    let mut next = ready.clone();
    if count <= RUN {
        print(0, &mut ready[0]);
    } else {
        for start in (0..count).step_by(RUN * RUNS) {
            let mut written = Ok(());
            share::beside(
                &mut || written = ready.iter().try_for_each(|bytes| out.write_all(bytes)),
                &mut || {
                    _ = share::map(next.iter_mut().zip(0..), |(bytes, i)| {
                        print(start + i * RUN, bytes)
                    })
                },
            );
            written?;
            std::mem::swap(&mut ready, &mut next);
        }
    }
    ready.iter().try_for_each(|bytes| out.write_all(bytes))
}
