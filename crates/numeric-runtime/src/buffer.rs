//! Scratch memory for vector code.

use std::ops::{Deref, DerefMut};

use bytemuck::Pod;
use memmap2::MmapMut;

/// From this many bytes on, memory is mapped, which aligns it and lets it use huge pages.
const MAPPED: usize = 1 << 17;

/// A growing array of floats that keeps no contents when it grows.
///
/// Long rows read side by side are limited by the translation of addresses and by loads that cross
/// cache lines, and an ordinary allocation suffers from both.
#[derive(Debug)]
pub struct Buffer<T>(Memory<T>);

#[derive(Debug)]
enum Memory<T> {
    Heap(Vec<T>),
    Mapped(MmapMut),
}

impl<T: Pod> Buffer<T> {
    /// Makes the length at least `len`. If it has to grow, it becomes all zeros.
    pub fn reserve(&mut self, len: usize) {
        if self.len() >= len {
            return;
        }
        self.0 = Memory::Heap(Vec::new());
        let bytes = len * size_of::<T>();
        self.0 = match (bytes >= MAPPED).then(|| MmapMut::map_anon(bytes)) {
            Some(Ok(map)) => {
                // This is only advice, so a refusal does no harm.
                #[cfg(target_os = "linux")]
                let _ = map.advise(memmap2::Advice::HugePage);
                Memory::Mapped(map)
            }
            _ => Memory::Heap(vec![T::zeroed(); len]),
        };
    }
}

impl<T> Default for Buffer<T> {
    fn default() -> Self {
        Self(Memory::Heap(Vec::new()))
    }
}

impl<T: Pod> Clone for Buffer<T> {
    fn clone(&self) -> Self {
        Self(Memory::Heap(self.to_vec()))
    }
}

impl<T: Pod> Deref for Buffer<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        match &self.0 {
            Memory::Heap(values) => values,
            Memory::Mapped(map) => bytemuck::cast_slice(map),
        }
    }
}

impl<T: Pod> DerefMut for Buffer<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        match &mut self.0 {
            Memory::Heap(values) => values,
            Memory::Mapped(map) => bytemuck::cast_slice_mut(map),
        }
    }
}
