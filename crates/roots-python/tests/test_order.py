"""The order of a list is never guessed, and neither is the curve for the variable s."""

import pickle

import dask.array as da
import flint
import numpy as np
import proved_roots as pr
import pytest
import sympy
from numpy.polynomial import Polynomial
from numpy.testing import assert_allclose, assert_array_equal

pytestmark = pytest.mark.filterwarnings("ignore:.*header")

JOBS = [pr.solve, pr.count, lambda c, **options: pr.certify(c, [2, 3], **options)]
BOTH_READINGS = r'order="descending" for x\^2 - 5x \+ 6.*order="ascending" for 6x\^2 - 5x \+ 1'
S, X = sympy.symbols("s x")


@pytest.fixture
def file(tmp_path):
    def write(text):
        path = tmp_path / "p.txt"
        path.write_text(text)
        return path

    return write


@pytest.mark.parametrize("job", JOBS)
def test_a_bare_list_is_refused_with_both_readings(job, file, tmp_path):
    np.save(tmp_path / "p.npy", [1.0, -5, 6])
    arrays = [1, -5, 6], ("1", "-5", "6"), pr.poly([2, 3]), da.from_array(np.array([1, -5, 6]))
    for c in (*arrays, "[1, -5, 6]", "p = [1 -5 6];", file("1\n-5\n6\n"), tmp_path / "p.npy"):
        with pytest.raises(ValueError, match=BOTH_READINGS):
            job(c)
        assert_array_equal(pr.solve(c, order="descending").roots, [2, 3])
        assert_allclose(pr.solve(c, order="ascending").roots, [1 / 3, 1 / 2])


@pytest.mark.parametrize("job", JOBS)
def test_a_list_with_an_irrational_needs_its_order(job):
    with pytest.raises(ValueError, match='order="descending"'):
        job([1, sympy.sqrt(2), 3])


@pytest.mark.parametrize("job", [pr.solve, pr.count])
def test_a_stack_always_needs_its_order(job):
    with pytest.raises(ValueError, match=BOTH_READINGS):
        job([[1, -5, 6], [1, 2, 1]])
    for c in [[1, 2, 1], [1, -5, 6]], [[1, 2, 1]], da.ones((4, 3)), np.ones((0, 3)):
        with pytest.raises(ValueError, match='order="descending".*order="ascending"'):
            job(c)


def test_a_list_that_reads_the_same_both_ways_needs_no_order():
    for c in [2, -5, 2], "[2, -5, 2]", [2j, -5j, 2j], [2, "-5", 2.0]:
        assert_array_equal(pickle.loads(pickle.dumps(pr.solve(c))).refine(20).roots, [0.5, 2])
    assert pr.count([1, 0, -1]) == (0, 2, 0)
    assert pr.count([1, sympy.sqrt(2), 1], "circle:2") == (2, 0, 0)
    assert pr.count([2, -5, 2], uncertainty=[0.1, 0, 0.1]) == (1, 0, 1)
    for c in [2, -5, 2, 0], [1, 1j, -1], [2, -5, 2 + 1e-15]:
        with pytest.raises(ValueError, match="order"):
            pr.solve(c)


def test_uneven_distances_or_radii_need_the_order_of_a_symmetric_list():
    for c in [2, -5, 2], "[2, -5, 2]", [1, sympy.sqrt(2), 1]:
        with pytest.raises(ValueError, match="order"):
            pr.solve(c, uncertainty=[0.1, 0, 0])
    for middle in -5, sympy.sqrt(2):
        with pytest.raises(ValueError, match="order"):
            pr.solve([flint.arb(2, 0.1), middle, 2])


def test_a_series_starts_at_degree_zero():
    for c in [1, 2], "[1, 2]", [[1, 2]]:
        assert pr.solve(c, basis="chebyshev").roots.item() == -0.5
        assert pr.solve(c, basis="flat").roots.item() == -0.5
        assert pr.solve(c, basis="chebyshev", order="descending").roots.item() == -2


@pytest.mark.parametrize("order", [None, "ascending", "descending"])
def test_an_order_does_not_change_a_form_that_has_its_own(order, file):
    objects = np.poly1d([1, -2]), Polynomial([-2, 1]), flint.fmpz_poly([-2, 1]), sympy.Poly(X - 2)
    for c in (*objects, X - 2, "x - 2", "poly1d([1, -2])", file("power,value\n1,1\n0,-2\n")):
        assert_array_equal(pr.solve(c, order=order).roots, [2])


def moves_only_the_constant(solution):
    """Whether x - 100 has a distance of 0.01 on its constant term, and none on the other."""
    return 0.01 <= solution.radii[0] < 0.02


@pytest.mark.parametrize(
    ("text", "order", "distances"),
    [
        ("1\n-100\n", "descending", [0, 0.01]),
        ("-100\n1\n", "ascending", [0.01, 0]),
        ("poly1d([1, -100])", None, [0, 0.01]),
        ('{"order": "descending", "coefficients": [1, -100]}', None, [0, 0.01]),
        ('{"order": "ascending", "coefficients": [-100, 1]}', None, [0.01, 0]),
        ("power,value\n1,1\n0,-100\n", "descending", [0, 0.01]),
        ("x - 100", "descending", [0, 0.01]),
        ("x - 100", "ascending", [0.01, 0]),
    ],
)
def test_distances_follow_the_order_of_a_file(text, order, distances, file):
    assert moves_only_the_constant(pr.solve(file(text), order=order, uncertainty=distances))


def test_distances_follow_the_order_of_an_object():
    assert moves_only_the_constant(pr.solve(np.poly1d([1, -100]), uncertainty=[0, 0.01]))
    assert moves_only_the_constant(pr.solve(Polynomial([-100, 1]), uncertainty=[0.01, 0]))
    for c in X - 100, sympy.Poly(X - 100), "x - 100":
        assert moves_only_the_constant(pr.solve(c, order="descending", uncertainty=[0, 0.01]))
        with pytest.raises(ValueError, match="order of the distances"):
            pr.solve(c, uncertainty=[0, 0.01])


def test_distances_are_refused_with_an_order_that_contradicts_the_input():
    for c, order in (np.poly1d([1, -100]), "ascending"), (Polynomial([-100, 1]), "descending"):
        with pytest.raises(ValueError, match="opposite"):
            pr.solve(c, order=order, uncertainty=[0, 0.01])


def test_count_asks_for_the_curve_if_the_variable_is_s(file):
    objects = np.poly1d([1, 2], variable="s"), Polynomial([2, 1], symbol="s")
    for c in ("s + 2", "(s + 2)/(s + pi)", file("s + 2"), S + 2, sympy.Poly(S + 2), *objects):
        with pytest.raises(ValueError, match='by="axis"'):
            pr.count(c)
        assert pr.count(c, "axis") == (1, 0, 0) and pr.count(c, "circle") == (0, 0, 1)
    assert pr.count("z + 2") == pr.count(X + 2) == (0, 0, 1)
