"""A plan that can be handed out, and changed a little."""

import json
import shlex
from contextlib import chdir
from itertools import product

import numpy as np
import pytest
from openpyxl import Workbook, load_workbook
from support.oracles import all_matchings, exact_optimum
from support.running import ROOT

from pmmwm_bench import Instance, generate, solve
from pmmwm_bench.check_certificate import main
from pmmwm_bench.pages import fonts

YARD, TODAY = ROOT / "examples/yard.csv", ROOT / "examples/today.csv"
TIMES = "Slot \\ Container,A,B,C\nN1,1:10,2:00,3:00\nN2,2:30,1:23,3:00\n"


def fewest_changes(costs, m, capacity, objective, start):
    matchings, weights = all_matchings(costs)
    parts = np.array(list(product(range(m), repeat=len(costs))))
    member = parts[:, None, :] == np.arange(m)[None, :, None]
    fits = ((member @ weights.T).max(axis=1) <= objective) & (member.sum(2).max(1) <= capacity)[
        :, None
    ]
    partition, matching = np.nonzero(fits)
    return ((parts[partition] != start[1]) | (matchings[matching] != start[0])).sum(axis=1).min()


def test_the_plan_is_as_near_to_the_start_as_brute_force_finds():
    for seed in range(25):
        rng = np.random.default_rng(seed)
        costs, m = rng.integers(1, 12, (6, 6)), int(rng.integers(2, 4))
        start = rng.permutation(6), rng.permutation(6) % m
        capacity = int(rng.choice([6 // m, 6]))
        result = solve(Instance(costs, m, capacity), start=start, effort=0.3)
        assert result.objective == exact_optimum(costs, m, capacity)
        assert result.start.changed_rows == fewest_changes(
            costs, m, capacity, result.objective, start
        )


@pytest.mark.parametrize("kind", ["PLANE", "YARD", "SKILL", "RAND"])
def test_two_spoilt_rows_are_all_that_changes(kind):
    instance = generate(kind, 40, 4, 10)
    best = solve(instance)
    matching = best.matching.copy()
    matching[[3, 17]] = matching[[17, 3]]
    result = solve(instance, start=(matching, best.partition))
    assert result.objective == best.objective and result.start.changed_rows <= 2


def run(cli, *arguments):
    done = cli("run", *arguments, "--json")
    return json.loads(done.stdout), done.stderr


def test_a_start_with_a_part_too_many_is_repaired(cli):
    (plan,), said = run(cli, YARD, "--m", 2, "--start", TODAY)
    assert plan["objective"] == 38 and "part 'Blue' is gone" in said and "'West-1'" in said


def test_a_start_with_a_new_row_a_lost_edge_and_a_full_part_is_repaired(cli):
    text = TODAY.read_text().replace("West-2,Box-08,Blue\n", "").replace("Box-01", "Box-0X")
    text = text.replace("North-2,Box-02", "North-2,Box-06").replace("1,Box-06", "1,Box-02")
    (cli.folder / "s.csv").write_text(text.replace("Box-04,Green", "Box-04,Red"))
    (plan,), said = run(cli, YARD, "--m", 3, "--capacity", 3, "--start", "s.csv")
    assert plan["objective"] == 25.5 and "'Box-0X'" in said
    assert (
        "are new: 'West-2'" in said
        and "column: 'North-1', 'North-2'" in said
        and "too full" in said
    )


@pytest.mark.parametrize(
    ("text", "part"),
    [
        ("North-1,Box-10,2", 1),
        ("slot,box\nNorth-1,Box-10", None),
        ("row,column,part\nNorth-1,Box-10,\nEast-1,,1", None),
    ],
)
def test_a_fixed_column_is_kept_and_checked(cli, text, part):
    (cli.folder / "f.csv").write_text(text)
    (plan,), said = run(cli, YARD, "--m", 2, "--fixed", "f.csv")
    assert plan["matching"][0] == 9 and part in (None, plan["partition"][0])
    files = shlex.split(said.partition("\nCheck ")[2])[3:6]
    status = 0 if plan["proof"] == "certificate" else 3
    with chdir(cli.folder):
        assert main(*files) == main(YARD, *files[1:], "--m", 2, "--fixed", "f.csv") == status
        assert main(*files, "--m", 2) == 1
        (free,), _ = run(cli, YARD, "--m", 2)
        assert main(YARD, free["plan"], files[2], "--m", 2, "--fixed", "f.csv") == 1


def test_fixed_columns_against_brute_force():
    for seed in range(20):
        costs = np.random.default_rng(seed).integers(1, 30, (5, 6))
        result = solve(Instance(costs, 2).keeping_columns([3, -1, -1, 0, -1]))
        costs[0, np.arange(6) != 3] = costs[3, 1:] = -1
        assert result.optimal and result.objective == exact_optimum(costs, 2, 5)


def test_the_users_words_and_units_and_what_is_left_over(cli):
    (cli.folder / "t.csv").write_text(TIMES)
    (plan,), said = run(cli, "t.csv", "--m", 1, "--out", "plan.xlsx")
    assert plan["objective"] == 9180 and plan["unused_columns"] == ["C"]
    assert "Objective    2:33\n" in said and "Left over    1 container: C" in said
    page = (cli.folder / plan["plan"]).with_suffix(".html").read_text("utf-8")
    assert "<th>Slot</th><th>Container</th>" in page and "load is 2:33" in page
    assert (cli.folder / plan["plan"]).read_text().startswith("row,column,cost,part\nN1,A,4200,1")
    book = load_workbook(cli.folder / "plan.xlsx")
    assert book.sheetnames == ["Plan", "Summary", "Left over"] and book["Plan"].auto_filter.ref
    assert book["Plan"]["B1"].value == "Container" and book["Left over"]["A2"].value == "C"
    (again,), _ = run(cli, "t.csv", "--m", 1, "--start", "plan.xlsx")
    assert again["changed_rows"] == 0
    (cli.folder / "t.csv").write_text(",A,B\nAnn,$1.50,$9\nBob,$9,$2\n")
    assert "Objective    $3.50" in cli("run", "t.csv", "--m", 1).stdout


def test_an_m_without_room_is_a_line_of_the_table(cli):
    out = cli("run", YARD, "--m", "2..3", "--capacity", 3).stdout
    assert "too few parts for this capacity" in out and "25.5" in out
    assert "leaves no room" in cli("run", YARD, "--m", "1..2", "--capacity", 3, status=2).stderr


def test_out_never_overwrites_an_input_or_an_open_file(cli):
    (cli.folder / "t.csv").write_text(TIMES)
    (cli.folder / "link.csv").symlink_to("t.csv")
    for name, cause in (("link.csv", "one of the inputs"), ("p.pdf", "must end in")):
        assert cause in cli("run", "t.csv", "--m", 1, "--out", name, status=2).stderr
    two = "--algorithm", "mp", "--algorithm", "tabu"
    assert "one plan" in cli("run", "t.csv", "--m", 1, *two, "--out", "p.csv", status=2).stderr
    (cli.folder / "p-m2.csv").symlink_to("t.csv")
    assert "inputs" in cli("run", "t.csv", "--m", "1..2", "--out", "p.csv", status=2).stderr
    for name in ("p.xlsx", "~$p.xlsx"):
        (cli.folder / name).write_text("open")
    assert "open in another program" in cli("run", "t.csv", "--m", 1, "--out", "p.xlsx").stderr
    assert (cli.folder / "p.xlsx").read_text() == "open" and (cli.folder / "p-2.xlsx").exists()
    assert (cli.folder / "t.csv").read_text() == TIMES


def test_a_name_without_a_font_is_warned_of(cli, monkeypatch):
    monkeypatch.setattr(fonts.font_manager, "findSystemFonts", list)
    (cli.folder / "堆场.csv").write_text(TIMES)
    assert "no installed font" in cli("run", "堆场.csv", "--m", 1).stderr


def test_the_first_row_shows_times_as_they_were_written(cli):
    (cli.folder / "times.csv").write_text("crew,Cut,Glue\nAsh,2:33,0:40\nElm,1:05,3:10\n")
    assert "First row, Ash: Cut = 2:33, Glue = 0:40" in cli("run", "times.csv", "--m", 1).stderr


def test_several_m_name_their_pages_and_take_out(cli):
    (cli.folder / "t.csv").write_text(TIMES)
    said = cli("run", "t.csv", "--m", "1..2", "--out", "p.csv").stdout
    for m in (1, 2):
        page = said.partition(f"Page, m = {m}: ")[2].split()[0]
        assert "How many parts?" in (cli.folder / page).read_text("utf-8")
        lines = (cli.folder / f"p-m{m}.csv").read_text().splitlines()[1:]
        assert len({line.rpartition(",")[2] for line in lines}) == m


@pytest.mark.parametrize(
    ("shown", "written"), [('#,##0.00 "€"', "3 €"), ("[$€-407]0", "€3"), ('"$"0.00', "$3")]
)
def test_cells_that_are_formatted_as_money_keep_their_currency(cli, shown, written):
    book = Workbook()
    for line in (["crew", "A", "B"], ["Ann", 3, 8], ["Bo", 9, 2]):
        book.active.append(line)
    for line in book.active["B2:C3"]:
        for cell in line:
            cell.number_format = shown
    book.save(cli.folder / "t.xlsx")
    assert f"Objective    {written}\n" in cli("run", "t.xlsx", "--m", 2).stdout


@pytest.mark.parametrize(("capacity", "is_named"), [(3, True), (4, False)])
def test_a_capacity_that_limits_anything_is_named_with_the_verdict(cli, capacity, is_named):
    (cli.folder / "t.csv").write_text("job,minutes\nDig,60\nCut,12\nGlue,24\nMow,24\n")
    flags = "--m", 2, "--capacity", capacity, "--out", "plan.xlsx"
    said = cli("run", "t.csv", *flags).stdout
    (page,) = cli.results.glob("solutions/*.html")
    summary = load_workbook(cli.folder / "plan.xlsx").worksheets[1]["A1"].value
    words = f"no plan with at most {capacity} jobs in a part"
    assert page.read_text("utf-8").count(words) == 2 * is_named and (words in summary) == is_named
    assert (f"given the capacity of {capacity}" in said) == is_named
