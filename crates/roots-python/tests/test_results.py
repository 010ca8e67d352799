"""Solutions, counts and certifications."""

import pickle
from decimal import Decimal, localcontext
from fractions import Fraction
from pathlib import Path

import numpy as np
import proved_roots as pr
import pytest
from numpy.testing import assert_allclose, assert_array_equal

pytestmark = pytest.mark.filterwarnings("ignore:this list is read")


def test_a_solution_has_an_entry_for_each_disk():
    s = pr.solve("x^2 (x^2 + 4) (x - 3)^3")
    assert_array_equal(s.centres, [-2j, 0, 2j, 3])
    assert_array_equal(s.multiplicities, [1, 2, 1, 3])
    assert_array_equal(s.is_real, [False, True, False, True])
    assert (s.complete, s.missing, s.degree, s.radii[1]) == (True, 0, 7, 0)
    assert repr(s) == "<Solution of degree 7: 7 roots in 4 disks, complete>"


def test_the_radii_cover_the_rounding_of_the_centres():
    s = pr.solve([-1, 3], digits=60)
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
    assert_array_equal(pr.solve([-4, 0, 1], region="interval:2,inf").on_border, [True])
    assert_allclose(pr.solve([-1, 1], basis="bernstein", domain=("0.1", 0.5)).centres, [0.3])
    assert_array_equal(pr.solve("(x - 1)(x - 1 - 1e-50)", clusters=True).is_cluster, [True])


def test_a_time_limit_gives_an_incomplete_answer():
    c = np.random.default_rng(1).standard_normal(5000)
    s = pr.solve(c, time_limit=0)
    assert not s.complete and s.missing + s.multiplicities.sum() == 4999
    assert "time limit" in repr(s)
    with pytest.raises(pr.IncompleteError, match="time limit"):
        pr.count(c, time_limit=0)


def test_counts_are_named():
    assert pr.count("(x^2 + x + 1)(2x - 1)(x - 3)") == pr.Count(inside=1, on=2, outside=1)
    assert pr.count([1, -3], "circle:3", order="descending").on == 1
    count = pr.count("(s + 1)(s^2 + 1)", by="axis")
    assert (count.left, count.on, count.right) == (1, 2, 0)
    with pytest.raises(ValueError, match="axis"):
        pr.count([1, 2], by="square")


def test_certify_finds_what_is_doubled_and_missing():
    c = np.poly([1, 2, 3])[::-1]
    assert pr.certify(c, np.polynomial.polynomial.polyroots(c)).complete
    found = pr.certify(c, [1, 1.0001, 3])
    assert_array_equal(found.matched, [True, False, True])
    assert_array_equal(found.same_as, [-1, 0, -1])
    assert_array_equal(found.missing, [2])
    assert 0.99e-4 < found.distances[1] < 2e-4 and not found.complete


def test_results_survive_pickling():
    s = pr.solve("(x^3 - 2)(x - 1e999)", digits=30)
    results = s, pr.count([1, 2]), pr.certify([1, 2], [-0.5]), pr.IncompleteError("why")
    copies = pickle.loads(pickle.dumps(results))
    assert list(map(repr, copies)) == list(map(repr, results))
    assert copies[0].exact() == s.exact()


def test_a_plot_has_a_mark_for_each_disk():
    from matplotlib.figure import Figure

    ax = pr.solve("x^5 - 1").plot(Figure().add_subplot())
    assert len(ax.collections[0].get_offsets()) == 5


def test_results_that_were_pickled_in_format_version_1_open_whole():
    # They are for (x² - 2)(x - 1)².
    stored = Path(__file__).with_name("fixtures") / "version-1.pickle"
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
