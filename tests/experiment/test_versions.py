"""A row says how it was made, and nothing leaves a results folder without being set aside."""

import csv
import io
import random
import shutil
from itertools import count

import pytest
from support.invented_rows import table
from support.running import ROOT, TESTS, TINY, interrupting_at

from pmmwm_bench import generate, load_results

DIAGONAL = "[(row + {}) % instance.n for row in range(instance.n)], [0, 1] * (instance.n // 2)"
MINE = "--algorithm", "mine=mine.py:solve"
# Like a search under a time limit, this finds another solution each time that it is run.
PROGRAM = """#!/bin/sh
echo >> calls
shift=$(wc -l < calls)
rows=$(head -n 1 "$1" | cut -d ' ' -f 1)
for row in $(seq 0 $((rows - 1))); do echo $(((row + shift) % rows)) $((row % 2)); done > "$2"
"""
A_PROGRAM = "--algorithm", "mine=command:./mine {instance} {solution}"


def write_program(cli, remark=""):
    (cli.folder / "mine").write_text(PROGRAM + remark)
    (cli.folder / "mine").chmod(0o755)


def set_aside(cli):
    files = sorted(cli.results.glob("superseded-*.csv"))
    return [row for file in files for row in csv.DictReader(file.read_text("utf-8").splitlines())]


@pytest.mark.parametrize(
    "source",
    [
        "from helpers.numbers import SHIFT\ndef solve(instance):\n",
        "def solve(instance):\n    from helpers import numbers\n    SHIFT = numbers.SHIFT\n",
    ],
    ids=["imported at once", "imported when called"],
)
def test_an_edit_of_a_helper_is_seen(cli, source):
    (cli.folder / "helpers").mkdir()
    (cli.folder / "helpers/numbers.py").write_text("SHIFT = 0")
    (cli.folder / "mine.py").write_text(f"{source}    return {DIAGONAL.format('SHIFT')}")
    command = "run", *TINY, *MINE, "--replicates"
    cli(*command, 1)
    said = cli(*command, 2).stderr
    assert "unchanged in mine.py, helpers/numbers.py; after any other change, give --rerun" in said
    before = cli.rows()
    (cli.folder / "helpers/numbers.py").write_text("SHIFT = 3")
    assert "mine has changed" in cli(*command, 3, status=2).stderr
    cli(*command, 1, "--rerun", "mine")
    (new,) = cli.rows()
    assert set_aside(cli) == before and len({row["version"] for row in before}) == 1
    assert new["version"] != before[0]["version"] and new["objective"] != before[0]["objective"]


@pytest.mark.parametrize("kind", ["function", "program", "program behind a shell"])
def test_an_edit_under_way_stops_the_run_and_keeps_its_rows(cli, kind):
    edit = "    open(__file__, 'a').write('\\n# edited')\n"
    (cli.folder / "mine.py").write_text(
        f"def solve(instance):\n{edit}    return {DIAGONAL.format(0)}"
    )
    write_program(cli, "echo '# edited' >> mine\n")
    names = {"function": MINE, "program": A_PROGRAM}.get(
        kind, ("--algorithm", "mine=command:sh -c './mine {instance} {solution}'")
    )
    said = cli.apart("run", *TINY, "--replicates", 3, *names, status=2).stderr
    assert "mine has changed under way" in said and "--rerun mine" in said
    assert [row["status"] for row in cli.rows()] == ["ok"]


def test_a_log_that_a_program_writes_is_no_part_of_its_version(cli):
    write_program(cli)
    (cli.folder / "logging").write_text('#!/bin/sh\necho >> $1\n./mine "$2" "$3"\n')
    (cli.folder / "logging").chmod(0o755)
    (cli.folder / "run.log").touch()
    names = "--algorithm", "mine=command:./logging run.log {instance} {solution}"
    cli("run", *TINY, "--replicates", 2, *names)
    assert "1 to do" in cli("run", *TINY, "--replicates", 3, *names).stderr


