"""The numbers and polynomials of mpmath, SymPy, python-flint and gmpy2. None of these is imported."""

from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

# A binary exponent past this would make a fraction of megabytes.
_MOST_BITS = 1 << 25
_FLINT_POLYNOMIALS = [
    f"{ring}_{form}" for ring in ("fmpz", "fmpq", "arb", "acb") for form in ("poly", "series")
]
_OPERATORS = {"Add": " + ", "Mul": "*", "Pow": "^", "Equality": " - "}
_FUNCTIONS = "exp", "log", "sin", "cos", "tan", "sinh", "cosh", "tanh", "atan"
_CONSTANTS = {"ImaginaryUnit": "(1i)", "Pi": "pi", "Exp1": "exp(1)"}


@lru_cache(maxsize=256)
def _ancestors(kind: type) -> dict[str, set[str]]:
    """The names of a class and of its bases, by the package that each is from."""
    names: dict[str, set[str]] = {}
    for base in kind.__mro__:
        package = str(base.__module__).partition(".")[0]
        names.setdefault(package, set()).add(base.__name__)
    return names


def _is_a(value: Any, package: str, *classes: str) -> bool:
    """Whether it is an instance of one of these classes of a package."""
    kind: type = type(value)
    names = _ancestors(kind).get(package)
    return names is not None and not names.isdisjoint(classes)


def _dyadic(mantissa: Any, exponent: Any) -> Fraction:
    if abs(exponent) > _MOST_BITS:
        raise ValueError("has a binary exponent past the limit of 2^25")
    return int(mantissa) * Fraction(2) ** int(exponent)


def _of_mpf(parts: Any) -> Fraction:
    sign, mantissa, exponent, length = parts
    if not mantissa and length < 0:
        raise ValueError("is not a finite number")
    return _dyadic(-mantissa if sign else mantissa, exponent)


def ball(value: Any) -> tuple[Fraction, Fraction] | None:
    """The exact midpoint and radius of a real number, ball or interval of one of these packages."""
    if _is_a(value, "flint", "arb"):
        if not value.is_finite():
            raise ValueError("is not a finite number")
        return _dyadic(*value.mid().man_exp()), _dyadic(*value.rad().man_exp())
    if hasattr(value, "_mpi_"):
        low, high = map(_of_mpf, value._mpi_)
        return (low + high) / 2, (high - low) / 2
    if _is_a(value, "flint", "fmpz", "fmpq") or _is_a(value, "gmpy2", "mpz", "xmpz", "mpq"):
        return Fraction(int(value.numerator), int(value.denominator)), Fraction(0)
    if _is_a(value, "gmpy2", "mpfr"):
        if not value.is_finite():
            raise ValueError("is not a finite number")
        return _dyadic(*value.as_mantissa_exp()), Fraction(0)
    if hasattr(value, "_mpf_"):
        return _of_mpf(value._mpf_), Fraction(0)
    return None


def parts(value: Any) -> tuple[Any, Any] | None:
    """The real and imaginary parts of a complex number, ball or interval of one of these packages."""
    if _is_compound(value):
        return _exact_parts(value)
    is_complex = (
        _is_a(value, "proved_roots", "ComplexFraction")
        or _is_a(value, "mpmath", "_mpc", "ivmpc")
        or _is_a(value, "flint", "acb")
        or _is_a(value, "gmpy2", "mpc")
    )
    return (value.real, value.imag) if is_complex else None


def _is_compound(value: Any) -> bool:
    """Whether it is a constant of SymPy's other than one fraction or float."""
    return _is_a(value, "sympy", "Expr") and value.is_number and not value.is_Number


def _exact_parts(value: Any) -> tuple[Any, Any] | None:
    """Those of a compound constant, if they are fractions or floats that need no rounding."""
    real, rest = value.as_coeff_Add()
    imaginary, unit = rest.as_coeff_Mul()
    if _is_a(unit, "sympy", "ImaginaryUnit"):
        return real, imaginary
    # SymPy rounds when it computes with a float.
    if any(atom.is_Float for atom in value.atoms()):
        return None
    real, imaginary = value.as_real_imag()
    return (real, imaginary) if real.is_Rational and imaginary.is_Rational else None


def needs_formula(value: Any) -> bool:
    """Whether it is a constant of SymPy's that has to be evaluated, such as an irrational one."""
    return _is_compound(value) and _exact_parts(value) is None


