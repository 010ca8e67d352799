"""Any library in the process may have changed the floating-point environment."""

import ctypes
import platform
import subprocess
import sys

import numpy as np
import proved_roots as pr
import pytest

pytestmark = pytest.mark.skipif(
    platform.machine() != "x86_64" or platform.libc_ver()[0] != "glibc",
    reason="it knows the layout of one fenv_t",
)

STANDARD = 0x1F80
OTHERS = {"flush": 0x9FC0, "downward": 0x3F80, "upward": 0x5F80, "toward zero": 0x7F80}

SQUARE = [1.0, 0.0, -1e-310]
TINY = [1.0, -3e-310, 0.0]
COMPLEX = [1.0, 0.0, 1e-310j]
SINGLE = np.array([1, 0, -1e-40], np.float32)
TAPS = (np.arange(1200.0) ** 2 * 37 % 1009 - 504.5) * 1e-312


def replace(mxcsr):
    """Sets MXCSR, and returns the controls that it had."""
    library, environment = ctypes.CDLL("libm.so.6"), (ctypes.c_uint32 * 8)()
    library.fegetenv(environment)
    before, environment[7] = environment[7], mxcsr
    library.fesetenv(environment)
    return before & ~0x3F


def answers(threads):
    arrays = [pr.roots(p) for p in (SQUARE, TINY, COMPLEX, np.array(SQUARE), SINGLE, list(SINGLE))]
    arrays.append(pr.roots(TAPS, threads=threads))
    arrays.append(pr.roots(np.array([SQUARE, TINY]), threads=threads))
    for p in (SQUARE, TINY, COMPLEX, SINGLE):
        solution = pr.solve(p, order="descending", threads=threads)
        arrays += [solution.centres, solution.radii, solution.refine(30).centres]
    return [array.tobytes() for array in arrays]


@pytest.mark.parametrize("name", OTHERS)
def test_the_environment_changes_no_answer_and_is_kept(name):
    # The threads that an earlier test has started would not inherit it.
    subprocess.run([sys.executable, __file__, name], check=True)


if __name__ == "__main__":
    other = OTHERS[sys.argv[1]]
    replace(other)
    found = answers(threads=2)
    assert replace(STANDARD) == other
    assert found == answers(threads=1)
