"""The checker on files: it accepts what a run certifies, and exit status 0 means optimal."""

import csv
import gzip
import json
import re
import shlex
import subprocess
import sys
from contextlib import chdir

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.sparse import coo_array
from support.decorations import offered
from support.oracles import exact_optimum
from support.running import ROOT, TESTS, Cli

from pmmwm_bench import Instance, read, solve
from pmmwm_bench.check_certificate import main
from pmmwm_bench.formats.plan import plan_csv
from pmmwm_bench.formats.table_file import table_csv
from pmmwm_bench.presentation import checking, plan_output

CASES = TESTS / "fixtures" / "checker"


def files_of(case, table="table.csv"):
    return [CASES / case / name for name in (table, "plan.csv", "cert.json")]


@pytest.mark.parametrize(
    ("case", "flags", "status", "words"),
    [
        ("rows-by-position", [], 3, "objective 165, lower bound 3"),
        ("sorted-plan", [], 0, "Optimal for m = 2, capacity 3: objective 3,"),
        ("sorted-plan", ["--m", 2], 0, "objective 3,"),
        ("sorted-plan", ["--m", 1], 1, "has 2 parts"),
        ("sorted-plan", ["--m", 2, "--capacity", 1], 1, "the capacity is 1"),
        ("sorted-plan", ["--capacity", 2], 1, "--m is needed"),
        ("column-dropped", [], 1, "lacks the first column"),
        ("columns-renamed", [], 3, "objective 130,"),
        ("needless-rounding", [], 3, "objective 3.8, lower bound 2 (the certificate rounds"),
        ("fixed-rows-invented", [], 0, "not checked: m = 2, capacity 3; fixed rows: '1' in part"),
        ("fixed-rows-invented", ["--m", 2], 1, "Rejected"),
        ("huge-exponent", [], 1, "too large an exponent"),
        ("equal-names", [], 0, "objective 2,"),
        ("savetxt", [], 0, "objective 0.3,"),
    ],
)
def test_the_verdict_on_stored_files(case, flags, status, words, capsys):
    assert main(*files_of(case), *flags) == status
    assert words in capsys.readouterr().out


@pytest.mark.parametrize(
    "name",
    ["zero_corner", "pandas_ids"],
)
def test_numbers_are_names_only_when_the_user_says_so(name, tmp_path, capsys):
    table = TESTS / "fixtures" / "cases" / f"{name}.csv"
    instance = offered(table)[0]
    _, *others = saved(tmp_path, instance, solve(instance))
    assert main(table, *others) == 1
    assert main(table, *others, "--names", "both") == 0
    assert "holds names, not costs" in capsys.readouterr().out


def test_a_lone_copy_needs_nothing_installed(tmp_path):
    copy = tmp_path / "checker.py"
    copy.write_bytes((ROOT / "pmmwm_bench/check_certificate.py").read_bytes())
    call = [sys.executable, "-I", "-S", copy, *files_of("never-cost", "edges.csv")]
    assert subprocess.check_output(call, text=True).startswith("Optimal for m = 2")


def write(path, lines, delimiter=","):
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file, delimiter=delimiter).writerows(lines)


def stored(folder, file_format, cells, rows, columns):
    """The file and the flags that read it. None is a missing edge."""
    matrix = [["", *columns], *([row, *line] for row, line in zip(rows, cells, strict=True))]
    frame = pd.DataFrame(cells).astype(float)
    edges = [(row, column, cells[row][column]) for row, column in np.argwhere(frame.notna())]
    path = folder / f"t.{file_format.split()[0]}"
    match file_format:
        case "csv" | "csv.gz":
            write(path, matrix)
            if file_format == "csv.gz":
                path.write_bytes(gzip.compress(path.read_bytes()))
            return path, ["--names", "both"]
        case "csv transposed":
            write(path, zip(*matrix, strict=True))
            return path, ["--names", "both", "--transpose"]
        case "csv comma":
            lines = [[(cell or "-").replace(".", ",") for cell in line] for line in cells]
            write(path, [["Costs"], *lines], ";")
            area = f"A2:{chr(64 + len(columns))}{len(rows) + 1}"
            return path, ["--decimal", "comma", "--range", area, "--names", "none"]
        case "csv edges":
            write(path, [["c", "t", "w"], *((cost, f"t{c}", f"wé{r}") for r, c, cost in edges)])
            path.write_bytes(path.read_text("utf-8").encode("cp1250"))
            return path, ["--edges", "w,t,c", "--encoding", "cp1250"]
        case "txt":
            np.savetxt(path, frame.fillna(np.inf))
            return path, ["--layout", "matrix", "--names", "none"]
        case "txt orlib":
            square = [cell or "inf" for line in cells for cell in line[: len(rows)]]
            path.write_text(f"{len(rows)}\n{' '.join(square)}")
            return path, ["--layout", "orlib"]
        case "npy":
            np.save(path, frame.fillna(np.inf))
        case "json":
            lines = (",".join(cell or "null" for cell in line) for line in cells)
            path.write_text(f"[[{'],['.join(lines)}]]")
        case "mtx":
            size = f"{len(rows)} {len(columns)} {len(edges)}"
            lines = "".join(f"{r + 1} {c + 1} {cost}\n" for r, c, cost in edges)
            path.write_text(f"%%MatrixMarket matrix coordinate real general\n{size}\n{lines}")
        case "asn":
            nodes = "".join(f"n {row + 1}\n" for row in range(len(rows)))
            arcs = "".join(f"a {r + 1} {len(rows) + c + 1} {cost}\n" for r, c, cost in edges)
            path.write_text(f"p asn {len(rows) + len(columns)} {len(edges)}\n{nodes}{arcs}")
        case "parquet":
            frame.set_axis([f"w{at}" for at in frame.index]).add_prefix("t").to_parquet(path)
            return path, ["--layout", "matrix"]
        case "xlsx":
            frame.set_axis([f"w{at}" for at in frame.index]).to_excel(path, sheet_name="S")
            return path, ["--sheet", "S", "--names", "both"]
    return path, []


