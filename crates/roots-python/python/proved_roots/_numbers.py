"""Arrays and numbers of every kind, in the few exact forms that the compiled half takes."""

import numbers
import sys
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _foreign, _native

# A float, an integer, a decimal string, or a numerator and a denominator.
Real = float | int | str | tuple[int, int]

_FLOATS = {float, complex, np.float64, np.complex128}
EXACT_INTEGERS = 2**53
# A shorter polynomial is not worth asking the system about its memory.
_LONG = 10**7
_NO_RADIUS = Fraction(0)


def is_lazy(c: object) -> bool:
    """Whether it is a Dask array. Whoever has one has imported its module."""
    return isinstance(c, getattr(sys.modules.get("dask.array"), "Array", ()))


def as_array(values: object) -> NDArray[Any]:
    """An array of at least one axis, with no value rounded and no mask lost."""
    if type(values) in (bytes, bytearray):
        raise TypeError(f"expected numbers, and got {type(values).__name__}")
    values = _unpacked(values)
    if isinstance(values, list | tuple):
        kinds = set(map(type, values))
        are_alike = kinds == {np.ndarray} and len({(a.dtype, a.shape) for a in values}) == 1
        return np.array(values, dtype=None if kinds <= _FLOATS or are_alike else object)
    return np.atleast_1d(np.asarray(values))


def _unpacked(values: Any) -> Any:
    """The same in lists and arrays, without what numpy would round, flatten or strip."""
    if isinstance(values, numbers.Number | str | bytes | memoryview):
        return values
    if is_lazy(values):
        return _unpacked(values.compute())
    if isinstance(values, np.ndarray):
        # A masked array is a subclass, so plain input never has to import numpy.ma.
        if type(values) is not np.ndarray and np.ma.is_masked(values):
            raise ValueError("a masked entry has no value; fill it first, as with .filled(0)")
        return values
    if _foreign.is_polynomial(values):
        raise TypeError(
            f"a {type(values).__name__} has its own order, so it cannot stand for a list of "
            "numbers or a row of a stack"
        )
    if isinstance(values, Sequence):
        if isinstance(values, list | tuple) and set(map(type, values)) <= _FLOATS | {int}:
            return values
        return [_unpacked(value) for value in values]
    entries = _foreign.matrix(values)
    return values if entries is None else entries


def as_floats(array: NDArray[Any]) -> NDArray[Any] | None:
    """Coefficients as one run of doubles, real or complex, if that rounds none."""
    if array.shape[-1] > _LONG:
        _native.check_degree(array.shape[-1])
    return as_doubles(array)


def as_doubles(array: NDArray[Any]) -> NDArray[Any] | None:
    """The same for any numbers."""
    kind, size = array.dtype.kind, array.dtype.itemsize
    if kind not in "biufcOSUT":
        raise TypeError(f"an array of {array.dtype} does not hold numbers")
    if kind in "iu":
        fits = array.size == 0 or max(int(array.max()), -int(array.min())) <= EXACT_INTEGERS
    else:
        fits = size <= {"b": 8, "f": 8, "c": 16}.get(kind, -1)
    if not fits:
        return None
    return np.require(array, np.complex128 if kind == "c" else np.float64, ("C", "A")).reshape(-1)


def float_bits(array: Any) -> int:
    """The bits of the significands of its shortest floats, or 0 if it has none."""
    kinds = (
        set(map(type, array.flat))
        if array.dtype == object and not is_lazy(array)
        else {array.dtype.type}
    )
    floats = (np.complex128 if issubclass(kind, float | complex) else kind for kind in kinds)
    bits = [np.finfo(kind).nmant + 1 for kind in floats if issubclass(kind, np.inexact)]
    return min(*bits, 64) if bits else 0


def as_exact(array: NDArray[Any], noun: str) -> object:
    """A vector as floats, or else as a list of exact numbers. `noun` names one in an error."""
    midpoints, radii = as_balls(array, noun)
    refuse_radii(radii, noun)
    return midpoints


