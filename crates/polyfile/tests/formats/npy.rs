use polyfile::{WriteError, write_npy};

use crate::assert_reads;

fn npy(descr: &str, shape: &str, by_column: bool, data: impl IntoIterator<Item = u8>) -> Vec<u8> {
    let header = format!(
        "{{'descr': '{descr}', 'fortran_order': {}, 'shape': {shape}, }}\n",
        if by_column { "True" } else { "False" }
    );
    b"\x93NUMPY\x01\x00"
        .iter()
        .copied()
        .chain((header.len() as u16).to_le_bytes())
        .chain(header.bytes())
        .chain(data)
        .collect()
}

#[test]
fn every_type_is_read_in_either_byte_order() {
    macro_rules! files {
        ($($kind:literal $type:ty),*) => {[$(
            npy(concat!("<", $kind), "(2,)", false, [3 as $type, 2 as $type].into_iter().flat_map(<$type>::to_le_bytes)),
            npy(concat!(">", $kind), "(1, 2)", false, [3 as $type, 2 as $type].into_iter().flat_map(<$type>::to_be_bytes)),
        )*]};
    }
    assert_reads(
        &files!("f4" f32, "f8" f64, "i1" i8, "i2" i16, "i4" i32, "i8" i64, "u1" u8, "u2" u16, "u4" u32, "u8" u64),
        "3 2",
    );
    assert_reads(&[npy("<f2", "(2, 1)", false, [0, 0x42, 0, 0x40])], "3 2");
    assert_reads(&[npy("<u8", "(1,)", false, [0xff; 8])], "18446744073709551615");
    let complex = [
        npy("<c16", "(2,)", false, [1.0, 2.0, 3.0, 4.0].into_iter().flat_map(f64::to_le_bytes)),
        npy(">c8", "(2,)", false, [1.0, 2.0, 3.0, 4.0].into_iter().flat_map(f32::to_be_bytes)),
        npy("|i1", "(2, 2)", false, [1, 2, 3, 4]),
        npy("|i1", "(2, 2)", true, [1, 3, 2, 4]),
    ];
    assert_reads(&complex, "1+2i 3+4i");
}

#[test]
fn bad_arrays_are_refused_with_the_cause() {
    let cases = [
        (
            npy("<f8", "(2,)", false, [1.0, f64::NAN].into_iter().flat_map(f64::to_le_bytes)),
            "element 1 is not a finite",
        ),
        (npy("<f8", "(1000,)", false, [0; 8]), "promises 8000 bytes"),
        (npy("<f8", "(99999999999,)", false, []), "limit"),
        (npy("<f8", "(4294967296, 4294967296)", false, []), "limit"),
        (npy("|i1", "(3, 3)", false, [1; 9]), "shape"),
        (npy("|O", "(1,)", false, [0; 8]), "type"),
        (b"\x93NUMPY\x02\x00\xff\xff\xff\xff".to_vec(), "header"),
    ];
    for (bytes, words) in cases {
        let error = crate::reader().read(&bytes).unwrap_err().to_string();
        assert!(error.contains(words), "{error}");
    }
}

#[test]
fn a_coefficient_beyond_f64_writes_nothing() {
    let (input, mut out) = (crate::reader().read(b"1 1e400").unwrap(), Vec::new());
    assert!(
        matches!(write_npy(input.polynomial(), &mut out), Err(WriteError::OutOfRange(_)))
            && out.is_empty()
    );
}

#[test]
fn each_spelling_of_a_header_that_numpy_reads_is_read() {
    let data = || [3.0, 2.0].into_iter().flat_map(f64::to_ne_bytes);
    let little = if cfg!(target_endian = "little") { "<d" } else { ">d" };
    let headers = [("=f8", "(2,)"), (little, "(2L,)"), ("float64", "(1L, 2L)"), ("f8", "( 2 , )")];
    assert_reads(&headers.map(|(descr, shape)| npy(descr, shape, false, data())), "3 2");
    // The least subnormal, and the largest negative number of 16 bits.
    assert_reads(&[npy(">e", "(2,)", false, [0, 1, 0xfb, 0xff])], "1/16777216 -65504");
}
