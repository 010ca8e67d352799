from collections.abc import Callable
from typing import Any, TypeAlias, TypedDict, TypeVar

import numpy as np
from numpy.typing import NDArray

_Ends: TypeAlias = tuple[object, object]
_Limits: TypeAlias = tuple[int | None, float | None]
_Name: TypeAlias = Callable[[int], str]

_T = TypeVar("_T")
__version__: str

class IncompleteError(ArithmeticError): ...

class Layout(TypedDict):
    notes: list[str]
    variable: str | None
    descending: bool | None
    radii: list[str] | None

class Problem:
    def __init__(
        self, values: object, descending: bool, basis: str, domain: _Ends | None
    ) -> None: ...
    def degree(self) -> int: ...
    def check_reversible(self) -> None: ...
    @staticmethod
    def read(
        bytes: bytes,
        typed: bool,
        descending: bool | None,
        basis: str,
        domain: _Ends | None,
        seconds: float | None,
    ) -> tuple[Problem, Layout]: ...
    @staticmethod
    def of_class(
        values: object, name: str, domain: _Ends, window: _Ends, seconds: float | None, /
    ) -> Problem: ...

class Wanted:
    def __init__(
        self,
        digits: int = 12,
        real: bool = False,
        region: str | _Ends | None = None,
        clusters: bool = False,
        uncertainty: object = None,
    ) -> None: ...

class Found:
    def sides(self, by: str, limits: _Limits) -> NDArray[np.int64]: ...
    def known_sides(self, by: str, limits: _Limits) -> NDArray[np.float64]: ...
    def refine(self, digits: int, limits: _Limits) -> dict[str, Any]: ...
    def conditions(self) -> NDArray[np.float64]: ...

class Stack:
    @staticmethod
    def of_floats(
        values: NDArray[Any], terms: int, descending: bool, basis: str, domain: _Ends | None
    ) -> Stack: ...
    @staticmethod
    def of_problems(problems: list[Problem], descending: bool) -> Stack: ...
    def slots(self) -> int: ...
    def roots(
        self,
        wanted: Wanted,
        intervals: NDArray[np.float64],
        threads: int | None,
        name: _Name | None,
    ) -> NDArray[Any]: ...
    def solve(self, wanted: Wanted, limits: _Limits, name: _Name) -> dict[str, Any]: ...
    def count(self, wanted: Wanted, by: str, limits: _Limits, name: _Name) -> NDArray[np.int64]: ...

def check_degree(degree: int) -> None: ...
def check_curve(by: str) -> None: ...
def check_bytes(bytes: int) -> None: ...
def quick_roots(values: object, descending: bool) -> NDArray[Any] | None: ...
def roots_of(
    problem: Problem, wanted: Wanted, descending: bool, threads: int | None
) -> NDArray[Any]: ...
def roots_of_spline(
    form: str, knots: NDArray[np.float64], coefficients: NDArray[np.float64], threads: int | None
) -> list[NDArray[np.float64]]: ...
def solve(problem: Problem, wanted: Wanted, limits: _Limits) -> dict[str, Any]: ...
def count(
    problem: Problem, wanted: Wanted, by: str, limits: _Limits
) -> tuple[int, int, int, bool]: ...
def from_roots(roots: NDArray[np.complex128], threads: int | None) -> NDArray[Any]: ...
def certify(
    problem: Problem, approximations: object, tolerance: float, limits: _Limits
) -> dict[str, Any]: ...
def solve_system(
    text: str, symbols: list[str], options: tuple[int, bool, str | None], limits: _Limits, /
) -> dict[str, Any]: ...
def call_in_standard(
    function: Callable[..., _T], args: tuple[Any, ...], kwargs: dict[str, Any]
) -> _T: ...
