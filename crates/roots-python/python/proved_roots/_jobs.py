"""The jobs that return their proofs."""

from typing import Any

from . import _native
from ._numbers import as_array, as_exact
from ._problems import problem
from ._results import Certification, Count, Solution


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

    `c` is a list of coefficients, one of numpy's polynomial objects, an expression or a `Path`.
    Each radius is at most 10^-`digits` of its centre's modulus. `real` and `region`, as in
    "interval:0,inf" or "disk:0,0,1", narrow the search. `basis` may be "chebyshev" or
    "bernstein", on the interval `domain`. With `clusters`, roots that agree to the digits may
    share a disk. After `time_limit` seconds it returns what it has, so look at `complete`.
    """
    given = problem(c, order, basis, domain)
    limits = threads, time_limit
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
    return Count(*_native.count(problem(c, order, basis, domain), by, (threads, time_limit)))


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
    given = problem(c, order, basis, domain)
    points = as_exact(as_array(approximations), "approximation")
    return Certification(**_native.certify(given, points, tolerance, (threads, time_limit)))
