"""What the jobs return. All of it is plain data, so that it can be pickled."""

import sys
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from . import _exports, _native, _rows
from ._native import Found, check_bytes, check_curve
from ._options import Options, as_flag, as_text, as_whole, is_raising
from ._origins import TIME_LIMIT, Origin
from ._plots import Layer, draw
from ._stacks import Name

_S = TypeVar("_S", bound="Solution")


class Disk(NamedTuple):
    """A closed disk that holds exactly `multiplicity` roots."""

    re: Decimal
    im: Decimal
    radius: Decimal
    multiplicity: int

    def __complex__(self) -> complex:
        """The centre, rounded to doubles. Raises `OverflowError` if it is outside their range."""
        return _exports.to_complex(self.re, self.im)

    def to_mpmath(self) -> Any:
        """The centre as mpmath's `mpc`, with all its digits at any working precision."""
        return _exports.to_mpmath(self.re, self.im, self.radius)

    def to_acb(self) -> Any:
        """A ball of Arb's that contains the disk, with all its digits at any working precision."""
        return _exports.to_acb(self.re, self.im, self.radius)

    def _mpmath_(self, precision: int, rounding: str) -> Any:
        return self.to_mpmath()


class _Sides(NamedTuple):
    inside: int
    on: int
    outside: int


class Count(_Sides):
    """Proved numbers of roots, with multiplicity."""

    marginal: int = 0
    """The roots off the curve that rounding the given floats by half an ulp could move across it."""

    def __repr__(self) -> str:
        is_plain = isinstance(self.marginal, int) and self.marginal == 0
        return (
            super().__repr__()
            if is_plain
            else f"{super().__repr__()[:-1]}, marginal={self.marginal!r})"
        )

    @property
    def left(self) -> int:
        """`inside`, by its name for the imaginary axis."""
        return self.inside

    @property
    def right(self) -> int:
        """`outside`, by its name for the imaginary axis."""
        return self.outside


class Values(NamedTuple):
    """A formula's value at the roots of each disk is within its radius of its centre."""

    centres: NDArray[np.complex128]
    radii: NDArray[np.float64]