def test_a_rerun_takes_all_of_an_entrant_and_of_ours_only_the_selection(cli):
    write_program(cli)
    command = "run", *TINY, *A_PROGRAM, "--algorithm", "mp", "--replicates"
    cli(*command, 3)
    said = cli(*command, 1, "--rerun", "mine", "--rerun", "mp").stderr
    assert sorted(row["algorithm"] for row in cli.rows()) == ["mine", "mp", "mp", "mp"]
    assert "set aside 4 rows of mine, mp in results/local/superseded-1.csv" in said


def test_saving_the_solutions_later_changes_no_row(cli):
    write_program(cli)
    command = "run", *TINY, "--replicates", 1, *A_PROGRAM, "--algorithm", "mp"
    cli(*command)
    first = (cli.results / "runs.csv").read_bytes()
    said = cli(*command, "--save-solutions").stderr
    assert (cli.results / "runs.csv").read_bytes() == first and not set_aside(cli)
    assert "mine gave" in said and "stays without a solution" in said
    assert [plan.stem[-3:] for plan in cli.results.glob("solutions/*.csv")] == ["-mp"]


def test_a_rerun_never_runs_the_machine_code_of_an_edited_helper(cli):
    shutil.copytree(TESTS / "fixtures/stale-kernel", cli.folder, dirs_exist_ok=True)
    command = "run", *TINY, "--replicates", 1, *MINE, "--algorithm", "mp"
    cli(*command)
    helper = cli.folder / "helper.py"
    helper.write_text(helper.read_text().replace("row % m", "row * m // n"))
    cli(*command, "--rerun", "mine")
    diagonal = generate("RAND", 20, 2, 10).costs.diagonal()
    (old,) = set_aside(cli)
    assert float(old["objective"]) == max(diagonal[::2].sum(), diagonal[1::2].sum())
    assert float(cli.rows()[-1]["objective"]) == max(diagonal[:10].sum(), diagonal[10:].sum())


def test_an_edited_entrant_that_fails_on_a_table_leaves_its_plan_with_its_page(cli):
    (cli.folder / "mine.py").write_text((ROOT / "examples/greedy.py").read_text())
    command = "run", ROOT / "examples/yard.csv", "--m", 3, *MINE
    cli(*command)
    cli(*command)
    solutions = cli.results / "solutions"
    before = {path.name: path.read_bytes() for path in solutions.iterdir()}
    (cli.folder / "mine.py").write_text("def solve(instance):\n    return 1 / 0\n")
    assert "1 plan in results/local/solutions/superseded-1" in cli(*command, status=1).stderr
    (left,) = solutions.glob("*.*")
    assert left.name.endswith(".table.csv")
    moved = {path.name: path.read_bytes() for path in (left, *solutions.glob("superseded-1/*"))}
    assert moved == before and len(moved) == 5


def test_only_our_deadline_makes_a_run_late(cli):
    (cli.folder / "mine.py").write_text(
        "def solve(instance):\n    raise ValueError('the function overran the time limit of 1 s')\n"
    )
    slow = "--algorithm", "slow=support.troublemakers:never_returns"
    cli("run", *TINY, "--replicates", 1, *MINE, *slow, "--time-limit", 0.01, status=1)
    assert [(row["status"], row["late"]) for row in cli.rows()] == [
        ("failed", ""),
        ("failed", "1.011"),
    ]
    said = cli("report", status=1).stdout
    assert "mine failed 1 of 1" in said and "slow was late in 1 of 1" in said


def test_a_report_keeps_two_versions_apart(cli):
    write_program(cli)
    cli("run", *TINY, "--replicates", 2, *A_PROGRAM)
    version = cli.rows()[0]["version"]
    runs = cli.results / "runs.csv"
    runs.write_text(runs.read_text().replace(version, "vother", 1))
    assert "are of 2 versions" in cli("report").stdout
    names = {line["algorithm"] for line in table(cli.results, "quality")}
    assert names == {f"mine@{version}", "mine@vother"}