def radius(value: Any) -> Fraction:
    """At least the distance from the midpoint of a ball or an interval to each of its points."""
    is_interval = hasattr(value, "_mpi_") or hasattr(value, "_mpci_")
    if not is_interval and not _is_a(value, "flint", "arb", "acb"):
        return Fraction(0)
    radii = sorted((ball(part) or (0, Fraction(0)))[1] for part in parts(value) or (value, 0))
    # By convexity, √(a² + b²) ≤ a + (√2 − 1)·b for b ≤ a.
    return radii[1] + radii[0] * Fraction(5, 12)


def has_complex_error(value: Any) -> bool:
    """Whether it is a ball or an interval whose imaginary part has a radius."""
    both = parts(value)
    return both is not None and radius(both[1]) > 0


def matrix(values: Any) -> NDArray[Any] | None:
    """The entries of a matrix of mpmath's or FLINT's. A vector of mpmath's has one axis."""
    if _is_a(values, "mpmath", "_matrix"):
        return np.array(values.tolist(), dtype=object).squeeze()
    if _is_a(values, "flint", "flint_mat"):
        return np.array(values.tolist(), dtype=object)
    return None


def is_matrix(values: Any) -> bool:
    """Whether it is a matrix of one of these packages."""
    return (
        _is_a(values, "mpmath", "_matrix")
        or _is_a(values, "flint", "flint_mat")
        or _is_a(values, "sympy", "MatrixBase")
    )


def is_polynomial(c: Any) -> bool:
    """Whether it is a polynomial object of numpy's, FLINT's or SymPy's, and so no mere list."""
    return (
        _is_a(c, "numpy", "poly1d", "ABCPolyBase")
        or _is_a(c, "flint", "flint_poly", "flint_series", "flint_mpoly")
        or _is_a(c, "sympy", "Poly")
    )


def coefficients(c: Any) -> list[Any] | None:
    """Those of one of FLINT's polynomials, or of SymPy's `Poly`, from the constant term up."""
    if _is_a(c, "flint", *_FLINT_POLYNOMIALS):
        return list(c.coeffs()) or [0]
    if _is_a(c, "sympy", "Poly"):
        is_in_one_symbol = c.is_univariate and c.gen.is_Symbol and not c.free_symbols_in_domain
        if not is_in_one_symbol or c.domain.is_FiniteField:
            raise ValueError(f"{c} is no complex polynomial in one variable")
        return list(reversed(c.all_coeffs()))
    if is_polynomial(c):
        raise TypeError(f"a {type(c).__name__} is no complex polynomial in one variable")
    return None


def is_formula(c: Any) -> bool:
    """Whether it is one of SymPy's expressions or equations."""
    return _is_a(c, "sympy", "Basic") and not _is_a(c, "sympy", "MatrixBase", "NDimArray", "Tuple")


def variable(c: Any) -> str | None:
    """The name of the one symbol in an expression or `Poly` of SymPy's."""
    return next(map(str, c.free_symbols), None)


def literal(value: Fraction) -> str:
    """A fraction in the language of formulas, however long it is."""
    return f"({Decimal(value.numerator)}/{Decimal(value.denominator)})"


def formula(c: Any, names: dict[Any, str] | None = None) -> str:
    """An expression or equation of SymPy's in the language of formulas. Its symbol is called x."""
    if names is None:
        if len(c.free_symbols) > 1:
            symbols = ", ".join(sorted(map(str, c.free_symbols)))
            raise ValueError(f"there can be only one variable, not all of {symbols}")
        names = dict.fromkeys(c.free_symbols, "x")
    if c.is_Poly:
        if c.domain.is_FiniteField:
            raise ValueError(f"{c} is no complex polynomial")
        return formula(c.as_expr(), names)
    if c.is_Rational:
        return literal(Fraction(int(c.p), int(c.q)))
    if c.is_Float:
        return literal(_of_mpf(c._mpf_))
    if c in names:
        return names[c]
    # A function that the user has declared may have any name.
    name = None if _is_a(c, "sympy", "AppliedUndef") else type(c).__name__
    operands = [formula(operand, names) for operand in c.args]
    if name == "log" and len(operands) == 2:
        return f"(log({operands[0]})/log({operands[1]}))"
    if name in _FUNCTIONS:
        return f"{name}({operands[0]})"
    if name in _OPERATORS:
        return f"({_OPERATORS[name].join(operands)})"
    if name in _CONSTANTS:
        return _CONSTANTS[name]
    raise ValueError(f"`{c}` has no meaning in a polynomial or a formula")
