"""Each option in each function that it makes sense in, and each question on each kind of input."""

import pickle
from fractions import Fraction

import dask.array as da
import numpy as np
import proved_roots as pr
import pytest
from numpy.testing import assert_allclose, assert_array_equal

NAN = np.nan
# (x - 1)(x - 3), (2x - 1)², x² + 2 and x + 1/3
STACK = np.array([[[3, -4, 1], [1, -4, 4]], [[2, 0, 1], [1, 3, 0]]])
SIDES = [[[0, 1], [-1, NAN]], [[1, 1], [-1, NAN]]]


@pytest.mark.parametrize(
    "kind", [np.array, lambda c: c.astype(object), lambda c: da.from_array(c, 1)]
)
def test_a_stack_and_its_rows_have_sides_and_more_digits(kind):
    stack = pr.solve(kind(STACK), order="ascending")
    for found in stack, stack.compute(), pickle.loads(pickle.dumps(stack)), stack.refine(20):
        assert_array_equal(found.sides(), SIDES)
        assert_array_equal(found[1].sides("axis"), [[0, 0], [-1, NAN]])
        assert_array_equal(found[0, 0].sides(), [0, 1], strict=True)
        for fine in found.refine(50)[1, 1], found[1, 1].refine(50):
            [disk] = fine.exact()
            assert abs(Fraction(disk.re) + Fraction(1, 3)) <= Fraction(disk.radius) < 1e-50
    assert_allclose(stack.conditions[0], [[4, 4], [np.inf, NAN]], rtol=0.03)


def test_a_stack_keeps_its_own_coefficients_basis_and_order():
    c = np.array([[2.0, 1], [1, 4]])
    stack = pr.solve(c, basis="chebyshev", domain=(0, 2), order="descending")
    c[:] = 0
    assert_array_equal(stack.refine(30).centres, [[0.5], [-3]])
    assert_array_equal(stack.sides(), [[-1], [1]])
    assert stack[1].refine(30).sides("axis").tolist() == [-1]


def test_a_row_without_a_side_is_named_or_marked():
    stack = pr.solve([[-2, 1], [-1, 1]], order="ascending", uncertainty=1e-6)
    assert_array_equal(stack.sides(errors="nan"), [[1], [NAN]])
    with pytest.raises(pr.IncompleteError, match="polynomial 1: "):
        stack.sides()


def test_a_time_limit_covers_small_rows_too():
    stack = pr.solve(STACK, order="ascending", time_limit=0)
    assert not stack.complete.any() and not stack.multiplicities.any()
    with pytest.raises(ValueError, match="cut short"):
        stack.sides()
    for job in (
        lambda **more: pr.count(STACK, order="ascending", **more),
        lambda **more: pr.roots(STACK, **more),
    ):
        with pytest.raises(pr.IncompleteError, match="time limit"):
            job(time_limit=0)
    assert np.isnan(pr.roots(STACK, time_limit=0, errors="nan")).all()


def test_the_stand_ins_take_text_in_their_own_order(tmp_path):
    assert_array_equal(pr.roots("x^3 - x"), [1.0, -1, 0], strict=True)
    assert_array_equal(pr.polyroots("x^3 - x"), [-1, 0, 1])
    (tmp_path / "p.txt").write_text("2 -1")
    for text in "2 -1", tmp_path / "p.txt":
        assert (pr.roots(text), pr.polyroots(text)) == (0.5, 2)
        assert pr.chebroots(text, domain=(0, 2)) == 3
    assert_allclose(pr.roots("x^(10^9) - x - 1", interval=(0, 2)), [1 + np.log(2) / 1e9], 1e-15)
    assert_array_equal(pr.roots("x^0.5 = 3"), [9])
    with pytest.raises(ValueError, match="written in powers"):
        pr.chebroots("x^2 - 1")
    with pytest.raises(pr.IncompleteError, match="time limit"):
        pr.roots("x^5000 - x - 1", time_limit=0)


def test_a_region_and_an_interval_mean_the_same_in_both_kinds_of_function():
    p = np.polymul([1, 0, 1], [1, -5, 6])
    assert_array_equal(pr.roots(p, region="disk:0,0,2.5"), [2, 1j, -1j])
    assert_array_equal(pr.roots([p], region="disk:0,0,2.5"), [[2, 1j, -1j, NAN]])
    for where in {"region": (0, 4)}, {"region": "interval:0,4"}, {"interval": (0, 4)}:
        assert_array_equal(pr.roots(p, **where), [2.0, 3], strict=True)
        assert_array_equal(pr.solve(p, order="descending", **where).roots, [2, 3])
    for job in pr.roots, pr.solve:
        with pytest.raises(ValueError, match="only one"):
            job("x - 1", region="circle", interval=(0, 1))


def test_a_root_just_past_an_end_is_not_in_the_interval():
    text, ends = "(3x - 1 - 1e-40)(x - 1/5)", (0, Fraction(1, 3))
    assert_array_equal(pr.roots(text, interval=ends), [0.2])
    assert_array_equal(pr.solve(text, interval=ends).roots, [0.2])


def test_the_stand_ins_join_roots_that_rounding_has_parted():
    p = np.poly([-0.1] * 3 + [-2])
    for uncertainty in 1e-14, abs(p) * 1e-14:
        for found in (
            pr.roots(p, uncertainty=uncertainty),
            pr.roots([p], uncertainty=uncertainty)[0],
        ):
            assert_allclose(found, [-0.1] * 3 + [-2], rtol=1e-11)
    with pytest.raises(ValueError, match="not negative"):
        pr.roots(p, uncertainty=-1, errors="nan")


def test_a_refusal_names_the_argument_that_settles_it():
    with pytest.raises(ValueError, match='comma="decimal"'):
        pr.solve("1,500 3,000", order="descending")
    assert pr.roots("1,500 3,000", comma="decimal") == -2
    assert pr.count("0 7 -4\n1 7 2", columns="power,skip,value").outside == 1
    with pytest.raises(ValueError, match="max_precision=3: "):
        pr.certify("x - 1", [1], max_precision=3)
    with pytest.raises(MemoryError):
        pr.solve("x^5000 - x - 1", max_memory=1e-6)
    for job in pr.roots, pr.solve, pr.count, pr.solve_system:
        with pytest.raises(TypeError, match="`colour`"):
            job("x", colour="red")


@pytest.mark.parametrize(
    ("p", "basis"), [([1, 2, -3, 1.5], "legendre"), ("(x^2 - 3)^30 - x", "monomial")]
)
def test_a_series_and_a_formula_are_refined_and_certified(p, basis):
    s = pr.solve(p, basis=basis)
    fine = s.refine(40)
    assert fine.complete and all(disk.radius < 1e-39 for disk in fine.exact())
    assert_allclose(fine.centres, s.centres, rtol=1e-11)
    assert pr.certify(p, s.roots, basis=basis).complete
    assert len(pr.certify(p, s.roots[1:], basis=basis).missing) == 1
