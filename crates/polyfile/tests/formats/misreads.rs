//! Input that could pass for something else is read as it was meant, or refused with the way out.

use polyfile::{Comma, Memory, Order, Reader};

use crate::{assert_reads, assert_refuses, spelled};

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
    assert_reads(&forms, "-1000 1201/2");
    assert_reads(&["value\n1,200.5\n2,300.5"], "2401/2 4601/2");
    assert_reads(&["day;value\n1;1.200,5\n2;450"], "2401/2 450");
    assert_reads(&["1.5,2, 3", "1.5,\t2,3", "[1.5,2 3]", "1.5,2,3;"], "3/2 2 3");
    assert_reads(
        &["power,value\n0,\"1,200.5\"\n1,450", "\"1200,5\",450", "1200,5;\"450\""],
        "2401/2 450",
    );
    assert_reads(&["[1,2i]"], "1 0+2i");
    assert_reads(&["1.125\n2\n", "[1.125;2]", "1.125;2.000"], "9/8 2");
}

#[test]
fn marks_with_two_readings_are_refused_until_one_is_chosen() {
    let doubtful = [
        "1,200.5 2,300.5",
        "1,200.5\n2,300.5",
        "1,200.50, 600.50",
        "[-1,200.00, 700.25, 1.5]",
        "-1,000.5,3",
        "1,200;1.500",
        "1.5,2.5\t3.5",
        "1,2,3;4,5,6",
        "-1,000\t600",
        "-3,000;800;2,600",
        "-10 000;6 500",
        "-1 250,5;600,5",
        "-12'500;6'200",
        "-12 500,50\n6 200,25\n",
        "-10 000 6 000",
        "[1 200, 300]",
        "1 -5 6; 1 -3 2",
        "-3.000;800;2.600",
        "-3.000\n800\n",
    ];
    assert_refuses(&doubtful.map(|text| (text, 1, "thousands")));
    assert_refuses(&["1,5, 2,5", "1,5 2", "[1,2; 3,4]"].map(|text| (text, 1, "decimal")));
    let read = |comma, text: &str| {
        spelled(crate::reader().comma(comma).read(text.as_bytes()).unwrap().polynomial())
    };
    assert_eq!(read(Comma::Thousands, "-3,000;800"), "-3000 800");
    assert_eq!(read(Comma::Decimal, "-3,000;800"), "-3 800");
    assert_eq!(read(Comma::Decimal, "-3.000;800"), "-3000 800");
    assert_eq!(read(Comma::Separator, "-3.000;800"), "-3 800");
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
        ("period,value", ["Year 0", "Year 1", "Year 2"]),
        ("date,value", ["2024-01-31", "2024-02-29", "2024-03-31"]),
        ("Datum,Betrag", ["25.12.2023", "01.01.2024", "08.01.2024"]),
        ("when,amount", ["Nov-23", "Dec-23", "Jan-24"]),
        ("quarter,value", ["2023Q4", "2024Q1", "2024Q2"]),
        (",value", ["2024-03-01 23:00:00", "2024-03-02 00:00:00", "2024-03-02 01:00:00"]),
    ];
    assert_reads(&even.map(|(header, times)| table(header, times)), "6 -5 1");
    let uneven = [
        ("day,value", ["0", "90", "200"]),
        ("Years,amount", ["1", "2", "5"]),
        ("t,h", ["0", "1", "2.005"]),
        ("period,value", ["Year 0", "Year 1", "Year 5"]),
        ("date,value", ["2024-01-01", "2024-03-31", "2024-07-19"]),
        ("paid,value", ["1/15/2024", "2/15/2024", "4/15/2024"]),
    ];
    for (header, times) in uneven {
        let error = crate::reader().read(table(header, times).as_bytes()).unwrap_err().to_string();
        assert!(error.contains("`power,value`") && !error.contains("skip"), "{error}");
    }
    let backwards = table("year,value", ["2022", "2021", "2020"]);
    assert_refuses(&[
        (&table("year,value", ["2020", "2021", "Total"]), 4, "`Total`"),
        (&table("period,value", ["now", "soon", "later"]), 2, "cannot be checked"),
        (&backwards, 2, "`descending`"),
    ]);
    let input = Reader::new().order(Order::Descending).read(backwards.as_bytes()).unwrap();
    assert_eq!(spelled(input.polynomial()), "1 -5 6");
}

#[test]
fn two_columns_are_complex_only_if_they_can_be_nothing_else() {
    assert_refuses(&[
        ("0 5\n1 6\n2 7\n", 1, "`power,value`"),
        ("3 1\n0 -8\n", 1, "`power,value`"),
        ("[[0, 2], [4, 12], [8, 2]]", 1, "`power,value`"),
        ("0.5 -9\n0.75 3\n2 8\n", 1, "`re,im`"),
        ("-6 0\n1.5 1\n-1 4\n", 1, "`value,power`"),
        ("6, -5,\n-2, 1,\n", 1, "one list"),
        ("mag,phase\n1.5,0.3\n0.5,0.2\n", 2, "`re,im`"),
    ]);
    assert_reads(&["1 2\n3 4\n", "[[1, 2], [3, 4]]"], "1+2i 3+4i");
    assert_reads(&["1 0\n2 0\n3 0\n"], "1 2 3");
    assert!(Reader::new().read_numbers(b"1 0.5\n2 0.7\n3 0.1\n").is_err());
}

