#![doc = include_str!("../README.md")]

mod answers;
#[expect(unsafe_code, reason = "it takes pointers from C")]
mod border;
mod jobs;
mod options;
mod status;
mod texts;
