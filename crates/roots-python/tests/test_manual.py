"""The examples of the manual."""

import doctest
from pathlib import Path

import numpy as np
import proved_roots as pr
import pytest
from numpy.testing import assert_allclose

PACKAGE = Path(__file__).parents[1]


@pytest.mark.parametrize(
    "page",
    [
        "README.md",
        "../../README.md",
        *(f"../../docs/{name}.md" for name in ("analytic", "applications", "python", "tutorial")),
    ],
)
def test_the_examples_print_what_they_show(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    failed, tried = doctest.testfile(str(PACKAGE / page), module_relative=False, encoding="utf-8")
    assert tried > 0 and failed == 0


def run_recipe(title, first, **names):
    """Runs the manual's example after this title on other data, from the line that starts so."""
    manual = (PACKAGE / "../../docs/python.md").read_text(encoding="utf-8")
    block = manual.partition(title)[2].split("```")[1]
    lines = [example.source for example in doctest.DocTestParser().get_examples(block)]
    start = next(index for index, line in enumerate(lines) if line.startswith(first))
    names |= {"np": np, "pr": pr}
    exec("".join(lines[start:]), names)  # noqa: S102
    return names


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("taps", "expected"),
    [
        ([1, 4, 6, 4, 1], [1, 4, 6, 4, 1]),
        ([1, -4, 6, -4, 1], [1, -4, 6, -4, 1]),
        ([1, 4, 4], [4, 4, 1]),
        ([0, 0, 2, 5, 2, 0, 0], [4, 4, 1, 0, 0, 0, 0]),
    ],
)
def test_the_minimum_phase_recipe_keeps_repeated_zeros_and_every_tap(taps, expected):
    names = run_recipe("**A minimum-phase filter.**", "s = ", h=np.array(taps) / 16)
    assert_allclose(names["g"], np.array(expected) / 16, atol=1e-12)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("delay", [0, 1, 3])
def test_the_rates_of_return_do_not_depend_on_leading_zeros(delay):
    names = run_recipe("**Rates of return.**", "rates = ", flows=[0] * delay + [-100, 60, 60])
    assert_allclose(names["rates"], [0.13066238629])
