//! The memory and the time that work on a formula may take.

use std::fmt;

use bigfloat_series::Memory;
use bigfloat_series::exact::Stop;

use crate::FormulaError;

/// Until it holds this many bytes, work is over in a moment, and is not stopped.
const MOMENT: u64 = 1 << 16;
/// Memory is asked about once this much more is held, and at least an eighth more.
const STRIDE: u64 = 1 << 20;
/// So much must be free besides. The system is not asked about less.
const MARGIN: u64 = 4 << 20;

/// The memory that work may take, and what tells it to stop. By default there is no limit.
///
/// ```
/// use bigfloat_series::Memory;
/// use polyformula::{Budget, Equation, Family, Formula};
///
/// let long = Formula::variable().member(Family::Hermite, 500_000, &[]);
/// let small = Budget::new(Memory::default().at_most(8 << 20), &|| false);
/// assert!(Equation::within(&long, small).unwrap_err().shortage().is_some());
/// let cancelled = Budget::new(Memory::default(), &|| true);
/// assert!(Equation::within(&long, cancelled).unwrap_err().is_stopped());
/// ```
#[derive(Clone, Copy)]
#[must_use]
pub struct Budget<'a> {
    memory: Memory,
    /// The bytes that earlier work holds.
    held: u64,
    pub(crate) stop: Stop<'a>,
}

impl Default for Budget<'_> {
    fn default() -> Self {
        Self::new(Memory::default(), &|| false)
    }
}

impl fmt::Debug for Budget<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Budget").field("memory", &self.memory).finish_non_exhaustive()
    }
}

impl<'a> Budget<'a> {
    /// Once `stop` has returned true, it must go on doing so. Work that is over in a moment does not ask it.
    pub fn new(memory: Memory, stop: Stop<'a>) -> Self {
        Self { memory, held: 0, stop }
    }

    /// Refuses to take this many bytes if they are not there.
    pub fn check(self, bytes: u64) -> Result<(), FormulaError> {
        match self.memory().short_of(bytes) {
            Some(room) => Err(FormulaError::out_of_memory(self.held + bytes, self.held + room)),
            None => Ok(()),
        }
    }

    /// Ends the work if it is to stop.
    pub fn poll(self) -> Result<(), FormulaError> {
        if (self.stop)() { Err(FormulaError::stopped()) } else { Ok(()) }
    }

    /// The same memory, for work that goes on to its end.
    pub fn unstoppable(self) -> Self {
        Self { stop: &|| false, ..self }
    }

    /// The memory that is left.
    pub fn memory(self) -> Memory {
        self.memory.beside(self.held)
    }

    /// Whether the work is to stop.
    pub fn stop(self) -> Stop<'a> {
        self.stop
    }

    /// What is left while so many more bytes are held.
    pub(crate) fn beside(self, bytes: u64) -> Self {
        Self { held: self.held + bytes, ..self }
    }
}

/// Keeps work that grows in small steps within a [`Budget`].
#[derive(Debug, Default)]
pub struct Meter<'a> {
    budget: Budget<'a>,
    taken: u64,
    /// What had been taken when memory was last asked about.
    checked: u64,
}

impl<'a> Meter<'a> {
    /// One that has counted nothing yet.
    pub fn new(budget: Budget<'a>) -> Self {
        Self { budget, taken: 0, checked: 0 }
    }

    /// Counts bytes that are held from now on. It is an error if memory is short, or the work is to stop.
    pub fn take(&mut self, bytes: u64) -> Result<(), FormulaError> {
        let taken = self.taken + bytes;
        if taken > MOMENT {
            self.budget.poll()?;
        }
        if taken - self.checked > STRIDE.max(self.checked / 8) {
            // Before the next question, a list or a hash table may double.
            self.left().check(bytes + self.taken / 2 + MARGIN)?;
            self.checked = taken;
        }
        self.taken = taken;
        Ok(())
    }

    /// The budget of other work, while this holds what it has taken.
    pub fn left(&self) -> Budget<'a> {
        self.budget.beside(self.taken)
    }
}
