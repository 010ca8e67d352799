"""Formulas, and series in the classical bases."""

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
    with pytest.raises(ValueError, match="column 1: `sqrt` takes only a constant"):
        pr.solve("sqrt(x) = 2")
