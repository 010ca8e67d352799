"""The jobs that return their proofs."""

import time
import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np

from . import _native
from ._environment import in_standard
from ._numbers import as_array, as_ends, as_exact, is_lazy
from ._options import as_flag, as_float, as_seconds, as_text, as_threads, as_whole
from ._origins import Origin
from ._problems import Reading, as_given, order_of_stack, recipe
from ._results import (
    Certification,
    Count,
    Solution,
    Solutions,
    solution_of,
    unstarted_certification,
    unstarted_solution,
)
from ._stacks import Fields, Job, Name, slots
from ._tolerances import of_polynomial, of_stack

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

_NEAR_MISSES = (
    "{} of the roots are within rounding of the circle, but proved to be off it; if the "
    "coefficients are meant to be symmetric, make them exactly so, as in (h + h[::-1].conj()) / 2"
)
_DROPPED_DEGREE = (
    "the leading coefficient may vanish within its tolerance; "
    "a root that goes to infinity is counted as outside"
)
_WHICH_CURVE = (
    'the variable is s, so name the curve: by="axis" counts the roots to the left of the imaginary '
    'axis, and by="circle" those inside the unit circle'
)


class _Clock:
    """A time limit that runs from the start of a call."""

    def __init__(self, limit: float | None) -> None:
        self._limit = as_seconds(limit)
        self._started = time.monotonic()

    def left(self) -> float | None:
        """The seconds that are left."""
        if self._limit is None:
            return None
        return max(self._limit - (time.monotonic() - self._started), 0.0)

    def for_rows_of(self, c: Any) -> "_Clock | float | None":
        """Itself, or for a lazy stack the limit, which then counts from the start of each task."""
        return self._limit if is_lazy(c) else self


def _left(limit: _Clock | float | None) -> float | None:
    return limit.left() if isinstance(limit, _Clock) else limit


@dataclass(frozen=True)
class _Solving:
    """The work of `solve` on some rows."""

    wanted: tuple[Any, ...]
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
    uncertainty: Any
    limit: _Clock | float | None

    def __call__(self, stack: _native.Stack, _: Any, threads: int | None, name: Name) -> Fields:
        wanted = _native.Wanted(uncertainty=self.uncertainty)
        return {"counts": stack.count(wanted, self.by, (threads, _left(self.limit)), name)}


@in_standard
def solve(
    c: Any,
    digits: int = 12,
    real: bool = False,
    region: Any = None,
    basis: str = "monomial",
    domain: Any = None,
    order: str | None = None,
    clusters: bool = False,
    threads: int | None = None,
    time_limit: float | None = None,
    *,
    uncertainty: Any = None,
) -> Solution:
    """Disjoint disks, each proved to hold the roots that it states.

    `c` is a list of coefficients, one of numpy's polynomial objects, a formula or a `Path`.
    Bare coefficients of powers need an `order`, "ascending" or "descending".

    Each radius is at most 10^-`digits` of its centre's modulus. `real` and `region`, as in
    "disk:0,0,1" or the pair (0, inf), narrow the search. `basis` may be "chebyshev", "bernstein",
    "legendre" or "jacobi:A,B", on the interval `domain`, or "hermite", "hermite-e" or "laguerre".
    With `clusters`, roots that agree to the digits may share a disk. After `time_limit` seconds
    from the call, it returns what it has, so look at `complete`.

    With an `uncertainty`, the disks hold for every polynomial within it. It is a share of each
    coefficient's modulus, or an array of distances in the order of the coefficients, or "column"
    for the `radius` column of a file. Balls and intervals bring their own.

    A stack of shape (…, n + 1) gives `Solutions`, which has an array in the place of each field.
    """
    clock = _Clock(time_limit)
    threads = as_threads(threads)
    reading = Reading.of(order, basis, domain)
    place = region if region is None or isinstance(region, str) else as_ends(region, "region")
    options: tuple[Any, ...] = (
        as_whole(digits, "digits"),
        as_flag(real, "real"),
        place,
        as_flag(clusters, "clusters"),
    )
    _native.Wanted(*options)
    c = as_given(c)
    if _is_stack(c):
        width = slots(c)
        descending = order_of_stack(c, reading)
        options += (of_stack(uncertainty, descending, basis),)
        _native.Wanted(*options)
        columns: dict[str, Any] = {key: (kind, width) for key, kind in _OF_DISKS.items()}
        columns |= {key: (kind, 1) for key, kind in _OF_ROWS.items()}
        work = _Solving(options, clock.for_rows_of(c), width)
        found = Job(work, columns, descending, basis, reading.domain).run(c, None, threads).items()
        return Solutions(**{key: x[..., 0] if key in _OF_ROWS else x for key, x in found})
    given = recipe(c, reading)
    try:
        problem, layout = given.read(clock.left())
    except _native.IncompleteError:
        # The degree of an expression or a file is not known before it is read.
        return unstarted_solution(c.trim().degree() if hasattr(c, "trim") else 0)
    options += (of_polynomial(uncertainty, given, layout, reading),)
    fields = _native.solve(problem, _native.Wanted(*options), (threads, clock.left()))
    if near := fields.pop("near_misses"):
        warnings.warn(_NEAR_MISSES.format(near), stacklevel=3)
    return solution_of(fields, Origin(given.owned(), options, threads, fields.pop("found")))


