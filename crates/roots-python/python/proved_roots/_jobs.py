"""The jobs that return their proofs."""

import warnings
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from . import _native, _rows
from ._environment import in_standard
from ._numbers import as_array, as_exact, float_bits, is_lazy, refuse_radii
from ._options import Options, Solving, as_float, as_text, region_or_interval
from ._origins import Origin
from ._problems import Recipe, as_given, check_order_of_stack, recipe
from ._results import (
    Certification,
    Count,
    Solution,
    Solutions,
    count_of,
    solution_of,
    unstarted_certification,
    unstarted_solution,
    with_origin,
)
from ._stacks import Fields, Job, Name
from ._tolerances import of_polynomial, of_stack

if TYPE_CHECKING:
    from typing_extensions import Unpack

_NEAR_MISSES = (
    "{} of the roots are within rounding of the circle, but proved to be off it; if the "
    "coefficients are meant to be symmetric, make them exactly so, as in (h + h[::-1].conj()) / 2"
)
_DROPPED_DEGREE = (
    "the leading coefficient may vanish within its tolerance; "
    "a root that goes to infinity is counted as outside"
)
_WHICH_CURVE = (
    'the variable is s, so name the curve: by="axis" counts the roots to the left of the imaginary '
    'axis, and by="circle" those inside the unit circle'
)


def _counting(by: str, stack: _native.Stack, _: Any, options: Options, name: Name) -> Fields:
    return {"counts": stack.count(options.native(), by, name)}


@in_standard
def solve(
    c: Any,
    digits: int = 12,
    real: bool = False,
    region: Any = None,
    basis: str = "monomial",
    domain: Any = None,
    order: str | None = None,
    clusters: bool = False,
    threads: int | None = None,
    time_limit: float | None = None,
    *,
    uncertainty: Any = None,
    interval: Any = None,
    **more: "Unpack[Solving]",
) -> Solution:
    """Disjoint disks, each proved to hold the roots that it states.

    `c` is a list of coefficients, one of numpy's polynomial objects, a formula or a `Path`.
    Bare coefficients of powers need an `order`, "ascending" or "descending".

    Each radius is at most 10^-`digits` of its centre's modulus. `real` and `region`, as in
    "disk:0,0,1" or the pair (0, inf), narrow the search, and `interval` is such a pair.
    A formula such as "cos(x) = x", which is no polynomial, needs a bounded one.
    `basis` may be "chebyshev", "bernstein", "legendre" or "jacobi:A,B", on the interval `domain`,
    or "hermite", "hermite-e" or "laguerre".
    With `clusters`, roots that agree to the digits may share a disk. After `time_limit` seconds
    from the call, it returns what it has, so look at `complete`.

    With an `uncertainty`, the disks hold for every polynomial within it. It is a share of each
    coefficient's modulus, or an array of distances in the order of the coefficients, or "column"
    for the `radius` column of a file. Balls and intervals bring their own.

    With `poles=True`, the roots are the poles of a quotient in lowest terms. With `matrix=True`,
    `c` is a square matrix or a pair (A, B), and they are its eigenvalues.

    A stack of shape (…, n + 1) gives `Solutions`, which has an array in the place of each field.
    """
    options = Options.of(
        more,
        Solving,
        digits=digits,
        real=real,
        region=region_or_interval(region, interval),
        basis=basis,
        domain=domain,
        order=order,
        clusters=clusters,
        threads=threads,
        time_limit=time_limit,
        uncertainty=uncertainty,
    )
    c = as_given(c, options)
    if _is_stack(c):
        check_order_of_stack(c, options)
        options = of_stack(uncertainty, options).rounded_to(float_bits(c))
        solutions = Solutions(**_rows.solved(c, options))
        return with_origin(solutions, Origin.of(Recipe(c).owned(), options, None))
    given = recipe(c, options)
    try:
        problem, layout = given.read(options)
    except _native.IncompleteError:
        # The degree of an expression or a file is not known before it is read.
        return unstarted_solution(c.trim().degree() if hasattr(c, "trim") else 0)
    options = of_polynomial(uncertainty, given, layout, options).rounded_to(given.float_bits)
    fields, near_misses = _native.solve(problem, options.native())
    if near_misses:
        warnings.warn(_NEAR_MISSES.format(near_misses), stacklevel=3)
    return solution_of(fields, Origin.of(given.owned(), options, fields["found"]))


def _is_stack(c: Any) -> bool:
    return (isinstance(c, np.ndarray) or is_lazy(c)) and c.ndim > 1


@in_standard
def count(
    c: Any,
    by: str | None = None,
    *,
    region: Any = None,
    interval: Any = None,
    basis: str = "monomial",
    domain: Any = None,
    order: str | None = None,
    threads: int | None = None,
    time_limit: float | None = None,
    uncertainty: Any = None,
    **more: "Unpack[Solving]",
) -> Count:
    """The proved numbers of roots inside, on and outside "circle", "circle:R", "axis" or "axis:X".

    The inside of the imaginary axis is its left. Raises `IncompleteError` if a root is not placed.
    With an `uncertainty`, as for `solve`, the counts are those of every polynomial within it.
    `by` is "circle" by default, but must be given if the variable is s. `order` is as for `solve`.
    For a stack of shape (…, n + 1), each count is an array of shape (…).
    With a `region` or an `interval`, only the roots in that are counted.
    """
    options = Options.of(
        more,
        Solving,
        region=region_or_interval(region, interval),
        basis=basis,
        domain=domain,
        order=order,
        threads=threads,
        time_limit=time_limit,
        uncertainty=uncertainty,
    )
    curve = "circle" if by is None else as_text(by, "by")
    _native.check_curve(curve)
    c = as_given(c, options)
    if _is_stack(c):
        check_order_of_stack(c, options)
        options = of_stack(uncertainty, options).rounded_to(float_bits(c))
        counts = Job(partial(_counting, curve), {"counts": (np.int64, 4)}, options).run(c)["counts"]
        return count_of(*(counts[..., column] for column in range(4)))
    given = recipe(c, options)
    problem, layout = given.read(options)
    if by is None and layout["variable"] == "s":
        raise ValueError(_WHICH_CURVE)
    options = of_polynomial(uncertainty, given, layout, options).rounded_to(given.float_bits)
    counts, may_drop_degree = _native.count(problem, curve, options.native())
    if may_drop_degree:
        warnings.warn(_DROPPED_DEGREE, stacklevel=3)
    return count_of(*counts)


@in_standard
def certify(
    c: Any,
    approximations: Any,
    tolerance: float = 1e-3,
    *,
    basis: str = "monomial",
    domain: Any = None,
    order: str | None = None,
    threads: int | None = None,
    time_limit: float | None = None,
    **more: "Unpack[Solving]",
) -> Certification:
    """Checks roots that were found some other way.

    An approximation accounts only for its nearest root, and only from within `tolerance` of that
    root's modulus. `order` is as for `solve`.
    """
    options = Options.of(
        more,
        Solving,
        basis=basis,
        domain=domain,
        order=order,
        threads=threads,
        time_limit=time_limit,
    )
    tolerance = as_float(tolerance, "tolerance")
    given = recipe(as_given(c, options), options)
    refuse_radii(given.radii, "coefficient")
    array = as_array(approximations)
    points = as_exact(array, "approximation")
    try:
        problem, _ = given.read(options)
    except _native.IncompleteError:
        return unstarted_certification(len(array))
    return Certification(**_native.certify(problem, points, tolerance, options.native()))
