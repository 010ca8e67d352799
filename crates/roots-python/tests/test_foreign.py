"""The objects of other packages are read as what they mean, or refused."""

from collections import deque

import dask.array as da
import flint
import gmpy2
import mpmath
import numpy as np
import proved_roots as pr
import pytest
import sympy
from numpy.testing import assert_allclose, assert_array_equal

X = sympy.Symbol("x")


def test_a_logarithm_keeps_its_base():
    three = sympy.log(8, 2, evaluate=False)
    assert_allclose(pr.roots(sympy.Add(X, three, evaluate=False)), [-3], rtol=1e-12)
    assert_allclose(pr.roots([1, three]), [-3], rtol=1e-12)


def test_a_constant_with_floats_is_not_rounded():
    square = (sympy.Float(0.1) + sympy.I) ** 2
    disk = pr.solve([-1, square], order="descending", digits=40).exact()[0]
    with flint.ctx.workprec(300):
        assert disk.to_acb().contains(flint.acb(0.1, 1) ** 2)


def test_any_number_may_stand_beside_an_irrational():
    assert_allclose(pr.roots([sympy.sqrt(2), 1 + 2j]), [-(1 + 2j) / np.sqrt(2)], rtol=1e-12)
    with pytest.raises(ValueError, match="coefficient 1 is not a finite"):
        pr.roots([sympy.sqrt(2), np.inf])


def test_what_only_looks_like_a_polynomial_is_refused():
    for c in X - sympy.Function("exp")(1), sympy.Poly(1 / X - 2), sympy.Poly(sympy.sin(X) - 1):
        with pytest.raises(ValueError, match="polynomial"):
            pr.solve(c)
    for c in flint.nmod_poly([1, 2], 5), bytearray(b"12"), b"12":
        with pytest.raises(TypeError):
            pr.solve(c, order="ascending")


@pytest.mark.parametrize(
    "kind", [flint.fmpz_series, flint.fmpq_series, flint.arb_series, flint.acb_series]
)
def test_a_power_series_starts_with_its_constant_term(kind):
    assert_array_equal(pr.roots(kind([6, -5, 1])), [3, 2])
    assert_array_equal(pr.solve(kind([6, -5, 1]), order="descending").roots, [2, 3])


@pytest.mark.parametrize("kind", [flint.fmpz_poly, flint.fmpz_series, np.poly1d])
def test_a_polynomial_object_is_no_row_of_a_stack(kind):
    for job in pr.roots, pr.polyroots, lambda c: pr.solve(c, order="descending"):
        with pytest.raises(TypeError, match="own order"):
            job([kind([6, -5, 1]), kind([2, -3, 1])])


def test_a_matrix_is_not_flattened():
    rows = [[1, -3, 2], [1, -5, 6]]
    for kind in flint.fmpz_mat, flint.arb_mat, mpmath.matrix, sympy.Matrix:
        assert_array_equal(pr.roots(kind(rows)), [[2, 1], [3, 2]])
    assert_array_equal(pr.roots(mpmath.matrix(rows[0])), [2, 1])


def test_long_numbers_are_not_rounded():
    with gmpy2.context(precision=200):
        long = [gmpy2.mpfr(2**60 + 1), gmpy2.mpc(2**60 + 1), gmpy2.xmpz(2**60 + 1)]
    for c in *([value, -(2.0**60)] for value in long), deque([2**60 + 1, -(2.0**60)]):
        assert pr.count(c, order="descending") == (1, 0, 0)


def test_a_lazy_vector_keeps_its_mask():
    c = da.from_array(np.ma.array([1.0, 2, 3], mask=[0, 1, 0]))
    with pytest.raises(ValueError, match="masked"):
        pr.solve(c, order="ascending")
