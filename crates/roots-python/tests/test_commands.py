"""The manual's commands, and its programs in C, R and Octave. `scripts/test` names the build."""

import doctest
import os
import re
import shutil
import subprocess
from decimal import Decimal, InvalidOperation
from pathlib import Path

import pytest

TOP = Path(__file__).resolve().parents[3]
PAGES = [TOP / "README.md", *sorted(TOP.glob("docs/*.md")), *sorted(TOP.glob("crates/*/README.md"))]
BUILD = Path(os.environ.get("ROOTS_BUILD", ""))
# These build, install or measure the project itself, and are no examples of its use.
SET_UP = ("cargo ", "pip ", "scripts/")
OPTIONAL = {"cc", "pkg-config", "R", "Rscript", "mkoctfile", "octave-cli"}

pytestmark = pytest.mark.skipif("ROOTS_BUILD" not in os.environ, reason="there is no build")


def blocks(page, *languages):
    found = re.findall(r"^```(\w*)\n(.*?)^```$", page.read_text("utf-8"), re.MULTILINE | re.DOTALL)
    return [(language, text) for language, text in found if language in languages]


def in_this_build(command):
    command = command.replace("cargo run --release -- ", "roots ")
    return re.sub(r"cargo run --release .*--example ", "target/release/examples/", command)


def agree(shown, printed):
    """The last digits of a centre, and so its radius, depend on the processor."""
    try:
        a, b = Decimal(shown), Decimal(printed)
    except InvalidOperation:
        return shown == printed
    if "e-" in shown:
        return a / 100 <= b <= a * 100
    last_digits = Decimal(1000).scaleb(a.as_tuple().exponent)
    return abs(a - b) <= min(last_digits, max(1, abs(a)) / Decimal(10**11))


@pytest.fixture
def clone(tmp_path, monkeypatch):
    """A folder that looks like a clone after a release build."""
    release = tmp_path / "target" / "release"
    release.parent.mkdir()
    release.symlink_to(BUILD)
    (tmp_path / "crates").symlink_to(TOP / "crates")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setenv("CARGO_TARGET_DIR", str(release.parent))
    monkeypatch.setenv("PATH", f"{BUILD}{os.pathsep}{os.environ['PATH']}")
    return tmp_path


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if blocks(page, "sh", "console")],
    ids=lambda page: str(page.relative_to(TOP)),
)
def test_the_commands_run_and_print_what_is_shown(page, clone):
    for _, program in blocks(page, "c"):
        (clone / program.split()[1]).write_text(program)
    exports = []
    for language, text in blocks(page, "sh", "console"):
        lines = text.splitlines()
        commands = lines if language == "sh" else [line[2:] for line in lines if line[:2] == "$ "]
        commands = [line for line in map(in_this_build, commands) if not line.startswith(SET_UP)]
        words = set(re.findall(r"[\w-]+", " ".join(commands + exports)))
        if not all(shutil.which(tool) for tool in words & OPTIONAL):
            continue
        script = "\n".join(exports + commands)
        run = subprocess.run(["bash", "-ec", script], capture_output=True, text=True, check=False)
        assert run.returncode == 0, f"{script}\n{run.stderr}"
        exports += [line for line in commands if line.startswith("export ")]
        if language == "console":
            shown = " ".join(line for line in lines if line[:2] != "$ ").split()
            printed = run.stdout.split()
            assert len(shown) == len(printed) and all(map(agree, shown, printed)), run.stdout


def test_ctypes_calls_the_shared_library(clone):
    if not (BUILD / "libproved_roots.so").exists():
        pytest.skip("the example names the library as Linux does")
    failed, tried = doctest.testfile(
        str(TOP / "docs/c.md"), module_relative=False, encoding="utf-8"
    )
    assert tried > 0 and failed == 0
