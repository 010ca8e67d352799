use bigfloat_series::IBig;
use polyfile::{Coefficients, MAX_NESTING, Reader};

use crate::{assert_reads, assert_refuses, spelled};

#[test]
fn every_spelling_expands_alike() {
    let expressions = [
        "x^2 - 3x/2 + 1/2",
        "z**2 - 1.5*z + 0.5",
        "(t - 1)(t - 1/2)",
        "(lambda-1) * (2 lambda - 1) / 2",
        "p(x) = x² − 15e-1x + 2^-1;",
        "y = x.^2 - 3/2 x + .5",
        "x x + 1/2 = 3x/2",
        "-(-x^2) + -(3/2)x - i^2/2",
        "# from a file\nA quadratic\nx^2 - 1.5x\n  + 0.5\n",
        "x^2\n- 1.5x\n+0.5",
    ];
    assert_reads(&expressions, "1/2 -3/2 1");
    assert_reads(
        &["2ix + 1", "2*I*x + 1", "1 + 2j x", "(x - i/2)/(1/(2i))", "x*(1 + i)^2 + 1"],
        "1 0+2i",
    );
    assert_reads(&["-x^2^2", "-x^(2*2)"], "0 0 0 0 -1");
}

#[test]
fn large_products_are_exact() {
    let binomial = Reader::new().read_expression("(x - 1)^300 (x + 1)^300").unwrap();
    assert_eq!(
        spelled(binomial.polynomial()),
        spelled(Reader::new().read_expression("(x^2 - 1)^300").unwrap().polynomial())
    );
    let middle = (1..=150).fold(IBig::ONE, |product, k| product * (150 + k) / k);
    assert_eq!(binomial.polynomial().exact(300).unwrap().re.to_rational(), middle.into());
    assert_eq!(
        Reader::new().read_expression("x^1000000000 - 1").unwrap().polynomial().terms(),
        1_000_000_001
    );
    assert_eq!(spelled(crate::reader().read_expression("[1, 2]").unwrap().polynomial()), "1 2");
}

#[test]
fn faults_have_a_column() {
    assert_refuses(&[
        ("x^2 + y", 1, "column 7: there can be only one variable"),
        ("x^2 +\n1/(x - x)", 2, "division by zero"),
        ("x/x = 1", 1, "identity"),
        ("1/(x + 1)^1000000 + 1", 1, "limit"),
        ("x^0.5", 1, "fractional powers"),
        ("2^x", 1, "no polynomial"),
        ("x/(1 - 1)", 1, "division by zero"),
        ("x^2 +", 1, "ends too soon"),
        ("(x + 1", 1, "expected `)`"),
        ("x^2 3", 1, "operator is missing"),
        ("sqrt(2)*x", 1, "irrational constant is not allowed"),
        ("x + nan", 1, "finite"),
        ("e^2 + 2e+1", 1, "write `*`"),
        ("x - x", 1, "zero polynomial"),
    ]);
}

#[test]
fn limits_are_enforced_before_anything_is_expanded() {
    let nested = |depth: usize| format!("{}x + 1{}", "(".repeat(depth), ")".repeat(depth));
    assert_reads(&[nested(MAX_NESTING)], "1 1");
    assert_refuses(&[
        (&nested(200_000), 1, "limit of 200"),
        (&format!("x{}", "^1".repeat(200_000)), 1, "limit of 200"),
        ("(x+1)^99999999999", 1, "limit of 1000000000"),
        ("(x^100000)^100000", 1, "degree is past the limit"),
        ("(x+1)^20000 * (x+1)^1000000", 1, "past the limit of 256 MiB"),
        ("x + 10^999999999", 1, "10 million digits"),
        ("x + 1e999999999", 1, "10 million digits"),
        ("x^(9^9^9)", 1, "limit"),
    ]);
}

#[test]
fn a_rational_equation_is_its_numerator_without_the_poles() {
    assert_reads(&["1 - 2z^-1 - 5z^-2 + 6z^-3", "1 - 2/z - 5/z^2 + 6z⁻³"], "6 -5 -2 1");
    // Each of these is undefined at 1, however often its numerator vanishes there.
    assert_reads(
        &["(x^2 - 1)/(x - 1)", "(x - 1)^3 (x + 1)/(2x - 2)", "(x + 1)/(1/(x - 1))"],
        "1 1",
    );
    assert_reads(&["x^3/x", "1/(x - 2)"], "1");
    let annuity: Vec<_> = (1..=400).map(|k| format!("7/(1 + y)^{k}")).collect();
    let input = Reader::new().read_expression(&(annuity.join(" + ") + " = 100")).unwrap();
    assert_eq!(input.degree(), 400);
}

#[test]
fn a_huge_power_of_ten_is_not_multiplied_out() {
    let input = Reader::new().read_expression("(x - 1e-3000000) x").unwrap();
    assert_eq!(input.polynomial().exact(1).unwrap().re.to_string(), "-1e-3000000");
    assert_eq!(input.polynomial().exact(2).unwrap().re.to_string(), "1");
}
