#![doc = include_str!("../README.md")]

#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[allow(unsafe_code)]
mod arenas;
mod buffer;
mod clock;
pub mod environment;
pub mod lanes;
mod lazy;
mod memory;
mod occupancy;
pub mod share;
mod sort;
mod threads;

#[cfg(all(target_os = "linux", target_env = "gnu"))]
pub use arenas::fit_arenas_to;
pub use buffer::Buffer;
pub use clock::{HAS_CLOCK, Instant};
pub use lazy::Lazy;
pub use memory::Memory;
pub use occupancy::{measure_serial_time, serial_time};
pub use sort::{Sort, sort_keyed};
pub use threads::Pool;
