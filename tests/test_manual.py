"""The manual's examples run as they are written, and print what it shows."""

import re
import shlex
import shutil
import subprocess
import sys

import pytest
from support.running import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
ELISION = "…"
SECONDS = re.compile(r"[\d.]+ s$")
MAKE_IT_SMALL = ("--n", "12", "--replicates", "1")


def blocks_in(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text("utf-8"), re.DOTALL)


def examples(language, is_wanted):
    return [
        pytest.param(block, id=f"{page.name}-{number}")
        for page in PAGES
        for number, block in enumerate(blocks_in(page, language), 1)
        if is_wanted(block)
    ]


@pytest.fixture
def clone(cli):
    """The command, in a folder with the parts of a clone that the examples name."""
    shutil.copytree(ROOT / "examples", cli.folder / "examples")
    shutil.copytree(ROOT / "results/hard", cli.folder / "results/hard")
    return cli


@pytest.mark.parametrize("code", examples("python", lambda block: "pmmwm_bench" in block))
def test_python(clone, code):
    done = subprocess.run(
        [sys.executable, "-W", "error", "-c", code], cwd=clone.folder, capture_output=True
    )
    assert done.returncode == 0 and done.stdout, done.stderr.decode()


@pytest.mark.parametrize("session", examples("console", lambda block: "$ pmmwm-bench" in block))
def test_a_command_prints_what_is_shown(clone, session):
    command, *shown = session.splitlines()
    status = 2 if shown[0].startswith("Error") else 0
    done = clone(*shlex.split(command)[2:], status=status)
    printed = {SECONDS.sub("", line) for line in (done.stdout + done.stderr).splitlines()}
    # The command that checks a plan names the interpreter of this machine.
    expected = [line for line in shown if line != ELISION and not line.startswith("Check ")]
    assert [line for line in expected if SECONDS.sub("", line) not in printed] == []


@pytest.mark.parametrize("name", ["reproduce.md", "own-algorithm.md", "papers.md"])
def test_a_walk_through_in_order(clone, name):
    """Each selection is cut down to a small size, since the real ones take minutes."""
    lines = "".join(blocks_in(ROOT / "docs" / name, "sh")).splitlines()
    for line in lines:
        program, *words = shlex.split(re.sub(r" --(n|replicates) \d+", "", line))
        if program != "pmmwm-bench":
            if not shutil.which(program):
                pytest.skip(f"{program} is not installed")
            subprocess.run([program, *words], cwd=clone.folder, check=True)
        elif words[0] == "report":
            assert "index.html" in clone(*words).stdout
        else:
            size = ("--n", "30") if "hard-quick" in words else MAKE_IT_SMALL
            clone(*words, *size)
