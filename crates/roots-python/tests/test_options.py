"""Options on single polynomials and on stacks, and splines."""

import pickle
from fractions import Fraction

import dask.array as da
import numpy as np
import proved_roots as pr
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import interpolate

NAN, INF = np.nan, np.inf


def rows(*shape):
    return np.random.default_rng(1).standard_normal(shape)


def test_real_roots_rise_and_an_interval_is_closed():
    p = np.polymul(np.poly([0, 1, 1, 3]), [1, 0, 1])
    assert_array_equal(pr.roots(p, real=True), [0.0, 1, 1, 3], strict=True)
    assert_array_equal(pr.roots(p, interval=(1, INF)), [1, 1, 3])
    assert_array_equal(pr.polyroots([-1, 3], interval=(0, Fraction(1, 3))), [1 / 3])
    assert pr.polyroots([-1, 3], interval=(0, 1 / 3)).size == 0
    assert_array_equal(pr.chebroots([0, 0, 0, 1], interval=(-0.5, 0.5)), [0])
    assert_array_equal(pr.roots(np.polynomial.Legendre([0, 1], domain=(2, 4)), real=True), [3])
    assert pr.roots([0, 0], real=True).size == pr.roots([], real=True).size == 0


@pytest.mark.parametrize("function", [pr.roots, pr.polyroots, pr.chebroots, pr.lagroots])
@pytest.mark.parametrize("options", [{}, {"digits": 20}, {"real": True}, {"interval": (-1, 0.5)}])
def test_a_stack_has_the_roots_of_its_rows(function, options):
    c = np.concatenate([rows(20, 6), (2 * rows(20, 6)).round()])
    found = function(c, **options)
    for row, slots in zip(c, found, strict=True):
        alone = function(row, **options)
        assert np.isnan(slots[len(alone) :]).all()
        assert all(abs(alone - z).min() <= 2e-12 * abs(z) for z in slots[: len(alone)])
    assert_array_equal(function(da.from_array(c, (7, 4)), **options).compute(), found, strict=True)


def test_each_row_may_have_its_own_interval():
    c, ends = np.tile(np.poly([1, 2, 3]), (2, 3, 1)), np.array([1, 2.5, INF])
    expected = np.tile([[1, NAN, NAN], [1, 2, NAN], [1, 2, 3]], (2, 1, 1))
    assert_array_equal(pr.roots(c, interval=(0, ends)), expected)
    for upper in ends, da.from_array(ends, 2):
        lazy = pr.roots(da.from_array(c, (1, 2, 4)), interval=(0, upper))
        assert_array_equal(lazy.compute(), expected)
    with pytest.raises(ValueError, match="do not fit"):
        pr.roots(c, interval=(0, [1, 2]))
    with pytest.raises(ValueError, match="polynomial 0: the ends"):
        pr.roots(c, interval=(2, ends))


def test_a_bad_row_raises_or_is_nan():
    c = np.tile([1.0, -2.0], (300_000, 1))
    c[200_001], c[200_002] = (1, NAN), (1e-300, 1e300)
    for stack in c, da.from_array(c, (70_000, 2)):
        with pytest.raises(ValueError, match="polynomial 200001: coefficient 1 is not"):
            np.asarray(pr.roots(stack, real=True))
        found = np.asarray(pr.roots(stack, errors="nan"))[:, 0]
        assert_array_equal(np.flatnonzero(found != 2), [200_001, 200_002])
    assert_array_equal(pr.roots([["1", "x"], [1, 1]], real=True, errors="nan"), [[NAN], [-1]])
    assert_array_equal(pr.roots([1, NAN, 1], errors="nan"), [NAN, NAN])
    for bad in {"errors": "skip"}, {"digits": 0}, {"interval": (1, 0)}, {"interval": (0, NAN)}:
        with pytest.raises(ValueError, match=r"must be|finite"):
            pr.roots(da.ones((2, 2)), **{"errors": "nan", **bad})


@pytest.mark.parametrize("options", [{}, {"digits": 30, "region": "interval:0,1"}])
def test_the_solutions_of_a_stack_are_those_of_its_rows(options):
    c = np.array([[[2, -3, 1], [1, -2, 1]], [[1, 0, 1], [5, 0, 0]]])
    eager, lazy = (
        pr.solve(c, order="ascending", **options),
        pr.solve(da.from_array(c, 1), order="ascending", **options),
    )
    assert isinstance(lazy.centres, da.Array) and isinstance(lazy.complete, da.Array)
    assert_array_equal(lazy.centres.compute(), eager.centres)
    for found in eager, lazy, pickle.loads(pickle.dumps(eager)):
        assert found.complete.all() and found.radii.shape == (2, 2, 2)
        assert_array_equal(found.degree, [[2, 2], [2, 0]])
        for i, j in np.ndindex(2, 2):
            row, alone = found[i, j], pr.solve(c[i, j], order="ascending", **options)
            assert repr(row) == repr(alone) and row.exact() == found.exact()[i][j]
            assert_allclose(row.centres, alone.centres, rtol=1e-12)
            assert_array_equal(row.on_border, alone.on_border)
    with pytest.raises(OverflowError):
        _ = pr.solve([[1.0, 1.0], [1e300, 1e-300]], order="ascending").centres
    with pytest.raises(ValueError, match=r"polynomial 1: .*zero"):
        pr.solve([[1, 1], [0, 0]], order="ascending")


