"""Small jobs, which run on the calling thread."""

import pickle
import subprocess
import sys

import proved_roots as pr
import pytest

_JOBS = """
import os
import numpy as np, proved_roots as pr
from scipy import interpolate, signal

spline = interpolate.CubicSpline(range(5), [1, -1, 2, -2, 1])
before = len(os.listdir("/proc/self/task"))
filters = [signal.butter(n, 0.2)[0] for n in range(1, 21)]
filters += [signal.butter(n, [0.2, 0.4], "stop")[0] for n in range(1, 11)]
for p in [[1, -5, 8, -4], [1, 0, 0, 0, -1, -1], np.poly(range(1, 21)), *filters]:
    for threads in (None, 1, 2):
        assert len(pr.roots(p, threads=threads)) == len(p) - 1
    pr.roots(p, digits=60)
    pr.roots(p, real=True)
    pr.roots(p, uncertainty=1e-15)
    pr.roots([p, p])
    pr.count(p, order="descending")
    pr.solve(p, order="descending").refine(40)
for text in "x^2 - 2", "legendre(5)", "x^3 - pi":
    pr.solve(text, threads=2, time_limit=100)
pr.certify("x^2 - 1", [1.0, -1.0])
pr.solve(np.polynomial.Polynomial([1, 2, 3], domain=[0, 1]))
pr.solve_system("x^2 + y^2 = 5; x*y = 2")
pr.spline_roots(spline)
assert len(os.listdir("/proc/self/task")) == before
"""


@pytest.mark.skipif(sys.platform != "linux", reason="threads are counted in /proc")
def test_no_small_job_starts_a_thread():
    subprocess.run([sys.executable, "-c", _JOBS], check=True)


def test_a_searched_quotient_says_if_its_degree_is_a_bound():
    text = "p[0]=1; p[n]=x*p[n-1]^2+1; "
    exact, bound = (
        pr.solve(text + q, region="disk:-1,0,0.01") for q in ("p[9]/p[4]", "p[13]/p[6]")
    )
    assert (exact.degree, exact.degree_is_bound) == (496, False)
    assert bound.degree_is_bound and pickle.loads(pickle.dumps(bound)).degree_is_bound
