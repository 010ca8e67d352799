"""Tolerances, sides, the way back to coefficients, and other packages' numbers."""

import pickle

import flint
import gmpy2
import mpmath
import numpy as np
import proved_roots as pr
import pytest
import sympy
from matplotlib.figure import Figure
from numpy.testing import assert_allclose, assert_array_equal
from scipy import signal

X = sympy.Symbol("t")


def test_rounded_multiple_roots_are_groups():
    p = np.poly([-0.1] * 3 + [-0.7] * 2 + [-2])
    for uncertainty in (1e-14, abs(p) * 1e-14, "1e-14"):
        s = pr.solve(p, order="descending", uncertainty=uncertainty)
        assert s.complete and s.multiplicities.tolist() == [1, 2, 3]
        assert_allclose(s.centres, [-2, -0.7, -0.1], rtol=1e-11)
    stack = pr.solve([p, p], order="descending", uncertainty=1e-14)
    assert_array_equal(stack.multiplicities[:, :4], [[1, 2, 3, 0]] * 2)


def test_distances_come_in_the_order_of_the_coefficients():
    assert pr.solve([1, -2], order="descending", uncertainty=[0, 0.01]).radii[0] < 0.015
    assert pr.solve([-2, 1], uncertainty=[0, 0.01], order="ascending").radii[0] > 0.02


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"uncertainty": -1e-3}, "not negative"),
        ({"uncertainty": [0, -1]}, "power 1"),
        ({"uncertainty": [0]}, "as many"),
        ({"uncertainty": 0.1, "basis": "chebyshev"}, "chebyshev"),
    ],
)
def test_a_bad_tolerance_is_named(options, words):
    with pytest.raises(ValueError, match=words):
        pr.solve([1, 2], order="ascending", **options)


def test_a_leading_coefficient_that_may_vanish_is_named():
    p, distances = [-1, 2, 1e-9], [1e-6] * 3
    assert "leading coefficient" in pr.solve(p, uncertainty=distances, order="ascending").shortfall
    with pytest.warns(UserWarning, match="leading coefficient"):
        assert pr.count(p, order="ascending", uncertainty=distances) == (1, 0, 1)


def test_the_sides_are_those_of_the_count_also_after_pickling():
    h = signal.firwin(301, 0.2137)
    h = (h + h[::-1]) / 2
    s, count = pr.solve(h), pr.count(h, order="ascending")
    h[:] = 0
    for solution in (s, pickle.loads(pickle.dumps(s))):
        sides = solution.sides()
        assert tuple(np.bincount(sides + 1)) == count
        assert (abs(s.centres[sides < 0]) < 1).all() and (abs(s.centres[sides > 0]) > 1).all()
    assert pr.solve("(s^2 + 1)^2 (s + 1) s (s - 2)").sides("axis").tolist() == [-1, 0, 0, 0, 1]
    with pytest.raises(pr.IncompleteError, match="either side"):
        pr.solve([-1, 1], uncertainty=1e-3).sides()


def test_poly_is_numpys():
    for roots in ([1, 2, 3], [1j, 2], [0, 0, -1j, 1j], np.arange(1.0, 121)):
        assert_allclose(pr.poly(roots), np.poly(roots), rtol=1e-9)
    with pytest.raises(OverflowError):
        pr.poly([1e200, 1e200])
    with pytest.raises(ValueError, match="root 1"):
        pr.poly([1, np.nan])


def test_conditions_tell_how_far_rounding_moves_a_root():
    assert_allclose(pr.solve("x (x - 1) (x - 2)").conditions, [0, 6, 6], rtol=0.03)
    assert pr.solve("prod(x - k, k, 1, 20)").conditions.max() == pytest.approx(5.4e13, rel=0.05)
    assert pr.solve([1, -2, 1]).conditions.tolist() == [np.inf]


def test_roots_that_rounding_has_moved_off_the_circle_get_a_warning():
    with pytest.warns(UserWarning, match="4 of the roots are within rounding"):
        assert len(pr.solve([1, 0.3, 0.7, 0.3, 1 + 2e-16], region="circle", order="ascending")) == 0


@pytest.mark.parametrize(
    "kind",
    [
        mpmath.mpf,
        mpmath.mpc,
        sympy.S,
        sympy.Float,
        flint.fmpz,
        flint.fmpq,
        flint.arb,
        flint.acb,
        gmpy2.mpz,
        gmpy2.xmpz,
        gmpy2.mpq,
        gmpy2.mpfr,
        gmpy2.mpc,
        mpmath.iv.mpf,
    ],
)
def test_other_packages_numbers_are_coefficients(kind):
    assert_array_equal(pr.roots([kind(n) for n in (1, -4, 4)]), [2, 2])


def test_their_numbers_are_taken_exactly():
    with mpmath.workprec(200):
        p = [-1 - mpmath.ldexp(1, -150), 1]
    assert pr.solve(p, order="ascending").sides().tolist() == [1]
    assert_array_equal(pr.roots([1, -sympy.I / 2 - 1]), [1 + 0.5j])
    assert pr.solve([3, -2 * sympy.sqrt(3), 1], order="ascending").multiplicities.tolist() == [2]
    with pytest.raises(ValueError, match="coefficient 1 is not a finite"):
        pr.roots([1, mpmath.inf])


@pytest.mark.parametrize(
    "p",
    [
        (X - 1) * (X + sympy.Rational(1, 2)),
        sympy.Eq(2 * X**2, X + 1.0),
        sympy.Poly(2 * X**2 - X - 1),
        sympy.Poly(sympy.pi * (2 * X**2 - X - 1), X),
        flint.fmpz_poly([-1, -1, 2]),
        flint.fmpq_poly([-1, -1, 2], 3),
        flint.acb_poly([-1, -1, 2]),
    ],
)
def test_their_polynomials_bring_their_own_order(p):
    assert_array_equal(pr.roots(p), [1, -0.5])
    assert_array_equal(pr.solve(p, region=(0, np.inf)).centres, [1])


def test_balls_and_intervals_bring_their_own_uncertainty():
    for constant in (flint.arb(-2, 0.01), mpmath.iv.mpf([-2.01, -1.99])):
        assert 0.01 <= pr.solve([constant, 1], order="ascending").radii[0] < 0.02
    with pytest.raises(ValueError, match="one variable"):
        pr.solve(X * sympy.Symbol("y"))


def test_a_plot_shows_the_circle_and_leaves_out_a_far_root():
    ax = pr.solve(np.convolve(signal.firwin(101, 0.2), [1, 0, 0, 0])[::-1], order="ascending").plot(
        Figure().add_subplot()
    )
    ax.figure.draw_without_rendering()
    assert max(map(abs, ax.get_xlim())) < 8 and len(ax.patches) == 1
    assert [text.get_text() for text in ax.texts] == ["1 more out of view", "3", ""]
    assert ax.texts[-1].arrow_patch is not None


def test_only_real_balls_give_real_roots():
    wide = flint.arb(0, 1e-9)
    assert pr.solve([1, 3, 2 + wide], order="descending").is_real.all()
    assert not pr.solve([1, 3, flint.acb(2, wide)], order="descending").is_real.any()
