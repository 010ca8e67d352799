"""Two polynomial equations in two unknowns."""

import os
import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from . import _foreign, _native
from ._environment import in_standard
from ._options import Limits, Options, as_text
from ._results import Disk

if TYPE_CHECKING:
    from typing_extensions import Unpack


@dataclass(frozen=True, repr=False, eq=False)
class SystemSolution:
    """For each distinct solution, a pair of disks that is proved to hold it and no other."""

    unknowns: tuple[str, str]
    """Their names, in the order of the columns."""
    multiplicities: NDArray[np.int64]
    is_real: NDArray[np.bool_]
    on_border: NDArray[np.bool_]
    """Whether the disks cross the border of the region."""
    at_infinity: int | None
    """How many of Bézout's number of solutions are at infinity, and are left out."""
    shortfall: str | None
    """Why the answer is incomplete, if it is."""
    _centres: NDArray[np.complex128]
    _radii: NDArray[np.float64]
    _texts: list[list[list[str]]]

    @property
    def complete(self) -> bool:
        """Whether it is proved that no solution is missing."""
        return self.shortfall is None

    @property
    def centres(self) -> NDArray[np.complex128]:
        """The centres, rounded to doubles, with a column for each unknown."""
        return self._in_columns(self._centres)

    @property
    def radii(self) -> NDArray[np.float64]:
        """Bounds on the distance from each of `centres` to its solution."""
        return self._in_columns(self._radii)

    def exact(self) -> list[tuple[Disk, ...]]:
        """The two disks of each solution, to all their digits."""
        return [
            tuple(Disk(Decimal(re), Decimal(im), Decimal(r), int(count)) for re, im, r in disks)
            for disks, count in zip(self._texts, self.multiplicities, strict=True)
        ]

    def _in_columns(self, values: NDArray[Any]) -> NDArray[Any]:
        if np.isnan(values).any():
            raise OverflowError("a solution is outside the range of doubles; exact() has it")
        return values.reshape(-1, 2)

    def __len__(self) -> int:
        return len(self.multiplicities)

    def __repr__(self) -> str:
        verdict = "complete" if self.complete else f"incomplete: {self.shortfall}"
        counts = f"{len(self)} distinct, {self.is_real.sum()} of them real"
        return f"<SystemSolution in {' and '.join(self.unknowns)}: {counts}, {verdict}>"


def _text(equation: Any) -> str:
    if _foreign.is_formula(equation):
        return _foreign.formula(equation, {x: str(x) for x in equation.free_symbols})
    if not isinstance(equation, str):
        raise TypeError(f"an equation is text or SymPy's, and not a {type(equation).__name__}")
    return equation


def _symbols(equations: list[Any]) -> list[str]:
    """The names of SymPy's symbols in the equations, which must turn out to be the unknowns."""
    symbols = {x for c in equations if _foreign.is_formula(c) for x in c.free_symbols}
    names = sorted(map(str, symbols))
    if len(set(names)) < len(names):
        raise ValueError(f"different symbols have the same name among {', '.join(names)}")
    return names


@in_standard
def solve_system(
    equations: Any,
    real: bool = False,
    digits: int = 12,
    *,
    region: str | None = None,
    threads: int | None = None,
    time_limit: float | None = None,
    **more: "Unpack[Limits]",
) -> SystemSolution:
    """All the complex solutions of two polynomial equations with rational coefficients, proved.

    They are two strings or SymPy expressions, one string with ";" between them, or a `Path`. The
    unknowns are in alphabetical order, unless the text declares them. Each radius is at most
    10^-`digits` of the larger modulus of its pair. `real` gives only the real solutions, and
    `region`, as in "box:0,1,0,inf", those in a rectangle. After `time_limit` seconds it returns
    what it has, so look at `complete`.
    """
    box = None if region is None else as_text(region, "region")
    options = Options.of(
        more, digits=digits, real=real, region=box, threads=threads, time_limit=time_limit
    )
    if isinstance(equations, Mapping):
        raise TypeError("expected two equations, and got a mapping")
    if isinstance(equations, os.PathLike):
        equations = Path(equations).read_text(encoding="utf-8-sig")
    equations = [equations] if isinstance(equations, str) else list(equations)
    symbols = _symbols(equations)
    fields = _native.solve_system(";\n".join(map(_text, equations)), symbols, options.native())
    for note in fields.pop("notes"):
        warnings.warn(note, stacklevel=3)
    return SystemSolution(**fields)
