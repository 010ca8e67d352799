"""An exact disk as the numbers of other packages, which are imported only when they are asked for."""

import cmath
import importlib
import math
from decimal import Decimal
from typing import Any

# Rounding a centre with so many bits to spare moves it by less than 2⁻⁶⁰ of its radius.
_GUARD_BITS = 64


def to_complex(re: Decimal, im: Decimal) -> complex:
    """The nearest doubles."""
    centre = complex(float(re), float(im))
    if cmath.isinf(centre) or (centre == 0 and (re or im)):
        raise OverflowError("the centre is outside the range of doubles")
    return centre


def to_mpmath(re: Decimal, im: Decimal, radius: Decimal) -> Any:
    """The centre as an `mpc`."""
    mpmath = importlib.import_module("mpmath")
    with mpmath.workprec(max(_bits(re, im, radius), mpmath.mp.prec)):
        return mpmath.mpc(_converted(re, mpmath.mpf), _converted(im, mpmath.mpf))


def to_acb(re: Decimal, im: Decimal, radius: Decimal) -> Any:
    """The square around the disk as an `acb`. Arb adds every rounding to the radii."""
    flint = importlib.import_module("flint")
    with flint.ctx.workprec(max(_bits(re, im, radius), flint.ctx.prec)):
        spread = _converted(radius, flint.arb)
        return flint.acb(*(flint.arb(_converted(part, flint.arb), spread) for part in (re, im)))


def _bits(re: Decimal, im: Decimal, radius: Decimal) -> int:
    """A precision that holds each digit of the centre, and each place down to the radius."""
    digits = [len(part.as_tuple().digits) for part in (re, im)]
    if radius:
        digits += [part.adjusted() - radius.adjusted() + 1 for part in (re, im) if part]
    return math.ceil(max(digits) * math.log2(10)) + _GUARD_BITS


def _converted(value: Decimal, kind: Any) -> Any:
    """A decimal as a number of this type, without the text whose length Python limits."""
    sign, digits, exponent = value.as_tuple()
    mantissa = kind(int(Decimal((sign, digits, 0))))
    scale = kind(10) ** abs(int(exponent))
    return mantissa / scale if int(exponent) < 0 else mantissa * scale
