//! Bytes that are not UTF-8 are harmless in a title, and refused in the data.

use crate::{assert_reads, reader, spelled};

const TITLES: [&[u8]; 8] = [
    b"Gr\xf6\xdfe",
    b"\xc9volution du prix",
    b"\xc0 propos du filtre",
    b"Mesure \xe0 20 \xb0C",
    b"Filter \x96 low pass",
    b"Re\xe7u du client",
    b"\xcd\xe0\xf8 \xf4\xe8\xeb\xfc\xf2\xf0 2024",
    b"\x8cW\x90\x94\x82\xcc\x95\x5c",
];

#[test]
fn a_title_in_another_encoding_is_passed_over() {
    assert_reads(&TITLES.map(|title| [title, b"\n1.5\n-2\n300\n"].concat()), "3/2 -2 300");
    assert_reads(&TITLES.map(|title| [title, b"\npower,value\n1,2\n0,3\n"].concat()), "3 2");
    assert_reads(&[b"\xc9quation du second degr\xe9\nx^2 - 2"], "-2 0 1");
    assert_reads(&[b"name,value\ncaf\xe9,1\nth\xe9,2\n"], "1 2");
}

#[test]
fn an_undecodable_byte_in_the_data_is_refused_with_its_line() {
    let cases: [(&[u8], usize); 14] = [
        (b"p =\n1.0e+03 *\n0.001 \x960.111\n", 3),
        (b"\x962\n1\n3\n", 1),
        (b"\x96 2\n1\n3\n", 1),
        (b"\x96\x802\n1\n3\n", 1),
        (b"\x96\n1\n3\n", 1),
        (b"\xbd\n1\n3\n", 1),
        (b"Title\n\x962\n1\n3\n", 2),
        (b"Outlay \x9610\n1\n3\n", 1),
        (b"Outlay\xa0100\n1\n3\n", 1),
        (b"1\n\x962\n3\n", 2),
        (b"re,im\n\x961,2\n3,4\n", 2),
        (b"x^2 \x96 4", 1),
        (b"x\xb2\n+1", 1),
        (b"{\"coefficients\":\n[\"\x961\", 2]}", 2),
    ];
    for (bytes, line) in cases {
        let shown = String::from_utf8_lossy(bytes);
        let error = reader().read(bytes).expect_err(&shown);
        assert!(
            error.line() == Some(line) && error.explain(|_, _| None).contains("iconv"),
            "{shown}: {error}"
        );
    }
}

#[test]
fn wide_text_that_is_not_marked_as_utf16_is_refused() {
    let unmarked = "1\n2\n3\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    let utf32 = "\u{feff}1\n2\n3\n".chars().flat_map(|c| u32::from(c).to_le_bytes()).collect();
    for bytes in [unmarked, utf32] as [Vec<u8>; 2] {
        assert!(reader().read(&bytes).unwrap_err().explain(|_, _| None).contains("as UTF-8"));
    }
}

#[test]
fn a_batch_loses_no_row_to_its_encoding() {
    let rows = |bytes: &[u8]| -> Vec<_> {
        let rows = reader().read_many(bytes).unwrap().flat_map(|block| block.unwrap().rows());
        rows.map(|row| row.polynomial.as_ref().ok().map(spelled)).collect()
    };
    let last = Some("3 4".to_owned());
    let wide: Vec<_> = "\u{feff}3 4\r\n".encode_utf16().flat_map(u16::to_be_bytes).collect();
    assert_eq!(rows(&wide), std::slice::from_ref(&last));
    for title in TITLES {
        assert_eq!(rows(&[title, b"\n3 4\n"].concat()), std::slice::from_ref(&last));
    }
    for first in [&b"\x961 2"[..], b"x\xb3 \x96 x", b"rate\xb2 \x96 4", b"rate - rate\xb2"] {
        assert_eq!(rows(&[first, b"\n3 4\n"].concat()), [None, last.clone()]);
    }
}
