"""The tolerance of a job, from its `uncertainty` or from the radii that come with its input.

The compiled half takes a share, text such as "abs:1e-6", or distances from the constant term up.
"""

from typing import TYPE_CHECKING, Any

import numpy as np

from ._numbers import as_array, as_exact, as_real
from ._problems import Reading, Recipe

if TYPE_CHECKING:
    from ._native import Layout

_WHICH_ORDER = (
    'the order of the distances is not shown: pass order="descending" if the first belongs to the '
    'highest power, or order="ascending" if it belongs to the constant term'
)


def of_stack(uncertainty: Any, descending: bool, basis: str) -> Any:
    """The tolerance that all the rows of a stack share."""
    if uncertainty is None:
        return None
    _check_basis(basis)
    if _is_column(uncertainty):
        raise ValueError('uncertainty="column" is for a file, and not for a stack')
    return _in_order(uncertainty, descending, descending)


def of_polynomial(uncertainty: Any, given: Recipe, layout: "Layout", reading: Reading) -> Any:
    """The tolerance of one polynomial. No radius of its own is dropped."""
    if not _is_column(uncertainty):
        given.refuse_radii(layout)
    if uncertainty is None and given.radii is None:
        return None
    _check_basis(given.basis)
    if given.window not in (None, given.domain):
        raise ValueError("an uncertainty is for plain powers, and not for a mapped domain")
    if given.radii is not None:
        if uncertainty is not None:
            raise ValueError("balls and intervals bring their own uncertainty")
        # Each radius stands where its midpoint does, whatever order is stated.
        return _in_order(given.radii, given.descending, None)
    if not _is_column(uncertainty):
        return _in_order(uncertainty, layout["descending"], reading.descending)
    if layout["radii"] is None:
        raise ValueError('uncertainty="column" needs a table with a column named `radius`')
    return layout["radii"]


def _is_column(uncertainty: Any) -> bool:
    return isinstance(uncertainty, str) and uncertainty == "column"


def _check_basis(basis: str) -> None:
    if basis not in ("monomial", "Polynomial"):
        raise ValueError(
            f"an uncertainty, or a ball, is for the coefficients of powers, not the {basis} basis"
        )


def _in_order(uncertainty: Any, listed: bool | None, stated: bool | None) -> Any:
    """`listed` and `stated` say if the highest power is first: in the input, and by `order`."""
    if isinstance(uncertainty, str):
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
