"""Running a job on each row of an array: a few rows at a time, or lazily on a Dask array."""

import math
import operator
import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from . import _native
from ._environment import in_standard
from ._intervals import for_blocks, for_rows, in_rows
from ._native import Problem, Stack
from ._numbers import Real, as_array, as_exact, as_floats, is_lazy

# The compiled half works on a copy of about so many coefficients, which stays in the cache.
_CHUNK = 1 << 18
# It takes this many rows at least, so that its threads have work.
_FEWEST = 256

Name = Callable[[int], str]
Fields = Mapping[str, NDArray[Any]]


@dataclass(frozen=True)
class Job:
    """What to do with the rows of a stack, and how to read them."""

    work: Callable[[Stack, NDArray[Any], int | None, Name], Fields]
    """From some rows, the ends of their intervals, the threads and the rows' names, to arrays."""
    columns: Mapping[str, tuple[DTypeLike, int]]
    """The type of each of those arrays, and its entries for each row."""
    descending: bool
    basis: str
    domain: tuple[Real, Real] | None = None
    skips_bad_rows: bool = False

    def run(self, c: Any, ends: tuple[Any, Any] | None, threads: int | None) -> Mapping[str, Any]:
        """The arrays for a stack, each with one more axis for its entries."""
        if is_lazy(c):
            return self._lazily(c, ends, threads)
        own = () if ends is None else [for_rows(end, c.shape[:-1]) for end in ends]
        return self._on_array(c, own, threads, "polynomial {}: ".format)

    @in_standard
    def _on_array(self, c: Any, own: Sequence[Any], threads: int | None, name: Name) -> Fields:
        array = as_array(c)
        count, terms = math.prod(array.shape[:-1]), array.shape[-1]
        sizes = (np.dtype(kind).itemsize * width for kind, width in self.columns.values())
        _native.check_bytes(count * sum(sizes))
        out = {key: np.empty((count, width), kind) for key, (kind, width) in self.columns.items()}
        # A row without coefficients is the zero polynomial.
        rows = array.reshape(count, terms) if terms else np.zeros((count, 1))
        ends = in_rows(*own) if own else np.empty((count, 0))
        # The compiled half takes many intervals only if their ends are doubles.
        step = 1 if ends.dtype == object else max(_CHUNK // max(terms, 1), _FEWEST)
        for first in range(0, count, step):
            chunk = slice(first, first + step)
            chunk_name = _shifted(name, first)
            stack = self._stack(rows[chunk], chunk_name)
            found = self.work(stack, ends[chunk], threads, chunk_name)
            for key, values in out.items():
                values[chunk] = found[key].reshape(values[chunk].shape)
        return {
            key: values.reshape(*array.shape[:-1], values.shape[1]) for key, values in out.items()
        }

    def _stack(self, rows: NDArray[Any], name: Name) -> Stack:
        reading = self.descending, self.basis, self.domain
        floats = as_floats(rows)
        if floats is not None:
            return Stack.of_floats(floats, rows.shape[1], *reading)
        problems, zero = [], Problem(np.zeros(rows.shape[1]), *reading)
        for index, row in enumerate(rows):
            try:
                problems.append(Problem(as_exact(row, "coefficient"), *reading))
            except (TypeError, ValueError) as error:
                if not self.skips_bad_rows:
                    raise type(error)(f"{name(index)}{error}") from None
                problems.append(zero)
        return Stack.of_problems(problems, self.descending)

    def _on_block(self, c: Any, threads: int | None, *own: Any, block_info: Any = None) -> Any:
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

        return self._on_array(c, own, threads, name)

    def _lazily(
        self, c: Any, ends: tuple[Any, Any] | None, threads: int | None
    ) -> Mapping[str, Any]:
        """One task for each block. Dask runs tasks side by side, so each takes one thread."""
        dask = sys.modules["dask.array"]
        if c.numblocks[-1] > 1:
            c = c.rechunk({c.ndim - 1: -1})
        rows = c.chunks[:-1]
        own = () if ends is None else [for_blocks(end, c) for end in ends]

        def shaped(kind: DTypeLike, width: int) -> dict[str, Any]:
            return {"chunks": (*rows, (width,)), "meta": np.empty((0,) * c.ndim, kind)}

        # Each block of this array is a mapping, which the tasks that follow take apart.
        each = 1 if threads is None and c.ndim > 1 else threads
        blocks = dask.map_blocks(self._on_block, c, each, *own, **shaped(object, 1))
        return {
            key: blocks.map_blocks(operator.getitem, key, **shaped(*column))
            for key, column in self.columns.items()
        }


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


def _shifted(name: Name, first: int) -> Name:
    return lambda index: name(first + index)
