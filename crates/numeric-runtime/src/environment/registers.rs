//! The floating-point control and status registers of this thread.
//!
//! Rust has no safe way to reach them. Its code assumes the standard environment, and that is the only one that is set here,
//! apart from giving the caller back its own.

pub(super) use machine::*;

#[cfg(target_arch = "x86_64")]
mod machine {
    use std::arch::asm;

    pub const CAN_BE_SET: bool = true;
    /// Every exception is masked, rounding is to nearest, and nothing is flushed.
    pub const MXCSR: u32 = 0x1f80;
    /// The bits of MXCSR that only record exceptions.
    const FLAGS: u32 = 0x3f;
    /// The same for the x87 unit, which the system's mathematical functions may use.
    const X87: u16 = 0x037f;
    /// Its masks, its rounding, and the bit that gives it 53 bits or more.
    const X87_CONTROLS: u16 = 0x0e3f;

    pub struct State {
        mxcsr: u32,
        /// The environment of the x87 unit, unless that is standard.
        x87: Option<[u32; 7]>,
    }

    impl State {
        #[inline]
        pub fn read() -> Self {
            let mut control = 0u16;
            // SAFETY: it writes the two bytes of `control`.
            unsafe { asm!("fnstcw [{}]", in(reg) &raw mut control, options(nostack)) };
            let mut x87 = None;
            if control & X87_CONTROLS != X87 & X87_CONTROLS {
                let saved = x87.insert([0; 7]).as_mut_ptr();
                // SAFETY: it writes the 28 bytes of `saved`. Storing masks the exceptions, and loading undoes that.
                unsafe { asm!("fnstenv [{0}]", "fldenv [{0}]", in(reg) saved, options(nostack)) };
            }
            Self { mxcsr: read_mxcsr(), x87 }
        }

        #[inline]
        pub fn is_standard(&self) -> bool {
            self.mxcsr & !FLAGS == MXCSR && self.x87.is_none()
        }

        #[inline]
        pub fn restore(&self) {
            if read_mxcsr() != self.mxcsr {
                write_mxcsr(self.mxcsr);
            }
            if let Some(saved) = &self.x87 {
                // SAFETY: it reads the 28 bytes that `fnstenv` wrote.
                unsafe { asm!("fldenv [{}]", in(reg) saved.as_ptr(), options(nostack)) };
            }
        }
    }

    pub fn set_standard() {
        write_mxcsr(MXCSR);
        // SAFETY: it reads the two bytes of the constant. A pending exception is cleared first, or it would trap here.
        unsafe { asm!("fnclex", "fldcw [{}]", in(reg) &X87, options(nostack)) };
    }

    #[inline]
    pub fn read_mxcsr() -> u32 {
        let mut value = 0;
        // SAFETY: it writes the four bytes of `value`.
        unsafe { asm!("stmxcsr [{}]", in(reg) &raw mut value, options(nostack)) };
        value
    }

    #[inline]
    pub fn write_mxcsr(value: u32) {
        // SAFETY: it reads the four bytes of `value`, which is the standard one or one that the register has held.
        unsafe { asm!("ldmxcsr [{}]", in(reg) &raw const value, options(nostack)) };
    }
}

#[cfg(target_arch = "aarch64")]
mod machine {
    use std::arch::asm;

    pub const CAN_BE_SET: bool = true;

    pub struct State {
        control: u64,
        status: u64,
    }

    impl State {
        #[inline]
        pub fn read() -> Self {
            let (control, status): (u64, u64);
            // SAFETY: it only reads two registers.
            unsafe {
                asm!("mrs {}, fpcr", "mrs {}, fpsr", out(reg) control, out(reg) status, options(nostack))
            };
            Self { control, status }
        }

        #[inline]
        pub fn is_standard(&self) -> bool {
            self.control == 0
        }

        #[inline]
        pub fn restore(&self) {
            let now = Self::read();
            if (now.control, now.status) != (self.control, self.status) {
                // SAFETY: both are values that the registers have held.
                unsafe {
                    asm!("msr fpcr, {}", "msr fpsr, {}", in(reg) self.control, in(reg) self.status, options(nostack))
                };
            }
        }
    }

    pub fn set_standard() {
        // SAFETY: zero is the standard value.
        unsafe { asm!("msr fpcr, xzr", options(nostack)) };
    }
}

/// Elsewhere nothing is set, and the probes decide.
#[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
mod machine {
    pub const CAN_BE_SET: bool = false;

    pub struct State;

    impl State {
        pub fn read() -> Self {
            Self
        }

        pub fn is_standard(&self) -> bool {
            true
        }

        pub fn restore(&self) {}
    }

    pub fn set_standard() {}
}
