"""Replacements for numpy's functions: roots as plain arrays, for one polynomial or a stack."""

import os
import sys
from collections.abc import Callable
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from ._native import Problem, quick_roots, roots_of, roots_of_each, roots_of_rows
from ._numbers import as_array, as_exact, as_floats
from ._problems import of_object


def roots(p: Any, *, threads: int | None = None) -> NDArray[Any]:
    """The roots of p[0]·xⁿ + … + p[n], as for `numpy.roots`: by falling real part, zeros last.

    Each is proved to 12 digits, and appears as often as its multiplicity. The array is real if
    all the roots are. A stack of shape (…, n + 1) gives a complex array of shape (…, n), padded
    with NaN, and a Dask array gives a lazy one.

    Raises `IncompleteError` if a root cannot be proved, and `OverflowError` if one is outside
    the range in which doubles hold 12 digits of it.
    """
    found = quick_roots(p, True) if threads is None else None
    return _roots(p, True, "monomial", threads) if found is None else found


def polyroots(c: Any, *, threads: int | None = None) -> NDArray[Any]:
    """The roots of c[0] + … + c[n]·xⁿ, in increasing order. Otherwise it is like `roots`."""
    found = quick_roots(c, False) if threads is None else None
    return _roots(c, False, "monomial", threads) if found is None else found


def chebroots(c: Any, *, threads: int | None = None) -> NDArray[Any]:
    """The roots of c[0]·T₀ + … + c[n]·Tₙ, in increasing order. Otherwise it is like `roots`."""
    return _roots(c, False, "chebyshev", threads)


def legroots(c: Any, *, threads: int | None = None) -> NDArray[Any]:
    """The roots of c[0]·P₀ + … + c[n]·Pₙ, in increasing order. Otherwise it is like `roots`."""
    return _roots(c, False, "legendre", threads)


def hermroots(c: Any, *, threads: int | None = None) -> NDArray[Any]:
    """The roots of c[0]·H₀ + … + c[n]·Hₙ, in increasing order. Otherwise it is like `roots`."""
    return _roots(c, False, "hermite", threads)


def hermeroots(c: Any, *, threads: int | None = None) -> NDArray[Any]:
    """The roots of c[0]·He₀ + … + c[n]·Heₙ, in increasing order. Otherwise it is like `roots`."""
    return _roots(c, False, "hermite-e", threads)


def lagroots(c: Any, *, threads: int | None = None) -> NDArray[Any]:
    """The roots of c[0]·L₀ + … + c[n]·Lₙ, in increasing order. Otherwise it is like `roots`."""
    return _roots(c, False, "laguerre", threads)


def _roots(c: Any, descending: bool, basis: str, threads: int | None) -> NDArray[Any]:
    if isinstance(c, str | bytes | os.PathLike):
        raise TypeError("expected coefficients; solve() takes an expression or a path")
    # Whoever has a Dask array has imported its module.
    if isinstance(c, getattr(sys.modules.get("dask.array"), "Array", ())):
        return cast("NDArray[Any]", _lazily(c, descending, basis, threads))
    problem = of_object(c)
    if problem is None:
        array = as_array(c)
        if array.ndim > 1:
            return _stack(array, descending, basis, threads, "polynomial {}".format)
        problem = Problem(as_exact(array, "coefficient"), descending, basis, None)
    return roots_of(problem, descending, threads)


def _stack(
    c: Any, descending: bool, basis: str, threads: int | None, name: Callable[[int], str]
) -> NDArray[np.complex128]:
    """The roots of each row. For an error, `name` gives the words for the row at an index."""
    array = as_array(c)
    terms = array.shape[-1]
    shape = (*array.shape[:-1], max(terms - 1, 0))
    floats = as_floats(array)
    if array.size == 0:
        return np.empty(shape, np.complex128)
    if floats is not None:
        found = roots_of_rows(floats, terms, descending, basis, threads, name)
        return found.reshape(shape)
    problems = []
    for index, row in enumerate(array.reshape(-1, terms)):
        try:
            problems.append(Problem(as_exact(row, "coefficient"), descending, basis, None))
        except (TypeError, ValueError) as error:
            raise type(error)(f"{name(index)}: {error}") from None
    return roots_of_each(problems, terms, descending, threads, name).reshape(shape)


def _block(
    c: Any, descending: bool, basis: str, threads: int | None, block_info: Any = None
) -> NDArray[np.complex128]:
    """The roots of one block of a Dask array. Its rows are named by their places in the whole."""

    def name(index: int) -> str:
        whole = block_info[0]
        if np.isnan(whole["shape"]).any():
            return f"polynomial {index} of block {whole['chunk-location'][:-1]}"
        within = np.unravel_index(index, c.shape[:-1])
        starts = [start for start, _ in whole["array-location"][:-1]]
        place = [start + offset for start, offset in zip(starts, within, strict=True)]
        return f"polynomial {np.ravel_multi_index(place, whole['shape'][:-1]) if place else 0}"

    return _stack(c, descending, basis, threads, name)


def _lazily(c: Any, descending: bool, basis: str, threads: int | None) -> Any:
    """One task for each block. Dask runs tasks side by side, so each takes one thread."""
    if c.ndim == 0 or np.isnan(c.shape[-1]):
        raise ValueError("the length of a Dask array's last axis must be known")
    if c.numblocks[-1] > 1:
        c = c.rechunk({c.ndim - 1: -1})
    return c.map_blocks(
        _block,
        descending,
        basis,
        1 if threads is None and c.ndim > 1 else threads,
        chunks=(*c.chunks[:-1], (max(c.shape[-1] - 1, 0),)),
        meta=np.empty((0,) * c.ndim, np.complex128),
    )
