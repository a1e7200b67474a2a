"""Fixed rows, a plan to start from, and the walk-through."""

import csv
import json
import re
import shlex
import shutil
from contextlib import nullcontext
from itertools import permutations

import numpy as np
import pytest
from openpyxl import Workbook, load_workbook
from support.running import ROOT

from pmmwm_bench import InputError, Instance, generate, read, solve
from pmmwm_bench.algorithms.catalogue import ALGORITHMS, WITH_FIXED_ROWS
from pmmwm_bench.experiment.config import load_config
from pmmwm_bench.experiment.user_files import FileRequest, file_tasks
from pmmwm_bench.tables.options import ReadOptions

TABLE = "crew,Dock,Gate,Ramp,Shed\nAsh,41,27,58,33\n=Elm,29,52,-,61\nFir,55,38,24,47\n"
COSTS = generate("SKILL", 12, 1).costs


@pytest.mark.parametrize(
    ("fixed", "cause"),
    [
        ([0, 1], "each of the 3 rows"),
        ([0, 2, None], "row 2 is fixed to part 2"),
        ([0, 0.5, 1], "row 2 is fixed to 0.5"),
        ([1, 1, 1], r"part 1.* 3 fixed rows \(1, 2, 3\)"),
    ],
)
def test_bad_fixed_parts(fixed, cause):
    with pytest.raises(InputError, match=cause):
        Instance(np.ones((3, 3)), 2, 2, fixed=fixed)


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_an_algorithm_keeps_fixed_rows_or_refuses(algorithm):
    instance = Instance(COSTS[:6], 3, fixed=[2, 2, 2, 2, None, -1])
    if algorithm in WITH_FIXED_ROWS:
        assert solve(instance, algorithm).partition[:4].tolist() == [2] * 4
    else:
        with pytest.raises(InputError, match="cannot keep rows in fixed parts"):
            solve(instance, algorithm)


def test_the_verifier_holds_a_function_to_fixed_rows():
    with pytest.raises(ValueError, match="row 0 is fixed to part 1, not 0"):
        solve(Instance([[1]], 2, fixed=[1]), lambda _: ([0], [0]))


@pytest.mark.parametrize("name", ["PLANE", "YARD", "SKILL", "RAND", "JOBS"])
def test_a_dozen_fixed_rows_are_proven(name):
    for m in (2, 3, 6):
        assert solve(Instance(generate(name, 12, 1).costs, m, fixed=np.arange(12) % m)).optimal


@pytest.mark.parametrize("algorithm", ["mp", "pm-regret", "mp-balance"])
def test_a_start_that_cannot_be_beaten_comes_back_as_it_is(algorithm):
    instance = Instance(COSTS, 4, 3)
    best = solve(instance)
    result = solve(instance, algorithm, start=(best.matching, 3 - best.partition))
    assert (result.partition == 3 - best.partition).all() and result.start.changed_rows == 0
    assert (result.matching == best.matching).all() and result.objective == best.objective


def test_parts_are_numbered_so_that_fewest_rows_change():
    rng, instance = np.random.default_rng(0), Instance(COSTS, 4)
    matching = solve(instance).matching
    for _ in range(5):
        partition = rng.integers(4, size=12)
        result = solve(instance, start=(matching, partition))
        fewest = min(
            ((np.array(order)[result.partition] != partition) | (result.matching != matching)).sum()
            for order in permutations(range(4))
        )
        assert result.start.changed_rows == fewest and result.objective < max(
            result.start.exact_loads
        )
    with pytest.raises(InputError, match="the start is no solution: column 0"):
        solve(instance, start=([0] * 12, partition))


def task_for(folder, **plans):
    (folder / "table.csv").write_text(TABLE)
    for name, text in plans.items():
        (folder / name).write_text(text)
    request = FileRequest(("mp-balance",), ReadOptions(), **{name: folder / name for name in plans})
    config = load_config(None, m=(2,), capacity=(2,))
    return file_tasks([folder / "table.csv"], config, request, print, nullcontext)[0]


@pytest.mark.parametrize(
    ("text", "fixed", "names"),
    [
        ("Ash,2\nFir,2", [1, -1, 1], None),
        ("Week 3\nwho;where\n3;Süd\n1;Nord\n2;\n", [1, -1, 0], ("Süd", "Nord")),
        ("part,row\nB,'=Elm", [-1, 0, -1], ("B", "2")),
        ("row,part\nAsh,0\nFir,2", [0, -1, 1], ("0", "2")),
    ],
)
def test_fixed_parts_by_name_or_number(tmp_path, text, fixed, names):
    instance = task_for(tmp_path, fixed=text).source
    assert (instance.fixed.tolist(), instance.part_names) == (fixed, names)


