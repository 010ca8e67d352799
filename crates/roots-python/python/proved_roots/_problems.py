"""What a caller passes as a polynomial, as a problem for the compiled half."""

import os
import warnings
from dataclasses import dataclass, replace
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy import polynomial
from numpy.typing import NDArray

from . import _foreign
from ._environment import in_standard
from ._native import Problem, check_shape, of_matrix
from ._numbers import Real, as_array, as_ball, as_balls, as_ends, as_exact, float_bits, is_lazy
from ._options import Options, order_named
from ._stacks import refuse_column

if TYPE_CHECKING:
    from ._native import Layout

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
    descending: bool | None = False
    """Whether a list starts with the highest power, or None if nothing has said so."""
    basis: str = "monomial"
    domain: Ends | None = None
    window: Ends | None = None
    """With one, `basis` is the name of one of numpy's classes."""
    path: str | None = None
    radii: list[Fraction] | None = None
    """Those of the coefficients, if any is a ball or an interval."""
    variable: str | None = None
    """The name that an object gives its variable."""
    is_symbolic: bool = False
    """Whether it came as symbols, and the order of `values` was not the caller's choice."""
    float_bits: int | None = None
    """Those of the numbers as they were given. A file tells its own."""
    pencil: tuple[Any] | tuple[()] | None = None
    """If `values` are the entries of a matrix, row after row: those of any second one."""
    has_complex_errors: bool = False
    """Whether one of the `radii` is that of an imaginary part."""

    @in_standard
    def build(self, options: Options) -> "tuple[Problem, Layout]":
        """The problem of the midpoints, and how it was written.

        Raises `IncompleteError` if reading or expanding takes longer than the time limit.
        """
        if isinstance(self.values, str | bytes):
            problem, layout = self._parse(options)
        else:
            problem = self._convert(options)
            layout = {"notes": [], "variable": None, "descending": self.descending}
        layout["variable"] = self.variable or layout["variable"]
        if self.is_symbolic:
            layout["descending"] = None
        return problem, layout

    def read(self, options: Options, stacklevel: int = 4) -> "tuple[Problem, Layout]":
        """The same for the first time, when the reader's notes become warnings."""
        problem, layout = self.build(options)
        for note in layout["notes"]:
            warnings.warn(self._place() + note, stacklevel=stacklevel)
        return problem, layout

    def owned(self) -> "Recipe":
        """The same, safe from later changes to the caller's array."""
        if not hasattr(self.values, "copy"):
            return self
        return Recipe(**{**vars(self), "values": self.values.copy()})

    def _place(self) -> str:
        return "" if self.path is None else f"{self.path}: "

    def _reading(self, options: Options) -> Options:
        basis = None if self.basis == "monomial" else self.basis
        return options.changed(order=order_named(self.descending), basis=basis, domain=self.domain)

    def _parse(self, options: Options) -> "tuple[Problem, Layout]":
        data = self.values.encode() if isinstance(self.values, str) else self.values
        try:
            return Problem.read(data, self.path is None, self._reading(options).native())
        except ValueError as error:
            raise ValueError(f"{self._place()}{error}") from None

    def _convert(self, options: Options) -> Problem:
        if self.pencil is not None:
            return of_matrix(self.values, next(iter(self.pencil), None), options.native())
        if self.window is None or self.domain is None:
            return Problem(self.values, self._reading(options).native())
        return Problem.of_class(self.values, self.basis, self.domain, self.window, options.native())


def of_array(
    array: NDArray[Any], descending: bool | None, basis: str, domain: Ends | None
) -> Recipe:
    """The recipe of a list of coefficients."""
    values: object
    if array.dtype == object and array.ndim == 1 and any(map(_foreign.needs_formula, array)):
        cells = [_cell(value, f"coefficient {index}") for index, value in enumerate(array)]
        values = f"[{', '.join(constant for constant, _ in cells)}]"
        own = [radius for _, radius in cells]
        radii, bits = own if any(own) else None, None
    else:
        (values, radii), bits = as_balls(array, "coefficient"), float_bits(array)
    is_complex = radii is not None and any(map(_foreign.has_complex_error, array))
    return Recipe(
        values,
        descending,
        basis,
        domain,
        radii=radii,
        float_bits=bits,
        has_complex_errors=is_complex,
    )


def _entries(matrix: Any) -> tuple[object, int]:
    """The exact entries of a square matrix, and the bits of its floats."""
    if hasattr(matrix, "toarray"):
        check_shape(*matrix.shape)
        matrix = matrix.toarray()
    array = as_array(matrix.tolist() if _foreign.is_matrix(matrix) else matrix)
    if array.ndim != 2:
        raise ValueError(f"expected one square matrix, and got the shape {array.shape}")
    check_shape(*array.shape)
    entries = np.asarray(array).ravel()
    for index in np.flatnonzero(~np.isfinite(entries)) if array.dtype.kind in "fc" else ():
        row, column = divmod(int(index), len(array))
        raise ValueError(f"the entry [{row}, {column}] is not a finite number (NaN or infinity)")
    return as_exact(entries, "entry"), float_bits(array)