@dataclass(frozen=True, repr=False, eq=False)
class Solution:
    """Disjoint disks, by increasing real part. Each array has an entry for each disk."""

    degree: int | None
    """It is None for an analytic function."""
    multiplicities: NDArray[np.int64]
    is_real: NDArray[np.bool_]
    """Whether the root is proved real."""
    is_cluster: NDArray[np.bool_]
    """Whether the disk's roots are counted, but not proved equal."""
    on_border: NDArray[np.bool_]
    """Whether the disk crosses the border of the region."""
    missing: int
    """How many roots are unaccounted for."""
    shortfall: str | None
    """Why the answer is incomplete, if it is."""
    _centres: NDArray[np.complex128]
    _radii: NDArray[np.float64]
    _texts: list[tuple[int, str, str, str]]
    _overflow: str | None

    @property
    def complete(self) -> bool:
        """Whether it is proved that no root is missing."""
        return self.shortfall is None

    @property
    def degree_is_bound(self) -> bool:
        """Whether `degree` may count poles of a quotient that lie outside the disks."""
        return "_is_degree_bound" in vars(self)

    @property
    def centres(self) -> NDArray[np.complex128]:
        """The centres, rounded to doubles."""
        return self._if_in_range(self._centres)

    @property
    def radii(self) -> NDArray[np.float64]:
        """Bounds on the distance from each of `centres` to its roots."""
        return self._if_in_range(self._radii)

    @property
    def roots(self) -> NDArray[np.complex128]:
        """The centres, each as often as its multiplicity."""
        check_bytes(int(self.multiplicities.sum()) * self._centres.itemsize)
        return np.repeat(self.centres, self.multiplicities)

    def exact(self) -> list[Disk]:
        """The disks to all their digits."""
        texts = {index: parts for index, *parts in self._texts}
        rows = zip(self._centres.tolist(), self._radii.tolist(), self.multiplicities, strict=True)
        disks = []
        for index, (z, radius, count) in enumerate(rows):
            re, im, radius = texts.get(index, (z.real, z.imag, radius))
            disks.append(Disk(_decimal(re), _decimal(im), _decimal(radius), int(count)))
        return disks

    def sides(
        self, by: str = "circle", *, errors: str = "raise", time_limit: float | None = None
    ) -> NDArray[Any]:
        """Each disk's proved side of "circle", "circle:R", the imaginary "axis", or "axis:X".

        That is -1 for inside or left, 0 for on it, and 1 for outside or right. Raises
        `IncompleteError` if a disk's roots cannot be given one side. With `errors="nan"`, the
        array is of floats, and such a disk has NaN.
        """
        raises = is_raising(errors)
        check_curve(as_text(by, "by"))

        def question(found: Found, options: Options, name: Name) -> NDArray[np.float64]:
            return found.sides(by, options.native(), name if raises else None)

        sides = self._ask(question, time_limit)
        return sides.astype(np.int64) if raises and sides.ndim == 1 else sides

    def marginal(self, by: str = "circle", *, time_limit: float | None = None) -> Any:
        """How many of the roots rounding the given floats by half an ulp could move across a curve.

        Raises `IncompleteError` if a limit leaves a root of floats unplaced.
        """
        check_curve(as_text(by, "by"))
        counts = self._ask(
            lambda found, options, name: found.marginal(by, options.native(), name),
            time_limit,
            (np.int64, 1),
        )
        return int(counts[0]) if counts.ndim == 1 else counts[..., 0]

    def evaluate(
        self,
        formula: Any,
        *,
        exact: bool = False,
        errors: str = "raise",
        time_limit: float | None = None,
    ) -> Any:
        """The `Values` of a formula at each disk, proved to the solution's digits unless they vanish.

        It may use the names in the input, `p` for the input itself, and `diff(f)`. With `exact`,
        the result is a list of `Disk`s with all their digits. Raises `IncompleteError` if a value
        falls short. With `errors="nan"`, it has its wider radius instead, or is NaN.
        """
        raises = is_raising(errors)
        origin = self._known_origin()
        text = as_text(formula, "formula")

        def native(options: Options) -> _native.Options:
            return (
                options.changed(digits=origin.refinements[-1]) if origin.refinements else options
            ).native()

        def question(found: Found, options: Options, name: Name) -> NDArray[np.float64]:
            return found.evaluate(text, native(options), name if raises else None)

        if not as_flag(exact, "exact"):
            numbers = self._ask(question, time_limit, (np.float64, 3 * self._centres.shape[-1]))
            return Values(numbers[..., 0::3] + 1j * numbers[..., 1::3], numbers[..., 2::3])
        if self._centres.ndim > 1:
            raise ValueError("exact values are those of one polynomial; index the stack first")
        options = origin.asking(time_limit)
        texts = origin.recall(self, options).evaluate_exactly(
            text, native(options), (lambda _: "") if raises else None
        )
        return [
            Disk(Decimal(re), Decimal(im), Decimal(radius), int(count))
            for (re, im, radius), count in zip(texts, self.multiplicities, strict=True)
        ]

    def refine(self, digits: int, *, time_limit: float | None = None) -> "Solution":
        """The same roots to more digits. Each keeps its index, its multiplicity and its realness."""
        digits = as_whole(digits, "digits")
        origin = self._known_origin()
        options = origin.asking(time_limit)
        fields = origin.recall(self, options).refine(options.changed(digits=digits).native())
        return solution_of(fields, origin.refined(digits, fields["found"]))

    @property
    def conditions(self) -> NDArray[np.float64]:
        """About how many times a relative change of the coefficients is magnified in each root.

        It is infinite for a disk of several roots.
        """
        return self._ask(lambda found, options, _: found.conditions(options.native()))

    def plot(self, ax: Any = None, *, by: str | None = None, **style: Any) -> Any:
        """Draws the roots on matplotlib's axes, new ones by default, which are returned.

        A disk of several roots has their number beside it, and a wide one is drawn. A quotient has
        crosses for its poles. With `by`, that curve takes the place of the unit circle, and the
        colours show the `sides`. An arrow points to each root that is too far to be in view.
        """
        origin: Origin | None = vars(self).get("_origin")
        are_poles = origin is not None and "poles" in origin.options
        sides = None if by is None else self.sides(by, errors="nan")
        layers = [Layer.of(vars(self), sides, are_poles)]
        if origin is not None and isinstance(origin.recipe.values, str | bytes) and self.complete:
            options = origin.asking(None)
            others = origin.recall(self, options).counterpart(by, options.native())
            layers += [] if others is None else [Layer.of(others, others["sides"], not are_poles)]
        return draw(ax, layers, by or "circle", style)

    def _known_origin(self) -> Origin:
        origin: Origin | None = vars(self).get("_origin")
        if origin is None:
            raise ValueError("this solution does not have its polynomial; solve that again")
        return origin

    def _ask(
        self,
        question: _rows.OfEachRow,
        time_limit: float | None = None,
        column: _rows.Column | None = None,
    ) -> NDArray[Any]:
        """The numbers that a question gives. For a stack, `column` is their type and count in a row."""
        origin = self._known_origin()
        options = origin.asking(time_limit)
        return question(origin.recall(self, options), options, lambda _: "")

    def _if_in_range(self, values: NDArray[Any]) -> NDArray[Any]:
        if self._overflow is not None:
            raise OverflowError(f"{self._overflow}; exact() has it")
        return values

    def __len__(self) -> int:
        return len(self.multiplicities)

    def __repr__(self) -> str:
        verdict = "complete" if self.complete else f"incomplete: {self.shortfall}"
        roots = _counted(int(self.multiplicities.sum()), "root")
        kind = "" if self.degree is None else f" of degree {self.degree}"
        return f"<Solution{kind}: {roots} in {_counted(len(self), 'disk')}, {verdict}>"


