"""All the roots of a polynomial, proved.

`roots`, `polyroots`, `chebroots` and their kin replace numpy's functions of those names.
`solve` gives the proof: disjoint disks that hold the roots.
"""

from ._arrays import chebroots, hermeroots, hermroots, lagroots, legroots, poly, polyroots, roots
from ._fractions import residue, residuez
from ._jobs import certify, count, solve
from ._matrices import ComplexFraction, charpoly, eigvals
from ._native import IncompleteError, __version__
from ._results import Certification, Count, Disk, Solution, Solutions, Values
from ._splines import spline_roots
from ._systems import SystemSolution, solve_system

__all__ = [
    "Certification",
    "ComplexFraction",
    "Count",
    "Disk",
    "IncompleteError",
    "Solution",
    "Solutions",
    "SystemSolution",
    "Values",
    "__version__",
    "certify",
    "charpoly",
    "chebroots",
    "count",
    "eigvals",
    "hermeroots",
    "hermroots",
    "lagroots",
    "legroots",
    "poly",
    "polyroots",
    "residue",
    "residuez",
    "roots",
    "solve",
    "solve_system",
    "spline_roots",
]
