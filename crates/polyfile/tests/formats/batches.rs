//! The headers, labels and rows of a table of many polynomials.

use polyfile::{Comma, Order, Reader};

use crate::{reader, spelled};

/// Each polynomial of a file of many, or `error`.
#[track_caller]
fn many(reader: Reader, text: &str) -> Vec<String> {
    let rows = reader.read_many(text.as_bytes()).unwrap().flat_map(|block| block.unwrap().rows());
    rows.map(|row| row.polynomial.as_ref().map_or("error".into(), spelled)).collect()
}

#[test]
fn headers_and_labels_are_no_coefficients() {
    let with_powers = [
        "a0,a1,a2\n6,-5,1\n2,3,4\n",
        "a2,a1,a0\n1,-5,6\n4,3,2\n",
        "x^2;x;1\n1;-5;6\n4;3;2\n",
        "c0\tc1\tc2\tyear\n6\t-5\t1\t9\n2\t3\t4\t9\n",
    ];
    for text in with_powers {
        assert_eq!(many(Reader::new(), text), ["6 -5 1", "2 3 4"], "for {text:?}");
    }
    let bare = [
        "\"\",\"V1\",\"V2\",\"V3\"\n\"1\",6,-5,1\n\"2\",2,3,4\n",
        "\"V1\" \"V2\" \"V3\"\n\"1\" 6 -5 1\n\"2\" 2 3 4\n",
        "\"1\",6,-5,1\n\"2\",2,3,4\n",
        "id,c,b,a\n17,6,-5,1\n23,2,3,4\n",
        "filter,c,b,a\nlow,6,-5,1\nhigh,2,3,4\n",
        ",0,1,2\n0,6,-5,1\n1,2,3,4\n",
        "Test polynomial,,\n6,-5,1\n2,3,4\n",
        "degree = 2\n6,-5,1\n2,3,4\n",
        "   a  b  c\n0  6 -5  1\n1  2  3  4\n",
        "id a b c\n7 6 -5 1\n9 2 3 4\n",
        "# id,a,b,c\n7,6,-5,1\n9,2,3,4\n",
        "intercept,slope,c2\n6,-5,1\n2,3,4\n",
        "c,x,x^2\n6,-5,1\n2,3,4\n",
        "Intercept,age,age2\n6,-5,1\n2,3,4\n",
    ];
    for text in bare {
        assert_eq!(many(reader(), text), ["6 -5 1", "2 3 4"], "for {text:?}");
    }
    // Filter designers call the leading coefficient a0.
    assert_eq!(many(Reader::new().order(Order::Descending), "a0,a1\n1,2\n"), ["2 1"]);
    assert_eq!(many(Reader::new(), "id,a0,a1\n1,,2\n2,3,4\n"), ["error", "3 4"]);
}

#[test]
fn a_header_gives_each_column_its_power() {
    let tables = [
        "a3,a1,a0\n1,-3,2\n",
        "a0,a1,a3\n2,-3,1\n",
        "c_1;c_3;c_0\n-3;1;2\n",
        "x^3,x,const\n1,-3,2\n",
        "x³,x,1\n1,-3,2\n",
        "x3,x,const\n1,-3,2\n",
        "x**3 x 1\n1 -3 2\n",
        "name,a3,a1,a0\nR&amp;D\tone,1,-3,2\n",
        "a3, a1, a0\n1 -3 2\n",
        "# a3,a1,a0\n1,-3,2\n",
        "name,a3,a1,a0\n,kg,kg,kg\nfirst,1,-3,2\n",
    ];
    for text in tables {
        assert_eq!(many(Reader::new(), text), ["2 -3 0 1"], "for {text:?}");
    }
    assert_eq!(many(Reader::new(), "x^3,x^2\n1,-3\n"), ["0 0 -3 1"]);
    assert_eq!(many(Reader::new(), "a0,a1,a2\n1,2,\n1,2,3,4\n"), ["1 2", "error"]);
    assert_eq!(many(Reader::new(), "a2,a1,a0\n1,2,\n1,2,3\n"), ["error", "3 2 1"]);
    assert_eq!(
        many(Reader::new().order(Order::Descending), "a,b,c\n1,2,3\n1,2,\n"),
        ["3 2 1", "error"]
    );
}

