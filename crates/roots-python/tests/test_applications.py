"""Eigenvalues, values at the roots, partial fractions and marginal roots."""

import pickle
from fractions import Fraction

import numpy as np
import proved_roots as pr
import pytest
import sympy
from matplotlib.figure import Figure
from numpy.testing import assert_allclose, assert_array_equal
from scipy import linalg, signal, sparse


def test_eigenvalues_agree_with_lapack():
    rng = np.random.default_rng(1)
    a, b, c = rng.standard_normal((3, 12, 12))
    for pencil in (a,), (a + 1j * c,), (a, b), (a.astype(np.float32).T,):
        expected = linalg.eigvals(*(np.asarray(m, complex) for m in pencil))
        assert abs(pr.eigvals(*pencil)[:, None] - expected).min(axis=0).max() < 1e-9
    assert_allclose(pr.poly(a), np.poly(a), rtol=1e-9)
    assert pr.eigvals(np.stack([a, b])).shape == (2, 12)


@pytest.mark.parametrize("kind", [list, np.array, sympy.Matrix, sparse.csr_array, str])
def test_a_jordan_block_has_one_eigenvalue(kind):
    assert_array_equal(pr.eigvals(kind([[3, 1], [-1, 1]])), [2, 2])


def test_a_characteristic_polynomial_is_exact():
    assert list(pr.charpoly([[Fraction(1, 3), 1], [0, 2]]).coef) == [
        Fraction(2, 3),
        Fraction(-7, 3),
        1,
    ]
    assert_allclose(pr.roots(pr.charpoly([[1j, 5], [0, 2]])), [2, 1j])
    assert_array_equal(pr.eigvals([[1, 2], [3, 4]], [[1, 0], [0, 0]]), [-0.5])
    solution = pickle.loads(pickle.dumps(pr.solve([[0, 2], [1, 0]], matrix=True)))
    assert str(solution.refine(30).exact()[1].re).startswith("1.41421356237309504880168872420")


@pytest.mark.parametrize(
    ("pencil", "words"),
    [
        (([[1, 2, 3], [4, 5, 6]],), "not square"),
        ((np.full((2, 2), np.nan),), "NaN"),
        (([[0]], [[0]]), "singular"),
        ((sparse.eye(5000),), "limit"),
    ],
)
def test_a_bad_matrix_raises_with_its_cause(pencil, words):
    with pytest.raises(ValueError, match=words):
        pr.eigvals(*pencil)


def test_values_have_the_digits_of_their_solution():
    nodes = pr.solve("p = legendre(40); p")
    weights, radii = nodes.evaluate("2/((1 - x^2)*diff(p)^2)")
    assert_allclose(weights, np.polynomial.legendre.leggauss(40)[1], rtol=1e-11)
    assert (radii <= 1e-12 * abs(weights)).all()
    cube = pr.solve([-2, 0, 1], order="ascending").refine(40).evaluate("x^3", exact=True)[1]
    assert str(cube.re).startswith("2.82842712474619009760337744841939615713")
    stack = pr.solve([[1, -3, 2], [0, 2, -4]], order="descending")
    assert_allclose(stack.evaluate("1/diff(p)").centres, [[-1, 1], [0.5, np.nan]])
    with pytest.raises(pr.IncompleteError, match="undefined"):
        pr.solve("x^2 - x").evaluate("1/x")
    assert_allclose(pr.solve("x^2 - x").evaluate("1/x", errors="nan").centres, [np.nan, 1])


def test_poles_take_the_place_of_zeros():
    assert_allclose(pr.solve("(s + 1)/((s + 1)*s*(s - 2))", poles=True).roots, [0, 2])
    assert pr.count("1/(s^2 + 1)", by="axis", poles=True).on == 2
    with pytest.raises(ValueError, match="poles"):
        pr.solve(np.ones((2, 3)), order="ascending", poles=True)


@pytest.mark.parametrize(
    ("ours", "theirs"), [(pr.residue, signal.residue), (pr.residuez, signal.residuez)]
)
def test_partial_fractions_are_those_of_scipy(ours, theirs):
    for b, a in (
        ([5, 3, -2, 7], [-4, 0, 8, 3]),
        ([1, 2j, 3, 4, 5], [2, -1]),
        ([1, 0], [1, -1, -1.25, 0.75]),
        (3, 2),
    ):
        for own, expected in zip(ours(b, a), theirs(b, a), strict=True):
            assert_allclose(own, expected, atol=1e-12)


