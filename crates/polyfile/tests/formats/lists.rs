use polyfile::{Comma, Form, Order, Reader};

use crate::{assert_reads, assert_refuses, spelled};

const REAL: &str = "3/2 -2 300";
const COMPLEX: &str = "1+2i -1/2 0-3i";

#[test]
fn any_layout_and_separator_gives_the_same_list() {
    let lists = [
        "1.5\n-2\n300\n",
        "1.5 -2 300",
        "1.5,-2,300",
        "1.5; -2; 300;",
        "1.5\t-2\t300\n",
        "1.5,\n-2,\n300\n",
        "1.5, -2,\n300",
        "1.5,,\n,,\n-2,,\n300,,\n",
        ";1.5\n;-2\n;300\n",
        "\"1.5\"\n\"-2\"\n\"300\"\n",
        "[1.5, -2, 300]",
        "[ 1.5e+00 -2.0e+00\n  3.0e+02]",
        "(3/2, -2., +300)",
        "{1.5, -2, 300}",
        "p = [1.5; -2; 300];",
        "p = [1.5 -2 ...\n 300];",
        "array([[1.5], [-2], [300]])",
        "[\"1.5\", \"-2\", \"3e2\"]",
        "1.5D0\n−2\n3.0d+02",
        "{\"coefficients\": [1.5, \"-2\", 300]}",
    ];
    assert_reads(&lists, REAL);
}

#[test]
fn complex_numbers_are_read_in_any_spelling() {
    let lists = [
        "1 2\n-0.5 0\n0 -3\n",
        "1,2\n-0.5,0\n0,-3\n",
        "re;im\n1;2\n-0.5;0\n0;-3\n",
        "im,re,remark\n2,1,\"yes, checked\"\n0,-0.5,no\n-3,0,\n",
        "imag\treal\n2\t1\n0\t-0.5\n-3\t0\n",
        "1+2j\n-0.5\n-3j\n",
        " (1+2j)\n (-0.5+0j)\n (0-3j)\n",
        "1 + 2i\n-0.5\n0 - 3i\n",
        "1 + 2i  -0.5 + 0i  0 - 3i",
        "[ 1. +2.j -0.5+0.j  0. -3.j]",
        "1 +2*I, -1/2, -3*I",
        "[[1, 2], [-0.5, 0], [0, -3]]",
        "[1 2; -0.5 0; 0 -3]",
        "(1,2)\n(-0.5,0)\n(0,-3)\n",
        "[{\"re\": 1, \"im\": 2}, -0.5, [0, -3]]",
    ];
    assert_reads(&lists, COMPLEX);
}

#[test]
fn comments_titles_and_headers_are_passed_over_aloud() {
    let lists = [
        "# taps\n1.5 # first\n\n% MATLAB\n-2\n// C\n300 ! Fortran\n",
        "coefficient\n1.5\n-2\n300\n",
        "Low-pass filter (x^2 last), 2026\n\nvalue\n1.5\n-2\n300\n",
        "3 taps of my filter\n-----\n1.5\n-2\n300\n",
        "k,a_k\n0,1.5\n1,-2\n2,300\n",
        "value;remark\n1,5;yes\n-2;no\n300;no\n",
        ",0\n0,1.5\n1,-2\n2,300\n",
        "power,value\n2,300\n0,1.5\n1,-2\n",
        "power,re,im\n2,300,\n0,1.5,\n1,-2,\n",
        "index,re,im\n0,1.5\n1,-2\n2,300\n",
        "sep=,\npower,value\n2,300\n0,1.5\n1,-2\n",
        "power,value\norder,volts\n2,300\n0,1.5\n1,-2\n",
    ];
    assert_reads(&lists, REAL);
    assert_reads(&["x\n-1\n-2\n"], "-1 -2");
    let notes = |text: &str| crate::reader().read(text.as_bytes()).unwrap().notes().join("\n");
    assert!(
        notes(lists[2]).contains("line 1: `Low-pass")
            && notes(lists[2]).contains("line 3: `value`")
    );
}

#[test]
fn decimal_commas_are_read_where_nothing_else_fits() {
    assert_reads(
        &[
            "1,5\n-2\n300\n",
            "1,5;-2;300",
            "1,5\t-2,0\t3,0e2",
            "\"1,5\",\"-2\",300",
            "1,5;\n-2,0;\n300,0;\n",
        ],
        REAL,
    );
    assert_reads(
        &["1,0;2,0\n-0,5;0,0\n0,0;-3,0\n", "1,0 2,0\n-0,5 0,0\n0,0 -3,0\n", "1,0+2,0i\n-0,5\n-3i"],
        COMPLEX,
    );
}

