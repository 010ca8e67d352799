"""Arrays and numbers of every kind, in the few exact forms that the compiled half takes."""

import numbers
from decimal import Decimal
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _foreign, _native

# A float, an integer, a decimal string, or a numerator and a denominator.
Real = float | int | str | tuple[int, int]

_FLOATS = {float, complex, np.float64, np.complex128}
_EXACT_INTEGERS = 2**53
# A shorter polynomial is not worth asking the system about its memory.
_LONG = 10**7


def as_array(values: object) -> NDArray[Any]:
    """An array of at least one axis, with no value rounded and no mask lost."""
    _refuse_masked(values)
    if isinstance(values, list | tuple):
        kinds = set(map(type, values))
        are_alike = kinds == {np.ndarray} and len({(a.dtype, a.shape) for a in values}) == 1
        return np.array(values, dtype=None if kinds <= _FLOATS or are_alike else object)
    if _foreign.package(values) == "mpmath" and hasattr(values, "tolist"):
        return np.atleast_1d(np.array(values.tolist(), dtype=object).squeeze())
    return np.atleast_1d(np.asarray(values))


def _refuse_masked(values: object) -> None:
    # A masked array is a subclass, so plain input never has to import numpy.ma.
    if isinstance(values, np.ndarray):
        if type(values) is not np.ndarray and np.ma.is_masked(values):
            raise ValueError("a masked entry has no value; fill it first, as with .filled(0)")
    elif isinstance(values, list | tuple) and not set(map(type, values)) <= _FLOATS | {int}:
        for value in values:
            _refuse_masked(value)


def as_floats(array: NDArray[Any]) -> NDArray[Any] | None:
    """The entries as one run of doubles, real or complex, if that rounds none."""
    kind, size = array.dtype.kind, array.dtype.itemsize
    if kind not in "biufcOSUT":
        raise TypeError(f"an array of {array.dtype} does not hold numbers")
    if array.shape[-1] > _LONG:
        _native.check_degree(array.shape[-1])
    if kind in "iu":
        fits = array.size == 0 or max(int(array.max()), -int(array.min())) <= _EXACT_INTEGERS
    else:
        fits = size <= {"b": 8, "f": 8, "c": 16}.get(kind, -1)
    if not fits:
        return None
    return np.require(array, np.complex128 if kind == "c" else np.float64, ("C", "A")).reshape(-1)


def as_exact(array: NDArray[Any], noun: str) -> object:
    """A vector as floats, or else as a list of exact numbers. `noun` names one in an error."""
    if array.ndim != 1:
        raise ValueError(f"expected one list of {noun}s, and got the shape {array.shape}")
    floats = as_floats(array)
    if floats is not None:
        return floats
    return [_complex(value, f"{noun} {index}") for index, value in enumerate(array)]


def as_ends(ends: Any, name: str) -> tuple[Real, Real]:
    """The two ends of an interval."""
    if isinstance(ends, str) or not hasattr(ends, "__len__") or len(ends) != 2:
        raise ValueError(f"the {name} must be a pair of numbers")
    return as_real(ends[0], f"the {name}'s first end"), as_real(ends[1], f"the {name}'s second end")


def _complex(value: Any, name: str) -> Real | list[Real]:
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value[()]
    if type(value) not in (int, float, str) and (parts := _foreign.parts(value)):
        return [as_real(part, name) for part in parts]
    if isinstance(value, numbers.Complex) and not isinstance(value, numbers.Real):
        return [as_real(value.real, name), as_real(value.imag, name)]
    return as_real(value, name)


def as_real(value: Any, name: str) -> Real:
    """A real number, or the midpoint of a ball. `name` is what an error calls it."""
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value[()]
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
