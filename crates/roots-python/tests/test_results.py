"""Solutions, counts and certifications."""

import pickle
from decimal import Decimal, localcontext
from fractions import Fraction
from pathlib import Path

import dask.array as da
import flint
import mpmath
import numpy as np
import proved_roots as pr
import pytest
from numpy.testing import assert_allclose, assert_array_equal

FIXTURES = Path(__file__).with_name("fixtures")


def test_a_solution_has_an_entry_for_each_disk():
    s = pr.solve("x^2 (x^2 + 4) (x - 3)^3")
    assert_array_equal(s.centres, [-2j, 0, 2j, 3])
    assert_array_equal(s.multiplicities, [1, 2, 1, 3])
    assert_array_equal(s.is_real, [False, True, False, True])
    assert (s.complete, s.missing, s.degree, s.radii[1]) == (True, 0, 7, 0)
    assert repr(s) == "<Solution of degree 7: 7 roots in 4 disks, complete>"


def test_the_radii_cover_the_rounding_of_the_centres():
    s = pr.solve([-1, 3], digits=60, order="ascending")
    assert abs(Fraction(s.centres[0].real) - Fraction(1, 3)) <= Fraction(s.radii[0]) < 1e-16
    assert s.exact()[0].radius < Decimal("1e-60")


def test_exact_keeps_its_digits_in_any_context():
    with localcontext(prec=3):
        disk = pr.solve("x^2 - 2", digits=50).exact()[1]
    assert str(disk.re).startswith("1.4142135623730950488016887242096980785696718753769")


def test_a_root_beyond_doubles_is_only_in_exact():
    s = pr.solve("(x - 1e400)(x - 1)")
    assert abs(s.exact()[1].re - Decimal("1e400")) <= s.exact()[1].radius
    for name in ("centres", "radii"):
        with pytest.raises(OverflowError, match="1e400"):
            getattr(s, name)


def test_options_narrow_the_search():
    assert_array_equal(pr.solve("(x^2 + 1)(x - 2)(x + 3)", real=True).centres, [-3, 2])
    assert_array_equal(pr.solve("(x - i)(x - 2)", real=True).is_real, [True])
    assert_array_equal(
        pr.solve([-4, 0, 1], region="interval:2,inf", order="ascending").on_border, [True]
    )
    assert_allclose(pr.solve([-1, 1], basis="bernstein", domain=("0.1", 0.5)).centres, [0.3])
    assert_array_equal(pr.solve("(x - 1)(x - 1 - 1e-50)", clusters=True).is_cluster, [True])


def test_a_time_limit_gives_an_incomplete_answer():
    c = np.random.default_rng(1).standard_normal(5000)
    s = pr.solve(c, time_limit=0, order="ascending")
    assert not s.complete and s.missing + s.multiplicities.sum() == 4999
    assert "time limit" in repr(s)
    with pytest.raises(pr.IncompleteError, match="time limit"):
        pr.count(c, time_limit=0, order="ascending")


def test_counts_are_named():
    assert pr.count("(x^2 + x + 1)(2x - 1)(x - 3)") == pr.Count(inside=1, on=2, outside=1)
    assert pr.count([1, -3], "circle:3", order="descending").on == 1
    count = pr.count("(s + 1)(s^2 + 1)", by="axis")
    assert (count.left, count.on, count.right) == (1, 2, 0)
    with pytest.raises(ValueError, match="axis"):
        pr.count([1, 2], by="square")


def test_certify_finds_what_is_doubled_and_missing():
    c = np.poly([1, 2, 3])[::-1]
    assert pr.certify(c, np.polynomial.polynomial.polyroots(c), order="ascending").complete
    found = pr.certify(c, [1, 1.0001, 3], order="ascending")
    assert_array_equal(found.matched, [True, False, True])
    assert_array_equal(found.same_as, [-1, 0, -1])
    assert_array_equal(found.missing, [2])
    assert 0.99e-4 < found.distances[1] < 2e-4 and not found.complete


def test_results_survive_pickling():
    s = pr.solve("(x^3 - 2)(x - 1e999)", digits=30)
    results = (
        s,
        pr.count([1, 2], order="ascending"),
        pr.certify([1, 2], [-0.5], order="ascending"),
        pr.IncompleteError("why"),
    )
    copies = pickle.loads(pickle.dumps(results))
    assert list(map(repr, copies)) == list(map(repr, results))
    assert copies[0].exact() == s.exact()


def test_a_plot_has_a_mark_for_each_disk():
    from matplotlib.figure import Figure

    ax = pr.solve("x^5 - 1").plot(Figure().add_subplot())
    assert len(ax.collections[0].get_offsets()) == 5


def test_results_that_were_pickled_in_format_version_1_open_whole():
    # They are for (x² - 2)(x - 1)².
    stored = FIXTURES / "version-1.pickle"
    solution, count, certification = pickle.loads(stored.read_bytes())
    assert solution.complete and solution.multiplicities.tolist() == [1, 2, 1]
    assert str(solution.exact()[2].re).startswith("1.4142135623730950488")
    assert solution.centres[1] == 1 and solution.radii.max() < 1e-15
    assert (count.inside, count.on, count.outside) == (0, 2, 2)
    assert certification.matched.all() and len(certification.missing) == 1


