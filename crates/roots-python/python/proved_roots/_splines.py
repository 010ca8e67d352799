"""The roots of SciPy's splines."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._environment import in_standard
from ._native import roots_of_spline
from ._options import Options

_FORMS = ("PPoly", "BPoly", "BSpline")


@in_standard
def spline_roots(spline: Any, *, threads: int | None = None) -> NDArray[Any]:
    """The roots of a `PPoly`, `BPoly` or `BSpline` between its first and last knots, rising.

    It replaces `PPoly.roots(discontinuity=False, extrapolate=False)`. A root at a knot comes once,
    also if rounding has moved it just out of both pieces. A piece that is zero throughout gives
    its start and then NaN. A spline with several values gives an array of objects, with the roots
    of each.
    """
    options = Options.of({}, threads=threads)
    names = [kind.__name__ for kind in type(spline).__mro__]
    form = next((name for name in names if name in _FORMS), None)
    if form is None:
        raise TypeError(f"expected a PPoly, a BPoly or a BSpline, and got a {names[0]}")
    c = np.asarray(spline.c)
    if c.dtype.kind == "c":
        raise ValueError("the coefficients of the spline must be real")
    if form == "BSpline":
        knots = np.asarray(spline.t, np.float64)
        c = c[None, : len(knots) - spline.k - 1]
    else:
        # Each piece becomes a row, with its lowest power first.
        knots = np.asarray(spline.x, np.float64)
        c = np.swapaxes(c[::-1] if form == "PPoly" else c, 0, 1)
    if c.ndim == 2:
        return _roots(form, knots, c, options)
    found = np.empty(c.shape[2:], object)
    for index in np.ndindex(found.shape):
        found[index] = _roots(form, knots, c[(..., *index)], options)
    return found


def _roots(form: str, knots: NDArray[Any], c: NDArray[Any], options: Options) -> NDArray[Any]:
    # With falling knots, the spline is solved in −x.
    sign = -1.0 if knots[-1] < knots[0] else 1.0
    if sign < 0 and form == "PPoly":
        c = c * sign ** np.arange(c.shape[1])
    flat = np.ascontiguousarray(c, np.float64).reshape(-1)
    points, starts = roots_of_spline(form, knots * sign, flat, options.native())
    if sign < 0:
        points, starts = 0.0 - points[::-1], 0.0 - starts[::-1]
    return np.insert(points, np.searchsorted(points, starts, "right"), np.nan)
