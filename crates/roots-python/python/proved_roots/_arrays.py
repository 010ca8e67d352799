"""Replacements for numpy's functions: roots as plain arrays, for one polynomial or a stack."""

import os
from collections.abc import Mapping
from functools import partial
from typing import TYPE_CHECKING, Any, Protocol, cast

import numpy as np
from numpy.typing import NDArray

from ._environment import in_standard
from ._intervals import are_sound, for_stack, in_rows
from ._matrices import ComplexFraction, characteristic
from ._native import Stack, check_bytes, check_degree, from_roots, quick_roots, roots_of
from ._numbers import as_array, as_ends, as_pair, is_lazy, refuse_balls, refuse_radii
from ._options import Options, Searching, is_raising, order_named, region_or_interval
from ._problems import Recipe, as_given, of_array, of_object, recipe
from ._stacks import Fields, Job, Name, shifted, slots
from ._tolerances import of_polynomial, of_stack

if TYPE_CHECKING:
    from typing_extensions import Unpack

_BAD_ENDS = "the ends of an interval must be numbers in increasing order"
_MOST_THREADS = 1024


def roots(
    p: Any,
    digits: int = 12,
    real: bool = False,
    interval: Any = None,
    errors: str = "raise",
    *,
    threads: int | None = None,
    **more: "Unpack[Searching]",
) -> NDArray[Any]:
    """The roots of p[0]·xⁿ + … + p[n], as for `numpy.roots`: by falling real part, zeros last.

    Each is proved to `digits` digits, and appears as often as its multiplicity. The array is real
    if all the roots are. A stack of shape (…, n + 1) gives a complex array of shape (…, n), padded
    with NaN, and a Dask array gives a lazy one.

    With `real`, or with a closed `interval` (a, b), the result is the real roots, rising, as
    `float64`. The ends may be infinite, or arrays with an entry for each row.

    `p` may also be a formula or a `Path`. `region`, `uncertainty`, `time_limit` and the other
    options are those of `solve`.

    Raises `IncompleteError` if a root cannot be proved, and `OverflowError` if one is outside
    the range in which doubles hold 12 digits of it. With `errors="nan"`, such a row is all NaN
    instead, and so is one whose coefficients or interval make no sense.
    """
    return _roots(p, True, "monomial", (digits, real, interval, errors, threads), more)


class _Finder(Protocol):
    """The type of `polyroots` and its kin."""

    def __call__(
        self,
        c: Any,
        digits: int = 12,
        real: bool = False,
        interval: Any = None,
        errors: str = "raise",
        *,
        threads: int | None = None,
        **more: "Unpack[Searching]",
    ) -> NDArray[Any]: ...


def _finder(name: str, basis: str, series: str) -> _Finder:
    """The function of this name, for coefficients that start at degree 0 of a basis."""

    def find(
        c: Any,
        digits: int = 12,
        real: bool = False,
        interval: Any = None,
        errors: str = "raise",
        *,
        threads: int | None = None,
        **more: "Unpack[Searching]",
    ) -> NDArray[Any]:
        return _roots(c, False, basis, (digits, real, interval, errors, threads), more)

    find.__name__ = find.__qualname__ = name
    find.__doc__ = f"The roots of {series}, in increasing order. Otherwise it is like `roots`."
    return find


polyroots = _finder("polyroots", "monomial", "c[0] + … + c[n]·xⁿ")
chebroots = _finder("chebroots", "chebyshev", "c[0]·T₀ + … + c[n]·Tₙ")
legroots = _finder("legroots", "legendre", "c[0]·P₀ + … + c[n]·Pₙ")
hermroots = _finder("hermroots", "hermite", "c[0]·H₀ + … + c[n]·Hₙ")
hermeroots = _finder("hermeroots", "hermite-e", "c[0]·He₀ + … + c[n]·Heₙ")
lagroots = _finder("lagroots", "laguerre", "c[0]·L₀ + … + c[n]·Lₙ")


@in_standard
def poly(roots: Any, *, threads: int | None = None) -> NDArray[Any]:
    """The coefficients of the monic polynomial with these roots, as for `numpy.poly`.

    The highest power comes first, and the array is real if each root comes with its conjugate.
    It takes quasi-linear time, and is accurate for roots in any order, but it is no certificate.
    A square matrix gives its characteristic polynomial, with each coefficient correctly rounded.
    Raises `OverflowError` if a coefficient is too large for a double.
    """
    options = Options.of({}, threads=threads)
    array = as_array(roots)
    if array.ndim == 2 and array.shape[0] == array.shape[1]:
        terms: list[Any] = characteristic(array, None, options)[::-1]
        return np.array(
            terms, np.complex128 if isinstance(terms[0], ComplexFraction) else np.float64
        )
    if array.ndim != 1:
        raise ValueError(
            f"expected one list of roots or a square matrix, and got the shape {array.shape}"
        )
    refuse_balls(array, "root")
    array = np.require(array, np.complex128, ("C", "A"))
    for index in np.flatnonzero(~np.isfinite(array)):
        raise ValueError(f"root {index} is not a finite number")
    return from_roots(array, options.native())


