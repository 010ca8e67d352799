//! Feeds each parser. The first byte picks a start that leads to it, and the rest follows.
#![no_main]

use polyfile::Reader;

const STARTS: [&[u8]; 9] = [
    b"",
    b"Degree=2;",
    b"Degree=3;Sparse;Real;",
    b"dcq 0 1 ",
    b"x^2",
    b"re,im,multiplicity\n",
    b"[",
    b"{\"roots\":[",
    b"\x93NUMPY\x01\x00\x40\x00{'descr':'<f8','fortran_order':False,'shape':(",
];

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((&choice, rest)) = data.split_first() else { return };
    let bytes = [STARTS[usize::from(choice) % STARTS.len()], rest].concat();
    if let Ok(input) = Reader::new().read(&bytes) {
        assert!(!input.polynomial().is_zero());
    }
    _ = Reader::new().read_numbers(&bytes);
});
