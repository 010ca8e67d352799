"""The floating-point environment, which any library in the process may have changed."""

import functools
from collections.abc import Callable
from typing import ParamSpec, TypeVar

from ._native import call_in_standard

P = ParamSpec("P")
T = TypeVar("T")


def in_standard(function: Callable[P, T]) -> Callable[P, T]:
    """Makes a function convert its input with subnormal numbers kept, and rounding to nearest."""

    @functools.wraps(function)
    def guarded(*args: P.args, **kwargs: P.kwargs) -> T:
        return call_in_standard(function, args, kwargs)

    return guarded
