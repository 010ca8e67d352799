"""The numbers and polynomials of mpmath, SymPy, python-flint and gmpy2. None of these is imported."""

from decimal import Decimal
from fractions import Fraction
from typing import Any

# A binary exponent past this would make a fraction of megabytes.
_MOST_BITS = 1 << 25
_POLYNOMIALS = {"fmpz_poly", "fmpq_poly", "arb_poly", "acb_poly"}
_FUNCTIONS = {"exp", "log", "sin", "cos"}


def package(value: object) -> str:
    """The name of the package that a value's type is from."""
    return type(value).__module__.partition(".")[0]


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
    name = type(value).__name__
    if hasattr(value, "_mpi_"):
        low, high = map(_of_mpf, value._mpi_)
        return (low + high) / 2, (high - low) / 2
    if package(value) == "gmpy2" and name in ("mpz", "xmpz", "mpq", "mpfr"):
        if name == "mpfr" and not value.is_finite():
            raise ValueError("is not a finite number")
        numerator, denominator = (+value if name == "xmpz" else value).as_integer_ratio()
        return Fraction(int(numerator), int(denominator)), Fraction(0)
    if package(value) == "flint" and name in ("fmpz", "fmpq"):
        return Fraction(int(value.numerator), int(value.denominator)), Fraction(0)
    if package(value) == "flint" and name == "arb":
        if not value.is_finite():
            raise ValueError("is not a finite number")
        return _dyadic(*value.mid().man_exp()), _dyadic(*value.rad().man_exp())
    if hasattr(value, "_mpf_"):
        return _of_mpf(value._mpf_), Fraction(0)
    return None


def parts(value: Any) -> tuple[Any, Any] | None:
    """The real and imaginary parts of a complex number, ball or interval of one of these packages."""
    if package(value) == "sympy":
        is_complex = getattr(value, "is_number", False) and not value.is_Number
        return value.as_real_imag() if is_complex else None
    is_complex = type(value).__name__ in ("mpc", "ivmpc", "acb") and package(value) != "builtins"
    return (value.real, value.imag) if is_complex else None


def radius(value: Any) -> Fraction:
    """At least the distance from the midpoint of a ball or an interval to each of its points."""
    if type(value).__name__ not in ("arb", "acb", "ivmpf", "ivmpc"):
        return Fraction(0)
    radii = sorted((ball(part) or (0, Fraction(0)))[1] for part in parts(value) or (value, 0))
    # By convexity, √(a² + b²) ≤ a + (√2 − 1)·b for b ≤ a.
    return radii[1] + radii[0] * Fraction(5, 12)


def coefficients(c: Any) -> list[Any] | None:
    """Those of one of FLINT's polynomials, or of SymPy's `Poly`, from the constant term up."""
    if package(c) == "flint" and type(c).__name__ in _POLYNOMIALS:
        return list(c.coeffs()) or [0]
    if package(c) == "flint" and "poly" in type(c).__name__:
        raise TypeError(f"a {type(c).__name__} is no complex polynomial in one variable")
    if package(c) == "sympy" and getattr(c, "is_Poly", False):
        if not c.is_univariate or c.domain.is_FiniteField or c.free_symbols_in_domain:
            raise ValueError(f"{c} is no complex polynomial in one variable")
        return list(reversed(c.all_coeffs()))
    return None


def is_formula(c: Any) -> bool:
    """Whether it is one of SymPy's expressions or equations."""
    return package(c) == "sympy" and hasattr(c, "func") and not getattr(c, "is_Matrix", False)


def is_irrational(value: Any) -> bool:
    """Whether it is a constant of SymPy's that no two fractions hold."""
    if not is_formula(value) or not value.is_number or not value.is_finite:
        return False
    return not all(part.is_Rational or part.is_Float for part in value.as_real_imag())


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
    if c.is_Rational:
        return literal(Fraction(int(c.p), int(c.q)))
    if c.is_Float:
        return literal(_of_mpf(c._mpf_))
    if c in names:
        return names[c]
    if c.is_Poly:
        return formula(c.as_expr(), names)
    name, operands = type(c).__name__, [formula(operand, names) for operand in c.args]
    if name in _FUNCTIONS:
        return f"{name}({operands[0]})"
    if sign := {"Add": " + ", "Mul": "*", "Pow": "^", "Equality": " - "}.get(name):
        return f"({sign.join(operands)})"
    if constant := {"ImaginaryUnit": "(1i)", "Pi": "pi", "Exp1": "exp(1)"}.get(name):
        return constant
    raise ValueError(f"`{c}` has no meaning in a polynomial")
