//! Matrices, and tables whose powers are fractions or dates.

use polyfile::{ReadError, Reader};

use crate::{reader, spelled};

fn characteristic(text: &[u8]) -> Result<String, ReadError> {
    Ok(spelled(&Reader::new().matrix(true).read(text)?.matrix().unwrap().characteristic()?))
}

fn npy(header: &str, values: &[f64]) -> Vec<u8> {
    let header = format!("{:117}\n", format!("{{'descr': '<f8', {header}, }}"));
    [
        b"\x93NUMPY\x01\x00\x76\x00",
        header.as_bytes(),
        &values.iter().flat_map(|x| x.to_le_bytes()).collect::<Vec<_>>(),
    ]
    .concat()
}

#[test]
fn a_matrix_reads_alike_in_every_form() {
    for text in [
        "1.5 2\n-3 4",
        "\u{feff}1.5,2\r\n-3,4\r\n",
        "1,5;2\n-3;4",
        "1.5\t2\n-3\t4\n",
        "# a comment\n3/2 2\n\n-3 4",
        "u,v\n1.5,2\n-3,4",
        "x1,x2\n1.5,2\n-3,4",
        ",1,2\n1,1.5,2\n2,-3,4",
        ",1.5,2\n,-3,4",
        "A = np.array(\n[[1.5, 2], [-3, 4]]\n)",
        ",0,1\n0,1.5,2\n1,-3,4",
        "0,1\n1.5,2.0\n-3.0,4.0",
        "\"\",\"V1\",\"V2\"\n\"1\",1.5,2\n\"2\",-3,4",
        "     0  1\n0  1.5  2\n1 -3.0  4",
        "1.5 2; -3 4",
        "A = [1.5, 2; -3, 4];",
        "A =\n\n   1.5000   2.0000\n  -3.0000   4.0000\n",
        "[1.5 2\n -3 4]'",
        "[[ 1.5  2. ]\n [-3.   4. ]]",
        "[\n [\n  1.5,\n  2\n ],\n [\n  -3,\n  \"4\"\n ]\n]",
        "np.array([[1.5, 2], [-3, 4]], dtype=float32)",
        "Matrix([[3/2, 2], [-3, 4]])",
        "{{1.5, 2}, {-3, 4}}",
        "[[(1.5+0j), 2j], [3j, 4]]",
        "{\"name\": \"plant\", \"A\": [[1.5, 2], [-3, 4]], \"B\": [[1, 0], [0, 1]]}",
        "%%MatrixMarket matrix array real general\n%\n2 2\n1.5\n-3\n2\n4",
        "%%MatrixMarket matrix coordinate real general\n2 2 5\n2 2 4\n1 1 1\n1 2 2\n2 1 -3\n1 1 0.5",
    ] {
        assert_eq!(characteristic(text.as_bytes()).as_deref(), Ok("12 -11/2 1"), "{text}");
    }
}

#[test]
fn symmetries_and_layouts_are_heeded() {
    for (symmetry, expected) in
        [("symmetric", "3-4i 0 1"), ("hermitian", "-5 0 1"), ("skew-symmetric", "-3+4i 0 1")]
    {
        let text = format!("%%MatrixMarket matrix coordinate complex {symmetry}\n2 2 1\n2 1 1 2");
        assert_eq!(characteristic(text.as_bytes()).as_deref(), Ok(expected));
    }
    let by_rows = npy(
        "'fortran_order': False, 'shape': (2, 2, 2)",
        &[1.0, 2.0, 3.0, 4.0, 1.0, 5.0, 0.0, 1.0],
    );
    let by_columns =
        npy("'fortran_order': True, 'shape': (2, 2, 2)", &[1.0, 1.0, 3.0, 0.0, 2.0, 5.0, 4.0, 1.0]);
    assert_eq!([by_rows, by_columns].map(|file| characteristic(&file).unwrap()), ["-2 10 1"; 2]);
}

