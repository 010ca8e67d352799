//! The start of a job on one polynomial: reading it, and the threads that it is worth.

use std::io::Write;
use std::time::{Duration, Instant};

use roots::{Given, Options, share};

use crate::args::{Job, Source};
use crate::failure::Failure;
use crate::output::Abort;
use crate::progress::{self, Showing};
use crate::small;
use crate::watch::Watch;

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
    give_up: impl FnOnce(Option<usize>, &mut dyn Write) -> Result<(), E> + Send + 'static,
) -> Result<Started, Failure> {
    let started = Instant::now();
    let read = || source.read(&job.reading);
    let is_small = small::is_one(source.path()?, source.expression.as_deref(), options);
    let (watch, bar) = job.attend(is_small, give_up)?;
    let (given, variable) = if is_small { share::alone(read) } else { read() }?;
    Ok(Started { given, variable, watch, bar, reading: started.elapsed() })
}

impl Job {
    /// Starts the threads, the watch and the progress bar, unless the job is small.
    pub fn attend<E: Into<Abort>>(
        &self,
        is_small: bool,
        give_up: impl FnOnce(Option<usize>, &mut dyn Write) -> Result<(), E> + Send + 'static,
    ) -> Result<(Watch, Showing), Failure> {
        let limit = self.reading.options().time_limit;
        let watch = if is_small {
            Watch::unwatched(limit, Default::default())
        } else {
            self.reading.start_threads(false)?;
            Watch::start(limit, self.output.clone(), give_up)
        };
        Ok((watch, progress::start(self.reading.quiet || is_small, true)))
    }
}
