//! A list of the coefficients of powers shows its order, is given one, or is refused with both readings.

use polyfile::{NamedBasis, Order, Reader, StreamError, write_npy};

use crate::spelled;

fn read(reader: Reader, text: &str) -> Result<String, String> {
    let input = reader.read(text.as_bytes()).map_err(|error| error.to_string())?;
    Ok(spelled(input.polynomial()))
}

#[test]
fn a_bare_list_is_refused_with_both_readings() {
    let mut npy = Vec::new();
    write_npy(&[1.0, -5.0, 6.0], &mut npy).unwrap();
    let texts = [
        "1 -5 6",
        "p = [1 -5 6];",
        "array([ 1., -5.,  6.])",
        "polyroots([1, -5, 6])",
        "Poly([1, -5, 6])",
        "1, -5, 3!",
        "k,value\n0,1\n1,-5\n2,6",
        "h[0] = 1\nh[1] = -5\nh[2] = 6",
        r#"{"order": 2, "coefficients": [1, -5, 6]}"#,
    ];
    for bytes in texts.map(str::as_bytes).into_iter().chain([&npy[..]]) {
        let error = Reader::new().read(bytes).unwrap_err();
        let message = error.explain(|option, value| Some(format!("{option}={value}")));
        assert!(message.contains("order=descending for x^2 - 5x + 6"), "{message}");
        assert!(message.contains("order=ascending for 6x^2 - 5x + 1"), "{message}");
    }
}

#[test]
fn a_list_that_is_its_own_reverse_needs_no_order() {
    let formulas = Reader::new().formulas(true);
    for text in
        ["2 -5 2", "1 0 -1", "7", "0.5, 3, 1/2", "1e3 2 1000", "[pi, 0, -pi]", "[2^2, 1, 4]"]
    {
        assert!(formulas.read(text.as_bytes()).is_ok(), "{text}");
    }
    let others = ["1 2 -1", "1 1 0", "1+i, 1-i", "1e999999999 1", "[pi, 1, pi + 1e-40]"];
    for text in others {
        assert!(
            formulas.read(text.as_bytes()).unwrap_err().to_string().contains("order"),
            "{text}"
        );
    }
    let measured = |text| read(Reader::new().radii(true), text);
    assert!(measured("value,radius\n1,0.1\n1,0.1").is_ok());
    assert!(measured("value,radius\n1,0.1\n1,0.2").is_err());
}

#[test]
fn a_stated_order_is_followed_and_must_agree_with_any_other() {
    let texts = [
        "# order: descending\n1\n-5\n6\n",
        "% Order = Descending\n[1 -5 6]",
        "1 -5 6 # order: descending",
        r#"{"Order": "DESCENDING", "coefficients": [1, -5, 6]}"#,
    ];
    for text in texts {
        assert_eq!(read(Reader::new(), text).unwrap(), "6 -5 1");
        assert_eq!(read(Reader::new().order(Order::Descending), text).unwrap(), "6 -5 1");
        assert!(read(Reader::new().order(Order::Ascending), text).unwrap_err().contains("also"));
    }
    for text in ["# order: ascending\npoly1d([1, 2])", "# order: asc\n1\n# order: desc\n2"] {
        assert!(read(Reader::new(), text).unwrap_err().contains("also"));
    }
}

#[test]
fn any_other_basis_starts_at_degree_zero() {
    for name in ["chebyshev", "bernstein", "flat"] {
        let reader = Reader::new().basis(&name.parse().unwrap());
        assert_eq!(read(reader, "1 2 3").unwrap(), "1 2 3");
        assert_eq!(read(reader, "# order: descending\n1 2 3").unwrap(), "3 2 1");
    }
    assert!(read(Reader::new().basis(&NamedBasis::default()), "1 2 3").is_err());
}

#[test]
fn a_batch_of_bare_rows_is_refused_as_a_whole() {
    let mut npy = Vec::new();
    write_npy(&[1.0, 2.0, 1.0], &mut npy).unwrap();
    let texts = [
        "1 2 1\n1 -5 6\n",
        "1 2 1\n",
        "x^2 - 1\n1 -5 6\n",
        "[[1, -5, 6], [1, 2]]",
        "a,b,c\n1,-5,6\n",
        "V1,V2,V3\n1,-5,6\n",
        "b0,b1,b2\n1,-5,6\n",
        "a3,a2,a1\n1,-5,6\n",
        ",0,1,2\n0,1,-5,6\n",
    ];
    for bytes in texts.map(str::as_bytes).into_iter().chain([&npy[..]]) {
        let Err(StreamError::Content(error)) = Reader::new().read_many(bytes) else {
            panic!("{} is read", String::from_utf8_lossy(bytes));
        };
        assert!(error.to_string().contains("the order `descending`"), "{error}");
    }
}

#[test]
fn a_batch_follows_one_stated_order() {
    let rows = |text: &str| {
        let many = Reader::new().read_many(text.as_bytes()).unwrap();
        let blocks = many.collect::<Result<Vec<_>, _>>().ok()?;
        let rows = blocks.iter().flat_map(|block| block.rows());
        Some(rows.map(|row| spelled(row.polynomial.as_ref().unwrap())).collect::<Vec<_>>())
    };
    assert_eq!(rows("# order: descending\n1 2\n3 4\n").unwrap(), ["2 1", "4 3"]);
    assert_eq!(rows("# order: descending\n[[1, 2], [3, 4]]").unwrap(), ["2 1", "4 3"]);
    assert_eq!(rows("x - 1\npoly1d([1, 2])\n").unwrap(), ["-1 1", "2 1"]);
    assert_eq!(rows("# order: descending\n1 2\n# order: ascending\n3 4\n"), None);
}
