use polyfile::{Coefficients, Order, Reader};

use crate::{assert_reads, assert_refuses, spelled};

#[test]
fn definitions_and_recurrences_are_written_out() {
    let mandelbrot = [
        "p[0] = 1; p[n] = x*p[n-1]^2 + 1; p[2]",
        "p[0] = 1\r\np[n] = x p[n-1]^2\r\n  + 1 # the rule\r\n\r\np[2]\r\n",
        "p[n+1] = z*p[n]^2 + 1; p[1] = 1; p[3] = 0;",
        "q = x + 1; x*q^2 + 1",
        "q = x + 1\n(q^2)x + 1",
        "q = -x - 1\n-q^3 - q^2 + 1",
        "m = 2; q = x + 1; y = x*q^m + 1",
        "a[0] = 1; b[0] = 1; a[n] = x*b[n-1] + 1; b[n] = a[n]^2; a[2]",
        "c[k] = binomial(2, k); 1 + sum(c[k] x^(k+1), k, 0, 2)",
    ];
    assert_reads(&mandelbrot, "1 1 2 1");
    assert_reads(
        &[
            "t[0] = 1; t[1] = x; t[n] = 2x t[n-1] - t[n-2]; t[3]",
            "chebyshevt(3)",
            "y = chebyshevt(3, s)",
        ],
        "0 -3 0 4",
    );
    // A definition needs a statement after it.
    assert_reads(&["x = sqrt(4)", "x = 2;", "y = (x - 2)\n(1)"], "-2 1");
}

#[test]
fn sums_products_and_determinants_are_written_out() {
    let exponential = [
        "1 + x + x^2/2! + x^3/3!",
        "sum(x^k/k!, k, 0, 3)",
        "sum(x^i/factorial(i), i, 0, 3) ! a comment",
        "sum(prod(x/j, j, 1, n), n, 0, 3)",
        "Sum(x^k (3-k)! binomial(3, k), k, 0, 3)/3!",
    ];
    assert_reads(&exponential, "1 1 1/2 1/6");
    assert_reads(&["sum(kx, k, 1, 3) + sum(k(k + 1), k, 0, 1)"], "2 6");
    assert_reads(&["binomial(x, 2)", "sum(j, j, 1, 1) x (x + j^2)/2"], "0 -1/2 1/2");
    assert_reads(
        &[
            "det([[2-x, -1, 0], [-1, 2-x, -1], [0, -1, 2-x]])",
            "det([[2-x, -1, 0],\n [-1, 2-x, -1],\n [0, -1, 2-x]])",
        ],
        "4 -10 6 -1",
    );
}

#[test]
fn a_fault_has_its_place_and_its_cause() {
    assert_refuses(&[
        ("1 + foo(x)", 1, "column 5: `foo` is an unknown function"),
        ("q = x + 1\nsec(1) + q", 2, "`sec` is an unknown function"),
        ("p[n] = x*p[n-1] + 1; p[5]", 1, "column 10: the recurrence of `p` has no start"),
        ("p[0] = 1\np[n] = x*p[n-1] + p[n-2]\np[5]", 2, "has no start"),
        ("p[0] = 1; p[n] = x*p[n]; p[5]", 1, "defined by itself"),
        ("p[0] = 1; p[n] = x*p[n-1]^2 + 1; p[40]", 1, "degree is past the limit"),
        ("p[0] = 1; p[n] = x*p[n-1]; p[10^15]", 1, "limit of 200000 steps"),
        ("p[0] = 1; p[0] = x; p[0]", 1, "defined twice"),
        ("q = x^2; x + 1", 1, "`q` is defined, but nothing uses it"),
        ("q = x^2; q + 1; q - 1", 1, "must be a definition"),
        ("q = x^2; q(x + 1)", 1, "no function"),
        ("x + sum(x^k, k, 0, 10^15)", 1, "column 5: the sum or product is past the limit"),
        ("sum(sum(j x^k, k, 0, 10^5), j, 0, 10^5)", 1, "past the limit of 1000000 terms"),
        ("sum(x^k, k, 5, 1)", 1, "below the first"),
        ("sum(x^k, k, 0, 3) + k", 1, "`k` has no value here"),
        ("1 + sqrt(x)", 1, "is no polynomial"),
        ("x - 3!!", 1, "`!` is out of place"),
        ("x - (1/2)!", 1, "whole number"),
        ("legendre(1000) - legendre(1000, x)", 1, "zero polynomial"),
        ("jacobi(3, x)", 1, "two parameters"),
        ("det([[x, 1], [1]])", 1, "square"),
        ("A = [x, 1; 2, 3]; det(A.*A)", 1, "entry by entry"),
        ("x - log(0)", 1, "logarithm of zero"),
    ]);
}

#[test]
fn only_a_reader_that_takes_formulas_keeps_one() {
    let reader = crate::reader().formulas(true);
    let large = reader.read_expression("p[0] = 1; p[n] = x*p[n-1]^2 + 1; p[25]").unwrap();
    assert!(large.equation().is_some() && large.degree() == (1 << 25) - 1);
    assert!(reader.read_expression("(x - 1)^2 + 1/x").unwrap().equation().is_none());
    for (text, words) in [
        ("x^2 - pi", "irrational"),
        ("[1, pi]", "irrational"),
        ("x^(1/2) - 2", "fractional powers"),
    ] {
        assert!(reader.read_expression(text).is_ok());
        assert!(crate::reader().read_expression(text).unwrap_err().to_string().contains(words));
    }
}

#[test]
fn a_list_may_have_constants_in_any_layout() {
    let lists = [
        "[-1, sqrt(2), pi/2]",
        "-1 2^(1/2) pi / 2",
        "-1\r\nsqrt(2) # the middle\r\nπ/2\r\n",
        "(-1; exp(log(2)/2); 0.5*pi)",
        "value\ncos(pi)\n\"sqrt(2)\"\npi/2",
        "power,value\n2,pi/2\n0,-1\n1,sqrt(2)",
        "np.array([-1, np.sqrt(2), np.pi/2])",
        "{-1, Sqrt[2], Pi/2}",
        "poly1d([pi/2, sqrt(2), -1])",
    ];
    let values = |reader: Reader, text: &str| {
        let list = reader.formulas(true).read(text.as_bytes()).expect(text).into_coefficients();
        assert!(list.as_exact().is_none() && list.is_real());
        (0..list.terms())
            .map(|k| list.ball(k, 80).centre().to_wide().in_units(0).re)
            .collect::<Vec<_>>()
    };
    let expected = [-1.0, std::f64::consts::SQRT_2, std::f64::consts::FRAC_PI_2];
    lists
        .into_iter()
        .for_each(|text| assert_eq!(values(crate::reader(), text), expected, "{text}"));
    assert_eq!(values(Reader::new().order(Order::Descending), "pi/2, sqrt(2), -1"), expected);
    assert_eq!(
        spelled(crate::reader().read(b"[sqrt(9), 2^-1, 3!, 0]").unwrap().polynomial()),
        "3 1/2 6 0"
    );
    assert_reads(&["3\n-2*sqrt(4)\n1", " 3\n1 - sqrt(25)\n1\n"], "3 -4 1");
    assert_reads(&[" 3 \n -2*sqrt(4) \n 1 \n"], "3 -4 1");
    assert_refuses(&[("1\nlog(0)\n2", 2, "logarithm of zero")]);
    assert!(crate::reader().read(b"1, sqrt(4), 7310594826153047918365000000000000").is_err());
}
