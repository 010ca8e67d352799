use bigfloat_series::SeriesKind;
use polyfile::{Form, Order, Reader};

use crate::{assert_reads, assert_refuses, spelled};

/// 4 − 3x + 7x³ + 2x⁴.
const QUARTIC: &str = "4 -3 0 7 2";

#[test]
fn lists_are_read_as_tools_print_them() {
    let lists = [
        "h = 4 -3 0 7 2",
        "h =\n\n   4  -3   0   7   2\n",
        "h =\n\n   1.0e-02 *\n\n  Columns 1 through 3\n\n  400 -300 0\n\n  Columns 4 through 5\n\n 700 200\n",
        "ans =\n\n Columns 1 and 2:\n\n 4 -3\n\n Columns 3 through 5:\n\n 0 7 2\n",
        "h = [4, -3, ...\n 0, ... \n 7, 2].';",
        "h = 4 -3 ...\n 0 7 2;",
        "# Created by Octave\n# name: h\n# type: matrix\n# rows: 1\n# columns: 5\n 4 -3 0 7 2\n",
        " [1]  4 -3\n [3]  0  7\n [5]  2\n",
        "h <- c(4, -3,\n  0, 7, 2)",
        "Out[3]= {4.`, -3.`16.2, 0, 0.7*^1, 2}",
        "np.array([np.int64(4), -3, 0, Fraction(14, 2), Decimal('2')], dtype=object)",
        "tensor([ 4., -3.,  0.,  7.,  2.], dtype=torch.float64)",
        "0    4.0\n1   -3.0\n2    0.0\n3    7.0\n4    2.0\nName: h, dtype: float64\n",
        "5-element Vector{Rational{Int64}}:\n  4//1\n -3\n  0\n 14//2\n  2\n",
        "Float32[4.0f0, -3.0, 0.0, 7.0, 2.0]",
        "const double h[5] = { /* taps */\n 4.0, -3.0L,\n 0, 7.f,\n 2e0f };",
        "std::vector<double> h = {4, -3, 0, 7, 2};",
        "let h: [f64; 5] = [4.0_f64, -3.0, 0.0, 7.0, 2.0];",
        "; a filter\nRadix = 10;\nCoefficient_Width = 8;\nCoefData = 4, -3,\n0,\n7, 2;\n",
        "radix=16;\ncoefficient_width=8;\ncoefdata=04,FD,00,07,02;",
        "h[0] = 4\nh[1] = -3\nh[2] = 0\nh[3] = 7\nh[4] = 2\n",
        "term,value\nc4,2\nc3,7\nc2,0\nc1,-3\nc0,4\n",
        "# value power\n2 4\n4 0\n7 3\n-3 1\n",
        r#"[{"degree": 4, "value": 2}, {"power": 3, "re": 7}, {"power": 0, "re": 4}, {"power": 1, "re": -3}]"#,
        "```\n4 -3 0 7 2\n```\n",
    ];
    assert_reads(&lists, QUARTIC);
    assert_reads(&["{1 - 2 I, 3 I}", "[1-2i, 3i].'", "[1 - 2im, 0 + 3im]"], "1-2i 0+3i");
}

#[test]
fn expressions_are_read_as_tools_print_them() {
    let expressions = [
        "   4     3\n2 x + 7 x - 3 x + 4\n",
        "   4      3 ↪\n2⋅z  + 7⋅z  ↪\n\n↪ - 3⋅z + 4\n",
        "Poly(2*t**4 + 7*t**3 - 3*t + 4, t, domain='ZZ')",
        "Polynomial(4 - 3*x + 14//2*x^3 + 2*x^4)",
        "%12 = 2*x^4 + 7*x^3\n - 3*x + 0.40000 E1",
        r"$$2 x^{4} + \frac{14 x^{3}}{2} - 3 \cdot \left(x - \frac{4}{3}\right)$$",
        "p =\n2*x^4 + 7*x^3 - 3*x + 4",
        "2x^4 + 7x^3 - 3x + 4 // 5 terms less one",
    ];
    assert_reads(&expressions, QUARTIC);
}

#[test]
fn a_form_that_fixes_the_order_ignores_the_option() {
    let forms = [
        "poly1d([ 2,  7,  0, -3,  4])",
        "Pol([2, 7, 0, -3, 4])",
        "Polynomial([ 4., -3.,  0.,  7.,  2.], domain=[-1,  1], window=[-1.,  1.], symbol='x')",
    ];
    for (form, order) in
        forms.into_iter().flat_map(|f| [(f, Order::Ascending), (f, Order::Descending)])
    {
        let input = Reader::new().order(order).read(form.as_bytes()).unwrap();
        assert_eq!((spelled(input.polynomial()).as_str(), input.form()), (QUARTIC, Form::Printout));
    }
}

