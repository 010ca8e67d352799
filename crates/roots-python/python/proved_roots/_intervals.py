"""Intervals whose ends are arrays, with an entry for each row of a stack."""

import sys
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._numbers import EXACT_INTEGERS, as_array, as_doubles, is_lazy


def for_stack(ends: tuple[Any, Any], c: Any) -> list[Any]:
    """Both ends of the interval of each row, each with a last axis of one entry."""
    if is_lazy(c):
        return [_for_blocks(end, c) for end in ends]
    return [_broadcast(np, _as_end(end), c.shape[:-1])[..., None] for end in ends]


def _for_blocks(end: Any, c: Any) -> Any:
    """One end for a Dask array, with a block for each of its blocks."""
    dask = sys.modules["dask.array"]
    if np.isnan(c.shape).any():
        raise ValueError("with an interval for each row, the number of rows must be known")
    if is_lazy(end):
        end = dask.atleast_1d(end)
        end = end.map_blocks(_as_end, meta=np.empty((0,) * end.ndim, end.dtype))
    else:
        end = dask.from_array(_as_end(end), chunks=-1)
    return _broadcast(dask, end, c.shape[:-1]).rechunk(c.chunks[:-1])[..., None]


def in_rows(low: NDArray[Any], high: NDArray[Any]) -> NDArray[Any]:
    """Both ends in a row for each interval: as doubles if that rounds none, or else as objects."""
    ends = [low.ravel(), high.ravel()]
    doubles = [_ends_as_doubles(end) for end in ends]
    if doubles[0] is not None and doubles[1] is not None:
        return np.stack([doubles[0], doubles[1]], axis=-1)
    return np.stack([end.astype(object) for end in ends], axis=-1)


def are_sound(intervals: NDArray[np.float64]) -> NDArray[np.bool_]:
    """Whether each of those rows of doubles has a real number between its ends."""
    low, high = intervals.T
    return np.asarray((low <= high) & (low < np.inf) & (high > -np.inf))


def _as_end(end: Any) -> NDArray[Any]:
    array = as_array(end)
    if array.dtype.kind not in "iufOSUT":
        raise TypeError(f"an array of interval ends must hold real numbers, and not {array.dtype}")
    return array


def _ends_as_doubles(end: NDArray[Any]) -> NDArray[Any] | None:
    if end.dtype == object and all(map(_is_double, end)):
        return end.astype(np.float64)
    return as_doubles(end)


def _is_double(value: object) -> bool:
    return isinstance(value, float) or (type(value) is int and abs(value) <= EXACT_INTEGERS)


def _broadcast(module: Any, end: Any, shape: tuple[int, ...]) -> Any:
    try:
        return module.broadcast_to(end, shape)
    except ValueError:
        message = f"interval ends of shape {end.shape} do not fit rows of shape {shape}"
        raise ValueError(message) from None
