use polyfile::{Order, Reader};

use crate::{assert_reads, assert_refuses, spelled};

#[test]
fn both_forms_are_read() {
    let real = [
        "Degree=2;\nMonomial;\nReal;\nRational;\n1/2\n0\n-3\n",
        "! a comment\n degree = 2 ; REAL ; FloatingPoint; ! another\n0.5 0 -3e0! last",
        "Sparse;\nReal;\nDegree=2;\n2 -3\n0 1/2\n",
        "Degree=2;\r\nComplex;\r\n0.5 0\r\n0 0\r\n−3 0\r\n",
        "drf\n0\n2\n0.5\n0\n-3\n",
        "drq 0 2  1 2  0 1  -6 2",
        "srq 0 2 2  0 1 2  2 -3 1",
    ];
    assert_reads(&real, "1/2 0 -3");
    assert_reads(
        &[
            "Degree=1; 1 2 0 -1",
            "dci 0 1 1 2 0 -1",
            "sci 0 1 2 1 0 -1 0 1 2",
            "dcq 0 1 1 1 4 2 0 1 -1 1",
        ],
        "1+2i 0-1i",
    );
}

#[test]
fn extra_terms_of_the_older_form_and_a_declared_precision_are_noted() {
    let input = Reader::new().order(Order::Descending).read(b"drf 15 1\n1 2\n3 junk").unwrap();
    assert_eq!(spelled(input.polynomial()), "1 2");
    assert!(
        input.notes()[0].contains("precision of 15 digits")
            && input.notes()[1].starts_with("line 3")
    );
}

#[test]
fn faults_have_a_cause_and_a_line() {
    assert_refuses(&[
        ("", 1, "empty"),
        (" \n! nothing\n", 1, "empty"),
        ("Degree=2;\nReal;\n1\nNaN\n3\n", 4, "not a finite number"),
        ("Degree=2;\nReal;\n-inf\n2\n3\n", 3, "not a finite number"),
        ("Degree=2;\nReal;\n1\n2\n", 4, "ends after 2 of the 3"),
        ("Degree=1;\nReal;\n1\n2\n3\n", 5, "numbers follow"),
        ("Degree=2;\n1\n2\n3\n", 4, "without `Real;`"),
        ("Degree=1;\nReal;\n0\n0\n", 4, "zero polynomial"),
        ("Degree=1;\nReal;\n1\n2x\n", 4, "`2x` is not a number"),
        ("drq 0 1\n1 2\n3 0\n", 3, "divides by zero"),
        ("sri 0 2 2\n0 1\n3 1\n", 3, "above the degree"),
        ("sri 0 2 2\n0 1\n0 1\n", 3, "twice"),
        ("sri 0 2 2\n0 1\n2", 3, "ends inside"),
        ("Degree=5;Real;Sparse;\n0 1\n2 1\n", 3, "without the term of power 5"),
        ("Monomial;\nReal;\n1 2", 3, "Degree=n"),
        ("Degree=1;\nFancy;\n1 2", 2, "unknown option"),
        ("Secular;\nDegree=1;\n1 2", 3, "1 full rows of a and b"),
        ("uri\n0\n31\n", 1, "user-defined"),
    ]);
}

#[test]
fn limits_are_enforced_before_memory_is_taken() {
    assert_refuses(&[
        ("Degree=99999999999;\n1 2", 1, "limit of 1000000000"),
        ("dri 0 99999999999999999999999 1", 1, "limit of 1000000000"),
        ("Degree=1000000000;\nReal;\n1 2", 3, "ends after 2"),
        ("Degree=1;Real;\n1e1000000001 1", 2, "exponent past the limit"),
        (
            &format!("Degree=1;Real;\n1\n{}", "7".repeat(10_000_001)),
            3,
            "more digits than the limit",
        ),
    ]);
    let sparse = Reader::new()
        .read(b"Degree=1000000000;Real;Sparse; 0 -1 1000000000 1e-1000000000")
        .unwrap();
    assert_eq!(polyfile::Coefficients::terms(sparse.polynomial()), 1_000_000_001);
}

#[test]
fn a_long_file_reads_like_a_short_one() {
    let body: String = (0..200_000).map(|k| format!("{k}.5 ! term {k}\n")).collect();
    let input = Reader::new().read(format!("drf 0 149999\n{body}").as_bytes()).unwrap();
    assert!(input.notes()[0].starts_with("line 150002"));
    assert!(
        input
            .into_polynomial()
            .into_values()
            .iter()
            .map(|a| a.re.to_f64().floor() as i32)
            .eq(0..150_000)
    );
    assert_refuses(&[(
        &format!("Degree=200000;Real;\n{}", body.replace("\n123456.5", "\n12345o.5")),
        123_458,
        "not a number",
    )]);
}

#[test]
fn a_secular_equation_is_its_numerator_without_the_poles() {
    // 2/(x − 1) + 0/(x − 5) + 1/(x − 1) = 1, and (1 + i)/(x − i) = 1.
    assert_reads(&["Secular;\nReal;\nDegree=3;\n2 1\n0 5\n1 1\n"], "4 -1");
    assert_reads(&["Secular;\nDegree=1;\n1 1 0 1\n"], "1+2i -1");
}

#[test]
fn a_chebyshev_file_declares_its_basis() {
    let text = b"Degree=1;\nChebyshev;\nReal;\n1 2";
    assert!(Reader::new().read(text).unwrap_err().to_string().contains("Chebyshev"));
    assert!(Reader::new().series(true).read(text).unwrap().series().is_some());
}
