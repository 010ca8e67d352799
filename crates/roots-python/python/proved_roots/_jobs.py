"""The jobs that return their proofs."""

import time
from typing import Any

from . import _native
from ._numbers import as_array, as_exact
from ._problems import problem
from ._results import Certification, Count, Solution, unstarted_certification, unstarted_solution


class _Clock:
    """A time limit that runs from the start of a call."""

    def __init__(self, limit: float | None) -> None:
        self._limit, self._started = limit, time.monotonic()

    def left(self) -> float | None:
        """The seconds that are left. A limit that makes no sense is passed on, to be refused."""
        if self._limit is None or not self._limit > 0:
            return self._limit
        return max(float(self._limit) - (time.monotonic() - self._started), 0.0)


def solve(
    c: Any,
    digits: int = 12,
    real: bool = False,
    region: str | None = None,
    basis: str = "monomial",
    domain: Any = None,
    order: str = "ascending",
    clusters: bool = False,
    threads: int | None = None,
    time_limit: float | None = None,
) -> Solution:
    """Disjoint disks, each proved to hold the roots that it states.

    `c` is a list of coefficients, one of numpy's polynomial objects, a formula or a `Path`.
    Each radius is at most 10^-`digits` of its centre's modulus. `real` and `region`, as in
    "interval:0,inf" or "disk:0,0,1", narrow the search. `basis` may be "chebyshev", "bernstein",
    "legendre" or "jacobi:A,B", on the interval `domain`, or "hermite", "hermite-e" or "laguerre".
    With `clusters`, roots that agree to the digits may share a disk. After `time_limit` seconds
    from the call, it returns what it has, so look at `complete`.
    """
    clock = _Clock(time_limit)
    try:
        given = problem(c, order, basis, domain, clock.left())
    except _native.IncompleteError:
        # The degree of an expression or a file is not known before it is read.
        return unstarted_solution(c.trim().degree() if hasattr(c, "trim") else 0)
    limits = threads, clock.left()
    return Solution(**_native.solve(given, digits, bool(real), region, bool(clusters), limits))


def count(
    c: Any,
    by: str = "circle",
    *,
    basis: str = "monomial",
    domain: Any = None,
    order: str = "ascending",
    threads: int | None = None,
    time_limit: float | None = None,
) -> Count:
    """The proved numbers of roots inside, on and outside "circle", "circle:R" or "axis".

    The inside of the imaginary axis is its left. Raises `IncompleteError` if a root is not placed.
    """
    clock = _Clock(time_limit)
    given = problem(c, order, basis, domain, clock.left())
    return Count(*_native.count(given, by, (threads, clock.left())))


def certify(
    c: Any,
    approximations: Any,
    tolerance: float = 1e-3,
    *,
    basis: str = "monomial",
    domain: Any = None,
    order: str = "ascending",
    threads: int | None = None,
    time_limit: float | None = None,
) -> Certification:
    """Checks roots that were found some other way.

    An approximation accounts only for its nearest root, and only from within `tolerance` of that
    root's modulus.
    """
    clock, array = _Clock(time_limit), as_array(approximations)
    try:
        given = problem(c, order, basis, domain, clock.left())
    except _native.IncompleteError:
        return unstarted_certification(len(array))
    points = as_exact(array, "approximation")
    return Certification(**_native.certify(given, points, tolerance, (threads, clock.left())))