@dataclass(frozen=True, repr=False, eq=False)
class Solutions(Solution):
    """The solutions of a stack of shape (…, n + 1). Indexing it gives those of some rows.

    `degree`, `missing`, `shortfall` and `complete` are arrays of shape (…), and the others of
    shape (…, n). After a row's disks come NaN, a multiplicity of 0, and False. So `sides` is of
    floats.
    """

    degree: Any
    missing: Any
    shortfall: Any
    _texts: Any
    _overflow: Any

    @property
    def complete(self) -> Any:
        """Whether it is proved that no root of a row is missing."""
        return self.shortfall == np.array(None)

    @property
    def roots(self) -> Any:
        """The centres of each row, each as often as its multiplicity, and then NaN."""
        centres = self._if_in_range(self._centres)
        if isinstance(centres, np.ndarray):
            return _repeated(centres, self.multiplicities)
        return centres.map_blocks(_repeated, self.multiplicities, meta=centres._meta)

    def exact(self) -> list[Any]:
        """The disks of each row to all their digits, in nested lists."""
        whole = self.compute()
        return [whole[index].exact() for index in range(len(whole))]

    def compute(self) -> "Solutions":
        """The same with numpy's arrays in the place of Dask's."""
        if isinstance(self.degree, np.ndarray):
            return self
        origin = vars(self).get("_origin")
        fields, rows = sys.modules["dask"].compute(self._fields(), origin and origin.recipe.values)
        return with_origin(Solutions(**fields), origin and origin.with_values(rows))

    def refine(self, digits: int, *, time_limit: float | None = None) -> "Solutions":
        """The same roots of each row to more digits, each at its index."""
        Options.of({}, digits=digits)
        origin = self._known_origin()
        fields = _rows.refined(self, origin, int(digits), origin.asking(time_limit))
        return with_origin(Solutions(**fields), origin.refined(int(digits), None))

    def _ask(
        self,
        question: _rows.OfEachRow,
        time_limit: float | None = None,
        column: _rows.Column | None = None,
    ) -> Any:
        origin = self._known_origin()
        return _rows.of_each_row(self, origin, question, origin.asking(time_limit), column)

    def _fields(self) -> dict[str, Any]:
        return {name: x for name, x in vars(self).items() if name != "_origin"}

    def _if_in_range(self, values: Any) -> Any:
        if isinstance(values, np.ndarray):
            return _in_range(values, self._overflow)
        return values.map_blocks(_in_range, self._overflow[..., None], meta=values._meta)

    def __getitem__(self, rows: Any) -> Solution:
        # Every field gets an axis for the disks, so that the index means the same for each.
        index = (*(rows if isinstance(rows, tuple) else (rows,)), slice(None))
        of_rows = _rows.OF_ROWS
        fields = self._fields().items()
        own = {name: (x[..., None] if name in of_rows else x)[index] for name, x in fields}
        origin = vars(self).get("_origin")
        origin = origin and origin.with_values(origin.recipe.values[index])
        if own["degree"].ndim > 1:
            own = {name: x[..., 0] if name in of_rows else x for name, x in own.items()}
            return with_origin(Solutions(**own), origin)
        whole = with_origin(Solutions(**own), origin).compute()
        count = np.count_nonzero(whole.multiplicities)
        fields = whole._fields().items()
        row = {name: x.item() if name in of_rows else x[:count] for name, x in fields}
        row["_texts"] = row["_texts"] or []
        return with_origin(Solution(**row), vars(whole)["_origin"])

    def __repr__(self) -> str:
        if not isinstance(self.degree, np.ndarray):
            return f"<Solutions of shape {self.degree.shape}, not yet computed>"
        return f"<Solutions of shape {self.degree.shape}: {self.complete.sum()} complete>"