def test_repeated_poles_are_proved_or_come_from_a_tolerance():
    # 1/(s + 1)^12 + 1/(s + 1)
    a = np.poly([-1] * 12)
    r, p, k = pr.residue(np.polyadd(np.poly([-1] * 11), [1]), a)
    assert_array_equal(r, [1] + [0] * 10 + [1])
    assert_array_equal(p, [-1] * 12)
    r, p, k = pr.residue([1], np.poly([-0.1] * 3), uncertainty=1e-14)
    assert_allclose([*r, *p, *k], [0, 0, 1, -0.1, -0.1, -0.1], atol=1e-9)


def test_marginal_roots_come_only_with_floats():
    count = pr.count([1, -1.9, 0.9], order="descending")
    assert (count, pickle.loads(pickle.dumps(count)).marginal) == ((2, 0, 0), 1)
    assert pr.solve([1, -1.9, 0.9], order="descending").marginal() == 1
    assert pr.count([2**53, 1 - 2**53], order="descending").marginal == 0
    assert pr.count([2.0**53, 1 - 2.0**53], order="descending").marginal == 1
    rows = np.array([[1, -1.7, 0.7], [1, 0, 0.5]], np.float32)
    assert_array_equal(pr.count(rows, order="descending").marginal, [1, 0])


def test_coefficients_come_back_from_their_roots():
    for taps, error in (1001, 1e-12), (8001, 2e-11):
        h = np.random.default_rng(1).standard_normal(taps)
        assert_allclose(pr.poly(pr.roots(h)) * h[0], h, rtol=0, atol=error)


def test_a_plot_has_poles_sides_and_arrows():
    def plot(text, **options):
        return pr.solve(text).plot(Figure().add_subplot(), **options)

    sided = plot("(s + 1)(s + 2)(s^2 + s + 4)(s - 50)", by="axis")
    assert (
        sided.get_xlim()[1] > 50
        and len(np.unique(sided.collections[0].get_facecolor(), axis=0)) == 2
    )
    assert any(text.arrow_patch for text in plot("(s + 1)(s + 2)(s - 5000)").texts)
    assert plot("x^4 + 1e-24").get_xlim()[1] < 1e-5
    assert [len(layer.get_offsets()) for layer in plot("(s + 3)/(s^2 + 4)").collections] == [1, 2]


@pytest.mark.parametrize("kind", [np.polynomial.Polynomial, np.polynomial.Chebyshev])
def test_a_mapped_polynomial_keeps_its_scale_and_its_rounding(kind):
    p = kind([0.1, -0.7, 0.3], domain=[7, 0.3])
    solution = pr.solve(p)
    assert np.allclose(solution.evaluate("diff(p)")[0], p.deriv()(solution.roots), rtol=1e-11)
    far = kind.fromroots(np.linspace(1000, 1001, 12), domain=[1001, 1000])
    assert pr.count(far, by="axis:999").marginal == 0
    assert pr.count(kind([0.1, 0.2, -0.3], domain=[3, 1]), by="axis:1").marginal == 1


def test_values_carry_the_tolerance_of_the_coefficients():
    centres, radii = pr.solve([1, 0, -1], order="descending", uncertainty=1e-3).evaluate(
        "diff(diff(p))"
    )
    assert np.allclose(centres, 2) and np.all((radii >= 2e-3) & (radii < 3e-3))


def test_residuez_scales_outside_the_range_of_doubles():
    a = [Fraction(1), -2 * Fraction(10) ** 200, Fraction(10) ** 400]
    r, p, _ = pr.residuez([1], a)
    assert list(r) == [0, 1] and np.allclose(p, 1e200, rtol=1e-14)


def test_marginal_roots_are_not_counted_short():
    p = np.convolve([1, -0.7, 1], np.random.default_rng(0).normal(size=20_000))
    solution = pr.solve(p, order="descending")
    assert solution.marginal() == 2
    with pytest.raises(pr.IncompleteError, match="time limit"):
        solution.marginal(time_limit=0)


def test_a_value_under_a_tolerance_holds_off_the_axis():
    assert_allclose(pr.solve([1, 1], order="descending").evaluate("sqrt(x)").centres, [1j])
    with pytest.raises(pr.IncompleteError, match="branch cut"):
        pr.solve([1, 1], order="descending", uncertainty=1e-9).evaluate("sqrt(x)")