def _finding(
    raises: bool, stack: Stack, own: list[NDArray[Any]], options: Options, name: Name
) -> Fields:
    """The work on some rows, which may have the ends of their own intervals beside them."""
    ends = in_rows(*own) if own else np.empty((0, 2))
    if ends.dtype == object:
        # The compiled half takes many intervals only if their ends are doubles.
        rows = [
            _alone(raises, stack.only(row, options.native()), pair, options, shifted(name, row))
            for row, pair in enumerate(ends)
        ]
        return {"roots": np.stack(rows)}
    if raises:
        for row in np.flatnonzero(~are_sound(ends)):
            raise ValueError(name(int(row)) + _BAD_ENDS)
    return {"roots": stack.roots(options.native(), ends.ravel(), name if raises else None)}


def _alone(
    raises: bool, row: Stack, ends: NDArray[Any], options: Options, name: Name
) -> NDArray[Any]:
    try:
        native = options.changed(region=as_ends(ends, "interval")).native()
    except (TypeError, ValueError) as error:
        if raises:
            raise type(error)(f"{name(0)}{_BAD_ENDS} ({error})") from None
        return np.full(row.slots(), np.nan)
    return row.roots(native, np.empty(0), name if raises else None)


@in_standard
def _roots(
    c: Any,
    descending: bool,
    basis: str,
    arguments: tuple[int, bool, Any, str, int | None],
    more: Mapping[str, Any],
) -> NDArray[Any]:
    digits, real, interval, errors, threads = arguments
    has_threads = threads is None or (type(threads) is int and 1 <= threads <= _MOST_THREADS)
    is_plain = interval is None and has_threads and real is False and errors == "raise"
    if is_plain and not more and type(digits) is int and digits == 12 and basis == "monomial":
        found = quick_roots(c, descending)
        if found is not None:
            return found
    raises = is_raising(errors)
    own = _own_ends(interval)
    # A stack's own intervals are checked row by row.
    region = region_or_interval(more.get("region"), (-np.inf, np.inf) if own else interval)
    options = Options.of(
        {**more, "region": region},
        Searching,
        digits=digits,
        real=real,
        threads=threads,
        basis=basis,
        order=order_named(descending),
    )
    if region is not None and (not isinstance(region, str) or "interval" in region):
        options = options.changed(real=True)
    is_real = "real" in options.named
    uncertainty = more.get("uncertainty")

    given = _known(c, options)
    problem = None
    if given is None:
        c = c if is_lazy(c) else as_array(c)
        options = of_stack(uncertainty, options) if more else options
        if is_lazy(c) or c.ndim > 1:
            columns = {"roots": (np.float64 if is_real else np.complex128, slots(c))}
            job = Job(partial(_finding, raises), columns, options, skips_bad_rows=not raises)
            return cast("NDArray[Any]", job.run(c, for_stack(own, c) if own else ())["roots"])
    else:
        refuse_radii(given.radii, "coefficient")
        problem, layout = given.read(options, stacklevel=5)
        if region is None:
            # A short formula may have a vast degree, and the array has a slot for each root.
            check_degree(problem.degree())
        # An input that shows its order gives it to the distances too.
        listed = options if layout["descending"] is None else options.changed(order=None)
        options = of_polynomial(uncertainty, given, layout, listed)
    if own is not None:
        raise ValueError("one polynomial takes one interval, whose ends are numbers")
    try:
        if problem is None:
            given = of_array(c, descending, basis, options.named.get("domain"))
            refuse_radii(given.radii, "coefficient")
            problem, _ = given.read(options, stacklevel=5)
        return roots_of(problem, options.native(), descending and not is_real)
    except (ArithmeticError, ValueError):
        if raises:
            raise
        count = problem.degree() if problem else slots(c)
        check_bytes(8 * count)
        return np.full(count, np.nan)


def _known(c: Any, options: Options) -> Recipe | None:
    """The recipe of anything but an array of coefficients. An object keeps its own basis."""
    if isinstance(c, str | os.PathLike) or "matrix" in options.named:
        return recipe(as_given(c, options), options)
    known = None if is_lazy(c) else of_object(c)
    if known is not None and "domain" in options.named:
        raise ValueError(f"a {type(c).__name__} has its own basis and domain")
    return known


def _own_ends(interval: Any) -> tuple[Any, Any] | None:
    """The ends of an interval, if they are arrays with an entry for each row."""
    if interval is None:
        return None
    pair = as_pair(interval, "interval")
    return pair if any(np.ndim(end) > 0 for end in pair) else None
