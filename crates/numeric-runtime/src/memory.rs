//! The memory that work may take.

/// What a stage asks before it takes much memory. By default there is no limit.
///
/// ```
/// let memory = numeric_runtime::Memory::default().at_most(1 << 30);
/// assert!(memory.fits(1 << 20) && memory.short_of(1 << 31) == Some(1 << 30));
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[must_use]
pub struct Memory {
    most: Option<u64>,
    available: Option<fn() -> Option<u64>>,
}

/// To take less than this is not worth a question to the system.
const SLIGHT: u64 = 1 << 22;

impl Memory {
    /// Lets a stage take this many bytes at most.
    pub fn at_most(self, bytes: u64) -> Self {
        Self { most: Some(bytes), ..self }
    }

    /// Lets a stage take no more than `available` returns at that moment.
    pub fn within(self, available: fn() -> Option<u64>) -> Self {
        Self { available: Some(available), ..self }
    }

    /// What is left for the stages of a job that holds this many bytes from start to end.
    pub fn beside(self, held: u64) -> Self {
        Self { most: self.most.map(|most| most.saturating_sub(held)), ..self }
    }

    /// The bytes that may be taken, if they are fewer than `needed`.
    pub fn short_of(self, needed: u64) -> Option<u64> {
        let available =
            self.available.filter(|_| needed > SLIGHT).and_then(|available| available());
        self.most.into_iter().chain(available).min().filter(|&room| room < needed)
    }

    /// Whether this many bytes may be taken.
    pub fn fits(self, needed: u64) -> bool {
        self.short_of(needed).is_none()
    }
}
