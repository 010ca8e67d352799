"""The replacements for numpy's functions."""

import numpy as np
import proved_roots as pr
import pytest
from numpy.polynomial import chebyshev, polynomial
from numpy.testing import assert_allclose, assert_array_equal


def assert_same_set(found, expected, tolerance=1e-9):
    assert len(found) == len(expected)
    assert np.abs(found[:, None] - expected).min(axis=0).max() < tolerance


@pytest.mark.parametrize("degree", [1, 2, 7, 60, 400])
@pytest.mark.parametrize("imaginary", [0, 1j])
def test_each_function_agrees_with_numpy(degree, imaginary):
    rng = np.random.default_rng(degree)
    c = rng.standard_normal(degree + 1) + imaginary * rng.standard_normal(degree + 1)
    assert_same_set(pr.roots(c), np.roots(c))
    assert_same_set(pr.polyroots(c), polynomial.polyroots(c))
    assert_same_set(pr.chebroots(c), chebyshev.chebroots(c))


def test_a_repeated_root_is_repeated_exactly():
    assert_array_equal(pr.roots(np.poly([1, 1, 1, 1, 2])), [2, 1, 1, 1, 1])
    assert_array_equal(pr.roots([1, 0, -1, 0, 0]), [1, -1, 0, 0])
    assert_array_equal(pr.polyroots([0, 0, -1, 1, 0]), [0, 0, 1])


def test_the_array_is_real_only_if_that_is_proved():
    assert pr.roots([1, -3, 2]).dtype == np.float64
    assert pr.roots([1j, -3j, 2j]).dtype == np.float64
    assert pr.roots((3 + 7j) * np.poly(np.arange(1.0, 15.0))).dtype == np.float64
    assert pr.roots([1, 0, 1]).dtype == np.complex128
    assert pr.roots([1, -1 - 1e-40j]).dtype == np.complex128


@pytest.mark.parametrize("p", [[], [3], 3.0, [0], [0, 0], [0, 0, 2j], np.empty(0)])
@pytest.mark.parametrize("function", [pr.roots, lambda p: pr.chebroots(np.flip(p))])
def test_a_constant_has_no_roots(function, p):
    assert function(p).shape == (0,)


def test_a_root_beyond_doubles_is_an_overflow():
    for p in ([1, -(10**400)], [10**400, 1]):
        with pytest.raises(OverflowError, match="exact"):
            pr.roots(p)


def test_a_stack_is_padded_with_nan():
    stack = np.array([[[1, -3, 2], [0, 1, -1]], [[0, 0, 0], [1, -2, 1]]])
    expected = np.array([[[2, 1], [1, np.nan]], [[np.nan, np.nan], [1, 1]]])
    for given in (stack, stack.astype(object), stack.tolist(), np.asfortranarray(stack * 1j)):
        found = pr.roots(given)
        assert found.dtype == np.complex128
        assert_array_equal(found, expected)
    assert pr.roots(np.ones((0, 4))).shape == (0, 3)
    assert pr.roots(np.ones((2, 0))).shape == (2, 0)


@pytest.mark.parametrize("function", [pr.roots, pr.polyroots, pr.chebroots])
def test_a_stack_agrees_with_its_rows_on_any_number_of_threads(function):
    stack = np.random.default_rng(1).standard_normal((1500, 6))
    found = function(stack, threads=3)
    assert_array_equal(found, function(stack, threads=1))
    for row in (0, 700, 1499):
        assert_allclose(found[row], function(stack[row]), rtol=1e-14)


def test_a_bad_row_is_named():
    stack = np.ones((5, 3))
    stack[3, 1] = np.nan
    for given in (stack, stack.astype(object)):
        with pytest.raises(ValueError, match="polynomial 3: coefficient 1"):
            pr.roots(given)


def test_a_subnormal_root_is_returned_if_a_double_holds_its_digits():
    assert pr.roots([1, 1e-310, 0]).tolist() == [-1e-310, 0]
    assert pr.roots([[1, 5e-324]]).tolist() == [[-5e-324]]
    with pytest.raises(OverflowError):
        pr.roots([3, 5e-323])


@pytest.mark.parametrize("tiny", [1e-5, 1e-20, 1e-200])
def test_a_chebyshev_root_near_zero_has_its_digits(tiny):
    for found in pr.chebroots([tiny, 1]), pr.chebroots([[tiny, 1]])[0]:
        assert abs(found[0] + tiny) <= 1e-12 * tiny


def test_a_chebyshev_root_at_zero_is_zero():
    assert pr.chebroots([0, 0.3, 0, 1])[1] == 0
    assert pr.chebroots([1, 0, 1]).tolist() == [0, 0]
    assert pr.roots(np.polynomial.Chebyshev([1, 3], domain=[-1, 2])).tolist() == [0]
