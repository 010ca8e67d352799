"""A radius is carried or refused, and never dropped."""

import pickle

import dask.array as da
import flint
import mpmath
import numpy as np
import proved_roots as pr
import pytest
import sympy
from numpy.polynomial import Chebyshev, Polynomial
from numpy.testing import assert_array_equal


class Measured(flint.arb):
    """A user's own kind of ball."""


# Each holds the numbers from -1.4 to -0.4.
BALLS = [
    flint.arb(-0.9, 0.5),
    flint.acb(flint.arb(-0.9, 0.5)),
    Measured(-0.9, 0.5),
    mpmath.iv.mpf([-1.4, -0.4]),
    mpmath.iv.mpc([-1.4, -0.4], 0),
]
each_ball = pytest.mark.parametrize("ball", BALLS, ids=lambda ball: type(ball).__name__)


def assert_carried(c, **options):
    assert 0.499 < pr.solve(c, **options).radii[0] < 0.7
    with pytest.raises(pr.IncompleteError):
        pr.count(c, **options)


@each_ball
def test_one_polynomial_carries_its_radii(ball):
    assert_carried([ball, 1], order="ascending")
    assert_carried([1, np.array(ball, object)], order="descending")
    assert_carried([ball, sympy.sqrt(2) * 5 / 7 - sympy.Rational(1, 50)], order="ascending")
    assert_carried([sympy.pi / 3 - sympy.Rational(1, 20), ball], order="descending")
    assert_carried(np.poly1d([1, ball]))
    assert_carried(Polynomial(np.array([ball, 1], object)), order="descending")


@pytest.mark.parametrize("kind", [flint.arb_poly, flint.acb_poly, flint.arb_series])
def test_flints_polynomials_carry_their_radii(kind):
    assert_carried(kind([BALLS[0], 1]))
    with pytest.raises(ValueError, match="coefficient 0 is a ball"):
        pr.roots(kind([BALLS[0], 1]))


def test_a_constant_of_interval_arithmetic_carries_its_radius():
    disk = pr.solve([-1, mpmath.iv.pi], order="descending", digits=40).exact()[0]
    with flint.ctx.workprec(300):
        assert disk.to_acb().contains(flint.acb.pi())


@each_ball
@pytest.mark.parametrize(
    "call",
    [
        lambda ball: pr.count([[ball, 1]], order="ascending"),
        lambda ball: pr.solve([[1, 1], [ball, 1]], order="ascending"),
        lambda ball: pr.count(
            da.from_array(np.array([[ball, 1]], object), 2, name=False), order="ascending"
        ).inside.compute(),
        lambda ball: pr.solve([ball, 1], basis="chebyshev"),
        lambda ball: pr.solve(Chebyshev(np.array([ball, 1], object))),
        lambda ball: pr.roots([1, ball]),
        lambda ball: pr.roots([[1, ball]]),
        lambda ball: pr.roots([sympy.pi, ball]),
        lambda ball: pr.chebroots([ball, 1]),
        lambda ball: pr.certify([ball, 1], [0.9], order="ascending"),
        lambda ball: pr.certify("x + 0.9", [ball]),
        lambda ball: pr.poly([ball]),
        lambda ball: pr.solve("x - 1", order="ascending", uncertainty=[0, ball + 2]),
    ],
)
def test_a_radius_that_cannot_be_carried_is_refused(call, ball):
    with pytest.raises(ValueError, match="ball"):
        call(ball)


@pytest.mark.parametrize("ball", [flint.arb(1, 0.5), mpmath.iv.mpf([0.5, 1.5]), mpmath.iv.pi])
def test_a_ball_is_no_option(ball):
    for call in (
        lambda: pr.roots([1, -1], interval=(0, ball)),
        lambda: pr.roots([[1, -1]], interval=(0, [ball])),
        lambda: pr.solve("x - 1", region=(0, ball)),
        lambda: pr.solve([0, 1], basis="chebyshev", domain=(0, ball)),
        lambda: pr.solve("x - 1", uncertainty=ball),
    ):
        with pytest.raises(ValueError, match="ball"):
            call()


def test_balls_on_a_mapped_domain_are_refused():
    with pytest.raises(ValueError, match="mapped domain"):
        pr.solve(Polynomial(np.array([BALLS[0], 1], object), domain=[0, 1]))


def test_a_row_with_a_ball_is_marked():
    assert_array_equal(pr.roots([[1, BALLS[0]], [1, flint.arb(-2)]], errors="nan"), [[np.nan], [2]])


@pytest.mark.filterwarnings("ignore:.*header")
@pytest.mark.parametrize(
    ("text", "order"),
    [
        ("value,radius\n-0.9,0.5\n1,0\n", "ascending"),
        ("value,radius\n1,0\n-0.9,0.5\n", "descending"),
        ("power,value,radius\n1,1,0\n0,-0.9,0.5\n", None),
    ],
)
def test_the_radii_of_a_file_are_used_or_refused(text, order, tmp_path):
    path = tmp_path / "p.csv"
    path.write_text(text)
    assert_carried(path, order=order, uncertainty="column")
    copy = pickle.loads(pickle.dumps(pr.solve(path, order=order, uncertainty="column")))
    assert np.isnan(copy.sides(errors="nan")).all()
    for call in (
        lambda: pr.solve(path, order=order),
        lambda: pr.count(path, order=order, uncertainty=1e-9),
        lambda: pr.certify(path, [0.9], order=order),
    ):
        with pytest.raises(ValueError, match='uncertainty="column"'):
            call()


def test_a_column_of_radii_must_be_there():
    for c in "x - 1", [1, 1], [[1, 1]]:
        with pytest.raises(ValueError, match="column"):
            pr.solve(c, order="ascending", uncertainty="column")
