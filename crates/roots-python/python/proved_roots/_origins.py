"""What a solution remembers of its job, so that more can be asked of it."""

from dataclasses import dataclass, replace
from typing import Any

from . import _native
from ._options import Options
from ._problems import Recipe
from ._stacks import stack_of

# A stored solution may have its options as a tuple, in this order.
_STORED = "digits", "real", "region", "clusters", "uncertainty"

TIME_LIMIT = "the time limit was reached"


@dataclass
class Origin:
    """It is pickled without its compiled half, which then comes from doing the job again."""

    recipe: Recipe
    options: dict[str, Any]
    threads: int | None
    found: _native.Found | None
    refinements: tuple[int, ...] = ()
    """The digits that it has been refined to, in turn."""
    is_of_stack: bool = False
    """Whether the recipe's values are a stack or one of its rows, which are solved as a batch."""

    @staticmethod
    def of(recipe: Recipe, options: Options, found: _native.Found | None) -> "Origin":
        """That of a job with these options. A stack has no compiled half."""
        kept = dict(options.named)
        kept.pop("time_limit", None)
        threads = kept.pop("threads", None)
        return Origin(recipe, kept, threads, found, is_of_stack=found is None)

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "found": None}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        if isinstance(state["options"], tuple):
            self.options = dict(zip(_STORED, state["options"], strict=True))

    def asking(self, time_limit: float | None) -> Options:
        """The options of its job, for a new question."""
        return Options.of({}, threads=self.threads, time_limit=time_limit).changed(**self.options)

    def with_values(self, values: Any) -> "Origin":
        """That of other rows of the same stack."""
        return replace(self, recipe=replace(self.recipe, values=values))

    def refined(self, digits: int, found: _native.Found | None) -> "Origin":
        """That of the same solution to more digits."""
        return replace(self, found=found, refinements=(*self.refinements, digits))

    def recall(self, solution: Any, options: Options) -> _native.Found:
        """The compiled half of a solution."""
        if self.found is None:
            if self.is_of_stack:
                row = stack_of(self.recipe.values[None], options, None)
                fields = row.found(options.native(), 0)
            else:
                problem, _ = self.recipe.build(options)
                fields, _ = _native.solve(problem, options.native())
            fields = replayed(fields, self.refinements, options)
            is_same = fields["_centres"].tobytes() == solution._centres.tobytes()
            check_recalled(fields, is_same and fields["_texts"] == solution._texts)
            self.found = fields["found"]
        return self.found


def replayed(fields: dict[str, Any], steps: tuple[int, ...], options: Options) -> dict[str, Any]:
    """The fields of solutions, once they are refined to each of these digits in turn."""
    for digits in steps:
        fields = fields["found"].refine(options.changed(digits=digits).native())
    return fields


def check_recalled(fields: dict[str, Any], is_same: bool) -> None:
    """Raises unless a job that was done again, and gave these fields, has the same disks."""
    if is_same:
        return
    if any(reason == TIME_LIMIT for _, reason in fields["shortfall"]):
        raise _native.IncompleteError(f"the disks were not found again, because {TIME_LIMIT}")
    raise ValueError(
        "these disks were cut short by a limit, or found by another version or machine; solve again"
    )
