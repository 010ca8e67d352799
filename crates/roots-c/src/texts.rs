//! Texts for C, in memory that lasts as long as their thread.

use std::cell::RefCell;
use std::ffi::c_char;

/// A longer text is cut.
const BYTES: usize = 2048;

thread_local! {
    /// Why the last call failed.
    pub static MESSAGE: RefCell<Text> = const { RefCell::new(Text::EMPTY) };
    /// What the last solve or count passed over in its input.
    pub static NOTES: RefCell<Text> = const { RefCell::new(Text::EMPTY) };
}

/// C evaluates the arguments of `printf` in any order. So a pointer that was taken before a call shows that call's text, and
/// keeps its old one if the call has none.
pub struct Text {
    buffers: [[u8; BYTES]; 2],
    current: usize,
}

impl Text {
    const EMPTY: Self = Self { buffers: [[0; BYTES]; 2], current: 0 };

    pub fn set(&mut self, text: &str) {
        if text.is_empty() && self.buffers[self.current][0] != 0 {
            self.current = 1 - self.current;
        }
        let length = text.floor_char_boundary(BYTES - 1);
        let buffer = &mut self.buffers[self.current];
        for (slot, byte) in buffer[..length].iter_mut().zip(text.bytes()) {
            *slot = if byte == 0 { b' ' } else { byte };
        }
        buffer[length] = 0;
    }

    pub fn as_ptr(&self) -> *const c_char {
        self.buffers[self.current].as_ptr().cast()
    }
}
