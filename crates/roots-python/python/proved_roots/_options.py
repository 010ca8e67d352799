"""Checks on options, so that one of the wrong type, or in the wrong place, is never reinterpreted."""

import numbers
from decimal import Decimal
from typing import Any

import numpy as np

_MOST_THREADS = 1024


def _wrong_type(value: object, name: str, expected: str) -> TypeError:
    return TypeError(f"`{name}` must be {expected}, and not a {type(value).__name__}")


def as_flag(value: object, name: str) -> bool:
    """True or False, and nothing that merely has a truth value."""
    if not isinstance(value, bool | np.bool_):
        raise _wrong_type(value, name, "True or False")
    return bool(value)


def as_whole(value: object, name: str) -> int:
    """An integer that is no flag."""
    if isinstance(value, bool) or not isinstance(value, numbers.Integral):
        raise _wrong_type(value, name, "an integer")
    return int(value)


def as_float(value: Any, name: str) -> float:
    """A real number that is no flag, for an option whose last digits do not matter."""
    if isinstance(value, bool | np.timedelta64) or not isinstance(value, numbers.Real | Decimal):
        raise _wrong_type(value, name, "a real number")
    return float(value)


def as_text(value: object, name: str) -> str:
    """A string."""
    if not isinstance(value, str):
        raise _wrong_type(value, name, "a string")
    return value


def as_threads(threads: object) -> int | None:
    """A number of threads, or None for the default."""
    if threads is None:
        return None
    count = as_whole(threads, "threads")
    if not 1 <= count <= _MOST_THREADS:
        raise ValueError(f"the number of threads must be from 1 to {_MOST_THREADS}")
    return count


def as_seconds(time_limit: object) -> float | None:
    """A time limit, or None for none."""
    if time_limit is None:
        return None
    seconds = as_float(time_limit, "time_limit")
    if not seconds >= 0:
        raise ValueError("the time limit must be a number of seconds, zero or more")
    return seconds


def is_descending(order: object) -> bool | None:
    """Whether the highest power comes first, or None if that is not stated."""
    if order is None:
        return None
    if as_text(order, "order") not in ("ascending", "descending"):
        raise ValueError('the order must be "ascending" or "descending"')
    return order == "descending"


def is_raising(errors: object) -> bool:
    """Whether a failure raises, or else is marked with NaN."""
    if as_text(errors, "errors") not in ("raise", "nan"):
        raise ValueError('errors must be "raise" or "nan"')
    return errors == "raise"
