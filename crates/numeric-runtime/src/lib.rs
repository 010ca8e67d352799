#![doc = include_str!("../README.md")]

#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[allow(unsafe_code)]
mod arenas;
mod buffer;
pub mod environment;
pub mod lanes;
mod lazy;
mod memory;
pub mod share;

#[cfg(all(target_os = "linux", target_env = "gnu"))]
pub use arenas::fit_arenas_to;
pub use buffer::Buffer;
pub use lazy::Lazy;
pub use memory::Memory;