def of_pencil(a: Any, b: Any = None) -> Recipe:
    """The recipe of det(x·B - A), where B is the identity by default."""
    entries, bits = zip(*(_entries(matrix) for matrix in (a, b) if matrix is not None), strict=True)
    return Recipe(
        entries[0], None, float_bits=min(filter(None, bits), default=0), pencil=entries[1:]
    )


def _cell(value: Any, name: str) -> tuple[str, Fraction]:
    """One coefficient's midpoint in the language of formulas, as a constant, and its radius."""
    if _foreign.needs_formula(value):
        return f"sqrt(1)*{_foreign.formula(value)}", Fraction(0)
    midpoint, radius = as_ball(value, name)
    if not isinstance(midpoint, list):
        return f"sqrt(1)*{_literal(midpoint, name)}", radius
    real, imaginary = (_literal(part, name) for part in midpoint)
    return f"sqrt(1)*({real} + {imaginary}*(1i))", radius


def _literal(value: Real, name: str) -> str:
    try:
        return _foreign.literal(Fraction(*value) if isinstance(value, tuple) else Fraction(value))
    except (ArithmeticError, ValueError):
        raise ValueError(f"{name} is not a finite real number") from None


def of_object(c: Any) -> Recipe | None:
    """The recipe of a polynomial object or a symbolic expression, which knows its order and basis."""
    if isinstance(c, np.poly1d):
        return replace(of_array(c.coeffs, True, "monomial", None), variable=c.variable)
    if isinstance(c, _CLASSES):
        name = next(kind.__name__ for kind in _CLASSES if isinstance(c, kind))
        domain = as_ends(c.domain, "domain")
        window = as_ends(c.window, "window")
        values, radii = as_balls(c.coef, "coefficient")
        known = Recipe(values, False, name, domain, window, radii=radii, variable=c.symbol)
        is_complex = radii is not None and any(map(_foreign.has_complex_error, c.coef))
        return replace(known, float_bits=float_bits(c.coef), has_complex_errors=is_complex)
    coefficients = _foreign.coefficients(c)
    if coefficients is not None:
        known = of_array(as_array(coefficients), False, "monomial", None)
    elif _foreign.is_formula(c):
        known = Recipe(_foreign.formula(c))
    else:
        return None
    if _foreign.is_formula(c):
        return replace(known, variable=_foreign.variable(c), is_symbolic=True)
    return known


def as_given(c: Any, options: Options) -> Any:
    """Coefficients as an array, which stays lazy if it is a stack. A matrix becomes its recipe."""
    if isinstance(c, str | os.PathLike):
        return c
    if "matrix" in options.named:
        is_pencil = isinstance(c, tuple) and len(c) == 2 and all(np.ndim(part) == 2 for part in c)
        return of_pencil(*c) if is_pencil else of_pencil(c)
    if _foreign.is_polynomial(c) or _foreign.is_formula(c):
        return c
    array = c if is_lazy(c) and c.ndim > 1 else as_array(c)
    refuse_column(array)
    return array


def recipe(c: Any, options: Options) -> Recipe:
    """The recipe of coefficients, a polynomial object, an expression or a file."""
    if isinstance(c, Recipe):
        return c
    how = options.descending, options.basis, options.named.get("domain")
    if isinstance(c, str):
        return Recipe(c, *how)
    if isinstance(c, os.PathLike):
        return Recipe(Path(c).read_bytes(), *how, path=os.fsdecode(c))
    known = of_object(c)
    if known is None:
        return of_array(as_array(c), *how)
    is_own_basis = options.basis.replace("-", "") in ("monomial", type(c).__name__.lower())
    if "domain" in options.named or not is_own_basis:
        raise ValueError(f"a {type(c).__name__} has its own basis and domain")
    return known


def check_order_of_stack(c: Any, options: Options) -> None:
    """Rows of the coefficients of powers need their order stated, and those of a series not."""
    if options.descending is not None or options.basis != "monomial":
        return
    if not is_lazy(c) and c.size:
        try:
            of_array(c[(0,) * (c.ndim - 1)], None, "monomial", None).build(options)
        except ValueError as error:
            raise ValueError(f"polynomial 0: {error}") from None
    raise ValueError(
        'the coefficients do not show their order: pass order="descending" if a row is '
        'c[0]·xⁿ + … + c[n], or order="ascending" if it is c[0] + … + c[n]·xⁿ'
    )
