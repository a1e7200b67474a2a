"""`--param`: which runs it makes, what they are called, and what each algorithm is given."""

import subprocess
import sys
from collections import Counter

import pytest
from support.running import TINY, script

ONE = "run", *TINY, "--replicates", 1
RECORDING = """
from examples.greedy import solve as greedy

def solve(instance, heat=1.0, moves=10, shake=False, kind="swap"):
    with open("given", "a") as file:
        print(repr((heat, moves, shake, kind)), file=file)
    return greedy(instance)

def needs(instance, heat):
    return greedy(instance)
"""
MINE = "--algorithm", "sa=mine.py:solve"


@pytest.fixture(autouse=True)
def _mine(cli):
    (cli.folder / "mine.py").write_text(RECORDING)


def names(cli):
    return [row["algorithm"] for row in cli.rows()]


def test_a_default_is_left_out_of_the_name_and_pairs_run_back_to_back(cli):
    cli(*ONE, "--param", "patience=5,20", "--param", "penalty=100.0", "--param", "ties=canonical")
    assert names(cli) == ["mp-ls[patience=5]", "mp-km-m[patience=5]", "mp-ls", "mp-km-m"]
    waited = [int(row["iterations"]) - int(row["best_iteration"]) for row in cli.rows()]
    assert waited == [5, 5, 20, 20]


def test_the_default_is_the_folders(cli):
    cli(*ONE, "--algorithm", "mp", "--engine", "literal", "--param", "engine=literal,fast")
    assert names(cli) == ["mp", "mp[engine=fast]"]


def test_adding_a_value_runs_only_that_value(cli):
    cli(*ONE)
    assert "4 to do, 2 stored" in cli(*ONE, "--param", "patience=5,20,80", "--dry-run").stdout
    cli(*ONE, "--param", "patience=5,20")
    before = cli.rows()
    cli(*ONE, "--param", "patience=05,20", "--param", "patience=80")
    assert cli.rows()[:4] == before and len(cli.rows()) == 6


def test_a_function_gets_numbers_booleans_and_text(cli):
    values = "moves=500", "heat=0.10,1e-3", "shake=True", "kind=2-opt", "patience=3"
    cli(*ONE, *MINE, "--algorithm", "mp", *(f"--param={value}" for value in values))
    given = (cli.folder / "given").read_text().splitlines()
    assert given == ["(0.1, 500, True, '2-opt')", "(0.001, 500, True, '2-opt')"]
    assert names(cli)[0] == "sa[heat=0.1,kind=2-opt,moves=500,shake=true]"
    assert names(cli)[2:] == ["mp[patience=3]"]


def test_a_program_gets_its_values_as_typed_and_keeps_other_braces(cli):
    spec = script(cli.folder, 'echo $4 $5 >> given; printf "0 0\\n1 0\\n" > "$2"')
    selection = "run", "--set", "RAND", "--n", 2, "--m", 1, "--replicates", 1
    algorithm = f"cpp[v2]={spec} --heat={{heat}} {{print}}"
    said = cli(*selection, "--algorithm", algorithm, "--param", "heat=0.10,hot").stderr
    given = (cli.folder / "given").read_text().splitlines()
    assert given == ["--heat=0.10 {print}", "--heat=hot {print}"]
    assert names(cli) == ["cpp[v2][heat=0.10]", "cpp[v2][heat=hot]"] and "{print}" in said


def test_a_flag_replaces_one_key_of_a_configs_table(cli):
    (cli.folder / "c.toml").write_text("[params]\nheat = [0.5, 2]\nshake = true\n")
    cli(*ONE, *MINE, "--config", "c.toml")
    cli(*ONE, *MINE, "--config", "c.toml", "--param", "heat=7")
    assert names(cli) == [f"sa[heat={heat},shake=true]" for heat in (0.5, 2, 7)]


def test_a_rerun_covers_all_of_a_labels_values(cli):
    cli(*ONE, *MINE, "--param", "heat=1,2,3")
    cli(*ONE, *MINE, "--param", "heat=1,2,3", "--rerun", "sa")
    cli(*ONE, *MINE, "--param", "heat=1,2,3", "--rerun", "sa[heat=3]")
    given = (cli.folder / "given").read_text().splitlines()
    assert list(Counter(given).values()) == [2, 2, 3]
    said = cli(*ONE, *MINE, "--param", "heat=1", "--rerun", "sa").stderr
    assert names(cli) == ["sa[heat=1]"] and "3 rows of sa[heat=1], sa[heat=2], sa[heat=3]" in said


def test_an_edit_outdates_all_values(cli):
    cli(*ONE, *MINE, "--param", "heat=1")
    (cli.folder / "mine.py").write_text(RECORDING + "# edited")
    assert "sa has changed" in cli(*ONE, *MINE, "--param", "heat=2", status=2).stderr


MANY = ",".join(map(str, range(1, 1001)))


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("--param", "heat=1"), "the choices are: patience, penalty, ties, engine"),
        (("--param", "heat=1", "--algorithm", "tabu"), "there are none in tabu"),
        (("--param", "seed=1,2", *MINE), "--solver-seeds"),
        (("--param", "patience"), "KEY=VALUES"),
        (("--param", "patience=5,"), "'' cannot be a value of patience"),
        (("--param", "=5"), "cannot be a parameter's key"),
        (("--param", "kind=a[1]", *MINE), "square brackets"),
        (("--param", "penalty=2,0.5"), "KM-M's proof"),
        (("--param", "penalty=1e300", "--dry-run"), "at most 1e+17"),
        (("--algorithm", "mine.py:needs"), "--param heat=VALUE"),
        (("--algorithm", "MP_LS[patience=5]"), "--param patience=5"),
        (("--algorithm", "tabu", "--solver-seeds", 10**12), "runs on each instance"),
        ((*MINE, *(f"--param={key}={MANY}" for key in ("heat", "moves", "kind"))), "1,000,000,000"),
        (("--param", f"patience={MANY}", "--replicates", 3000, "--dry-run"), "6,000,000 runs"),
    ],
)
def test_a_bad_sweep_is_refused_before_any_run(cli, arguments, cause):
    assert cause in cli("run", *TINY, *arguments, status=2).stderr
    assert not cli.results.exists()


def test_planning_a_sweep_does_not_load_numba(cli):
    code = (
        "import sys; from pmmwm_bench.cli import main\n"
        "main(['run', '--n=100', '--param=patience=5', '--dry-run'], standalone_mode=False)\n"
        "sys.exit('numba' in sys.modules)"
    )
    done = subprocess.run([sys.executable, "-c", code], cwd=cli.folder, capture_output=True)
    assert done.returncode == 0 and b"3,360 runs" in done.stdout
