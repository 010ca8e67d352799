"""Replacements for numpy's functions: roots as plain arrays, for one polynomial or a stack."""

import os
from dataclasses import dataclass, replace
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from ._environment import in_standard
from ._intervals import are_sound
from ._native import Stack, Wanted, check_degree, from_roots, quick_roots, roots_of
from ._numbers import as_array, as_ends, as_pair, is_lazy, refuse_balls
from ._options import as_flag, as_threads, as_whole, is_raising
from ._problems import of_array, of_object
from ._stacks import Fields, Job, Name, slots


def roots(
    p: Any,
    digits: int = 12,
    real: bool = False,
    interval: Any = None,
    errors: str = "raise",
    *,
    threads: int | None = None,
) -> NDArray[Any]:
    """The roots of p[0]·xⁿ + … + p[n], as for `numpy.roots`: by falling real part, zeros last.

    Each is proved to `digits` digits, and appears as often as its multiplicity. The array is real
    if all the roots are. A stack of shape (…, n + 1) gives a complex array of shape (…, n), padded
    with NaN, and a Dask array gives a lazy one.

    With `real`, or with a closed `interval` (a, b), the result is the real roots, rising, as
    `float64`. The ends may be infinite, or arrays with an entry for each row.

    Raises `IncompleteError` if a root cannot be proved, and `OverflowError` if one is outside
    the range in which doubles hold 12 digits of it. With `errors="nan"`, such a row is all NaN
    instead, and so is one whose coefficients or interval make no sense.
    """
    return _roots(p, True, "monomial", (digits, real, interval, errors, threads))


def polyroots(
    c: Any,
    digits: int = 12,
    real: bool = False,
    interval: Any = None,
    errors: str = "raise",
    *,
    threads: int | None = None,
) -> NDArray[Any]:
    """The roots of c[0] + … + c[n]·xⁿ, in increasing order. Otherwise it is like `roots`."""
    return _roots(c, False, "monomial", (digits, real, interval, errors, threads))


def chebroots(
    c: Any,
    digits: int = 12,
    real: bool = False,
    interval: Any = None,
    errors: str = "raise",
    *,
    threads: int | None = None,
) -> NDArray[Any]:
    """The roots of c[0]·T₀ + … + c[n]·Tₙ, in increasing order. Otherwise it is like `roots`."""
    return _roots(c, False, "chebyshev", (digits, real, interval, errors, threads))


def legroots(
    c: Any,
    digits: int = 12,
    real: bool = False,
    interval: Any = None,
    errors: str = "raise",
    *,
    threads: int | None = None,
) -> NDArray[Any]:
    """The roots of c[0]·P₀ + … + c[n]·Pₙ, in increasing order. Otherwise it is like `roots`."""
    return _roots(c, False, "legendre", (digits, real, interval, errors, threads))


def hermroots(
    c: Any,
    digits: int = 12,
    real: bool = False,
    interval: Any = None,
    errors: str = "raise",
    *,
    threads: int | None = None,
) -> NDArray[Any]:
    """The roots of c[0]·H₀ + … + c[n]·Hₙ, in increasing order. Otherwise it is like `roots`."""
    return _roots(c, False, "hermite", (digits, real, interval, errors, threads))


def hermeroots(
    c: Any,
    digits: int = 12,
    real: bool = False,
    interval: Any = None,
    errors: str = "raise",
    *,
    threads: int | None = None,
) -> NDArray[Any]:
    """The roots of c[0]·He₀ + … + c[n]·Heₙ, in increasing order. Otherwise it is like `roots`."""
    return _roots(c, False, "hermite-e", (digits, real, interval, errors, threads))


def lagroots(
    c: Any,
    digits: int = 12,
    real: bool = False,
    interval: Any = None,
    errors: str = "raise",
    *,
    threads: int | None = None,
) -> NDArray[Any]:
    """The roots of c[0]·L₀ + … + c[n]·Lₙ, in increasing order. Otherwise it is like `roots`."""
    return _roots(c, False, "laguerre", (digits, real, interval, errors, threads))


