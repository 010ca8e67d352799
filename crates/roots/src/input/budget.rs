//! Work on a formula, within the limits of a job.

use polyformula::{Budget, FormulaError};

use crate::control::Alarm;
use crate::error::Error;
use crate::settings::{Job, Settings};

impl Job<'_> {
    /// Does work on a formula within the job's limits.
    pub fn budgeted<T>(
        self,
        work: impl FnOnce(Budget) -> Result<T, FormulaError>,
    ) -> Result<T, Error> {
        self.settings.budgeted(self.control.alarm, work)
    }
}

impl Settings {
    /// Does work on a formula within the memory, and until the alarm.
    pub fn budgeted<T>(
        &self,
        alarm: Alarm,
        work: impl FnOnce(Budget) -> Result<T, FormulaError>,
    ) -> Result<T, Error> {
        let result = work(Budget::new(self.memory, &|| alarm.reason().is_some()));
        result.map_err(|error| match alarm.reason() {
            Some(reason) if error.is_stopped() => Error::Stopped(reason),
            _ => error.into(),
        })
    }
}
