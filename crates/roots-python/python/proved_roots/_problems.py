"""What a caller passes as a polynomial, as a problem for the compiled half."""

import os
import warnings
from pathlib import Path
from typing import Any

import numpy as np
from numpy import polynomial

from ._native import Problem
from ._numbers import Real, as_array, as_ends, as_exact
from ._stacks import is_lazy

_CLASSES = (
    polynomial.Polynomial,
    polynomial.Chebyshev,
    polynomial.Legendre,
    polynomial.Laguerre,
    polynomial.Hermite,
    polynomial.HermiteE,
)


def of_object(c: object, seconds: float | None = None) -> Problem | None:
    """The problem of one of numpy's polynomial objects, which knows its order and basis."""
    if isinstance(c, np.poly1d):
        return Problem(as_exact(c.coeffs, "coefficient"), True, "monomial", None)
    if isinstance(c, _CLASSES):
        name = next(kind.__name__ for kind in _CLASSES if isinstance(c, kind))
        domain, window = as_ends(c.domain, "domain"), as_ends(c.window, "window")
        return Problem.of_class(as_exact(c.coef, "coefficient"), name, domain, window, seconds)
    return None


def reading(order: str, domain: object) -> tuple[bool, tuple[Real, Real] | None]:
    """Whether the highest power comes first, and the ends of the domain."""
    if order not in ("ascending", "descending"):
        raise ValueError("the order must be ascending or descending")
    return order == "descending", None if domain is None else as_ends(domain, "domain")


def as_given(c: Any) -> Any:
    """Coefficients as an array, which stays lazy if it is a stack. Anything else is as it was."""
    is_whole = isinstance(c, (str, os.PathLike, np.poly1d, *_CLASSES))
    return c if is_whole or (is_lazy(c) and c.ndim > 1) else as_array(c)


def problem(c: object, order: str, basis: str, domain: object, seconds: float | None) -> Problem:
    """The problem of coefficients, a polynomial object, an expression or a file.

    Raises `IncompleteError` if reading or expanding it takes longer than `seconds`.
    """
    descending, ends = reading(order, domain)
    if isinstance(c, str | os.PathLike):
        typed = isinstance(c, str)
        data = c.encode() if isinstance(c, str) else Path(c).read_bytes()
        place = "" if typed else f"{os.fspath(c)}: "
        try:
            read, notes = Problem.read(data, typed, descending, basis, ends, seconds)
        except ValueError as error:
            raise ValueError(f"{place}{error}") from None
        for note in notes:
            warnings.warn(place + note, stacklevel=3)
        return read
    known = of_object(c, seconds)
    if known is None:
        return Problem(as_exact(as_array(c), "coefficient"), descending, basis, ends)
    if ends is not None or basis.replace("-", "") not in ("monomial", type(c).__name__.lower()):
        raise ValueError(f"a {type(c).__name__} has its own basis and domain")
    return known