FILE_FORMATS = ["csv", "csv.gz", "csv transposed", "csv comma", "csv edges", "txt", "txt orlib"]
FILE_FORMATS += ["npy", "json", "mtx", "asn", "parquet", "xlsx"]
COSTS = ["0", "3", "7", "12", "2.5", "0.1", "1e30", "0.12345678901234567", "9007199254740993"]
NAMES = ["A", "A", "A (1)", "=1+1", "'=x", "2", "1", "x", "a;b;c;d", 'q"', "two\nlines", "é", "-"]


@pytest.mark.parametrize("file_format", FILE_FORMATS)
@settings(max_examples=8)
@given(data=st.data())
def test_what_a_run_calls_certified_the_checker_accepts(file_format, tmp_path_factory, data):
    folder, n = tmp_path_factory.mktemp("run"), data.draw(st.integers(2, 4))
    width, m = n + data.draw(st.integers(0, 1)), data.draw(st.integers(1, 3))
    cost = st.sampled_from(COSTS)
    cells = [
        [data.draw(cost if column in (row, n) else st.none() | cost) for column in range(width)]
        for row in range(n)
    ]
    rows, columns = ([data.draw(st.sampled_from(NAMES)) for _ in range(k)] for k in (n, width))
    path, flags = stored(folder, file_format, cells, rows, columns)
    flags += ["--capacity", -(-n // m)] * data.draw(st.booleans())
    if file_format in ("npy", "mtx", "parquet") and data.draw(st.booleans()):
        (folder / "fixed.csv").write_text("row,part\n1,Crane\n")
        flags += ["--fixed", "fixed.csv"]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(plan_output, "load_chart", lambda *_: (b"", set()))
        done = Cli(folder)("run", path, "--m", m, *flags, "--json", status=None)
        if done.returncode:  # such as a diagonal of zeros, which the last command takes as it is
            done = Cli(folder)(*shlex.split(re.findall("(?m)^pmmwm-bench (.*)", done.stderr)[-1]))
    (run,) = json.loads(done.stdout)
    arguments = shlex.split(done.stderr.partition("\nCheck ")[2])[3:]
    assert arguments[:3] == [run["table"], run["plan"], run["certificate"]]
    with chdir(folder):
        allowed = {0} if run["proof"] == "certificate" else {0, 3}
        assert {main(*arguments), main(*arguments[:3])} <= allowed


def saved(folder, instance, result):
    paths = [folder / name for name in ("table.csv", "plan.csv", "cert.json")]
    contents = (
        table_csv(instance),
        plan_csv(instance, result),
        json.dumps(result.certificate).encode(),
    )
    for path, content in zip(paths, contents, strict=True):
        path.write_bytes(content)
    return paths


def test_a_sparse_table_is_written_as_edges_that_read_back(tmp_path):
    rng, rows = np.random.default_rng(0), np.arange(2100)
    places = np.tile(rows, 2), np.append(rng.permutation(2100), 2100 + rng.integers(900, size=2100))
    instance = Instance(coo_array((rng.integers(1, 99, 4200) / 10, places), (2100, 3000)), 4)
    paths = saved(tmp_path, instance, solve(instance))
    assert main(*paths, "--m", 4) == 0
    assert np.array_equal(read(paths[0], 4).weights, instance.weights)


def test_a_very_large_table_is_written_only_on_request(cli, monkeypatch):
    monkeypatch.setattr(checking, "MOST_COSTS_UNASKED", 89)
    arguments = "run", ROOT / "examples/yard.csv", "--m", 3, "--json"
    done = cli(*arguments)
    assert json.loads(done.stdout)[0]["table"] is None and "--save-table" in done.stderr
    table = json.loads(cli(*arguments, "--save-table").stdout)[0]["table"]
    assert np.array_equal(read(cli.folder / table, 3).costs, read(arguments[1], 3).costs)


def test_a_plan_with_equal_names_can_start_another_run(cli):
    (cli.folder / "t.csv").write_text(",Crane,Crane\nAnn,5,1\nBob,2,6\n")
    (run,) = json.loads(cli("run", "t.csv", "--m", 2, "--json").stdout)
    assert "Ann,Crane (2),1" in (cli.folder / run["plan"]).read_text()
    (again,) = json.loads(cli("run", "t.csv", "--m", 2, "--start", run["plan"], "--json").stdout)
    assert again["start_objective"] == 2


FORGERIES = ("none", "row", "column", "scale", "m", "capacity", "fixed", "cost", "ceiling")


def test_exit_status_0_means_optimal(tmp_path):
    """A forger solves an easier or another problem honestly, and describes it as it suits them."""
    passed = dict.fromkeys(FORGERIES, 0)
    for seed in range(900):
        rng, forgery = np.random.default_rng(seed), FORGERIES[seed % len(FORGERIES)]
        n, m = int(rng.integers(3, 6)), int(rng.integers(1, 4))
        capacity = int(rng.integers(-(-n // m), n + 1))
        tenths = rng.integers(1, 60, (n, n + 1))
        fixed = [0, *[-1] * (n - 1)] if rng.random() < 0.3 else None
        costs, parts, room, pins = tenths / 10, m, capacity, fixed
        match forgery:
            case "row":
                costs, pins = costs[1:], None
            case "column":
                costs = costs[:, 1:]
            case "scale":
                costs = np.floor(costs)
            case "m":
                parts, room = max(m - 1, 1), n
            case "capacity":
                room = -(-n // m)
            case "fixed":
                pins = (np.arange(n) // capacity).tolist()
            case "cost":
                costs = costs + 9 * (rng.random(costs.shape) < 0.2)
            case "ceiling":
                costs = np.where((costs > 2) & ~np.eye(n, n + 1, dtype=bool), np.inf, costs)
        instance = Instance(costs, parts, room, fixed=pins)
        result = solve(instance, effort=0.01)
        table, plan, claim = saved(tmp_path, instance, result)
        write(table, tenths / 10)
        lies = {"rounded": True, "m": m, "capacity": capacity, "fixed": fixed}
        lies |= {"ceiling": "2"} if forgery == "ceiling" else {}
        lies |= {"column_names": list(map(str, rng.permutation(n + 1) + 1))}
        told = {key: value for key, value in lies.items() if rng.random() < 0.7}
        claim.write_text(json.dumps(result.certificate | told))
        heading, *lines = csv.reader(plan.read_text().splitlines())
        if rng.random() < 0.4:
            at = rng.choice([0, 1, 3])
            lines[0][at], lines[1][at] = lines[1][at], lines[0][at]
        write(plan, [heading, *rng.permutation(lines)])
        (tmp_path / "fixed.csv").write_text("row,part\n1,1\n")
        flags = [
            "--m",
            m,
            "--capacity",
            capacity,
            *["--fixed", tmp_path / "fixed.csv"] * bool(fixed),
        ]
        if main(table, plan, claim, *flags) == 0:
            passed[forgery] += 1
            row, column, _, part = np.array(lines, float).astype(int).T - 1
            assert sorted(row) == list(range(n)) and len(set(column)) == n
            assert part.max() < m and np.bincount(part).max() <= capacity
            assert fixed is None or part[row == 0] == 0
            objective = np.bincount(part, tenths[row, column]).max()
            assert objective == exact_optimum(tenths, m, capacity, fixed), (seed, forgery)
        if forgery in ("row", "column"):
            assert main(table, plan, claim) == 1
    assert passed["none"] > 40


def test_a_plan_is_not_called_optimal_to_within_a_huge_cost():
    instance = Instance([[1, 9, 1e30], [9, 1, 1e30]], 2)
    result = solve(instance, lambda _: ([1, 0], [0, 1]))
    assert result.objective == 9 and not result.optimal
