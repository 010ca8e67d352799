//! Input that could pass for something else is read as it was meant, or refused with the way out.

use polyfile::{Comma, Memory, Order, Reader};

use crate::{assert_reads, assert_refuses, spelled};

/// Checks the reading, and that a remark has these words.
#[track_caller]
fn assert_warns(text: &str, expected: &str, words: &str) {
    assert_reads(&[text], expected);
    let input = Reader::new().read(text.as_bytes()).unwrap();
    assert!(input.notes().iter().any(|note| note.contains(words)), "{:?}", input.notes());
}

/// Each polynomial of a file of many, or `error`.
fn many(reader: Reader, text: &str) -> Vec<String> {
    let rows = reader.read_many(text.as_bytes()).unwrap().flat_map(|block| block.unwrap().rows());
    rows.map(|row| row.polynomial().map_or("error".into(), spelled)).collect()
}

#[test]
fn a_name_before_a_bracket_is_a_function_unless_it_stands_alone_too() {
    let calls = [
        "polcyclo(15)",
        "f(2) + 1",
        "x^2 + gamma(3)",
        "p = foo(4, x)",
        "ChebyshevU[4, x]",
        "np.poly([1, 2])",
        "np.roots(p)",
        "x(2)",
    ];
    assert_refuses(&calls.map(|call| (call, 1, "unknown function")));
    assert_reads(
        &["x(x + 1)", "t(1 + t)", "p(x) = x(x + 1)", "-ix(ix + i)", "x(1) + x^2"],
        "0 1 1",
    );
}

#[test]
fn a_call_of_a_root_finder_gives_its_order() {
    let forms = [
        "np.roots([1, -2, 6])",
        "roots([1 -2 6])",
        "polyroot(c(6, -2, 1))",
        "roots(Polynomial([6, -2, 1]))",
        "Complex{BigFloat}[6, -2, 1]",
        r#"{"Order": "DESCENDING", "coefficients": [1, -2, 6]}"#,
    ];
    assert_reads(&forms, "6 -2 1");
}

#[test]
fn marks_of_thousands_do_not_separate_numbers() {
    let forms = [
        "-1,000.00\t600.50",
        "-1,000.00;600.5",
        "-1,000.00 600.50",
        "-1.000,0;600,5",
        "\"-1,000.00\",600.5",
        "-1,000.00\n600.50",
        "-1.000\n600,5",
    ];
    for text in &forms[..6] {
        assert_warns(text, "-1000 1201/2", "thousands");
    }
    let decimal = Reader::new().comma(Comma::Decimal).read(forms[6].as_bytes()).unwrap();
    assert_eq!(spelled(decimal.polynomial()), "-1000 1201/2");
    assert_warns("value\n1,200.5\n2,300.5", "2401/2 4601/2", "thousands");
    assert_warns("day;value\n1;1.200,5\n2;450", "2401/2 450", "thousands");
    assert_warns("-1,000.5,3", "-1 1/2 3", "thousands");
    let doubtful = [
        "1,200.5 2,300.5",
        "1,200.50, 600.50",
        "1,200;1.500",
        "1.5,2.5\t3.5",
        "1,2,3;4,5,6",
        "-1,000\t600",
    ];
    assert_refuses(&doubtful.map(|text| (text, 1, "thousands")));
    assert_reads(&["1.5,2, 3", "1.5,\t2,3", "[1.5,2 3]", "1.5,2,3;"], "3/2 2 3");
    assert_eq!(many(Reader::new(), "-1,000.00\t600.50\n1\t2\n"), ["-1000 1201/2", "1 2"]);
    assert_eq!(many(Reader::new(), "1.200;5\n1.200,5;0,25\n"), ["1200 5", "2401/2 1/4"]);
}

#[test]
fn times_in_even_steps_are_an_index_and_others_are_refused() {
    let table = |header: &str, times: [&str; 3]| {
        format!("{header}\n{},6\n{},-5\n{},1\n", times[0], times[1], times[2])
    };
    let even = [
        ("year,cashflow", ["2020", "2021", "2022"]),
        ("day,value", ["0", "30", "60"]),
        ("t,h", ["0", "0.333", "0.667"]),
        ("date,value", ["2024-01-31", "2024-02-29", "2024-03-31"]),
        ("Datum,Betrag", ["25.12.2023", "01.01.2024", "08.01.2024"]),
        ("when,amount", ["Nov-23", "Dec-23", "Jan-24"]),
        ("quarter,value", ["2023Q4", "2024Q1", "2024Q2"]),
        (",value", ["2024-03-01 23:00:00", "2024-03-02 00:00:00", "2024-03-02 01:00:00"]),
    ];
    for (header, times) in even {
        assert_warns(&table(header, times), "6 -5 1", "even steps");
    }
    let uneven = [
        ("day,value", ["0", "90", "200"]),
        ("Years,amount", ["1", "2", "5"]),
        ("date,value", ["2024-01-01", "2024-03-31", "2024-07-19"]),
        ("paid,value", ["1/15/2024", "2/15/2024", "4/15/2024"]),
    ];
    for (header, times) in uneven {
        let text = table(header, times);
        assert_refuses(&[(&text, 2, "`--columns skip,value`")]);
        let named =
            Reader::new().columns("skip,value".parse().unwrap()).read(text.as_bytes()).unwrap();
        assert_eq!(spelled(named.polynomial()), "6 -5 1");
    }
    assert_refuses(&[(&table("year,value", ["2020", "2021", "Total"]), 4, "`Total`")]);
    assert_warns(&table("year,value", ["2022", "2021", "2020"]), "6 -5 1", "--order descending");
    assert_warns(&table("offset,value", ["0", "2", "7"]), "6 -5 1", "--columns power,value");
    assert_warns(
        &table("Jahr,Betrag", ["2020", "2021", "2022"]),
        "2020+6i 2021-5i 2022+1i",
        "--columns skip,value",
    );
}

