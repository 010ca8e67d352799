"""Partial fractions, in the place of `scipy.signal`'s."""

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._environment import in_standard
from ._numbers import as_array, as_exact, as_real
from ._options import Limits, Options

if TYPE_CHECKING:
    from typing_extensions import Unpack

Expansion = tuple[NDArray[Any], NDArray[Any], NDArray[Any]]


def _expanded(b: Any, a: Any, uncertainty: Any, step: int, options: Options) -> Expansion:
    """The residues, poles and polynomial. `step` is -1 for powers of s, and 1 for those of 1/z."""
    above, below = (as_array(p.coeffs if isinstance(p, np.poly1d) else p)[::step] for p in (b, a))
    if not any(x != 0 for x in below.flat):
        raise ValueError("Denominator `a` is zero.")
    tolerance: object
    if isinstance(uncertainty, str | None):
        tolerance = uncertainty
    elif np.ndim(uncertainty) == 0:
        tolerance = as_real(uncertainty, "the uncertainty")
    else:
        tolerance = as_exact(as_array(uncertainty)[::step], "tolerance")
    exact = as_exact(above, "coefficient"), as_exact(below, "coefficient")
    (poles, residues, whole), counts = _native.partial_fractions(
        *exact, step > 0, options.changed(uncertainty=tolerance).native()
    )
    return _arranged(residues, np.repeat(poles, counts), whole[::step])


def _arranged(residues: NDArray[Any], poles: NDArray[Any], whole: NDArray[Any]) -> Expansion:
    """By the modulus of the poles, and real where they can be, as in SciPy."""
    order = np.argsort(abs(poles), kind="stable")
    residues, poles, whole = (
        x if x.imag.any() else x.real.copy() for x in (residues[order], poles[order], whole)
    )
    return residues.astype(np.result_type(residues, poles)), poles, whole


@in_standard
def residue(
    b: Any,
    a: Any,
    *,
    digits: int = 12,
    uncertainty: Any = None,
    threads: int | None = None,
    time_limit: float | None = None,
    **more: "Unpack[Limits]",
) -> Expansion:
    """The r, p and k in b(s)/a(s) = Σ r/(s - p)ⁿ + k(s), as for `scipy.signal.residue`.

    All three polynomials have their highest power first. A pole appears as often as its proved
    multiplicity, with n rising from 1. Each number is proved to `digits` digits, or vanishes.

    Floats are taken exactly, so rounding may have split a repeated pole. With an `uncertainty` of
    `a`, as for `solve`, the poles that share a disk are one, and the residues are estimates.
    """
    options = Options.of(more, digits=digits, threads=threads, time_limit=time_limit)
    return _expanded(b, a, uncertainty, -1, options)


@in_standard
def residuez(
    b: Any,
    a: Any,
    *,
    digits: int = 12,
    uncertainty: Any = None,
    threads: int | None = None,
    time_limit: float | None = None,
    **more: "Unpack[Limits]",
) -> Expansion:
    """The r, p and k in b/a = Σ r/(1 - p/z)ⁿ + k, as for `scipy.signal.residuez`.

    The polynomials b, a and k are in rising powers of 1/z. Otherwise it is like `residue`.
    """
    options = Options.of(more, digits=digits, threads=threads, time_limit=time_limit)
    return _expanded(b, a, uncertainty, 1, options)
