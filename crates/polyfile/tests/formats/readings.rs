//! A formula has one reading, or is refused with what to write.

use polyfile::{Equations, Reader};

use crate::{assert_reads, assert_refuses};

#[track_caller]
fn assert_typed_refused(texts: &[&str], words: &str) {
    for text in texts {
        let error = Reader::new().formulas(true).read_expression(text).expect_err(text).to_string();
        assert!(error.contains(words), "for {text}: {error}");
    }
}

#[test]
fn a_factor_after_a_divisor_needs_brackets_or_a_star() {
    let texts = [
        "1 + 100/(s+1)(s+2)(s+3)",
        "1 + 6/s(s+5)",
        "x^2/2x - 1",
        "x/2pi - 1",
        "x/2/3x - 1",
        "1/2^2x - 1",
        "k = 2; 1/kx - 1",
        "x - 1/2j",
        "x.^2 - 1/2i",
        "x - 2j^2",
    ];
    assert_typed_refused(&texts, "brackets");
    assert_reads(&["1/2x - 1", "1/2(x - 2)", "-1 - -1/2 x", "x/4*2 - 1", "x/(2(1)) - 1"], "-1 1/2");
    assert_refuses(&[("1/2j, 1", 1, "not a number")]);
}

#[test]
fn a_tower_in_another_tools_spelling_needs_brackets() {
    assert_typed_refused(&["x.^2.^3 - 2", "x^2.^3 - 2", "x²^3 - 2"], "either order");
    assert_reads(&["2.^2*x.^2 - 2."], "-2 0 4");
}

#[test]
fn an_equation_needs_an_unknown() {
    let in_i = ["1000 = 600/(1+i) + 600/(1+i)^2", "(1+i)^2 - 2", "1 - 2i", "j^2 = 2", "f(x) = I"];
    assert_typed_refused(&in_i, "imaginary unit");
    assert_typed_refused(&["2 + 2 = 5", "a = 2; a - 1", "f(t) = 3", "sqrt(2) = 1"], "no unknown");
    assert_refuses(&[
        ("1000 = 600/(1+i) + 600/(1+i)^2", 1, "imaginary"),
        ("2^2 = 5", 1, "no unknown"),
    ]);
}

#[test]
fn a_declared_argument_is_the_unknown() {
    let texts = [
        "f(i) = i^2 - 2i + 3",
        "q = j^2; p(j) = q - 2j + 3",
        "Poly(i**2 - 2*i + 3, i)",
        "f = @(i) i.^2 - 2*i + 3",
        "@(t) t.^2 - 2*t + 3",
    ];
    assert_reads(&texts, "3 -2 1");
    assert_reads(&["f(i) = i + j"], "0+1i 1");
    assert_typed_refused(&["f(x) = y^2 - 1"], "one variable");
    assert_typed_refused(&["r = 3; x(r) = 1", "x(pi) = 1"], "another meaning");
}

#[test]
fn a_left_side_is_a_name_only_if_it_can_be_nothing_else() {
    assert_reads(&["r = 3; x = rx(1-x)", "r = 3; q = rx; x = q - qx"], "0 -2 3");
    assert_reads(&["z = iz^2 + 1"], "-1 1 0-1i");
    assert_reads(&["r = 3; y = rx - 1", "px = 3x - 1"], "-1 3");
    assert_typed_refused(&["i = z^2", "e = x^2", "r = 3; rx = x^2 + r"], "may name the right side");
}

#[test]
fn a_first_line_is_a_title_only_if_it_has_a_word_of_its_own() {
    assert_reads(&["x⁴ ⋅ 3\n- x\n", "My x, as typed\n3x^4 - x"], "0 -1 0 0 3");
    assert_reads(&["x x\n- 1"], "-1 0 1");
    assert_refuses(&[("theta theta\ntheta - 1", 2, "another polynomial")]);
}

#[test]
fn a_line_that_may_be_a_polynomial_of_its_own_is_refused() {
    let texts = [
        "x^2 - 1\n-x^3 + 2",
        "x^2-1\n-x+2",
        "  x^2\n  -x",
        "1 + (x - 1)\n(x + 4)",
        "(x - 1)\n(x + 4) = 3",
    ];
    assert_refuses(&texts.map(|text| (text, 2, "another polynomial")));
    assert_reads(
        &["(x - 1)\n(x + 4)", "x^2 + 3x\n  -4", "x^2 + 3x -\n4", "q = x^2\n-4\nq + 3x"],
        "-4 3 1",
    );
}

#[test]
fn the_number_of_an_equation_is_no_factor() {
    assert_typed_refused(&["x^2 = 4   (2)", "2. x^2 - 4 = 0", "(3) x - 1"], "numbered");
    assert_reads(&["2. x - 1", "(2)x - 1", "(2) * x - 1", "2x - (1)"], "-1 2");
}

#[test]
fn a_name_is_not_defined_again_by_the_last_statement() {
    assert_refuses(&[("p = x^2 - 4\np = x^2 - 9", 2, "second polynomial")]);
    assert_reads(&["p = x^2; p = 4", "p = x^2; p = p - x^2 + 4"], "-4 0 1");
}

#[test]
fn a_mark_that_may_be_an_operator_starts_no_comment() {
    assert_reads(&["a[0] = 3; a[n] = a[n-1] + 1; x - a[1]! + 7", "x - 17 % by hand"], "-17 1");
    assert_typed_refused(&["x - 5 %", "x - 7 % 4"], "`%`");
    assert_typed_refused(&["x^2 != 4", "x - 3 ! + 1"], "`!`");
    assert_refuses(&[("1\n5 %\n", 2, "`%`"), ("1 // 4\n2\n", 1, "may divide")]);
}

#[test]
fn a_system_may_have_names_or_be_written_for_msolve() {
    let unknowns =
        |text: &str| Equations::read(text.as_bytes()).map(|read| read.unknowns().join(" "));
    let texts = [
        "x,y\n0\nx^2+y^2\n-7,\nx*y-y-1\n",
        "f = x^2 + y^2 - 7\ng = -x*y + y + 1",
        "f(x, y) := x^2 + y^2 - 7; g(x, y) := x y - y - 1",
        "eq1: x^2 + y^2 = 7\neq2: x*y = y + 1",
        "[x^2 + y^2 - 7, x*y - y - 1]",
        "Two curves in x and y\nx y\nx + y - 1",
    ];
    for text in texts {
        assert_eq!(unknowns(text).unwrap(), "x y", "for {text:?}");
    }
    assert_eq!(unknowns("j,i\n0\ni+j,\ni-j").unwrap(), "j i");
    assert_eq!(unknowns("u = v^2; v = u^3").unwrap(), "u v");
    let refused = [
        ("x y\nx + y - 1\nx - y", "3 equations"),
        ("x,y\n65521\nx+y,\nx-y", "characteristic"),
        ("z = x + y; x y = 1", "two unknowns"),
        ("(1) x + y = 1\n(2) x - y = 1", "numbered"),
    ];
    for (text, words) in refused {
        assert!(unknowns(text).unwrap_err().to_string().contains(words), "for {text:?}");
    }
}
