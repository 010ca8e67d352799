//! Codes for C, and the message that goes with the last one.

use std::panic::{AssertUnwindSafe, catch_unwind};

use roots::{Error, Refusal, environment};

use crate::texts::MESSAGE;

/// How a call went. With any but OK, `proved_roots_message` says why.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// The answer is complete and proved.
    Ok = 0,
    /// The input or an option was refused.
    BadInput = 2,
    /// What was written is proved, but some roots are missing or not placed.
    Incomplete = 3,
    /// The job would not fit in memory.
    NoMemory = 4,
    /// A double cannot hold a root, or a buffer cannot hold a text.
    OutOfRange = 5,
    /// The system would not start a thread, its arithmetic cannot carry a proof, or this library has a fault.
    Failed = 6,
}

pub struct Fault(pub Status, pub String);

impl Fault {
    pub fn input(cause: impl ToString) -> Self {
        Self(Status::BadInput, cause.to_string())
    }
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        let status = match error {
            Error::Memory { .. } => Status::NoMemory,
            Error::Stopped(_) | Error::Incomplete(_) => Status::Incomplete,
            Error::OutOfRange(_) => Status::OutOfRange,
            Error::Threads(_) | Error::Environment(_) => Status::Failed,
            _ => Status::BadInput,
        };
        Self(status, error.to_string())
    }
}

impl From<Refusal> for Fault {
    fn from(refusal: Refusal) -> Self {
        let spell = |name: &str, value: &str| {
            let is_option = roots::Options::NAMES.contains(&name) && !value.is_empty();
            is_option.then(|| format!("the option {name} as \"{value}\""))
        };
        match refusal {
            Refusal::Job(error) => error.into(),
            Refusal::Value { .. } => Self::input(refusal),
            _ if refusal.is_out_of_memory() => Self(Status::NoMemory, refusal.describe(spell)),
            _ => Self::input(refusal.describe(spell)),
        }
    }
}

/// Runs the work of a call in the standard floating-point environment, keeps its message, and turns a panic into a code.
pub fn guarded(work: impl FnOnce() -> Result<(), Fault>) -> Status {
    let work = || environment::standard(work);
    let outcome = catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let cause = panic
            .downcast_ref::<String>()
            .map(String::as_str)
            .or(panic.downcast_ref::<&str>().copied());
        Err(Fault(
            Status::Failed,
            format!("a fault in the library: {}", cause.unwrap_or("a panic")),
        ))
    });
    let Fault(status, text) = outcome.err().unwrap_or(Fault(Status::Ok, String::new()));
    MESSAGE.with_borrow_mut(|message| message.set(&text));
    status
}
