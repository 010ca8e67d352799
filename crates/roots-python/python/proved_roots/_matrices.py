"""Eigenvalues and characteristic polynomials."""

import os
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.polynomial import Polynomial
from numpy.typing import NDArray

from . import _native
from ._environment import in_standard
from ._options import Limits, Options, Searching, region_or_interval
from ._problems import Recipe, of_pencil, recipe
from ._tolerances import of_polynomial

if TYPE_CHECKING:
    from typing_extensions import Unpack


@dataclass(frozen=True)
class ComplexFraction:
    """An exact complex coefficient."""

    real: Fraction
    imag: Fraction

    def __complex__(self) -> complex:
        return complex(self.real, self.imag)


def _is_stack(a: Any) -> bool:
    return (np.array(a, dtype=object).ndim if isinstance(a, list | tuple) else np.ndim(a)) > 2


def _given(a: Any, b: Any, options: Options) -> Recipe:
    if not isinstance(a, str | os.PathLike):
        return of_pencil(a, b)
    if b is not None:
        raise ValueError("a text or a file holds both matrices of a pencil, as JSON's A and B")
    return recipe(a, options)


@in_standard
def eigvals(
    a: Any,
    b: Any = None,
    *,
    digits: int = 12,
    real: bool = False,
    interval: Any = None,
    threads: int | None = None,
    **more: "Unpack[Searching]",
) -> NDArray[Any]:
    """The finite eigenvalues of a matrix, or of the pencil A - x·B, by increasing real part.

    Each is proved to `digits` digits, and appears as often as its algebraic multiplicity. The
    array is real if all of them are. Floats are taken exactly. The options are those of `roots`,
    and `solve(a, matrix=True)` gives the proof. LAPACK is far faster, and proves nothing.
    """
    if _is_stack(a):
        pairs = zip(a, [None] * len(a) if b is None else b, strict=True)
        rows = [
            eigvals(*pair, digits=digits, real=real, interval=interval, threads=threads, **more)
            for pair in pairs
        ]
        width = np.shape(a)[-1]
        padded = [
            np.pad(
                row,
                [(0, 0)] * (row.ndim - 1) + [(0, width - row.shape[-1])],
                constant_values=np.nan,
            )
            for row in rows
        ]
        return np.array(padded).reshape(np.shape(a)[:-1])
    region = region_or_interval(more.get("region"), interval)
    options = Options.of(
        {**more, "region": region, "matrix": True},
        Searching,
        digits=digits,
        real=real,
        threads=threads,
    )
    given = _given(a, b, options)
    problem, layout = given.read(options)
    options = of_polynomial(more.get("uncertainty"), given, layout, options)
    return _native.roots_of(problem, options.native(), False)


def characteristic(a: Any, b: Any, options: Options) -> list[Fraction] | list[ComplexFraction]:
    """The coefficients of det(x·B - A), from the constant term up."""
    options = options.changed(matrix=True)
    problem, _ = _given(a, b, options).read(options, stacklevel=5)

    def part(fraction: list[bytes]) -> Fraction:
        top, bottom = (int.from_bytes(digits, "little", signed=True) for digits in fraction)
        return Fraction(top, bottom)

    terms = [
        ComplexFraction(part(re), part(im))
        for re, im in _native.coefficients(problem, options.native())
    ]
    return terms if any(z.imag for z in terms) else [z.real for z in terms]


@in_standard
def charpoly(
    a: Any,
    b: Any = None,
    *,
    threads: int | None = None,
    time_limit: float | None = None,
    **more: "Unpack[Limits]",
) -> Polynomial:
    """det(x·B - A), exactly, where B is the identity by default. Every function here takes it.

    Its coefficients are `Fraction`s, or `ComplexFraction`s if any is not real.
    """
    terms = characteristic(a, b, Options.of(more, threads=threads, time_limit=time_limit))
    return Polynomial(np.array(terms, dtype=object))