def _repeated(centres: NDArray[Any], multiplicities: NDArray[Any]) -> NDArray[Any]:
    roots = np.full(centres.shape, complex(np.nan, np.nan))
    is_filled = np.arange(centres.shape[-1]) < multiplicities.sum(axis=-1, keepdims=True)
    roots[is_filled] = np.repeat(centres.ravel(), multiplicities.ravel())
    return roots


def _in_range(values: NDArray[Any], overflows: NDArray[Any]) -> NDArray[Any]:
    for message in overflows[overflows.astype(bool)]:
        raise OverflowError(f"{message}; exact() has it")
    return values


@dataclass(frozen=True, repr=False, eq=False)
class Certification:
    """How approximations compare with the true roots. The first three have an entry for each."""

    distances: NDArray[np.float64]
    """A root is proved to lie within this distance."""
    matched: NDArray[np.bool_]
    """Whether it accounts for a root."""
    same_as: NDArray[np.int64]
    """The approximation that accounts for its nearest root already, or -1."""
    missing: NDArray[np.complex128]
    """The roots that no approximation accounts for."""
    complete: bool
    """Whether approximations and roots are proved to match one to one."""
    shortfall: str | None
    """Why not all the true roots could be found, if so."""

    def __repr__(self) -> str:
        matched = f"{self.matched.sum()} of {len(self.matched)} matched"
        verdict = "complete" if self.complete else "incomplete"
        return (
            f"<Certification: {matched}, {_counted(len(self.missing), 'root')} missing, {verdict}>"
        )


def count_of(inside: Any, on: Any, outside: Any, marginal: Any) -> Count:
    """The count of these numbers, or of these arrays for a stack."""
    count = Count(inside, on, outside)
    count.marginal = marginal
    return count


def with_origin(solution: _S, origin: Origin | None) -> _S:
    """Gives a solution what further questions need."""
    vars(solution)["_origin"] = origin
    return solution


def solution_of(fields: dict[str, Any], origin: Origin) -> Solution:
    """The solution that has these fields of the compiled half."""
    degree = None if fields["degree"] is None else fields["degree"].item()
    own = {**fields, "degree": degree, "missing": fields["missing"].item()}
    del own["found"]
    for name in "shortfall", "_overflow":
        own[name] = fields[name][0][1] if fields[name] else None
    marks = {"_is_degree_bound": True} if own.pop("_is_degree_bound", False) else {}
    solution = Solution(**own)
    vars(solution).update(marks)
    return with_origin(solution, origin)


def unstarted_solution(degree: int) -> Solution:
    """The answer of a job whose time ran out while its polynomial was still being read."""
    flags = [np.empty(0, np.bool_) for _ in range(3)]
    return Solution(
        degree=degree,
        multiplicities=np.empty(0, np.int64),
        is_real=flags[0],
        is_cluster=flags[1],
        on_border=flags[2],
        missing=degree,
        shortfall=TIME_LIMIT,
        _centres=np.empty(0, np.complex128),
        _radii=np.empty(0, np.float64),
        _texts=[],
        _overflow=None,
    )


def unstarted_certification(approximations: int) -> Certification:
    """The same for a check of so many approximations."""
    return Certification(
        distances=np.full(approximations, np.inf),
        matched=np.zeros(approximations, np.bool_),
        same_as=np.full(approximations, -1, np.int64),
        missing=np.empty(0, np.complex128),
        complete=False,
        shortfall=TIME_LIMIT,
    )


def _decimal(value: str | float) -> Decimal:
    return Decimal(value) if isinstance(value, str) else Decimal.from_float(value)


def _counted(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"