@pytest.mark.parametrize(
    ("plans", "cause"),
    [
        ({"fixed": "Oak,1\nAsh,1"}, "line 1: the table has no row 'Oak'"),
        ({"fixed": "Oak,A\nAsh,B"}, "line 1: the table has no row 'Oak'"),
        ({"fixed": "Ash,1\nFir,1\nAsh,2"}, "line 3: the row 'Ash' is given twice, also on line 1"),
        ({"fixed": "Ash,N\n=Elm,N\nFir,N"}, "line 3: row 'Fir' makes part 'N' overfull"),
        ({"fixed": "Ash,a\n=Elm,b\nFir,c"}, "line 3: 'c' is one part more than --m 2"),
        ({"start": "Ash,Dock,1\nOak,Gate,1"}, "line 2: the table has no row 'Oak'"),
        (
            {"start": "Ash,Dock,1\n=Elm,Dock,1\nFir,Shed,2"},
            "line 2: the column 'Dock' is given twice",
        ),
        ({"fixed": "Ash,Dock\n=Elm,Ramp"}, "line 2: row '=Elm' has no edge to column 'Ramp'"),
    ],
)
def test_a_faulty_plan_is_refused_by_its_line(tmp_path, plans, cause):
    with pytest.raises(InputError, match=cause):
        task_for(tmp_path, **plans)


def test_fixed_rows_and_a_start_are_part_of_the_name(tmp_path):
    start = "Ash,Dock,1\n=Elm,Gate,1\nFir,Shed,2"
    options = [{}, {"fixed": "Ash,1"}, {"fixed": "Ash,2"}, {"start": start}]
    assert len({task_for(tmp_path, **plans).name for plans in options}) == len(options)


def test_a_workbook_gets_a_workbook_that_can_be_started_from(cli):
    book = Workbook()
    for line in csv.reader(TABLE.splitlines()):
        book.active.append([int(cell) if cell.isdecimal() else cell for cell in line])
    book.active["A3"].data_type = "s"
    book.save(cli.folder / "table.xlsx")
    plan = re.search(r"Workbook +(.*)", cli("run", "table.xlsx", "--m", 2).stdout)[1]
    (name,) = (cell for cell in load_workbook(cli.folder / plan).active["A"] if "Elm" in cell.value)
    assert (name.value, name.data_type) == ("=Elm", "s")
    (run,) = json.loads(cli("run", "table.xlsx", "--m", 2, "--start", plan, "--json").stdout)
    assert (run["objective"], run["start_objective"], run["changed_rows"]) == (51, 51, 0)
    assert read(cli.folder / "table.xlsx", 2).row_names[1] == "=Elm"


@pytest.mark.parametrize("name", ["planning", "own-table"])
def test_the_walk_through_prints_what_it_shows(cli, name):
    shutil.copytree(ROOT / "examples", cli.folder / "examples")
    page = (ROOT / f"docs/{name}.md").read_text("utf-8")
    examples = re.findall(r"```console\n\$ pmmwm-bench (.*)\n((?:.*\n)*?)```", page)
    assert examples
    for command, shown in examples:
        done = cli(*shlex.split(command))
        assert set(shown.splitlines()) - {"…"} <= set((done.stderr + done.stdout).splitlines())


def test_a_good_start_on_a_heavier_matching_does_not_cost_the_proof():
    instance = generate("BPS80", 100, 4, 25)
    start = solve(instance, "mp-km-m")
    assert not start.optimal
    assert solve(instance, start=start, effort=0.1).proof == "certificate"


@pytest.mark.parametrize("every", [33, 2])
def test_free_rows_are_balanced_exactly_around_fixed_ones(every):
    rows = np.arange(100)
    fixed = np.where(rows % every == 0, rows // every % 4, -1)
    instance = Instance(generate("BPS80", 100, 4).costs, 4, fixed=fixed)
    assert solve(instance, effort=0.1).proof == "certificate"


def test_the_page_names_the_fixed_rows_and_keeps_the_loads_before(cli):
    (cli.folder / "t.csv").write_text("crew,A,B,C\nAnn,1,9,9\nBo,9,2,9\nCy,9,9,4\n")
    (cli.folder / "today.csv").write_text("row,column,part\nAnn,A,1\nBo,B,1\nCy,C,2\n")
    (cli.folder / "fixed.csv").write_text("row,column,part\nAnn,B,\nBo,,2\n")
    flags = "--fixed", "fixed.csv", "--start", "today.csv", "--out", "plan.html"
    said = cli("run", "t.csv", "--m", 2, *flags).stdout
    page = (cli.folder / "plan.html").read_text("utf-8")
    assert "is 13, and no plan that keeps the fixed rows (Ann, Bo) does better." in page
    assert "Loads before and now" in page and "goes from 4 to 13" in page
    assert "(start: 3)" in said and "given the fixed rows" in said


@pytest.mark.parametrize("heading", ["part", "machine"])
@pytest.mark.parametrize("machines", ["AAAB", "1112"])
def test_a_list_of_jobs_can_be_its_own_start(cli, heading, machines):
    jobs = zip(["Cut", "Weld", "Paint", "Pack"], [30, 20, 25, 15], machines, strict=True)
    lines = [f"O-{at},{job},{time},{machine}" for at, (job, time, machine) in enumerate(jobs)]
    (cli.folder / "t.csv").write_text("\n".join([f"order,job,minutes,{heading}", *lines]))
    said = cli("run", "t.csv", "--m", 2, "--start", "t.csv", "--cost", "minutes").stdout
    assert "falls from 75 to 45" in said
