"""Running a job on each row of an array: a few rows at a time, or lazily on a Dask array."""

import math
import operator
import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from . import _native
from ._environment import in_standard
from ._native import Problem, Stack
from ._numbers import as_array, as_exact, as_floats, is_lazy
from ._options import Options

# The compiled half works on a copy of about so many coefficients, which stays in the cache.
_CHUNK = 1 << 18
# It takes this many rows at least, so that its threads have work.
_FEWEST = 256

Name = Callable[[int], str]
Fields = Mapping[str, NDArray[Any]]


@dataclass(frozen=True)
class Job:
    """What to do with the rows of a stack."""

    work: Callable[[Stack, list[NDArray[Any]], Options, Name], Fields]
    """From some rows, what stands beside them, the options and the rows' names, to arrays."""
    columns: Mapping[str, tuple[DTypeLike, int]]
    """The type of each of those arrays, and its entries for each row."""
    options: Options
    skips_bad_rows: bool = False

    def run(self, c: Any, beside: Sequence[Any] = ()) -> Mapping[str, Any]:
        """The arrays for a stack. They have its shape but for the last axis, as do those `beside` it."""
        if not is_lazy(c):
            return self._on_array(c, beside, "polynomial {}: ".format)
        # Dask runs tasks side by side, so each takes one thread. None starts at the call.
        threads = self.options.named.get("threads", 1 if c.ndim > 1 else None)
        options = Options(self.options.changed(threads=threads).named)
        return replace(self, options=options)._lazily(c, beside)

    @in_standard
    def _on_array(self, c: Any, beside: Sequence[Any], name: Name) -> Fields:
        options = self.options.running()
        array = as_array(c)
        count, terms = math.prod(array.shape[:-1]), array.shape[-1]
        sizes = (np.dtype(kind).itemsize * width for kind, width in self.columns.values())
        _native.check_bytes(count * sum(sizes))
        out = {key: np.empty((count, width), kind) for key, (kind, width) in self.columns.items()}
        # A row without coefficients is the zero polynomial.
        rows = array.reshape(count, terms) if terms else np.zeros((count, 1))
        own = [values.reshape(count, values.shape[-1]) for values in beside]
        step = max(_CHUNK // max(terms, 1), _FEWEST)
        for first in range(0, count, step):
            chunk = slice(first, first + step)
            chunk_name = shifted(name, first)
            stack = stack_of(rows[chunk], options, None if self.skips_bad_rows else chunk_name)
            found = self.work(stack, [values[chunk] for values in own], options, chunk_name)
            for key, values in out.items():
                values[chunk] = found[key].reshape(values[chunk].shape)
        return {
            key: values.reshape(*array.shape[:-1], values.shape[1]) for key, values in out.items()
        }

    def _on_block(self, c: Any, *beside: Any, block_info: Any = None) -> Any:
        """One block of a Dask array. Its rows are named by their places in the whole."""

        def name(index: int) -> str:
            whole = block_info[0]
            if np.isnan(whole["shape"]).any():
                return f"polynomial {index} of block {whole['chunk-location'][:-1]}: "
            within = np.unravel_index(index, c.shape[:-1])
            starts = [start for start, _ in whole["array-location"][:-1]]
            place = [start + offset for start, offset in zip(starts, within, strict=True)]
            return (
                f"polynomial {np.ravel_multi_index(place, whole['shape'][:-1]) if place else 0}: "
            )

        return self._on_array(c, beside, name)

    def _lazily(self, c: Any, beside: Sequence[Any]) -> Mapping[str, Any]:
        """One task for each block."""
        dask = sys.modules["dask.array"]
        if c.numblocks[-1] > 1:
            c = c.rechunk({c.ndim - 1: -1})
        rows = c.chunks[:-1]

        def shaped(kind: DTypeLike, width: int) -> dict[str, Any]:
            return {"chunks": (*rows, (width,)), "meta": np.empty((0,) * c.ndim, kind)}

        # Each block of this array is a mapping, which the tasks that follow take apart.
        blocks = dask.map_blocks(self._on_block, c, *beside, **shaped(object, 1))
        return {
            key: blocks.map_blocks(operator.getitem, key, **shaped(*column))
            for key, column in self.columns.items()
        }


def stack_of(rows: NDArray[Any], options: Options, name: Name | None) -> Stack:
    """The rows for the compiled half. Without a `name` for them, a bad one is taken as zero."""
    descending = bool(options.descending)
    floats = as_floats(rows)
    if floats is not None:
        return Stack.of_floats(floats, rows.shape[1], descending)
    native = options.native()
    problems = []
    for index, row in enumerate(rows):
        try:
            problems.append(Problem(as_exact(row, "coefficient"), native))
        except (TypeError, ValueError) as error:
            if name is not None:
                raise type(error)(f"{name(index)}{error}") from None
            problems.append(Problem(np.zeros(len(row)), native))
    return Stack.of_problems(problems, descending)


def slots(c: Any) -> int:
    """The most roots that a row of a stack can have."""
    if c.ndim == 0 or np.isnan(c.shape[-1]):
        raise ValueError("the length of a Dask array's last axis must be known")
    refuse_column(c)
    return max(int(c.shape[-1]) - 1, 0)


def refuse_column(c: Any) -> None:
    """Raises for a column, which would be taken for a stack of constants."""
    if c.ndim > 1 and c.shape[-1] == 1:
        raise ValueError(
            f"the shape {c.shape} is that of a column, and a polynomial is a row; use .ravel() "
            "for one polynomial, or swap the axes for a stack"
        )


def shifted(name: Name, first: int) -> Name:
    """The names of the rows from `first` on."""
    return lambda index: name(first + index)