#[test]
fn an_ambiguous_comma_names_the_option_that_settles_it() {
    assert_refuses(&[
        ("# c\n1,5\n2,25\n", 2, "the comma `decimal`"),
        ("1,234\n5\n", 1, "the comma"),
        ("[1,2;3,4]", 1, "the comma"),
    ]);
    let read =
        |comma| spelled(crate::reader().comma(comma).read(b"1,5\n3,25\n").unwrap().polynomial());
    assert_eq!([read(Comma::Decimal), read(Comma::Separator)], ["3/2 13/4", "1+5i 3+25i"]);
    assert_reads(&["re,im\n1,5\n2,25\n"], "1+5i 2+25i");
}

#[test]
fn unicode_with_any_line_end_reads_alike() {
    let text = "# café\n1.5\n−2\n300\n";
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(bytes).collect::<Vec<_>>()
    };
    let marked = format!("\u{feff}{text}");
    let files = [
        marked.clone().into_bytes(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        b"# caf\xe9 \x80\n1.5\n-2 # \x96\n300\n\x1a".to_vec(),
        text.replace('\n', "\r\n").into_bytes(),
        text.replace('\n', "\r").into_bytes(),
        text.replace('\n', "\u{a0}\n").into_bytes(),
    ];
    assert_reads(&files, REAL);
}

#[test]
fn nothing_is_silently_skipped() {
    assert_refuses(&[
        ("1\nNaN\n3\n", 2, "not a finite number"),
        ("nan\n2\n3\n", 1, "not a finite number"),
        ("1\r2\rthree\r4", 3, "`three` is not a number"),
        ("1.O\n2\n3\n", 1, "not a number"),
        ("l.5\n2\n3\n", 1, "not a number"),
        ("#N/A\n2\n3\n", 1, "not a number"),
        ("1\n#DIV/0!\n3\n", 2, "not a number"),
        ("1\n50%\n3\n", 2, "not a number"),
        ("1\u{202f}234\n2\n", 1, "not a number"),
        ("1,,3", 1, "missing"),
        ("1.5 the first tap\n2\n", 1, "`the` is not a number"),
        ("1.5\n(2.25)\n", 2, "accountant"),
        ("1\n\"\"\n3\n", 2, "0 values"),
        ("coefficient\n", 1, "none follows"),
        ("1 -2i -3", 1, "one number or two"),
        ("[1,,3]", 1, "missing"),
        ("[1, null, 3]", 1, "not a number"),
        ("1 2\n3\n4 5\n", 2, "this row has 1 value"),
        ("1.5,2\n,3\n4,5\n", 2, "this row has"),
        ("re,im\nabout 1.5,2\n3,4\n5,6\n", 2, "`about` is not a number"),
        ("power,value\n0,\n2,\n", 2, "no value"),
        ("index,power,value\n0,2,\n1,0,\n", 2, "names 3 columns"),
        ("re,im\n,1\n,2\n", 2, "no value"),
        ("1 2 3\n4 5 6\n", 1, "rows of 3 values"),
        ("k,value\n0,1.5\n5,2\n", 2, "does not count the rows"),
        ("[1 -2i 3]", 1, "one number or two"),
        ("[1, 2\n", 1, "not closed"),
        ("[]", 1, "empty"),
        ("0\n0\n", 2, "zero polynomial"),
        ("{\"degree\": 3}", 1, "no `coefficients`"),
        (&"[".repeat(200_000), 1, "limit of 8"),
        (&format!("[{{\"re\":\n{}", "[".repeat(200_000)), 2, "invalid JSON"),
        ("power,value\n99999999999,1\n", 2, "limit of 1000000000"),
        ("re,im,multiplicity\n1,0,999999999\n", 2, "limit of 10000000"),
        (&format!("re,im,multiplicity\n{},0,10000000\n", "7".repeat(2000)), 2, "limit of 256 MiB"),
    ]);
}

#[test]
fn only_bare_lists_follow_the_order() {
    let read = |text: &str| {
        let input = Reader::new().order(Order::Descending).read(text.as_bytes()).unwrap();
        (spelled(input.polynomial()), input.form())
    };
    assert_eq!(read("1 2 0"), ("0 2 1".into(), Form::List));
    assert_eq!(read("power,value\n0,1\n1,2"), ("1 2".into(), Form::Terms));
}

#[test]
fn numbers_may_be_zero_and_repeat_by_their_multiplicity() {
    let read =
        |text: &str| spelled(crate::reader().read_numbers(text.as_bytes()).unwrap().polynomial());
    assert_eq!(read("re,im,radius,multiplicity\n0,0,0,2\n"), "0 0");
    assert_eq!(
        read("{\"roots\": [{\"re\": \"1\", \"im\": \"2\", \"multiplicity\": 2}]}"),
        "1+2i 1+2i"
    );
}