#[test]
fn a_header_with_two_readings_is_refused() {
    let tables = [
        ("a1,a0,b1,b0\n1,2,3,4\n", "own power"),
        ("a1,a1,a0\n1,2,3\n", "own power"),
        ("Year 0,Year 1,Year 5\n-9,6,6\n", "own power"),
        ("1,z^-1,z^-2\n1,2,3\n", "own power"),
        ("a2,a1,a0\n1,2,3\n", "counts down"),
        ("a0,a1,radius\n1,2,0.1\n", "`radius`"),
        ("a0,a1,an\n1,2,3\n", "`an`"),
        ("CF0,CF1,Salvage\n-9,6,4\n", "`Salvage`"),
        ("a,b,Total\n1,2,3\n", "`Total`"),
        ("name,degree,a,b\np,1,2,3\n", "`degree`"),
        ("  0 1 2\n0 1 -5 6\n1 1 -3 2\n", "pandas"),
        ("year,b,c\n2020,2,3\n", "`year`"),
        ("k,b,c\n1,5,6\n2,5,6\n3,5,6\n", "`k`"),
        ("0,1,2\n1.5,2.5,3.5\n", "pandas"),
    ];
    for (text, words) in tables {
        let error = reader().read_many(text.as_bytes()).err().expect(text).to_string();
        assert!(error.starts_with("line 1") && error.contains(words), "{error}");
    }
}

#[test]
fn a_row_of_values_is_no_title_and_a_row_of_words_is_no_polynomial() {
    let text = "name;a2;a1;a0\nalpha;1,5;-3,25;1200,5\nbeta;1;2;3\n";
    for reader in [Reader::new(), Reader::new().comma(Comma::Decimal)] {
        assert_eq!(many(reader, text), ["2401/2 -13/4 3/2", "3 2 1"]);
    }
    assert_eq!(many(reader(), "alpha 1 2\n3 4\n"), ["error", "3 4"]);
    assert_eq!(many(reader(), "a,b\nNaN,NaN\n3,4\n"), ["error", "3 4"]);
    for last in ["Total", "Total;;", "2 rows", "(end)", "Total = 3"] {
        assert_eq!(many(reader(), &format!("1;2\n{last}\n")), ["1 2", "error"], "for {last}");
    }
    assert_eq!(many(reader(), "name,a0,a1\none,1,2\nTotal,1,2\n"), ["1 2", "error"]);
}

#[test]
fn decimal_commas_in_one_row_settle_the_marks_of_the_others() {
    assert_eq!(many(reader(), "-1,000.00\t600.50\n1\t2\n"), ["-1000 1201/2", "1 2"]);
    assert_eq!(many(reader(), "1.200;5\n1,500;2\n1,5;0,25\n"), ["1200 5", "3/2 2", "3/2 1/4"]);
    assert_eq!(many(reader(), "1.200;5\n1,500;2\n"), ["error", "error"]);
}

#[test]
fn a_line_break_in_a_quoted_label_is_named_as_the_cause() {
    let tables = [
        "name,a0,a1\none,1,2\n\"two\nlines\",3,4\n",
        "name,a0,a1\n\"two\nlines\",3,4\none,1,2\n",
        "name,a,b\n\"two\nlines\",3,4\none,1,2\n",
        "id,name,a0,a1\n1,one,1,2\n2,\"two\nlines\",3,4\n",
        "a0,name,a1\n1,one,2\n3,\"two\nlines\",4\n",
        "a0,a1,name\n1,2,\"two\nlines\"\n",
        "\"1\",1,2\n\"two\nlines\",3,4\n",
    ];
    for text in tables {
        let blocks = reader().read_many(text.as_bytes()).expect(text);
        let rows = blocks.flat_map(|block| block.unwrap().rows());
        let errors: Vec<_> = rows.filter_map(|row| row.polynomial.err()).collect();
        let is_named = errors.iter().any(|error| error.to_string().contains("line break"));
        assert!(is_named, "for {text:?}: {errors:?}");
    }
    // The half of a row before such a label is no shorter polynomial.
    assert_eq!(many(reader(), tables[4]), ["1 2", "error", "error"]);
    assert_eq!(many(reader(), "a0,a1,name\n1,2,5\" pipe\n"), ["1 2"]);
}