def _is_stack(c: Any) -> bool:
    return (isinstance(c, np.ndarray) or is_lazy(c)) and c.ndim > 1


@in_standard
def count(
    c: Any,
    by: str | None = None,
    *,
    basis: str = "monomial",
    domain: Any = None,
    order: str | None = None,
    threads: int | None = None,
    time_limit: float | None = None,
    uncertainty: Any = None,
) -> Count:
    """The proved numbers of roots inside, on and outside "circle", "circle:R" or "axis".

    The inside of the imaginary axis is its left. Raises `IncompleteError` if a root is not placed.
    With an `uncertainty`, as for `solve`, the counts are those of every polynomial within it.
    `by` is "circle" by default, but must be given if the variable is s. `order` is as for `solve`.
    For a stack of shape (…, n + 1), each count is an array of shape (…).
    """
    clock = _Clock(time_limit)
    threads = as_threads(threads)
    reading = Reading.of(order, basis, domain)
    curve = "circle" if by is None else as_text(by, "by")
    _native.check_curve(curve)
    c = as_given(c)
    if _is_stack(c):
        descending = order_of_stack(c, reading)
        work = _Counting(curve, of_stack(uncertainty, descending, basis), clock.for_rows_of(c))
        job = Job(work, {"counts": (np.int64, 3)}, descending, basis, reading.domain)
        counts = job.run(c, None, threads)["counts"]
        return Count(counts[..., 0], counts[..., 1], counts[..., 2])
    given = recipe(c, reading)
    problem, layout = given.read(clock.left())
    if by is None and layout["variable"] == "s":
        raise ValueError(_WHICH_CURVE)
    wanted = _native.Wanted(uncertainty=of_polynomial(uncertainty, given, layout, reading))
    inside, on, outside, may_drop_degree = _native.count(
        problem, wanted, curve, (threads, clock.left())
    )
    if may_drop_degree:
        warnings.warn(_DROPPED_DEGREE, stacklevel=3)
    return Count(inside, on, outside)


@in_standard
def certify(
    c: Any,
    approximations: Any,
    tolerance: float = 1e-3,
    *,
    basis: str = "monomial",
    domain: Any = None,
    order: str | None = None,
    threads: int | None = None,
    time_limit: float | None = None,
) -> Certification:
    """Checks roots that were found some other way.

    An approximation accounts only for its nearest root, and only from within `tolerance` of that
    root's modulus. `order` is as for `solve`.
    """
    clock = _Clock(time_limit)
    threads = as_threads(threads)
    tolerance = as_float(tolerance, "tolerance")
    given = recipe(as_given(c), Reading.of(order, basis, domain))
    array = as_array(approximations)
    points = as_exact(array, "approximation")
    try:
        problem = given.read_exact(clock.left())
    except _native.IncompleteError:
        return unstarted_certification(len(array))
    return Certification(**_native.certify(problem, points, tolerance, (threads, clock.left())))
