//! The handles for options and for cancelling.

use std::time::Instant;

use roots::Given;

use crate::status::Fault;
use crate::texts::NOTES;

/// Options, which can serve any number of jobs.
#[derive(Default)]
pub struct Options {
    /// Without an order, arrays ascend, and text must show its order.
    pub(crate) named: roots::Options,
    /// These are kept apart, since this library starts and ends its threads itself.
    pub(crate) threads: Option<usize>,
}

/// Stops jobs from another thread.
#[derive(Default)]
pub struct Cancel(pub(crate) roots::Cancel);

impl Options {
    /// A value that is refused changes nothing.
    pub(crate) fn set(&mut self, name: &str, value: &str) -> Result<(), Fault> {
        self.named.set(name, value)?;
        self.threads = self.named.threads.take().or(self.threads);
        Ok(())
    }

    /// Reads an input and asks a question of it, both within one time limit.
    pub(crate) fn ask<T>(
        &self,
        read: impl FnOnce(&Self) -> Result<Given, Fault>,
        question: impl FnOnce(&Self, &Given) -> Result<T, Fault>,
    ) -> Result<T, Fault> {
        let started = self.named.time_limit.map(|_| Instant::now());
        let given = read(self);
        let notes = given.as_ref().map_or(&[][..], Given::notes);
        NOTES.with_borrow_mut(|text| text.set(&notes.join("\n")));
        let given = given?;
        match started {
            Some(started) => question(&Self { named: self.named.since(started), ..*self }, &given),
            None => question(self, &given),
        }
    }

    /// Calls `work` with the caller's options, or for null with the default ones.
    pub(crate) fn or_default<T>(given: Option<&Self>, work: impl FnOnce(&Self) -> T) -> T {
        match given {
            Some(options) => work(options),
            None => work(&Self::default()),
        }
    }
}
