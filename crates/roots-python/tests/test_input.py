"""Coefficients of every kind are taken exactly, and bad ones are refused."""

from decimal import Decimal
from fractions import Fraction

import numpy as np
import proved_roots as pr
import pytest
from numpy import polynomial
from numpy.testing import assert_allclose, assert_array_equal

P = np.array([1, 3, 2])


def holds(disk, root):
    distance = (Fraction(disk.re) - root) ** 2 + Fraction(disk.im) ** 2
    return distance <= Fraction(disk.radius) ** 2


@pytest.mark.parametrize("dtype", [*"bBhiqQefdgFDGOSU", ">f8", ">c16", ">i4", ">g"])
def test_every_dtype_is_read(dtype):
    assert_array_equal(pr.roots(P.astype(dtype)), [-1, -2])
    assert_array_equal(pr.roots(np.array([P, P]).astype(dtype)), [[-1, -2]] * 2)


def test_every_layout_is_read():
    unaligned = np.frombuffer(b"\0" + P.astype(float).tobytes(), float, offset=1)
    field = np.array([(0, x) for x in P], dtype="u1,c16")["f1"]
    spaced = np.array([(0, x) for x in P], dtype="f8,c16")["f1"]
    views = np.repeat(P * 1.0, 3)[::3], np.array([2.0, 3, 1])[::-1], np.ma.array(P)
    for p in (unaligned, field, spaced, *views, (1, 3, 2), ["1", "3.0", "4/2"], np.poly1d(P)):
        assert_array_equal(pr.roots(p), [-1, -2])
    assert_array_equal(pr.roots(np.array([True, True])), [-1])
    assert_array_equal(pr.roots(["1", "2-3j"]), [-2 + 3j])


@pytest.mark.parametrize(
    "value",
    [
        2**53 + 1,
        -(7**9000),
        Fraction(1, 3),
        Decimal("0.1"),
        "0.1",
        0.1,
        np.float32(0.1),
        np.longdouble(1) / 3,
        np.uint64(2**64 - 1),
    ],
    ids=type,
)
def test_no_value_is_rounded(value):
    is_float = isinstance(value, np.floating)
    exact = Fraction(*value.as_integer_ratio()) if is_float else Fraction(value)
    exact = Fraction(int(exact.numerator), int(exact.denominator))
    assert holds(pr.solve([value, -1.0], digits=40, order="ascending").exact()[0], exact)
    if isinstance(value, np.generic):
        assert holds(
            pr.solve(np.array([value, 1], type(value)), digits=40, order="ascending").exact()[0],
            -exact,
        )


@pytest.mark.parametrize(
    "name", ["Polynomial", "Chebyshev", "Legendre", "Laguerre", "Hermite", "HermiteE"]
)
@pytest.mark.parametrize(
    "maps", [{}, {"domain": [2, 5]}, {"domain": [3, -1], "window": [0.5, 2]}], ids=str
)
def test_a_class_brings_its_basis_and_domain(name, maps):
    roots = [2.25, 2.5, 3, 4.5]
    series = getattr(polynomial, name).fromroots(roots, **{"domain": None, **maps})
    assert_allclose(pr.polyroots(series), roots, rtol=1e-9)
    assert_allclose(pr.solve(series).centres, roots, rtol=1e-9)


def test_a_file_is_read_and_its_notes_are_warnings(tmp_path):
    path = tmp_path / "p.txt"
    path.write_text("my taps\n1\n3\n2\n")
    with pytest.warns(UserWarning, match="my taps"):
        assert_array_equal(pr.solve(path, order="descending").centres, [-2, -1])
    path.write_text("1\nnan\n")
    with pytest.raises(ValueError, match="p.txt: line 2"):
        pr.solve(path)
    with pytest.raises(FileNotFoundError):
        pr.solve(tmp_path / "absent")


@pytest.mark.parametrize(
    ("p", "error", "cause"),
    [
        ([1, np.nan, 2, 3], ValueError, "coefficient 1"),
        (np.array([np.inf, 1], np.longdouble), ValueError, "coefficient 0"),
        ([1, Decimal("NaN")], ValueError, "coefficient 1"),
        (["1", "one"], ValueError, "coefficient 1"),
        (np.ma.array([1.0, 2, 3], mask=[0, 1, 0]), ValueError, "masked"),
        ([np.ma.array([1.0, 2], mask=[0, 1])], ValueError, "masked"),
        ([1, np.ma.masked], ValueError, "masked"),
        ([[1, 2], [1]], ValueError, "equal lengths"),
        ([1, None], TypeError, "coefficient 1 is a NoneType"),
        (np.array([1, 2], "m8[s]"), TypeError, "timedelta"),
        ({1: 2}, TypeError, "dict"),
    ],
)
def test_bad_coefficients_name_the_cause(p, error, cause):
    with pytest.raises(error, match=cause):
        pr.roots(p)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"digits": -1}, "digits"),
        ({"threads": 0}, "threads"),
        ({"time_limit": -1}, "time limit"),
        ({"region": "square:1"}, "region"),
        ({"order": "up"}, "order"),
        ({"basis": "fourier"}, "basis"),
        ({"domain": (0, 1)}, "`domain` needs `basis`"),
        ({"basis": "chebyshev", "domain": (1, 0)}, "reversed"),
        ({"basis": "chebyshev", "domain": 1}, "pair"),
    ],
)
def test_bad_options_name_the_cause(options, cause):
    with pytest.raises(ValueError, match=cause):
        pr.solve([1, 1], **options)


@pytest.mark.parametrize("c", [[], [0, 0], "x - x", "x +"])
def test_solve_refuses_what_has_no_finite_set_of_roots(c):
    with pytest.raises(ValueError, match="zero|column"):
        pr.solve(c)