@in_standard
def poly(roots: Any, *, threads: int | None = None) -> NDArray[Any]:
    """The coefficients of the monic polynomial with these roots, as for `numpy.poly`.

    The highest power comes first, and the array is real if each root comes with its conjugate.
    It takes quasi-linear time, and is accurate for roots in any order, but it is no certificate.
    Raises `OverflowError` if a coefficient is too large for a double.
    """
    array = as_array(roots)
    if array.ndim != 1:
        raise ValueError(f"expected one list of roots, and got the shape {array.shape}")
    refuse_balls(array, "root")
    array = np.require(array, np.complex128, ("C", "A"))
    for index in np.flatnonzero(~np.isfinite(array)):
        raise ValueError(f"root {index} is not a finite number")
    return from_roots(array, as_threads(threads))


@dataclass(frozen=True)
class _Request:
    """What is asked of each row. It is plain data, so that Dask can send it to other processes."""

    digits: int
    real: bool
    ends: Any
    """Those of an interval that all the rows share."""
    raises: bool

    def wanted(self) -> Wanted:
        return Wanted(self.digits, self.real, self.ends)

    def __call__(self, stack: Stack, own: NDArray[Any], threads: int | None, name: Name) -> Fields:
        if own.dtype == object:
            return self._in_exact_interval(stack, own[0], threads, name)
        if self.raises and own.size:
            for row in np.flatnonzero(~are_sound(own)):
                cause = "the ends of an interval must be numbers in increasing order"
                raise ValueError(f"{name(int(row))}{cause}")
        found = stack.roots(self.wanted(), own.ravel(), threads, name if self.raises else None)
        return {"roots": found}

    def _in_exact_interval(
        self, row: Stack, ends: NDArray[Any], threads: int | None, name: Name
    ) -> Fields:
        """The roots of one row, between ends that need not be doubles."""
        try:
            request = replace(self, ends=as_ends(ends, "interval"))
            request.wanted()
        except (TypeError, ValueError) as error:
            if self.raises:
                raise type(error)(f"{name(0)}{error}") from None
            return {"roots": np.full(row.slots(), np.nan)}
        return request(row, np.empty((1, 0)), threads, name)


@in_standard
def _roots(
    c: Any, descending: bool, basis: str, options: tuple[int, bool, Any, str, int | None]
) -> NDArray[Any]:
    digits, real, interval, errors, threads = options
    is_plain = interval is None and threads is None and real is False and errors == "raise"
    if is_plain and type(digits) is int and digits == 12 and basis == "monomial":
        found = quick_roots(c, descending)
        if found is not None:
            return found
    if isinstance(c, str | bytes | os.PathLike):
        raise TypeError("expected coefficients; solve() takes an expression or a path")
    threads = as_threads(threads)
    shared, own = _ends(interval)
    real = as_flag(real, "real") or interval is not None
    request = _Request(as_whole(digits, "digits"), real, shared, is_raising(errors))
    wanted = request.wanted()

    known = None if is_lazy(c) else of_object(c)
    problem = None if known is None else known.read_exact()
    if problem is None:
        c = c if is_lazy(c) else as_array(c)
        if is_lazy(c) or c.ndim > 1:
            columns = {"roots": (np.float64 if request.real else np.complex128, slots(c))}
            job = Job(request, columns, descending, basis, skips_bad_rows=not request.raises)
            return cast("NDArray[Any]", job.run(c, own, threads)["roots"])
    else:
        # A short formula may have a vast degree, and the array has a slot for each root.
        check_degree(problem.degree())
    if own is not None:
        raise ValueError("one polynomial takes one interval, whose ends are numbers")
    try:
        if problem is None:
            problem = of_array(c, descending, basis, None).read_exact()
        if not request.real:
            return roots_of(problem, wanted, descending, threads)
        row = Stack.of_problems([problem], False).roots(wanted, np.empty(0), threads, lambda _: "")
        return np.compress(~np.isnan(row), row)
    except (ArithmeticError, ValueError):
        if request.raises:
            raise
        return np.full(problem.degree() if problem else slots(c), np.nan)


def _ends(interval: Any) -> tuple[Any, Any]:
    """The exact ends of an interval that all rows share, or else the arrays of their own ends."""
    if interval is None:
        return None, None
    pair = as_pair(interval, "interval")
    if any(np.ndim(end) > 0 for end in pair):
        return None, pair
    return as_ends(pair, "interval"), None