def as_balls(array: NDArray[Any], noun: str) -> tuple[object, list[Fraction] | None]:
    """The same for a vector that may hold balls: its midpoints, and its radii unless all are zero."""
    if array.ndim != 1:
        raise ValueError(f"expected one list of {noun}s, and got the shape {array.shape}")
    floats = as_floats(array)
    if floats is not None:
        return floats, None
    balls = [as_ball(value, f"{noun} {index}") for index, value in enumerate(array)]
    radii = [radius for _, radius in balls]
    return [midpoint for midpoint, _ in balls], radii if any(radii) else None


def as_ball(value: Any, name: str) -> tuple[Real | list[Real], Fraction]:
    """A number's midpoint, as its two parts if it is complex, and its radius."""
    value = _scalar(value)
    if type(value) in (int, float, str):
        return value, _NO_RADIUS
    parts = _foreign.parts(value)
    if parts is None and isinstance(value, numbers.Complex) and not isinstance(value, numbers.Real):
        parts = value.real, value.imag
    if parts is None:
        return _midpoint(value, name), _foreign.radius(value)
    return [_midpoint(part, name) for part in parts], _foreign.radius(value)


def as_real(value: Any, name: str) -> Real:
    """One exact real number. `name` is what an error calls it."""
    value = _scalar(value)
    if isinstance(value, bool | np.bool_):
        raise TypeError(f"{name} is a bool, where a real number is expected")
    midpoint = _midpoint(value, name)
    if _foreign.radius(value):
        raise _ball_refused(name)
    return midpoint


def as_pair(ends: Any, name: str) -> tuple[Any, Any]:
    """The two ends of an interval, as they are given."""
    is_other = isinstance(ends, str | bytes | bytearray | Mapping) or _foreign.is_polynomial(ends)
    if is_other or not hasattr(ends, "__len__") or len(ends) != 2:
        raise ValueError(f"the {name} must be a pair of numbers")
    return ends[0], ends[1]


def as_ends(ends: Any, name: str) -> tuple[Real, Real]:
    """The two ends of an interval, as exact numbers."""
    first, second = as_pair(ends, name)
    return as_real(first, f"the {name}'s first end"), as_real(second, f"the {name}'s second end")


def refuse_balls(array: NDArray[Any], noun: str) -> None:
    """Raises if an entry of a vector has a radius."""
    if array.dtype == object:
        refuse_radii((_foreign.radius(_scalar(value)) for value in array), noun)


def refuse_radii(radii: Iterable[Fraction] | None, noun: str) -> None:
    """Raises unless all of them are zero, for a job whose answer cannot carry one."""
    for index, radius in enumerate(radii or ()):
        if radius:
            raise _ball_refused(f"{noun} {index}")


def _ball_refused(name: str) -> ValueError:
    return ValueError(
        f"{name} is a ball or an interval, whose radius would be lost here. Only solve() and "
        "count() carry one, in the coefficients of a single polynomial; or pass its midpoint"
    )


def _scalar(value: Any) -> Any:
    return value[()] if isinstance(value, np.ndarray) and value.ndim == 0 else value


def _midpoint(value: Any, name: str) -> Real:
    """A real number, or the midpoint of a real ball."""
    if isinstance(value, float | int | str):
        return value
    if isinstance(value, Decimal):
        return str(value)
    if isinstance(value, np.bytes_):
        return value.decode(errors="replace")
    try:
        if ball := _foreign.ball(value):
            return ball[0].numerator, ball[0].denominator
    except ValueError as error:
        raise ValueError(f"{name} {error}") from None
    if isinstance(value, numbers.Integral | np.bool_) and not isinstance(value, np.timedelta64):
        return int(value)
    if isinstance(value, numbers.Rational):
        return int(value.numerator), int(value.denominator)
    if isinstance(value, np.floating) and not np.isfinite(value):
        return float(value)
    if hasattr(value, "as_integer_ratio"):
        numerator, denominator = value.as_integer_ratio()
        return int(numerator), int(denominator)
    if np.array(value, dtype=object).ndim > 0:
        raise ValueError(f"{name} is a sequence; the rows of a stack must have equal lengths")
    raise TypeError(f"{name} is a {type(value).__name__}, where a real number is expected")
