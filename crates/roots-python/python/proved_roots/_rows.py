"""The solutions of a stack, and further questions about them.

A stack keeps its coefficients and none of the compiled half, so a question solves its rows again.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._native import Found, Stack
from ._options import Options
from ._origins import Origin, check_recalled, replayed
from ._stacks import Fields, Job, Name, slots

# The fields of `Solutions` that have an entry for each disk, and those that have one for each row.
_OF_DISKS = {
    "multiplicities": np.int64,
    "is_real": np.bool_,
    "is_cluster": np.bool_,
    "on_border": np.bool_,
    "_centres": np.complex128,
    "_radii": np.float64,
}
OF_ROWS = {
    "degree": np.int64,
    "missing": np.int64,
    "shortfall": object,
    "_texts": object,
    "_overflow": object,
}

Question = Callable[[Found, Options, Name], Fields]
OfEachRow = Callable[[Found, Options, Name], NDArray[Any]]
Column = tuple[Any, int]


def _by_row(found: dict[str, Any]) -> Fields:
    """The fields of the compiled half, with an entry for each row in the place of its lists."""
    count = len(found["degree"])
    width = len(found["_centres"]) // count
    shortfalls, texts, overflows = (np.full(count, None) for _ in range(3))
    for row, reason in found["shortfall"]:
        shortfalls[row] = reason
    for index, *parts in found["_texts"]:
        row, slot = divmod(index, width)
        texts[row] = [*(texts[row] or ()), (slot, *parts)]
    for index, message in reversed(found["_overflow"]):
        overflows[index // width] = message
    return {**found, "shortfall": shortfalls, "_texts": texts, "_overflow": overflows}


def _solving(stack: Stack, _: Any, options: Options, name: Name) -> Fields:
    return _by_row(stack.solve(options.native(), name))


def _revisiting(
    question: Question,
    refinements: tuple[int, ...],
    stack: Stack,
    known: list[NDArray[Any]],
    options: Options,
    name: Name,
) -> Fields:
    """The work of a question about some rows, which have their centres and texts beside them."""
    centres, texts = known
    fields = replayed(stack.found(options.native(), stack.slots()), refinements, options)
    is_same = fields["_centres"].tobytes() == centres.tobytes()
    check_recalled(fields, is_same and list(_by_row(fields)["_texts"]) == list(texts[:, 0]))
    return question(fields["found"], options, name)


def _solutions(c: Any, work: Any, options: Options, beside: list[Any]) -> dict[str, Any]:
    columns: dict[str, Any] = {key: (kind, slots(c)) for key, kind in _OF_DISKS.items()}
    columns |= {key: (kind, 1) for key, kind in OF_ROWS.items()}
    found = Job(work, columns, options).run(c, beside)
    return {key: x[..., 0] if key in OF_ROWS else x for key, x in found.items()}


def _known(solutions: Any) -> list[Any]:
    return [solutions._centres, solutions._texts[..., None]]


def solved(c: Any, options: Options) -> dict[str, Any]:
    """The fields of the `Solutions` of a stack."""
    return _solutions(c, _solving, options, [])


def refined(solutions: Any, origin: Origin, digits: int, options: Options) -> dict[str, Any]:
    """The fields of the same `Solutions` to more digits."""

    def question(found: Found, options: Options, _: Name) -> Fields:
        return _by_row(found.refine(options.changed(digits=digits).native()))

    work = partial(_revisiting, question, origin.refinements)
    return _solutions(origin.recipe.values, work, options, _known(solutions))


def of_each_row(
    solutions: Any, origin: Origin, question: OfEachRow, options: Options, column: Column | None
) -> Any:
    """The answers to a question. By default it has a float for each disk, and then NaN."""
    c = origin.recipe.values
    work = partial(_revisiting, lambda *rows: {"numbers": question(*rows)}, origin.refinements)
    job = Job(work, {"numbers": column or (np.float64, slots(c))}, options)
    return job.run(c, _known(solutions))["numbers"]
