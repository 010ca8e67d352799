from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

_Ends: TypeAlias = tuple[object, object]
_Limits: TypeAlias = tuple[int | None, float | None]
_Name: TypeAlias = Callable[[int], str]

__version__: str

class IncompleteError(ArithmeticError): ...

class Problem:
    def __init__(
        self, values: object, descending: bool, basis: str, domain: _Ends | None
    ) -> None: ...
    @staticmethod
    def read(
        bytes: bytes,
        typed: bool,
        descending: bool,
        basis: str,
        domain: _Ends | None,
        seconds: float | None,
    ) -> tuple[Problem, list[str]]: ...
    @staticmethod
    def of_class(
        values: object, name: str, domain: _Ends, window: _Ends, seconds: float | None, /
    ) -> Problem: ...

def check_degree(degree: int) -> None: ...
def quick_roots(values: object, descending: bool) -> NDArray[Any] | None: ...
def roots_of(problem: Problem, descending: bool, threads: int | None) -> NDArray[Any]: ...
def roots_of_rows(
    values: NDArray[Any],
    terms: int,
    descending: bool,
    basis: str,
    threads: int | None,
    name: _Name,
) -> NDArray[np.complex128]: ...
def roots_of_each(
    problems: list[Problem], terms: int, descending: bool, threads: int | None, name: _Name
) -> NDArray[np.complex128]: ...
def solve(
    problem: Problem, digits: int, real: bool, region: str | None, clusters: bool, limits: _Limits
) -> dict[str, Any]: ...
def count(problem: Problem, by: str, limits: _Limits) -> tuple[int, int, int]: ...
def certify(
    problem: Problem, approximations: object, tolerance: float, limits: _Limits
) -> dict[str, Any]: ...
