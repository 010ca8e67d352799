"""What a solution remembers of its job, so that more can be asked of it."""

from dataclasses import dataclass
from typing import Any

from . import _native
from ._problems import Recipe


@dataclass
class Origin:
    """It is pickled without its compiled half, which then comes from doing the job again."""

    recipe: Recipe
    options: tuple[Any, ...]
    threads: int | None
    found: _native.Found | None
    refinements: tuple[int, ...] = ()
    """The digits that it has been refined to, in turn."""

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "found": None}

    def recall(self, solution: Any) -> _native.Found:
        """The compiled half of a solution."""
        if self.found is None:
            problem, _ = self.recipe.build()
            wanted = _native.Wanted(*self.options)
            fields = _native.solve(problem, wanted, (self.threads, None))
            for digits in self.refinements:
                fields = fields["found"].refine(digits, (self.threads, None))
            is_same = fields["_centres"].tobytes() == solution._centres.tobytes()
            if not is_same or fields["_texts"] != solution._texts:
                raise ValueError(
                    "these disks were found by another version or machine; solve again"
                )
            self.found = fields["found"]
        return self.found