#[test]
fn what_is_no_square_matrix_is_refused() {
    for (text, words) in [
        ("1 2 3\n4 5 6", "not square"),
        ("0 1\n2 3\n4 5", "not square"),
        ("[[1, 2], [3]]", "not square"),
        ("1,,2\n3,4,5\n6,7,8", "missing"),
        ("1 nan\n2 3", "NaN"),
        ("nan 1\n2 3", "NaN"),
        ("2*[1 2; 3 4]", "stands before"),
        ("inv([1 2; 3 4])", "stands before"),
        ("[1 2; 3 4]^2", "follows"),
        ("[1i 2; 3 4]'", "conjugate"),
        ("[1 -2i 5; 3 4]", "one number or two"),
        ("A = inv(\n[[1, 2], [3, 4]])", "stands before"),
        ("A =\n1 2 3\n4 5 6", "not square"),
        ("Stiffness matrix\n1 2 3\n4 5 6", "not square"),
        ("A = -\n1 2\n3 4", "stands before"),
        ("eye(2) - ...\n[1 2; 3 4]", "stands before"),
        ("A = 2**\n[[1, 2], [3, 4]]", "stands before"),
        ("A = 2 *\n[1 2; 3 4]", "stands before"),
        ("np.array([[1, 2], [3, 4]], dtype=float)*2", "follows"),
        ("np.array([[1.5, 2], [3, 4]], dtype=int)", "not whole"),
        (",a,b\n0,1,2\n1,3,4\n2,5,6", "not square"),
        ("Unnamed: 0,a,b\n0,1,2\n1,3,4\n2,5,6", "not square"),
        ("   a  b\n0  1  2\n1  3  4\n2  5  6", "not square"),
        (",1,2\n3,4,5\n6,7,8", "missing"),
        ("row,col,value\n1,1,2\n2,2,3\n3,3,4", "sparse"),
        ("# type: sparse matrix\n1 1 2\n2 2 3\n3 3 4", "sparse"),
        ("# name: a\n1 2\n# name: b\n3 4", "second variable"),
        ("1 (2)\n3 4", "parentheses"),
        ("1,000;2,000\n3,000;4,000", "ambiguous"),
        ("{\"A\": [[1]], \"B\": [[1]], \"C\": [[1]]}", "neither"),
        ("%%MatrixMarket matrix coordinate real general\n2 2 2\n1 1 1", "promises"),
        ("%%MatrixMarket matrix coordinate real general\n90000 90000 0", "limit"),
    ] {
        let error = characteristic(text.as_bytes()).expect_err(text);
        assert!(error.to_string().contains(words), "{text}: {error}");
    }
    assert!(
        characteristic(&npy("'fortran_order': False, 'shape': (1, 1)", &[f64::INFINITY])).is_err()
    );
}

#[test]
fn dates_count_in_years_of_365_days() {
    let read = |text: &str| {
        reader()
            .formulas(true)
            .read(text.as_bytes())
            .map(|input| input.equation().unwrap().signature())
    };
    let fractions = read("power,value\n0,-100\n31/365,60\n1827/365,60").unwrap();
    for text in [
        "power,value\n2020-01-01,-100\n2020-02-01,60\n2025-01-01,60",
        "power,value\n20200101,-100\n20200201,60\n20250101,60",
        "value;power\n60;14.01.2025\n-100;14.01.2020\n60;14.02.2020",
        "power,value\n1 Jan 2020,-100\n1 Feb 2020,60\n1 Jan 2025,60",
    ] {
        assert_eq!(read(text), Ok(fractions), "{text}");
    }
    for (text, words) in [
        ("power,value\n01/01/2020,-100\n01/02/2020,60", "day or its month first"),
        ("power,value\n20200101,-100\n20210231,110", "no date"),
        ("power,value\n20200101.0,-100\n20210101.0,110", "no date"),
        ("power,value\n01/2020,-100\n02/2021,60", "no date"),
        ("power,value\n01.2020,-100\n02.2021,60", "no date"),
        ("power,value\n2020-01-01,-100\nTotal,60", "no date"),
        ("power,value\n2020-01-01 08:00,-100\n2020-02-01 20:00,60", "time of day"),
        ("power,value\n0,-100\n0.08493150684931507,60", "as fractions"),
    ] {
        let error = read(text).expect_err(text);
        assert!(error.to_string().contains(words), "{text}: {error}");
    }
}