#[test]
fn a_series_is_read_only_for_a_caller_that_expects_one() {
    let text = b"Chebyshev([1., 2.], domain=[0., 5.], window=[-1.,  1.], symbol='x')";
    assert!(crate::reader().read(text).is_err());
    let input = crate::reader().series(true).read(text).unwrap();
    let series = input.series().unwrap();
    assert_eq!((series.kind(), series.domain()[1].to_f64()), (SeriesKind::Chebyshev, 5.0));
}

#[test]
fn what_has_lost_terms_or_fits_no_form_is_refused() {
    assert_refuses(&[
        ("x^4 - 1\nx^2 + 5\n", 2, "another polynomial"),
        ("x^4 - 2\n(x + 5)\n", 2, "another polynomial"),
        ("x^4 - 2\n3x + 5\n", 2, "operator is missing"),
        ("1 -2^3 -4", 1, "not a number"),
        ("[0.5 1.5 2.5 ...\n 7.5 8.5 9.5]", 1, "elided"),
        ("h = [1 2 3 4 5 ...\n 6 7 8 9 1]", 1, "elided"),
        ("array([1., 2., ..., 8., 9.], shape=(2000,))", 1, "elided"),
        ("1, 2, 3, ...\n", 1, "elided"),
        ("3-element Vector{Float64}:\n 1.0\n ⋮\n 2.0", 3, "elided"),
        ("3-element Vector{Float64}:\n 1.0\n 2.0", 1, "3 values, but 2"),
        ("float h[4] = {1, 2, 3};", 1, "4 values, but 3"),
        ("[1] 1 2\n[5] 3 4\n", 2, "values are missing"),
        ("[1] 1 2\n [ reached getOption(\"max.print\") -- omitted 9 entries ]", 2, "missing"),
        ("0  1.0\n1  2.0\n  ...\n99  3.0\nLength: 100, dtype: float64", 3, "elided"),
        ("Columns 1 through 2\n1 2\nColumns 5 through 6\n3 4\n", 3, "columns are missing"),
        ("Columns 1 through 2\n1 2\n3 4\n", 3, "matrix"),
        ("# name: r\n# type: range\n1 9 2\n", 2, "does not list"),
        ("# name: a\n# type: scalar\n1\n# name: b\n# type: scalar\n2\n", 4, "second variable"),
        ("radix=16;\ncoefdata=01,FF;", 2, "depends on the width"),
        ("3  1 0 -2", 1, "FLINT"),
        ("x^2 - 1 // 9", 1, "may divide"),
        ("a0,1\na2,5\n", 2, "expected `a1`"),
        ("Polynomial([1., 2.], domain=[0., 4.], window=[-1., 1.])", 1, "convert"),
        ("poly1d([1, 2], True)", 1, "not understood"),
        ("Poly(x**2 + 1, x, modulus=5)", 1, "not understood"),
        ("Poly(y**2 + 1, x)", 1, "one variable"),
        (r#"[{"power": 1, "re": 1}, {"re": 2, "im": 0}]"#, 1, "only some"),
    ]);
}

#[test]
fn named_columns_stand_for_a_header() {
    let read = |names: &str, text: &str| {
        let input = crate::reader().columns(names.parse()?).read(text.as_bytes());
        input.map(|input| spelled(input.polynomial()))
    };
    assert_eq!(read("power,value", "0 2\n3 5\n").unwrap(), "2 0 0 5");
    assert_eq!(read("skip,im,re", "when,a,b\n9,1,2\n8,0,3\n").unwrap(), "2+1i 3");
    assert_eq!(read("value,skip", "1 7\n2 x\n").unwrap(), "1 2");
    let faults = [
        ("power,value", "1 2 3\n", "this row has 3"),
        ("value", "x^2-1", "an expression"),
        ("power,amount", "", "`amount` is not one of"),
        ("power", "", "must be `value`"),
    ];
    for (names, text, words) in faults {
        assert!(read(names, text).unwrap_err().to_string().contains(words), "{names}");
    }
}

#[test]
fn the_sketch_shows_both_ends() {
    let sketch = |text: &str| crate::reader().read(text.as_bytes()).unwrap().sketch(None);
    assert_eq!(sketch("(z - 1/3)(z + 2i)"), "z^2 + (-1/3 + 2i) z - 2/3i");
    assert_eq!(
        sketch("0.1 -1 3 4 5 6 1 -2.5e-30 0"),
        "-2.5e-30 x^7 + x^6 + 6x^5 + ... + 3x^2 - x + 0.1"
    );
}
