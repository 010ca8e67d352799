#![doc = include_str!("../README.md")]

mod buffer;
pub mod environment;
pub mod lanes;
mod lazy;
mod memory;
pub mod share;

pub use buffer::Buffer;
pub use lazy::Lazy;
pub use memory::Memory;
