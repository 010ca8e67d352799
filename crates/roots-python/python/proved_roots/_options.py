"""The options of a call. One of the wrong type, or in the wrong place, is never reinterpreted."""

import numbers
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, TypedDict

import numpy as np

from . import _native
from ._numbers import as_ends, as_pair


class Limits(TypedDict, total=False):
    """The further options of every job."""

    max_precision: int | None
    max_memory: float | None


class Solving(Limits, total=False):
    """Those of every job on one variable."""

    method: str | None
    kappa: float | None
    comma: str | None
    columns: str | None
    matrix: bool
    poles: bool
    float_bits: int | None


class Searching(Solving, total=False):
    """Those of the functions in the place of numpy's."""

    region: Any
    uncertainty: Any
    clusters: bool
    domain: Any
    time_limit: float | None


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


def _as_region(value: object, name: str) -> object:
    return value if isinstance(value, str) else as_ends(value, name)


def _if_text(value: object, _: str) -> str | None:
    """Distances are added later, once the order of the coefficients is known."""
    return value if isinstance(value, str) else None


# The check on each option's type, and its default. The compiled half checks the values.
_OPTIONS: dict[str, tuple[Callable[[Any, str], Any], Any]] = {
    "digits": (as_whole, 12),
    "real": (as_flag, False),
    "region": (_as_region, None),
    "clusters": (as_flag, False),
    "uncertainty": (_if_text, None),
    "method": (as_text, None),
    "kappa": (as_float, None),
    "basis": (as_text, "monomial"),
    "domain": (as_ends, None),
    "matrix": (as_flag, False),
    "poles": (as_flag, False),
    "float_bits": (as_whole, None),
    "order": (as_text, None),
    "comma": (as_text, None),
    "columns": (as_text, None),
    "threads": (as_whole, None),
    "max_precision": (as_whole, None),
    "max_memory": (as_float, None),
    "time_limit": (as_float, None),
}


@dataclass(slots=True)
class Options:
    """The options that were given, as plain data, which can be pickled."""

    named: dict[str, Any]
    started: float | None = None
    """When the time limit began to run. It has not, in a task that Dask is yet to start."""

    @staticmethod
    def of(more: Mapping[str, Any], kind: Any = Limits, **given: Any) -> "Options":
        """Checks a call's own arguments, and `more` of the `kind` that it takes. Starts its clock."""
        started = time.monotonic()
        for name, value in more.items():
            if name not in kind.__optional_keys__:
                raise TypeError(f"`{name}` is no option of this function")
            given[name] = value
        named = {}
        for name, value in given.items():
            check, default = _OPTIONS[name]
            if value is not default and (checked := check(value, name)) != default:
                named[name] = checked
        _native.Options(named)
        return Options(named, started)

    @property
    def descending(self) -> bool | None:
        """Whether the highest power comes first, or None if that is not stated."""
        return self.named["order"].strip() == "descending" if "order" in self.named else None

    @property
    def basis(self) -> str:
        """The name of the basis."""
        return str(self.named.get("basis", "monomial"))

    def changed(self, **changes: Any) -> "Options":
        """The same with other values. None takes an option away."""
        named = {name: x for name, x in {**self.named, **changes}.items() if x is not None}
        return Options(named, self.started)

    def rounded_to(self, bits: int | None) -> "Options":
        """The same with the bits of the input's floats, unless those were stated."""
        return self if "float_bits" in self.named else self.changed(float_bits=bits)

    def running(self) -> "Options":
        """The same with a clock that has started."""
        return self if self.started is not None else Options(self.named, time.monotonic())

    def native(self) -> _native.Options:
        """Those for the compiled half, with the time that is left."""
        if self.started is None or "time_limit" not in self.named:
            return _native.Options(self.named)
        left = self.named["time_limit"] - (time.monotonic() - self.started)
        return _native.Options({**self.named, "time_limit": max(left, 0.0)})


def order_named(descending: bool | None) -> str | None:
    """The value of `order` that says this."""
    if descending is None:
        return None
    return "descending" if descending else "ascending"


def region_or_interval(region: Any, interval: Any) -> Any:
    """The one of the two that was given."""
    if interval is None:
        return region
    if region is not None:
        raise ValueError("an `interval` is a region, so give only one of the two")
    return as_pair(interval, "interval")


def is_raising(errors: object) -> bool:
    """Whether a failure raises, or else is marked with NaN."""
    if as_text(errors, "errors") not in ("raise", "nan"):
        raise ValueError('errors must be "raise" or "nan"')
    return errors == "raise"
