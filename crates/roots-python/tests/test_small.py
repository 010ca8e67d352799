"""Small jobs, which run on the calling thread."""

import subprocess
import sys

import pytest

_JOBS = """
import os
import numpy as np, proved_roots as pr
from scipy import signal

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
assert len(os.listdir("/proc/self/task")) == before
"""


@pytest.mark.skipif(sys.platform != "linux", reason="threads are counted in /proc")
def test_no_small_job_starts_a_thread():
    subprocess.run([sys.executable, "-c", _JOBS], check=True)
