"""Threads, forks, signals and memory."""

import multiprocessing
import os
import subprocess
import sys
import sysconfig
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import proved_roots as pr
import pytest
from numpy.testing import assert_array_equal

POLYNOMIALS = [np.random.default_rng(n).standard_normal(n) for n in (5, 300, 2000, 9000)]


def output_of(program):
    command = [sys.executable, "-c", f"import numpy as np, proved_roots as pr\n{program}"]
    return subprocess.run(command, capture_output=True, text=True, check=True, timeout=200).stdout


def test_threads_get_the_same_answers():
    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(pr.roots, POLYNOMIALS * 2))
    for roots, p in zip(found, POLYNOMIALS * 2, strict=True):
        assert_array_equal(roots, pr.roots(p))


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.parametrize("method", multiprocessing.get_all_start_methods())
def test_a_child_solves_after_its_parent_has(method):
    expected = [pr.roots(p) for p in POLYNOMIALS]
    with multiprocessing.get_context(method).Pool(2) as pool:
        found = pool.map_async(pr.roots, POLYNOMIALS).get(timeout=200)
    for roots, others in zip(found, expected, strict=True):
        assert_array_equal(roots, others)


# Each would take minutes or more. The timer's thread can run only if the interpreter is released.
@pytest.mark.parametrize(
    "job",
    [
        "pr.solve(np.arange(1.0, 3000), digits=100000, order='ascending')",
        "pr.roots(np.tile(np.poly([1, 1, 2, 2, 3, 3, 0.5, 0.5]), (4 * 10**6, 1)), threads=1)",
    ],
)
def test_ctrl_c_stops_a_job_and_the_next_one_works(job):
    program = f"""
import signal, threading
signal.signal(signal.SIGINT, signal.default_int_handler)
threading.Timer(1, signal.raise_signal, [signal.SIGINT]).start()
try:
    {job}
except KeyboardInterrupt:
    print(pr.solve('x - 2').centres)
"""
    assert output_of(program) == "[2.+0.j]\n"


@pytest.mark.skipif(sys.platform != "linux", reason="it limits the address space")
@pytest.mark.parametrize(
    "job",
    [
        "pr.solve('x^900000000 - 1', threads=2)",
        "pr.solve('x^10000000 - 1', digits=1000, threads=2)",
        "pr.roots(np.broadcast_to(1.0, 9 * 10**8))",
        "pr.roots(np.broadcast_to(1.0, (10**10, 6)))",
    ],
)
def test_a_job_too_large_for_memory_is_refused(job):
    program = f"""
import resource
used = int(open('/proc/self/statm').read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + 2**33, used + 2**33))
try:
    {job}
except MemoryError:
    print('refused')
"""
    assert output_of(program) == "refused\n"


@pytest.mark.skipif(sys.platform != "linux", reason="it limits the address space")
def test_a_late_stage_that_lacks_memory_does_not_kill_the_interpreter():
    program = """
import resource
window = np.bartlett(20001)
pr.roots(window[:3000], threads=2)
used = int(open('/proc/self/statm').read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + 2**26, used + 2**26))
try:
    pr.roots(window, threads=2)
except MemoryError:
    pass
print('alive')
"""
    assert output_of(program) == "alive\n"


@pytest.mark.skipif(not hasattr(os, "fork"), reason="it forks")
def test_a_fork_in_the_middle_of_a_solve_does_not_hang():
    # The first solve sets up locks and plans, most of them at its very start.
    # A child that hangs is ended by its alarm.
    program = """
import os, signal, threading, time
failures = 0
for trial in range(40):
    p = np.random.default_rng(trial).standard_normal(3000)
    if os.fork() == 0:
        threading.Thread(target=pr.roots, args=[p]).start()
        time.sleep(trial**2 * 5e-6)
        if os.fork() == 0:
            signal.alarm(60)
            os._exit(len(pr.roots(p)) != 2999)
        os._exit(os.wait()[1] != 0)
    if os.wait()[1] != 0:
        failures += 1
        break
print(failures)
"""
    assert output_of(program) == "0\n"


def test_the_time_limit_covers_the_conversion():
    # On a reversed domain, a series is expanded in powers. This one would take many minutes.
    program = """
series = np.polynomial.Legendre.basis(15000, domain=[1, -1])
solution = pr.solve(series, time_limit=0.1)
print(solution.degree, solution.missing, solution.shortfall, len(solution.centres))
print(pr.certify(series, [0.5], time_limit=0.1).complete)
try:
    pr.count(series, time_limit=0.1)
except pr.IncompleteError:
    print('incomplete')
"""
    assert output_of(program) == "15000 15000 the time limit was reached 0\nFalse\nincomplete\n"


@pytest.mark.skipif(sys.platform != "linux", reason="it limits the address space")
def test_no_question_on_a_vast_sparse_polynomial_kills_the_interpreter():
    program = """
import pickle, resource, sympy
from matplotlib.figure import Figure
s = pr.solve('x^(10^9) - x - 1', real=True, threads=2)
x, ax = sympy.Symbol('x'), Figure().add_subplot()
used = int(open('/proc/self/statm').read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + 2**31, used + 2**31))
for question in (
    lambda: s.conditions,
    lambda: s.sides(),
    lambda: s.sides('axis', errors='nan'),
    lambda: s.refine(30).conditions,
    lambda: s.plot(ax),
    lambda: pickle.loads(pickle.dumps(s)).conditions,
    lambda: pr.certify('x^(10^9) - x - 1', s.roots),
    lambda: pr.solve('x^(10^9) - x - 1', real=True, uncertainty=1e-9),
    lambda: pr.solve('x^(10^9) - pi*x - 1', real=True).conditions,
    lambda: pr.solve('x^(10^9)', real=True).roots,
    lambda: pr.roots(x**10**9 - x - 1, real=True),
    lambda: pr.roots(x**10**9),
):
    try:
        question()
    except MemoryError:
        pass
print('alive')
"""
    assert output_of(program) == "alive\n"


@pytest.mark.skipif(not sysconfig.get_config_var("Py_GIL_DISABLED"), reason="the lock is always on")
def test_the_module_turns_the_interpreters_lock_on():
    assert output_of("import sys; print(sys._is_gil_enabled())") == "True\n"
