//! The solver as a WebAssembly module that imports nothing. `solve.mjs` calls it.
//!
//! Text goes both ways through one buffer: coefficients from the constant term up, and then disks as CSV or the cause of a failure.
#![expect(unsafe_code, reason = "the functions are exported by their names")]

use std::cell::RefCell;

use kantorovich::{Digits, Printer};
use roots::{Error, Number, Solver};

thread_local! {
    static BUFFER: RefCell<Vec<u8>> = const { RefCell::new(Vec::new()) };
}

/// Gives the buffer this length, and returns its address.
#[unsafe(no_mangle)]
pub extern "C" fn resize(length: usize) -> *mut u8 {
    BUFFER.with_borrow_mut(|buffer| {
        buffer.resize(length, 0);
        buffer.as_mut_ptr()
    })
}

/// Solves the polynomial in the buffer, and returns the length of what it leaves there. That is negated for a failure.
#[unsafe(no_mangle)]
pub extern "C" fn solve(digits: usize) -> isize {
    let (sign, text) = match answer(&String::from_utf8_lossy(&BUFFER.take()), digits) {
        Ok(csv) => (1, csv),
        Err(error) => (-1, error.to_string()),
    };
    let length = text.len() as isize;
    BUFFER.set(text.into_bytes());
    sign * length
}

fn answer(list: &str, digits: usize) -> Result<String, Error> {
    let coefficients: Vec<Number> =
        list.split_whitespace().map(str::parse).collect::<Result<_, _>>()?;
    let solution = Solver::new().digits(digits).solve(&coefficients)?;
    if let Some(reason) = solution.shortfall() {
        return Err(Error::Incomplete(reason));
    }
    let mut printer = Printer::default();
    let mut csv = String::from("re,im,radius,multiplicity\n");
    for disk in &solution {
        csv += &format!(
            "{},{}\n",
            printer.print(disk, Digits::RoundTrip).join(","),
            disk.multiplicity()
        );
    }
    Ok(csv)
}
