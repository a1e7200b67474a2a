"""The checker gives every filled cell a role that is certain, or rejects."""

import csv
import io
import json
from itertools import product

import numpy as np
import pytest
from support.oracles import exact_optimum
from support.running import TESTS

from pmmwm_bench import InfeasibleError, Instance, solve
from pmmwm_bench.check_certificate import knapsack, main

CASES = TESTS / "fixtures" / "checker"
ROWS = ["Ann", "Bob", "Cy", "Di"]
COLUMNS = ["Cut", "Glue", "Fold", "Trim", "Pack"]


@pytest.mark.parametrize(
    ("case", "words"),
    [
        ("first-column-dropped", "another table"),
        ("first-edge-dropped", "'0,5' is not a plain number; give the .table.csv"),
        ("fixed-column-ignored", "has left its fixed column"),
        ("fixed-column-read-as-part", "has left its fixed column"),
        ("fixed-part-ignored", "is not in its fixed part"),
        ("part-names-merge-parts", "the plan has 3 parts"),
        ("part-names-swap-parts", "is not in its fixed part"),
    ],
)
def test_a_wrong_plan_is_not_called_optimal(case, words, capsys):
    files = [next((CASES / case).glob(f"{name}.*")) for name in ("table", "plan", "cert")]
    fixed = [word for path in (CASES / case).glob("fixed.csv") for word in ("--fixed", path)]
    assert main(*files, "--m", 2, *fixed) == 1
    assert words in capsys.readouterr().out


def check(folder, table, plan, claim, fixed=None, flags=("--m", 2)):
    texts = {"table": table, "plan": plan, "claim": json.dumps(claim), "fixed": fixed}
    for name, text in texts.items():
        (folder / name).write_text(text or "", "utf-8")
    more = ["--fixed", folder / "fixed"] if fixed else []
    return main(folder / "table", folder / "plan", folder / "claim", *flags, *more)


NAMED = "crew,Cut,Glue\nAnn,1,9\nBob,9,1\n"
PLAN = "row,column,part\nAnn,Cut,Red\nBob,Glue,Blue\n"


@pytest.mark.parametrize(
    ("plan", "fixed", "status"),
    [
        (PLAN, "crew,team\nAnn,Red\n", 0),
        (PLAN, "Ann;Red\n", 0),
        (PLAN, "part,row\nRed,Ann\n", 0),
        (PLAN, "Anne,Blue\n", 1),  # a mistyped row is no heading
        (PLAN, "row,part,part\nAnn,Blue,Red\n", 1),
        (PLAN, "row,part,note\nAnn,Red,Blue\n", 1),
        (PLAN, "row,part\nAnn,Red,Glue,Blue\n", 1),
        (PLAN, "Ann,Cut\nBob,Blue\n", 1),  # a column, or a part
        ("row,column,part,note\nAnn,Cut,1,\nBob,Glue,2,\n", None, 0),
        ("row,column,part,team\nAnn,Cut,1,Red\nBob,Glue,2,Red\n", None, 1),
        ("row,part,column,part\nAnn,1,Cut,1\nBob,1,Glue,2\n", None, 1),
    ],
)
def test_a_cell_without_a_certain_role_is_rejected(tmp_path, plan, fixed, status):
    claim = solve(Instance([[1, 9], [9, 1]], 2)).certificate
    assert check(tmp_path, NAMED, plan, claim, fixed) == status


def test_a_line_that_could_be_data_is_never_a_heading(capsys):
    case = CASES / "first-fixed-line-dropped"
    files = case / "table.csv", case / "plan.csv", case / "cert.json"
    assert main(*files, "--m", 3, "--fixed", case / "fixed.csv") == 1
    assert "no row 'north slot'" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("fixed", "status", "words"),
    [
        ("worker,team\nAnn,Red\n", 0, "is a heading: 'worker,team'"),
        ("worker,2\nAnn,Red\n", 1, "no row 'worker'"),
        ("Temp worker,Blue\nAnn,Red\n", 1, "no row 'Temp worker'"),
    ],
)
def test_a_skipped_line_is_named_in_the_verdict(tmp_path, capsys, fixed, status, words):
    claim = solve(Instance([[1, 9], [9, 1]], 2)).certificate
    assert check(tmp_path, NAMED, PLAN, claim, fixed) == status
    assert words in capsys.readouterr().out


def test_the_verdict_states_the_roles(tmp_path, capsys):
    claim = solve(Instance([[1, 9], [9, 1]], 2)).certificate
    plan = "row,column,cost,part\nAnn,Cut,7,Red\nBob,Glue,1,Blue\n"
    assert check(tmp_path, NAMED, plan, claim, "Ann,Red\n") == 0
    said = capsys.readouterr().out
    assert (
        "2 rows and 2 columns: a matrix. Its first line holds names, not costs. Its first column"
        in said
    )
    assert "fixed to a part: 1. To a column: 0." in said and "misstates 1 of its costs" in said


def test_the_certificate_alone_cannot_make_names_of_costs(tmp_path):
    claim = solve(Instance([[7, 8, 9], [9, 7, 8], [8, 9, 7]], 3)).certificate
    table = "0,7,8,9\n1,9,7,8\n2,8,9,7\n"
    assert check(tmp_path, table, "0 0\n1 1\n2 2\n", claim, flags=()) == 1
    named = "row,column,part\n0,1,1\n1,2,2\n2,3,3\n"
    assert check(tmp_path, table, named, claim, flags=()) == 1
    assert check(tmp_path, table, named, claim, flags=("--names", "rows")) == 0