#[test]
fn the_radius_of_a_coefficient_is_not_dropped_in_silence() {
    for text in [
        "re,im,radius\n1,0,0.1\n2,0,0.1",
        r#"[{"re": 1, "im": 0, "radius": 0.1}, {"re": 2, "im": 0}]"#,
    ] {
        assert_warns(text, "1 2", "`radius` is ignored");
        assert!(Reader::new().read_numbers(text.as_bytes()).unwrap().notes().is_empty());
    }
}

#[test]
fn headers_and_labels_of_many_polynomials_are_no_coefficients() {
    let tables = [
        "a0,a1,a2\n6,-5,1\n2,3,4\n",
        "a2,a1,a0\n1,-5,6\n4,3,2\n",
        "x^2;x;1\n1;-5;6\n4;3;2\n",
        "\"\",\"V1\",\"V2\",\"V3\"\n\"1\",6,-5,1\n\"2\",2,3,4\n",
        "\"V1\" \"V2\" \"V3\"\n\"1\" 6 -5 1\n\"2\" 2 3 4\n",
        "\"1\",6,-5,1\n\"2\",2,3,4\n",
        "id,c,b,a\n17,6,-5,1\n23,2,3,4\n",
        "c0\tc1\tc2\tweight\n6\t-5\t1\t9\n2\t3\t4\t9\n",
        "filter,c,b,a\nlow,6,-5,1\nhigh,2,3,4\n",
        ",0,1,2\n0,6,-5,1\n1,2,3,4\n",
    ];
    for text in tables {
        assert_eq!(many(Reader::new(), text), ["6 -5 1", "2 3 4"], "for {text:?}");
    }
    // Filter designers call the leading coefficient a0.
    assert_eq!(many(Reader::new().order(Order::Descending), "a0,a1\n1,2\n"), ["2 1"]);
    assert_eq!(many(Reader::new(), "id,a0,a1\n1,,2\n2,3,4\n"), ["error", "3 4"]);
}

#[test]
fn a_binary_file_is_named_with_the_way_to_convert_it() {
    let files: [(&[u8], &str); 7] = [
        (b"PK\x03\x04\x14\0\0\0arr_0.npy\x93NUMPY", ".npz"),
        (b"PK\x03\x04\x14\0\0\0xl/workbook.xml", ".xlsx"),
        (b"MATLAB 5.0 MAT-file, Platform: posix", "writematrix"),
        (b"RIFF\x24\0\0\0WAVEfmt ", "wavfile"),
        (b"\x1f\x8b\x08\0", "gunzip"),
        (b"\x80\x04\x95\x10", "pickle"),
        (b"\0\0\0\0\0\0\xf0\x3f\0\0\0\0\0\0\0\x40", "binary file"),
    ];
    for (bytes, words) in files {
        let reader = Reader::new();
        let errors = [
            reader.read(bytes).unwrap_err().to_string(),
            reader.read_numbers(bytes).unwrap_err().to_string(),
            reader.read_many(bytes).err().unwrap().to_string(),
        ];
        assert!(errors.iter().all(|error| error.contains(words)), "{errors:?}");
    }
}

#[test]
fn of_two_bases_in_a_pol_file_the_last_counts() {
    assert_reads(&["Chebyshev; Monomial; Real; Degree=1;\n1 2"], "1 2");
    let last = Reader::new().series(true).read(b"Monomial; Chebyshev; Real; Degree=1;\n1 2");
    assert!(last.unwrap().series().is_some());
}

#[test]
fn input_that_would_not_fit_in_memory_is_refused() {
    let reader = Reader::new().memory(Memory::default().at_most(1 << 20));
    for text in ["(x + 1)^5000".into(), "1.5\n".repeat(100_000)] {
        assert!(reader.read(text.as_bytes()).unwrap_err().is_out_of_memory());
    }
    assert!(reader.read(b"(x + 1)^50").is_ok());
}
