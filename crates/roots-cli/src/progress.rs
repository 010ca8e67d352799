//! The progress bar. A clock of its own draws it, so it is there in every stage of a long job.

use std::io::IsTerminal;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

/// A shorter run shows no bar.
const PATIENCE: Duration = Duration::from_millis(700);
const TICK: Duration = Duration::from_millis(200);

/// The bar that is on the terminal, or soon will be.
static SHOWN: Mutex<Option<ProgressBar>> = Mutex::new(None);

fn shown() -> MutexGuard<'static, Option<ProgressBar>> {
    SHOWN.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Clears the bar when it is dropped.
pub struct Showing(());

impl Drop for Showing {
    fn drop(&mut self) {
        clear();
    }
}

/// Starts a bar, if there is anyone to see it. `has_length` says that its share of the work will be known.
pub fn start(quiet: bool, has_length: bool) -> Showing {
    if quiet || !std::io::stderr().is_terminal() {
        return Showing(());
    }
    let template =
        if has_length { "{msg:12} {wide_bar} {percent:>3}% {elapsed}" } else { "{msg} {elapsed}" };
    let style =
        ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
    let bar = ProgressBar::with_draw_target(Some(1), ProgressDrawTarget::hidden());
    *shown() = Some(bar.with_style(style).with_message("reading"));
    _ = std::thread::Builder::new().stack_size(1 << 18).spawn(|| {
        std::thread::sleep(PATIENCE);
        shown().iter().for_each(|bar| bar.set_draw_target(ProgressDrawTarget::stderr()));
        while shown().as_ref().map(ProgressBar::tick).is_some() {
            std::thread::sleep(TICK);
        }
    });
    Showing(())
}

pub fn is_shown() -> bool {
    shown().is_some()
}

pub fn update(message: impl ToString, done: u64, total: u64) {
    if let Some(bar) = &*shown() {
        bar.set_length(total.max(1));
        bar.set_position(done);
        bar.set_message(message.to_string());
    }
}

pub fn clear() {
    shown().take().inspect(ProgressBar::finish_and_clear);
}

/// Takes the bar off the terminal while `print` writes a line there.
pub fn aside(print: impl FnOnce()) {
    match &*shown() {
        Some(bar) => bar.suspend(print),
        None => print(),
    }
}