def test_a_text_plan_meets_the_certificates_fixed_rows_by_number(tmp_path):
    instance = Instance([[1, 9], [9, 1]], 2, fixed=[1, 0], part_names=["2", "1"])
    claim = solve(instance).certificate
    assert check(tmp_path, NAMED, "0 1\n1 0\n", claim, flags=()) == 0
    assert check(tmp_path, NAMED, "0 0\n1 1\n", claim, flags=()) == 1


def as_text(rng, lines):
    out = io.StringIO()
    csv.writer(out, delimiter=",;\t"[rng.integers(3)]).writerows(lines)
    return out.getvalue()


def written_table(rng, halves, is_named):
    """Write costs in halves, with any mark for no edge and with either decimal mark."""
    mark = rng.choice(["", "-", "x", "M", "inf", "n/a", "NA"])
    point = rng.choice([".", ".", ","])
    cells = [
        [f"{cost / 2:g}".replace(".", point) if cost >= 0 else mark for cost in row]
        for row in halves
    ]
    if not is_named:
        return as_text(rng, cells)
    if rng.random() < 0.4:
        heading = [[], [["row", "column", "cost"]], [["who", "what", "minutes"]]][rng.integers(3)]
        edges = [[ROWS[r], COLUMNS[c], cells[r][c]] for r, c in np.ndindex(halves.shape)]
        return as_text(rng, heading + edges)
    heading = [rng.choice(["", "worker"]), *COLUMNS[: halves.shape[1]]]
    return as_text(rng, [heading, *([ROWS[at], *line] for at, line in enumerate(cells))])


HEADINGS = [["row", "slot", "who"], ["column", "task", "what"], ["part", "team", "crew"]]


def test_exit_status_0_means_optimal_under_any_headings_separators_and_marks(tmp_path):
    """A forger solves what a careless reader would take the files for."""
    accepted = 0
    for seed in range(1500):
        rng = np.random.default_rng(seed)
        n = int(rng.integers(2, 5))
        halves = rng.integers(1, 9, (n, n + 1)) * rng.choice([1, 2, 2], (n, n + 1))
        halves[:, 0][rng.random(n) < 0.5] = -1
        is_named = rng.random() < 0.6
        rows, columns = (ROWS, COLUMNS) if is_named else ("1234", "12345")
        pinned_column, pinned_part = rng.integers(1, n + 1), rng.integers(2)
        has_column, has_part = rng.random(2) < 0.4
        true = halves.copy()
        if has_column:
            true[0, np.arange(n + 1) != pinned_column] = -1
        true_parts = [pinned_part if has_part else -1, *[-1] * (n - 1)]

        forgery = rng.choice(["none", "none", "column", "edge", "pins", "parts"])
        seen = (halves if forgery == "pins" else true).copy()
        seen[0, 0] = -1 if forgery == "edge" else seen[0, 0]
        seen = seen[:, 1:] if forgery == "column" else seen
        m = 3 if forgery == "parts" else 2
        pins = None if forgery == "pins" else true_parts
        try:
            result = solve(Instance(np.where(seen < 0, np.inf, seen / 2), m, fixed=pins))
        except InfeasibleError:
            continue
        matching, parts = result.matching, result.partition
        claim = result.certificate | {"part_names": list(map(str, rng.integers(1, 3, 3)))}
        claim = claim if forgery == "parts" else result.certificate
        if rng.random() < 0.4:
            plan = "".join(
                f"{column} {part}\n" for column, part in zip(matching, parts, strict=True)
            )
        else:
            lines = [[rows[at], columns[matching[at]], parts[at] + 1] for at in range(n)]
            plan = as_text(rng, [["row", "column", "part"], *lines])
        kept = np.flatnonzero([True, has_column, has_part])
        line = np.array([rows[0], columns[pinned_column], pinned_part + 1])[kept]
        heading = [[rng.choice(HEADINGS[at]) for at in kept]] * (rng.random() < 0.8)
        fixed = as_text(rng, [*heading, line]) if len(kept) > 1 else None

        if check(tmp_path, written_table(rng, halves, is_named), plan, claim, fixed) == 0:
            accepted += 1
            costs = true[np.arange(n), matching]
            assert costs.min() >= 0 and parts.max() < 2 and true_parts[0] in (-1, parts[0]), seed
            assert np.bincount(parts, costs).max() == exact_optimum(true, 2, n, true_parts), seed
    assert accepted > 200


@pytest.mark.parametrize("places", [1, 2, 4, None])
def test_the_knapsack_against_enumeration_at_any_number_of_digits(places):
    rng = np.random.default_rng(places or 0)
    for scale in [1, 10**12] * 20:
        sizes = np.sort(rng.choice(np.arange(5, 30), 4, replace=False)) * scale
        values = np.sort(rng.integers(0, 50, 4))
        space = int(rng.integers(0, 35)) * scale
        counts = np.array(list(product(range(7), repeat=4)))
        fits = (counts @ sizes <= space) & (counts.sum(axis=1) <= (places or 99))
        items = list(zip(sizes.tolist(), values.tolist(), strict=True))
        assert knapsack(items, space, places) == (counts @ values)[fits].max()
