"""The jobs that return their proofs."""

import time
from dataclasses import dataclass
from typing import Any

import numpy as np

from . import _native
from ._numbers import as_array, as_exact
from ._problems import as_given, problem, reading
from ._results import (
    Certification,
    Count,
    Solution,
    Solutions,
    unstarted_certification,
    unstarted_solution,
)
from ._stacks import Fields, Job, Name, is_lazy, slots

# The fields of `Solutions` that have an entry for each disk, and those that have one for each row.
_OF_DISKS = {
    "multiplicities": np.int64,
    "is_real": np.bool_,
    "is_cluster": np.bool_,
    "on_border": np.bool_,
    "_centres": np.complex128,
    "_radii": np.float64,
}
_OF_ROWS = {
    "degree": np.int64,
    "missing": np.int64,
    "shortfall": object,
    "_texts": object,
    "_overflow": object,
}


class _Clock:
    """A time limit that runs from the start of a call."""

    def __init__(self, limit: float | None) -> None:
        self._limit, self._started = limit, time.monotonic()

    def left(self) -> float | None:
        """The seconds that are left. A limit that makes no sense is passed on, to be refused."""
        if self._limit is None or not self._limit > 0:
            return self._limit
        return max(float(self._limit) - (time.monotonic() - self._started), 0.0)

    def for_rows_of(self, c: Any) -> "_Clock | float | None":
        """Itself, or for a lazy stack the limit, which then counts from the start of each task."""
        return self._limit if is_lazy(c) else self


def _left(limit: _Clock | float | None) -> float | None:
    return limit.left() if isinstance(limit, _Clock) else limit


@dataclass(frozen=True)
class _Solving:
    """The work of `solve` on some rows."""

    wanted: tuple[int, bool, str | None, bool]
    limit: _Clock | float | None
    width: int

    def __call__(self, stack: _native.Stack, _: Any, threads: int | None, name: Name) -> Fields:
        found = stack.solve(_native.Wanted(*self.wanted), (threads, _left(self.limit)), name)
        shortfalls, texts, overflows = (np.full(len(found["degree"]), None) for _ in range(3))
        for row, reason in found["shortfall"]:
            shortfalls[row] = reason
        for index, *parts in found["_texts"]:
            row, slot = divmod(index, self.width)
            texts[row] = [*(texts[row] or ()), (slot, *parts)]
        for index, message in reversed(found["_overflow"]):
            overflows[index // self.width] = message
        return {**found, "shortfall": shortfalls, "_texts": texts, "_overflow": overflows}


@dataclass(frozen=True)
class _Counting:
    """The work of `count` on some rows."""

    by: str
    limit: _Clock | float | None

    def __call__(self, stack: _native.Stack, _: Any, threads: int | None, name: Name) -> Fields:
        return {"counts": stack.count(self.by, (threads, _left(self.limit)), name)}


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

    A stack of shape (…, n + 1) gives `Solutions`, which has an array in the place of each field.
    """
    clock, c = _Clock(time_limit), as_given(c)
    options = digits, bool(real), region, bool(clusters)
    wanted = _native.Wanted(*options)
    if getattr(c, "ndim", 0) > 1:
        (descending, ends), width = reading(order, domain), slots(c)
        columns: dict[str, Any] = {key: (kind, width) for key, kind in _OF_DISKS.items()}
        columns |= {key: (kind, 1) for key, kind in _OF_ROWS.items()}
        job = Job(_Solving(options, clock.for_rows_of(c), width), columns, descending, basis, ends)
        found = job.run(c, None, threads).items()
        return Solutions(**{key: x[..., 0] if key in _OF_ROWS else x for key, x in found})
    try:
        given = problem(c, order, basis, domain, clock.left())
    except _native.IncompleteError:
        # The degree of an expression or a file is not known before it is read.
        return unstarted_solution(c.trim().degree() if hasattr(c, "trim") else 0)
    fields = _native.solve(given, wanted, (threads, clock.left()))
    fields["_overflow"] = next((message for _, message in fields["_overflow"]), None)
    return Solution(**fields)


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
    For a stack of shape (…, n + 1), each count is an array of shape (…).
    """
    clock, c = _Clock(time_limit), as_given(c)
    if getattr(c, "ndim", 0) > 1:
        descending, ends = reading(order, domain)
        work = _Counting(by, clock.for_rows_of(c))
        job = Job(work, {"counts": (np.int64, 3)}, descending, basis, ends)
        counts = job.run(c, None, threads)["counts"]
        return Count(counts[..., 0], counts[..., 1], counts[..., 2])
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
