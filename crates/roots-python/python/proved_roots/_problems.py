"""What a caller passes as a polynomial, as a problem for the compiled half."""

import os
import warnings
from dataclasses import dataclass, replace
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np
from numpy import polynomial
from numpy.typing import NDArray

from . import _foreign
from ._native import Problem
from ._numbers import Real, as_array, as_ends, as_exact, as_real
from ._stacks import is_lazy

_CLASSES = (
    polynomial.Polynomial,
    polynomial.Chebyshev,
    polynomial.Legendre,
    polynomial.Laguerre,
    polynomial.Hermite,
    polynomial.HermiteE,
)
Ends = tuple[Real, Real]


@dataclass(frozen=True)
class Recipe:
    """A polynomial as plain data, which can be pickled."""

    values: Any
    """Exact coefficients, the text of a formula, or the bytes of a file."""
    descending: bool = False
    basis: str = "monomial"
    domain: Ends | None = None
    window: Ends | None = None
    """With one, `basis` is the name of one of numpy's classes."""
    path: str | None = None
    radii: list[Fraction] | None = None
    """Those of the coefficients, if any is a ball or an interval."""

    def build(self, seconds: float | None = None, warns: bool = True) -> Problem:
        """Raises `IncompleteError` if reading or expanding takes longer than `seconds`."""
        if self.window is not None and self.domain is not None:
            return Problem.of_class(self.values, self.basis, self.domain, self.window, seconds)
        reading = self.descending, self.basis, self.domain
        if not isinstance(self.values, str | bytes):
            return Problem(self.values, *reading)
        data = self.values.encode() if isinstance(self.values, str) else self.values
        place = "" if self.path is None else f"{self.path}: "
        try:
            read, notes = Problem.read(data, self.path is None, *reading, seconds)
        except ValueError as error:
            raise ValueError(f"{place}{error}") from None
        for note in notes if warns else ():
            warnings.warn(place + note, stacklevel=3)
        return read

    def owned(self) -> "Recipe":
        """The same, safe from later changes to the caller's array."""
        return replace(self, values=self.values.copy()) if hasattr(self.values, "copy") else self

    def tolerance(self, uncertainty: Any) -> Any:
        """The caller's `uncertainty`, or the coefficients' own, as the compiled half takes it."""
        if self.radii is not None and uncertainty is not None:
            raise ValueError("balls and intervals bring their own uncertainty")
        uncertainty = uncertainty if self.radii is None else self.radii
        if uncertainty is not None and self.window not in (None, self.domain):
            raise ValueError("an uncertainty is for plain powers, and not for a mapped domain")
        return as_tolerance(uncertainty, self.descending and self.path is None)


def as_tolerance(uncertainty: Any, descending: bool) -> Any:
    """A share, text such as "abs:1e-6", or distances from the constant term up."""
    if uncertainty is None or isinstance(uncertainty, str):
        return uncertainty
    if not isinstance(uncertainty, list | tuple) and np.ndim(uncertainty) == 0:
        return as_real(uncertainty, "the uncertainty")
    distances = as_array(uncertainty)
    return as_exact(distances[::-1] if descending else distances, "tolerance")


def of_array(array: NDArray[Any], descending: bool, basis: str, domain: Ends | None) -> Recipe:
    """The recipe of a list of coefficients."""
    if array.dtype != object or array.ndim != 1:
        return Recipe(as_exact(array, "coefficient"), descending, basis, domain)
    if any(map(_foreign.is_irrational, array)):
        cells = (_cell(value, f"coefficient {index}") for index, value in enumerate(array))
        return Recipe(f"[{', '.join(cells)}]", descending, basis, domain)
    values, radii = as_exact(array, "coefficient"), list(map(_foreign.radius, array))
    return Recipe(values, descending, basis, domain, radii=radii if any(radii) else None)


def _cell(value: Any, name: str) -> str:
    """One coefficient in the language of formulas, as a constant."""
    if _foreign.is_formula(value):
        return f"sqrt(1)*{_foreign.formula(value)}"
    real = as_real(value, name)
    return f"sqrt(1)*{_foreign.literal(Fraction(*real) if isinstance(real, tuple) else Fraction(real))}"


def of_object(c: Any) -> Recipe | None:
    """The recipe of a polynomial object or a symbolic expression, which knows its order and basis."""
    if isinstance(c, np.poly1d):
        return of_array(c.coeffs, True, "monomial", None)
    if isinstance(c, _CLASSES):
        name = next(kind.__name__ for kind in _CLASSES if isinstance(c, kind))
        domain, window = as_ends(c.domain, "domain"), as_ends(c.window, "window")
        return Recipe(as_exact(c.coef, "coefficient"), False, name, domain, window)
    if (coefficients := _foreign.coefficients(c)) is not None:
        return of_array(as_array(coefficients), False, "monomial", None)
    return Recipe(_foreign.formula(c)) if _foreign.is_formula(c) else None


def reading(order: str | None, domain: object) -> tuple[bool, Ends | None]:
    """Whether the highest power comes first, and the ends of the domain."""
    if order not in ("ascending", "descending", None):
        raise ValueError("the order must be ascending or descending")
    return order == "descending", None if domain is None else as_ends(domain, "domain")


def as_given(c: Any) -> Any:
    """Coefficients as an array, which stays lazy if it is a stack. Anything else is as it was."""
    is_whole = isinstance(c, (str, os.PathLike, np.poly1d, *_CLASSES)) or _foreign.is_formula(c)
    is_whole = is_whole or _foreign.coefficients(c) is not None
    return c if is_whole or (is_lazy(c) and c.ndim > 1) else as_array(c)


def recipe(c: Any, order: str | None, basis: str, domain: object) -> Recipe:
    """The recipe of coefficients, a polynomial object, an expression or a file."""
    descending, ends = reading(order, domain)
    if isinstance(c, str):
        return Recipe(c, descending, basis, ends)
    if isinstance(c, os.PathLike):
        return Recipe(Path(c).read_bytes(), descending, basis, ends, path=os.fsdecode(c))
    known = of_object(c)
    if known is None:
        return of_array(as_array(c), descending, basis, ends)
    if ends is not None or basis.replace("-", "") not in ("monomial", type(c).__name__.lower()):
        raise ValueError(f"a {type(c).__name__} has its own basis and domain")
    return known


def warn_of_order(c: Any, order: str | None, basis: str) -> None:
    """Warns if a bare list of the coefficients of powers comes without its order."""
    if order is None and basis == "monomial" and (isinstance(c, np.ndarray) or is_lazy(c)):
        message = (
            'this list is read with its constant term first; pass order="descending" for one from '
            'scipy.signal, numpy.poly or MATLAB, or order="ascending" to say that this is right'
        )
        warnings.warn(message, stacklevel=3)
