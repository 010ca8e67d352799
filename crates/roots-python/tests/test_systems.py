"""Two equations in two unknowns."""

import pickle

import numpy as np
import proved_roots as pr
import pytest
import sympy
from numpy.testing import assert_allclose


def test_each_field_has_a_row_for_each_solution():
    t = pickle.loads(pickle.dumps(pr.solve_system(["x^2 + y^2 = 5", "x*y = 2"], digits=30)))
    assert t.complete and t.is_real.all() and t.multiplicities.tolist() == [1] * 4
    assert (abs(t.centres - [[-2, -1], [-1, -2], [1, 2], [2, 1]]) <= t.radii).all()
    x, y = t.exact()[3]
    assert abs(x.re - 2) <= x.radius < 2e-30 and y.im == 0


def test_options_narrow_the_answer():
    assert len(pr.solve_system("x^3 = 1; y^2 = x")) == 6
    assert len(pr.solve_system("x^3 = 1; y^2 = x", real=True)) == 2
    assert_allclose(pr.solve_system("x^3 = 1; y^2 = x", region="box:0,2,0,2").centres, [[1, 1]])
    assert pr.solve_system("x = y; x = y + 1").centres.shape == (0, 2)
    assert not pr.solve_system("x^3 = 1; y^2 = x", time_limit=0).complete


def test_random_systems_agree_with_sympys_resultant():
    (u, v), rng = sympy.symbols("u v"), np.random.default_rng(1)
    for _ in range(10):
        terms = [u**i * v**j for i in range(4) for j in range(4 - i)]
        f, g = (v**3 + sum(int(rng.integers(1, 9)) * term for term in terms) for _ in range(2))
        resultant = sympy.Poly(sympy.resultant(f, g, v), u)
        t = pr.solve_system([f, g])
        assert t.unknowns == ("u", "v") and t.multiplicities.sum() == resultant.degree()
        assert t.is_real.sum() == resultant.count_roots()
        assert_allclose(np.poly(t.centres[:, 0]), np.array(resultant.monic().all_coeffs(), float))


def test_a_common_factor_is_named():
    with pytest.raises(ValueError, match="factor x - y"):
        pr.solve_system(["x^2 = y^2", "x^3 = y^3"])


def test_symbols_in_the_place_of_an_option_are_refused():
    x, y = sympy.symbols("x y")
    for second in [x, y], (x, y), x, "x y":
        with pytest.raises(TypeError, match="`real` must be"):
            pr.solve_system([x**2 + 1, y - x], second)


def test_a_symbol_is_never_read_as_something_else():
    x, y, i = sympy.symbols("x y i")
    with pytest.raises(ValueError, match="`i`"):
        pr.solve_system([x + i**2, y - x])
    with pytest.raises(ValueError, match="same name"):
        pr.solve_system([x + sympy.Symbol("x", real=True) - 1, y - x])
    with pytest.raises(ValueError, match="no complex polynomial"):
        pr.solve_system([sympy.Poly(x**2 + 1, modulus=5), y - x])
