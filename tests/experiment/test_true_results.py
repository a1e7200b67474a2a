"""What ordinary commands store is true, in a folder that already holds other runs."""

import csv
import errno
import os
import re
import shlex
import shutil
from collections import Counter
from dataclasses import replace
from types import SimpleNamespace

import pytest
from support.invented_rows import rewrite_rows
from support.running import ROOT, TESTS, TINY, script

from pmmwm_bench import generate
from pmmwm_bench.algorithms.external import command
from pmmwm_bench.results import benchmarks

ONE = "run", *TINY, "--replicates", 1
ANSWER = "for i in $(seq 0 19); do echo $i $((i % 2)); done > $2"


@pytest.fixture
def used(cli):
    cli(*ONE)
    return cli


def test_a_record_comes_with_its_solution(cli, monkeypatch):
    selection = "run", "--config", "hard", "--set", "YARD", "--n", 12, "--capacity", 3
    greedy = "--algorithm", f"greedy={ROOT / 'examples/greedy.py'}:solve"
    # A benchmark whose best known values are those of the greedy algorithm.
    cli(*selection, *greedy, "--results", "published/results/hard", status=None)
    monkeypatch.setattr(benchmarks, "bundled", (cli.folder / "published").joinpath)
    cli(*selection, *greedy, status=None)
    assert not (cli.results / "solutions").exists()
    cli(*selection, "--algorithm", "mp-km-m")
    said = cli("report", status=None).stdout
    name = "YARD-n12-m4-u3-s2026-r0"
    objective, file = re.search(f"{name}: new record.*solution (\\d+) .*: (.*)", said).groups()
    costs = generate("YARD", 12, 4, 3, seed=2026).costs
    loads = Counter()
    for line in csv.DictReader((cli.folder / file).read_text().splitlines()):
        loads[line["part"]] += costs[int(line["row"]) - 1, int(line["column"]) - 1]
    assert max(loads.values()) == int(objective)


@pytest.mark.parametrize("end", [" ", "\t", " \r"])
def test_a_command_that_ends_in_a_space_keeps_its_folder_usable(used, end):
    for _ in range(2):
        used(*ONE, "--algorithm", script(used.folder, ANSWER) + end)
    assert "All 3 runs passed" in used("report").stdout


def test_a_full_temporary_disk_stops_the_command(used, monkeypatch):
    def full(_, path):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC), str(path))

    monkeypatch.setattr(command, "write_text", full)
    said = used(*ONE, "--algorithm", script(used.folder, ANSWER), status=2).stderr
    assert "No space left" in said and len(used.rows()) == 2


def test_a_program_is_not_blamed_for_a_solution_that_had_no_room(used, monkeypatch):
    monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=0))
    said = used(*ONE, "--algorithm", script(used.folder, "exit 1"), status=2).stderr
    assert "No space left" in said and len(used.rows()) == 2


def test_a_table_whose_name_is_not_utf_8(used):
    name = os.fsdecode(b"pl\xe1n.csv")
    shutil.copy(ROOT / "examples/yard.csv", used.folder / name)
    used("run", name, "--m", "2..3", "--out", os.fsdecode(b"\xe1.xlsx"))
    assert "All 4 runs passed" in used("report").stdout


def test_a_refused_run_leaves_an_older_folder_as_it_is(cli):
    shutil.copytree(TESTS / "fixtures/v2/entrants", cli.folder, dirs_exist_ok=True)
    stored = [cli.folder / "results" / name for name in ("manifest.json", "runs.csv")]
    before = [path.read_bytes() for path in stored]
    with (cli.folder / "mine/solver.py").open("a") as file:
        file.write("# edited")
    flags = "--time-limit", 0.05, "--results", "results", "--algorithm", "mine=mine/solver.py:solve"
    assert "mine has changed" in cli(*ONE, *flags, status=2).stderr
    assert [path.read_bytes() for path in stored] == before


@pytest.mark.parametrize("adviser", ["run", "report"])
def test_the_advice_for_a_busy_machine_makes_the_runs_again(used, adviser):
    shutil.copy(ROOT / "examples/greedy.py", used.folder / "my greedy.py")
    both = "--algorithm", "mine=my greedy.py:solve", "--algorithm", "mp"
    used(*ONE, *both)
    used(*ONE, *both, "--n", 18)
    rewrite_rows(used.results, lambda row: replace(row, seconds=9.0, cpu_seconds=1.0))
    done = (
        used(*ONE, *both, "--n", 18)
        if adviser == "run"
        else used("report", "--algorithm", "mine", "--algorithm", "mp")
    )
    advice = re.search("When the machine is idle, run (.*)", done.stdout)[1]
    for line in re.findall("`(.*?)`", advice):
        used(*shlex.split(line)[1:])
    again = [row for row in used.rows() if row["algorithm"] in ("mine", "mp")]
    assert len(again) == 4 and all(float(row["seconds"]) < 9 for row in again)


@pytest.mark.parametrize(
    "source", ["from . import helper\nsolve = print", "def solve(_):\n    from . import helper"]
)
def test_a_relative_import_gets_a_hint(used, source):
    (used.folder / "mine.py").write_text(source)
    done = used(*ONE, "--algorithm", "mine.py:solve", status=None)
    assert done.returncode and "package.module:function" in done.stderr


def test_a_folder_of_version_3_opens_whole(cli):
    shutil.copytree(TESTS / "fixtures/v3", cli.folder, dirs_exist_ok=True)
    stored = cli.rows()
    said = cli("report", status=1).stdout
    assert "changed after it was stored" not in said and "superseded" not in said
    assert "old (published)" in said
    again = "--algorithm", "command:./diagonal.sh {instance} {solution} ", "--algorithm", "mp"
    assert (
        "2 to do, 2 stored"
        in cli("run", *TINY, "--replicates", 2, "--time-limit", 0.05, *again).stderr
    )
    assert [row["objective"] for row in cli.rows()[:4]] == [row["objective"] for row in stored]