def test_a_time_limit_covers_a_whole_stack():
    found = pr.solve(rows(3, 3000), digits=50, time_limit=0, order="ascending")
    assert list(found.shortfall) == ["the time limit was reached"] * 3


def test_a_stack_has_the_counts_of_its_rows():
    c = np.concatenate([rows(9, 5), np.ones((1, 5))])
    expected = np.transpose([pr.count(row, order="descending") for row in c])
    for stack in c, da.from_array(c, 3):
        assert_array_equal(pr.count(stack, order="descending"), expected)


def b_spline(x, y):
    return interpolate.make_interp_spline(x, y, k=3)


def bernstein(x, y):
    return interpolate.BPoly.from_derivatives(x, np.stack([y, np.cos(x)], axis=1))


KINDS = [
    interpolate.CubicSpline,
    interpolate.PchipInterpolator,
    interpolate.Akima1DInterpolator,
    b_spline,
    bernstein,
    lambda x, y: interpolate.PPoly.from_spline(b_spline(x, y)),
]


@pytest.mark.parametrize("kind", KINDS)
def test_no_root_at_a_knot_is_lost_or_doubled(kind):
    x, y = np.arange(3000.0), np.random.default_rng(2).integers(-3, 4, 3000)
    y[:2], y[-2:] = (0, 1), (1, 0)
    spline = kind(x, y)
    found = pr.spline_roots(spline)
    found = found[~np.isnan(found)]
    assert (np.diff(found) > 0).all() and abs(spline(found)).max() < 1e-10
    assert_array_equal(found[abs(found - found.round()) < 1e-6], x[y == 0])


@pytest.mark.parametrize("kind", [interpolate.CubicSpline, b_spline])
def test_a_cubic_is_its_own_spline(kind):
    x = np.arange(4.0)
    assert_array_equal(pr.spline_roots(kind(x, x**3 - 8)), [2])
    assert_array_equal(pr.spline_roots(kind(x, (x - 1) ** 3 + x - 1)), [1])


def test_a_triple_root_at_a_knot_comes_once():
    x = np.arange(4.0)
    assert_array_equal(pr.spline_roots(interpolate.CubicSpline(x, (x - 1) ** 3)), [1])


def test_a_spline_has_the_roots_that_scipy_finds():
    x = np.cumsum(abs(rows(500)) + 0.01)
    spline = interpolate.CubicSpline(x, rows(500, 2))
    expected = spline.roots(discontinuity=False, extrapolate=False)
    for found, theirs in zip(pr.spline_roots(spline), expected, strict=True):
        assert_allclose(found, np.sort(theirs), rtol=1e-10)
    falling = interpolate.PPoly([[1, 2], [1, 1]], [3, 1, 0])
    assert_array_equal(pr.spline_roots(falling), [0.5, 2])
    level = interpolate.PPoly([[1, 0, 0, 1], [-1, 0, 0, 0]], [0, 1, 2, 3, 4])
    assert_array_equal(pr.spline_roots(level), [1, NAN, 2, NAN, 3])
    # Each piece has its root just beyond the knot.
    parted = interpolate.PPoly([[1, 1], [-1 - 2e-16, 2e-16]], [0, 1, 2])
    assert_array_equal(pr.spline_roots(parted), [1])
    with pytest.raises(TypeError, match="got a list"):
        pr.spline_roots([1, 2])
    with pytest.raises(ValueError, match="finite"):
        pr.spline_roots(interpolate.PPoly([[NAN]], [0, 1]))


def test_a_change_of_sign_at_a_knot_is_found_between_pieces_of_any_size():
    for data in [1000, -1e-14, -1e-3], [-1000, 1e-14, 1e-3], [-1e-3, -1e-14, 1000]:
        assert_allclose(pr.spline_roots(interpolate.PchipInterpolator([0, 3, 6], data)), [3], 1e-5)


def test_underflow_gives_a_spline_no_root():
    assert_array_equal(pr.spline_roots(interpolate.PPoly([[1e-200], [0]], [0, 1e-200])), [0])