#[test]
fn nothing_that_may_be_data_is_left_out() {
    assert_refuses(&[
        ("offset,value\n0,6\n2,-5\n7,1\n", 2, "`power,value`"),
        ("term,value\nx^3,1\nx,-3\nconst,2\n", 2, "`term`"),
        ("value,sigma\n6,0.1\n-5,0.1\n", 2, "`value,skip`"),
        ("name,value\nrent,6\ntax,-5\nTotal,1\n", 4, "sum up"),
        ("coef3,coef1,coef0\n1,-3,2\n", 1, "each row"),
        ("id,b,c\n7,-3,2\n", 1, "each row"),
        ("alpha 1 2\n3\n4\n", 1, "not a number"),
        ("abc,2\n3,4\n1,6\n", 1, "not a number"),
        ("p = 6\n5\n2\n", 1, "not a number"),
        ("Investment -100\n60\n60\n", 1, "not a number"),
        ("Err:502\n60\n60\n", 1, "not a number"),
        ("1 leading coefficient\n-5\n6\n", 1, "not a number"),
        ("1\n#WERT!\n6\n", 2, "not a number"),
        ("1;#NV;6", 1, "not a number"),
        ("1,-5,#####", 1, "not a number"),
        ("1\n#####\n6\n", 2, "spreadsheet"),
        ("label,value\nout,-100\nin,60\nmore,60\nSumme,20\n", 5, "sum of those"),
        ("term,value\ncubic,1\nlinear,-3\nconstant,2\n", 2, "name the terms"),
        ("# a3,a1,a0\n1,-3,2\n", 1, "each row"),
        ("Chebyshev coefficients\n1\n2\n", 1, "another basis"),
        (r#"{"terms": [[3, 1], [1, -3], [0, 2]]}"#, 1, "these pairs"),
        (r#"{"coefficients": [-5, 6], "monic": true}"#, 1, "`monic`"),
        (r#"{"coefficients": [-5, 6], "degree": 2}"#, 1, "this degree"),
        (r#"{"coefficients": [-5, 6], "order": "highest first"}"#, 1, "`order`"),
        ("0\n1.5\n2.5\n", 1, "pandas"),
        ("[1, 2, ...\n 9]", 1, "elided"),
        ("[1+2i, -3i]'", 1, "conjugates"),
        (r#"{"coefficients": [1, 2], "den": [1, 3]}"#, 1, "`den`"),
        (r#"{"coefficients": [1, 2], "shift": 3}"#, 1, "`shift`"),
        (r#"{"coefficients": [1, 2], "kind": "chebyshev"}"#, 1, "`kind`"),
        (r#"{"coefficients": [1, 2], "imag": [1]}"#, 1, "1 elements"),
        (r#"[{"k": 0, "re": 1, "im": 0}, {"k": 3, "re": 2, "im": 0}]"#, 1, "does not count"),
        (r#"{"roots": [1, 2]}"#, 1, "no `coefficients`"),
    ]);
    assert!(crate::reader().read(b"tan(1)\n1\n2\n").is_err());
    let harmless = [
        "name,value\nrent,6\ntax,-5\n",
        "Exported March 5, 2024\n6\n-5\n",
        "rate = 8000\n6\n-5\n",
        r#"{"coefficients": [6, -5], "fs": 8000, "name": "low-pass 2"}"#,
        r#"{"power": [1, 0], "value": [-5, 6]}"#,
    ];
    assert_reads(&harmless, "6 -5");
    assert_reads(&[r#"{"real": [3, -2], "imag": [-1, 0]}"#], "3-1i -2");
}

#[test]
fn the_radius_of_a_coefficient_is_used_or_refused() {
    for text in [
        "re,im,radius\n1,0,0.5\n2,0,0",
        r#"[{"re": 1, "im": 0, "radius": 0.5}, {"re": 2, "im": 0}]"#,
        r#"{"coefficients": [1, 2], "radius": [0.5, 0]}"#,
    ] {
        let error = crate::reader().read(text.as_bytes()).unwrap_err().to_string();
        assert!(error.contains("the uncertainty `column`"), "{error}");
        let radii = crate::reader().radii(true).read(text.as_bytes()).unwrap().radii().unwrap();
        assert_eq!(radii.iter().map(|radius| radius.to_f64()).collect::<Vec<_>>(), [0.5, 0.0]);
    }
    assert!(Reader::new().read_numbers(b"re,im,radius\n1,0,0.5").unwrap().notes().is_empty());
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
        let reader = crate::reader();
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
    let last = crate::reader().series(true).read(b"Monomial; Chebyshev; Real; Degree=1;\n1 2");
    assert!(last.unwrap().series().is_some());
}

#[test]
fn input_that_would_not_fit_in_memory_is_refused() {
    let reader = crate::reader().memory(Memory::default().at_most(1 << 20));
    for text in ["(x + 1)^5000".into(), "1.5\n".repeat(100_000)] {
        assert!(reader.read(text.as_bytes()).unwrap_err().is_out_of_memory());
    }
    assert!(reader.read(b"(x + 1)^50").is_ok());
}