def test_refining_keeps_each_root_at_its_index():
    s = pr.solve("((3x-1)^2+9)((3x-1)^2+36)((3x-1)^2+81)((3x-1)^2+144)(x^2-2)^2")
    fine = pickle.loads(pickle.dumps(s.refine(30))).refine(60)
    assert fine.complete and abs(fine.centres - s.centres).max() < 1e-12
    assert (fine.multiplicities == s.multiplicities).all() and (fine.is_real == s.is_real).all()
    assert all(disk.radius < 1e-59 for disk in fine.exact())


def test_stacks_that_were_pickled_in_format_version_1_open_whole():
    # The rows are (x - 1)(x - 2), (x - 1)², x² - 2 and x + 5.
    stack, count = pickle.loads((FIXTURES / "version-1-stacks.pickle").read_bytes())
    assert stack.complete.all() and stack.degree.tolist() == [2, 2, 2, 1]
    assert stack.multiplicities.tolist() == [[1, 1], [2, 0], [1, 1], [1, 0]]
    assert_array_equal(stack.roots, [[1, 2], [1, 1], [-np.sqrt(2), np.sqrt(2)], [-5, np.nan]])
    assert str(stack.exact()[2][1].re).startswith("1.4142135623730950488")
    assert stack[3].is_real.all() and np.nanmax(stack.radii) < 1e-15
    assert_array_equal(count, [[0, 0, 0, 0], [1, 2, 0, 0], [1, 0, 2, 1]])


def test_a_system_that_was_pickled_in_format_version_1_opens_whole():
    # It is u² = 2, v = u + 1.
    system = pickle.loads((FIXTURES / "version-1-system.pickle").read_bytes())
    assert system.complete and system.unknowns == ("u", "v") and system.at_infinity == 0
    assert system.is_real.all() and system.multiplicities.tolist() == [1, 1]
    assert_allclose(system.centres, np.sqrt(2) * np.array([[-1], [1]]) + [0, 1])
    assert str(system.exact()[1][1].re).startswith("2.4142135623730950488")
    assert system.radii.max() < 1e-15


def test_a_solution_that_was_pickled_in_format_version_1_keeps_its_polynomial():
    # Each is x² - 5x + 6: a list and a string without an order, a descending list, and a class.
    for solution in pickle.loads((FIXTURES / "version-1-origins.pickle").read_bytes()):
        assert solution.sides("circle:2.5").tolist() == [-1, 1]
        assert solution.refine(30).roots.tolist() == [2, 3]


def test_roots_are_repeated_as_often_as_their_multiplicity():
    assert_array_equal(pr.solve("x^2 (x^2 + 4) (x - 3)^3").roots, [-2j, 0, 0, 2j, 3, 3, 3])
    assert pr.solve("x^2 + 1", real=True).roots.shape == (0,)
    with pytest.raises(OverflowError, match="1e400"):
        _ = pr.solve("x - 1e400").roots


def test_the_roots_of_a_stack_are_repeated_and_padded():
    c = np.array([[[1, -4, 5, -2], [0, 1, -6, 9]], [[0, 0, 0, 1], [1, 0, 0, 0]]])
    expected = [[[1, 1, 2], [3, 3, np.nan]], [[np.nan] * 3, [0, 0, 0]]]
    assert_array_equal(pr.solve(c, order="descending").roots, expected)
    lazy = pr.solve(da.from_array(c, 1), order="descending").roots
    assert isinstance(lazy, da.Array)
    assert_array_equal(lazy.compute(), expected)


def test_sides_marks_the_disks_that_it_cannot_place():
    s = pr.solve("(x + 3)(x + 1)(x - 1/4)(x - 1)(x - 2)", uncertainty=1e-6)
    assert_array_equal(s.sides(errors="nan"), [1, np.nan, -1, np.nan, 1])
    with pytest.raises(pr.IncompleteError):
        s.sides()
    exact = pr.solve("(x^2 + x + 1)(3x - 1)(x - 3)")
    assert_array_equal(exact.sides(errors="nan"), [0.0, 0, -1, 1], strict=True)
    mixed = pr.solve("(x^2 + x + 1)(x - 1 - 1e-20)(x - 1 + 1e-20)(x - 3)", clusters=True)
    assert_array_equal(mixed.sides(errors="nan"), [0, 0, np.nan, 1])


@pytest.mark.parametrize("digits", [12, 60, 5000])
def test_an_exact_disk_converts_without_losing_digits(digits):
    disk = pr.solve("(x - 1/10)^2 + 2", digits=digits).exact()[1]
    ball, centre, same = disk.to_acb(), disk.to_mpmath(), mpmath.mpmathify(disk)
    assert complex(disk) == pytest.approx(complex(0.1, np.sqrt(2)), rel=1e-12)
    with flint.ctx.workdps(digits + 50):
        assert ball.contains(flint.acb(flint.fmpq(1, 10), flint.arb(2).sqrt()))
        assert ball.rad() < 3 * flint.arb(10) ** -digits
    with mpmath.workdps(digits + 50):
        assert abs(centre - mpmath.mpc("0.1", mpmath.sqrt(2))) < 2 * mpmath.mpf(10) ** -digits
    assert same == centre


def test_a_disk_keeps_its_radius_as_a_ball_and_its_range_as_an_mpc():
    wide = pr.solve("x - 2", uncertainty=0.1).exact()[0].to_acb()
    assert wide.contains(flint.acb(2.2)) and wide.contains(flint.acb(2, 0.2))
    for text, value in ("x - 1e400", "1e400"), ("1e400x - 1", "1e-400"):
        disk = pr.solve(text).exact()[0]
        assert abs(disk.to_mpmath() / mpmath.mpf(value) - 1) < 1e-12
        with pytest.raises(OverflowError):
            complex(disk)
