"""The tolerance of a job, from its `uncertainty` or from the radii that come with its input.

The compiled half takes a share, text such as "abs:1e-6", or distances from the constant term up.
"""

from typing import TYPE_CHECKING, Any

import numpy as np

from ._numbers import as_array, as_exact, as_real
from ._options import Options
from ._problems import Recipe

if TYPE_CHECKING:
    from ._native import Layout

_WHICH_ORDER = (
    'the order of the distances is not shown: pass order="descending" if the first belongs to the '
    'highest power, or order="ascending" if it belongs to the constant term'
)


def of_stack(uncertainty: Any, options: Options) -> Options:
    """The options with the tolerance that all the rows of a stack share."""
    descending = bool(options.descending)
    options = options.changed(uncertainty=_in_order(uncertainty, descending, descending))
    # What makes no sense is refused now, and not when a lazy stack is computed.
    options.native().check_for_rows()
    return options


def of_polynomial(uncertainty: Any, given: Recipe, layout: "Layout", options: Options) -> Options:
    """The options with the tolerance of one polynomial. No radius of its own is dropped."""
    if uncertainty is None and given.radii is None:
        return options
    if given.pencil is not None and np.ndim(uncertainty) > 0:
        raise ValueError(
            "the uncertainty of a matrix is one share or one distance for all its entries"
        )
    # One of numpy's classes may have been expanded in powers, so the compiled half cannot tell.
    if given.basis not in ("monomial", "Polynomial"):
        raise ValueError(
            "an uncertainty, or a ball, is for the coefficients of powers, "
            f"not the {given.basis} basis"
        )
    if given.window not in (None, given.domain):
        raise ValueError("an uncertainty is for plain powers, and not for a mapped domain")
    if given.radii is None:
        distances = _in_order(uncertainty, layout["descending"], options.descending)
    elif uncertainty is None:
        # Each radius stands where its midpoint does, whatever order is stated.
        distances = _in_order(given.radii, given.descending, None)
    else:
        raise ValueError("balls and intervals bring their own uncertainty")
    return options.changed(uncertainty=distances, complex_errors=given.has_complex_errors or None)


def _in_order(uncertainty: Any, listed: bool | None, stated: bool | None) -> Any:
    """`listed` and `stated` say if the highest power is first: in the input, and by `order`."""
    if uncertainty is None or isinstance(uncertainty, str):
        return uncertainty
    if not isinstance(uncertainty, list | tuple) and np.ndim(uncertainty) == 0:
        return as_real(uncertainty, "the uncertainty")
    distances = as_array(uncertainty)
    forwards = as_exact(distances, "tolerance")
    orders = {listed, stated} - {None}
    if len(orders) == 1:
        return as_exact(distances[::-1], "tolerance") if orders.pop() else forwards
    if np.array_equal(distances, distances[::-1]):
        return forwards
    if not orders:
        raise ValueError(_WHICH_ORDER)
    first = "highest power" if listed else "constant term"
    raise ValueError(
        f"this input has its {first} first, and `order` says the opposite; leave that out, and "
        "give the distances in the order of the coefficients"
    )
