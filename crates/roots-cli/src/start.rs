//! The start of a job on one polynomial: reading it, and the threads that it is worth.
//!
//! A small job is over before its pool, its watch or its progress bar could be of use, so it starts none of them. Its size is
//! known only once it is read, and so input that is sure to be read quickly is read first.

use std::fs;
use std::io::Write;
use std::time::{Duration, Instant};

use roots::{Given, Options, share};

use crate::args::{Job, Source};
use crate::failure::Failure;
use crate::files;
use crate::output::Abort;
use crate::progress::{self, Showing};
use crate::watch::Watch;

/// Longer input is read under the watch.
const BRIEF: usize = 4096;

pub struct Started {
    pub given: Given,
    pub variable: Option<String>,
    pub watch: Watch,
    pub bar: Showing,
    /// How long the reading took.
    pub reading: Duration,
}

/// `give_up` is that of [`Watch::start`].
pub fn start<E: Into<Abort>>(
    source: &Source,
    job: &Job,
    options: &Options,
    give_up: impl FnOnce(usize, &mut dyn Write) -> Result<(), E> + Send + 'static,
) -> Result<Started, Failure> {
    let started = Instant::now();
    let read = || source.read(&job.reading);
    let is_brief = options.time_limit.is_none() && is_brief(source)?;
    let early = is_brief.then(|| share::alone(read)).transpose()?;
    let is_small = early.as_ref().is_some_and(|(given, _)| given.is_small(options));
    let watch = if is_small {
        Watch::unwatched(None, Default::default())
    } else {
        job.reading.start_threads(false)?;
        Watch::start(options.time_limit, job.output.clone(), give_up)
    };
    let bar = progress::start(job.reading.quiet || is_small, true);
    let (given, variable) = early.map_or_else(read, Ok)?;
    Ok(Started { given, variable, watch, bar, reading: started.elapsed() })
}

/// Whether it is short, and neither a pipe nor anything that could be written out at length.
fn is_brief(source: &Source) -> Result<bool, Failure> {
    let Some(path) = source.path()? else {
        return Ok(source.expression.as_ref().is_some_and(|text| is_plain(text.as_bytes())));
    };
    let is_short = |file: fs::Metadata| file.is_file() && file.len() <= BRIEF as u64;
    Ok(!files::is_standard(path)
        && fs::metadata(path).is_ok_and(is_short)
        && fs::read(path).is_ok_and(|bytes| is_plain(&bytes)))
}

/// Whether a text is short, and has no named function, recurrence or factorial.
fn is_plain(text: &[u8]) -> bool {
    let is_name = |&[a, b]: &[u8; 2]| {
        a.is_ascii_alphabetic() && (b.is_ascii_alphabetic() || b"[(_".contains(&b))
    };
    text.len() <= BRIEF && !text.contains(&b'!') && !text.array_windows().any(is_name)
}