def test_a_folder_of_the_last_format_continues_with_its_entrants(cli):
    shutil.copytree(TESTS / "fixtures/v2/entrants", cli.folder, dirs_exist_ok=True)
    folder = cli.folder / "results"
    stored = cli.rows(folder)
    assert load_results(folder)["late"].dropna().tolist() == [1.055]
    command = "run", *TINY, "--replicates", 2, "--time-limit", 0.05, "--results", "results"
    command += "--algorithm", "mine=mine/solver.py:solve"
    command += "--algorithm", "program=command:./diagonal.sh {instance} {solution}"
    assert "2 to do, 2 stored" in cli(*command).stderr
    rows = cli.rows(folder)
    assert all(old.items() <= new.items() for old, new in zip(stored, rows, strict=False))
    assert len({row["version"] for row in rows if row["algorithm"] == "mine"}) == 1
    assert not list(folder.rglob("*superseded*"))

    shutil.rmtree(folder)
    shutil.copytree(TESTS / "fixtures/v2/entrants/results", folder)
    with (cli.folder / "mine/solver.py").open("a") as file:
        file.write("# edited")
    assert "mine has changed" in cli(*command, status=2).stderr


def through_a_spreadsheet(path, rng):
    """Save the rows with a column of notes, in a way of some country's. Return the new bytes."""
    header, *rows = csv.reader(path.read_text("utf-8").splitlines())
    note, encoding = rng.choice([("заметка", "cp1251"), ("メモ", "shift_jis"), ("café", "utf-8")])
    text = io.StringIO()
    lines = [[*header, ""], *([*row, f"{note}{at}"] for at, row in enumerate(rows))]
    csv.writer(text, delimiter=rng.choice(",;")).writerows(lines)
    path.write_bytes(text.getvalue().rstrip().encode(encoding, "replace"))
    return path.read_bytes()


@pytest.mark.parametrize("seed", range(4))
def test_no_sequence_of_commands_loses_a_row_a_plan_or_a_saved_file(cli, monkeypatch, seed):
    rng = random.Random(seed)
    monkeypatch.setattr("pmmwm_bench.presentation.plan_output.load_chart", lambda *_: (b"", set()))
    (cli.folder / "t.csv").write_text("crew,A,B,C,D\nAnn,1,5,7,3\nBo,6,2,9,4\n")
    write_program(cli)
    edits = count()
    ever_rows = set()
    ever_files = set()

    def identity(row):
        return row["instance"], row["algorithm"], row["objective"], row["seconds"], row["version"]

    for _ in range(25):
        if rng.random() < 0.15:
            write_program(cli, f"# edit {next(edits)}\n")
        if rng.random() < 0.15 and cli.rows():
            ever_files.add(through_a_spreadsheet(cli.results / "runs.csv", rng))
        grid = *TINY, "--replicates", rng.randint(1, 3)
        command = ["run", *rng.choice([grid, grid, ("t.csv", "--m", 2)]), *A_PROGRAM]
        command += rng.choice([[], ["--save-solutions"]])
        command += rng.choice([[], [], ["--rerun", "mine"]])
        command += rng.choice([[], ["--algorithm", "mp"], ["--algorithm", "mp", "--rerun", "mp"]])
        with interrupting_at(cli, rng.randrange(30)):
            assert cli(*command, status=None).returncode in (0, 2, 130)
        if not (cli.results / "runs.csv").exists():
            continue
        cli("run", *TINY, "--replicates", 1, "--algorithm", "mp-ls")  # so that we can read it

        ever_rows |= {identity(row) for row in cli.rows() if row["status"] == "ok"}
        ever_files |= {plan.read_bytes() for plan in cli.results.glob("solutions/*-m[pi]*.csv")}
        assert ever_rows <= set(map(identity, cli.rows() + set_aside(cli)))
        assert ever_files <= {path.read_bytes() for path in cli.results.rglob("*.csv")}
        assert len({row["version"] for row in cli.rows() if row["algorithm"] == "mine"}) <= 1
    assert len(ever_rows) > len(cli.rows())
