"""Formulas, and series in the classical bases."""

import pickle

import numpy as np
import proved_roots as pr
import pytest
from numpy import polynomial
from numpy.testing import assert_allclose

BASES = [
    (pr.legroots, polynomial.legendre.legroots, polynomial.Legendre, "legendre"),
    (pr.hermroots, polynomial.hermite.hermroots, polynomial.Hermite, "hermite"),
    (pr.hermeroots, polynomial.hermite_e.hermeroots, polynomial.HermiteE, "hermite-e"),
    (pr.lagroots, polynomial.laguerre.lagroots, polynomial.Laguerre, "laguerre"),
]


@pytest.mark.parametrize(("ours", "numpys", "kind", "basis"), BASES, ids=[row[3] for row in BASES])
def test_a_series_has_numpys_roots_in_every_form(ours, numpys, kind, basis):
    stack = np.random.default_rng(1).standard_normal((3, 71))
    found = ours(stack)
    for c, roots in zip(stack, found, strict=True):
        assert abs(roots[:, None] - numpys(c)).min(axis=0).max() < 1e-8
        for same in ours(c), pr.solve(c, basis=basis).centres, pr.solve(kind(c)).centres:
            assert_allclose(same, roots, rtol=1e-11)


def test_the_nodes_of_a_high_degree_are_real():
    nodes = pr.legroots([0] * 2001 + [1])
    assert nodes.dtype == np.float64 and nodes[1000] == 0
    # Olver's two terms for the last node, from the first zero of J₀.
    angle = 2.404825557695773 / 2001.5 * (1 - 1 / (24 * 2001.5**2))
    assert_allclose(nodes[-1], np.cos(angle), rtol=1e-14)
    jacobi = pr.solve([0] * 100 + [1], basis="jacobi:-1/2,-1/2", domain=(0, 2)).centres
    assert_allclose(jacobi, 2 * np.sin(np.pi * (np.arange(100) + 0.5) / 200) ** 2, rtol=1e-12)


def test_a_formula_takes_every_option():
    mandelbrot = "p[0] = 1; p[n] = x*p[n-1]^2 + 1; p[10]"
    assert len(pr.solve(mandelbrot, real=True, digits=30).centres) == 93
    assert pr.count(mandelbrot, "circle:2").inside == 1023
    assert pr.certify("legendre(60)", polynomial.legendre.leggauss(60)[0]).complete
    sparse = pr.solve("x^(10^9) - x - 1", region="interval:0,2")
    assert_allclose(sparse.centres, [1 + np.log(2) / 1e9], rtol=1e-15)
    rate = pr.solve("300/(1 + r)^(90/365) + 400/(1 + r)^(200/365) + 450/(1 + r) = 1000")
    assert_allclose(rate.centres, [0.245811523436964], rtol=1e-14)


def test_an_irrational_constant_makes_equal_roots_a_cluster():
    for text in "x^2 - 2*sqrt(3)*x + 3", "[3, -2*sqrt(3), 1]":
        solution = pr.solve(text, order="ascending")
        assert solution.is_cluster.tolist() == [True] and solution.centres[0] == np.sqrt(3)
    with pytest.raises(ValueError, match="needs a bounded region"):
        pr.solve("sqrt(x) = 2")


def test_an_analytic_function_is_solved_in_its_region():
    solution = pr.solve("cos(x) = x/9", region=(-10, 10))
    assert solution.complete and solution.degree is None and len(solution) == 5
    assert_allclose(np.cos(solution.roots), solution.roots / 9, atol=1e-13)
    stored = pickle.loads(pickle.dumps(solution))
    assert stored.refine(40).exact()[0].radius < 1e-39
    assert stored.sides("axis").tolist() == [-1, -1, 1, 1, 1]
    assert_allclose(pr.roots("2^x = 8", interval=(0, 9)), [3])
    assert pr.count("s + 2exp(-s)", "axis", region="box:-1,2,-2,2") == (0, 0, 2)
    assert "branch cut" in pr.solve("log(z) = 1", region="disk:0,0,5").shortfall


def test_sympy_may_write_it():
    sympy = pytest.importorskip("sympy")
    t = sympy.Symbol("t")
    equation = sympy.Eq(sympy.tanh(t) + sympy.sqrt(t**2 + 1), sympy.atan(t) + 2**t)
    assert pr.solve(equation, region=(-1, 1)).roots.tolist() == [0]


def test_a_count_takes_a_region():
    assert pr.count("x^3 - x", "axis", interval=(0, 1)) == (0, 1, 1)
    rows = np.array([[1, 0, -4], [1, 0, -16]])
    assert pr.count(rows, "axis", order="descending", region="disk:0,0,3").right.tolist() == [1, 0]
