//! Rows of text, aligned and printed by all threads.

use std::io::{self, Write};

use rayon::prelude::*;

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
///
/// Threads print the next rows while the last are being written.
pub fn write_rows<State: Default>(
    out: &mut dyn Write,
    count: usize,
    row: impl Fn(&mut State, usize, &mut String) + Sync,
) -> io::Result<()> {
    let print = |start: usize, text: &mut String| {
        let mut state = State::default();
        text.clear();
        (start..count.min(start + RUN)).for_each(|index| row(&mut state, index, text));
    };
    let mut ready = vec![String::new(); RUNS];
    let mut next = vec![String::new(); RUNS];
    if count <= RUN {
        print(0, &mut ready[0]);
    } else {
        for start in (0..count).step_by(RUN * RUNS) {
            rayon::in_place_scope(|scope| {
                scope.spawn(|_| {
                    next.par_iter_mut()
                        .enumerate()
                        .for_each(|(i, text)| print(start + i * RUN, text))
                });
                ready.iter().try_for_each(|text| out.write_all(text.as_bytes()))
            })?;
            std::mem::swap(&mut ready, &mut next);
        }
    }
    ready.iter().try_for_each(|text| out.write_all(text.as_bytes()))
}