@pytest.mark.parametrize("stack", [np.array, da.from_array])
@pytest.mark.parametrize("kind", [list, np.array, np.uint64, da.asarray])
def test_arrays_of_interval_ends_are_not_rounded(stack, kind):
    c = stack(np.array([[1.0, -(2.0**60)]] * 3))
    ends = kind([2**60 - 1, 2**60, 2**60 + 1])
    assert_array_equal(pr.roots(c, interval=(ends, INF)), [[2**60], [2**60], [NAN]])
    assert_array_equal(pr.roots(c, interval=(0.5, ends)), [[NAN], [2**60], [2**60]])
    assert np.isnan(pr.roots(c, interval=([0.5] * 3, 2**60 - 1))).all()


def test_arrays_of_interval_ends_may_hold_fractions():
    found = pr.roots([[3, -1]] * 3, interval=(0, [Fraction(1, 3), 1 / 3, "1/3"]))
    assert_array_equal(found, [[1 / 3], [NAN], [1 / 3]])


@pytest.mark.parametrize("stack", [np.array, da.from_array])
@pytest.mark.parametrize("row", [[1, 0, 1], [1, 0, -1]])
@pytest.mark.parametrize("ends", [(2, -2), (NAN, 2), (-2, NAN), (INF, INF), (2**60 + 1, 2**60)])
def test_a_reversed_or_nan_interval_is_refused_for_any_row(stack, row, ends):
    c, interval = stack(np.array([[1, 0, -4], row])), ([0, ends[0]], [3, ends[1]])
    with pytest.raises(ValueError, match="polynomial 1: the ends"):
        np.asarray(pr.roots(c, interval=interval))
    assert_array_equal(pr.roots(c, interval=interval, errors="nan"), [[2, NAN], [NAN, NAN]])


def test_a_masked_interval_end_is_refused():
    ends = np.ma.array([1.0, 3], mask=[0, 1])
    for c, upper in (np.ones((2, 2)), ends), (da.ones((2, 2)), da.from_array(ends)):
        with pytest.raises(ValueError, match="masked"):
            np.asarray(pr.roots(c, interval=(0, upper)))


@pytest.mark.parametrize(
    "column", [[[1], [-3], [2]], np.ones((1, 1)), da.ones((2, 3, 1))], ids=type
)
def test_a_column_is_no_stack_of_constants(column):
    for job in pr.roots, pr.chebroots, lambda c: pr.roots(c, errors="nan"):
        with pytest.raises(ValueError, match="column"):
            job(column)
    for job in pr.solve, pr.count:
        with pytest.raises(ValueError, match="column"):
            job(column, order="descending")


WRONG_TYPES = [
    lambda: pr.roots([1, 0, 1], True),
    lambda: pr.roots([1, 0, 1], 12.0),
    lambda: pr.roots([1, 0, 1], real="no"),
    lambda: pr.roots([1, 0, 1], real=None),
    lambda: pr.roots([1, 0, 1], 12, (0, 1)),
    lambda: pr.roots([1, 0, 1], interval=(False, True)),
    lambda: pr.roots([[1, 0, 1]], interval=(0, np.array([True]))),
    lambda: pr.roots([1, 0, 1], threads=True),
    lambda: pr.roots(da.ones((2, 2)), threads="2"),
    lambda: pr.solve("x^2 + 1", True),
    lambda: pr.solve("x^2 + 1", 12, "disk:0,0,1"),
    lambda: pr.solve("x^2 + 1", clusters="no"),
    lambda: pr.solve("x^2 + 1", time_limit=True),
    lambda: pr.solve("x^2 + 1", uncertainty=True),
    lambda: pr.solve("x^2 + 1").refine(True),
    lambda: pr.count(da.ones((2, 2)), 1, order="ascending"),
    lambda: pr.certify("x^2 + 1", [1j, -1j], True),
    lambda: pr.poly([1], threads=True),
    lambda: pr.spline_roots(interpolate.PPoly([[1]], [0, 1]), threads=True),
    lambda: pr.solve_system("x = 1; y = 1", 30),
    lambda: pr.solve_system("x = 1; y = 1", digits=True),
    lambda: pr.solve_system({"x = 1": 0, "y = 1": 0}),
]


@pytest.mark.parametrize("call", WRONG_TYPES)
def test_an_option_of_the_wrong_type_raises(call):
    with pytest.raises(TypeError):
        call()


def test_numpys_scalars_are_options():
    found = pr.roots([1, 0, -1], np.int32(20), np.True_, threads=np.uint8(1))
    assert_array_equal(found, [-1, 1])
    assert pr.solve("x - 1", time_limit=np.float32(600)).complete


def test_a_bad_option_is_not_taken_for_a_bad_row():
    with pytest.raises(ValueError, match="threads"):
        pr.roots([1, 2], errors="nan", threads=0)
