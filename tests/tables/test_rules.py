"""Structure decides how a table is read. Each rule has a table that is misread without it."""

import csv
import json
import re
from collections import Counter
from unittest.mock import patch

import numpy as np
import pytest
from support import contents
from support.decorations import NOTED, RIGHT, WRONG, flags_in, outcome, outcomes, reading
from support.running import TESTS

from pmmwm_bench import InputError, read, solve
from pmmwm_bench.tables.files.formulas import work_out

CASES = TESTS / "fixtures" / "structure"
EXPECTED = list(csv.reader((CASES / "expected.csv").read_text().splitlines()))[1:]
COSTS = [[41, 27, 58, 33], [29, 52, 36, 61], [55, 38, 24, 47]]
HEAD = "who,Dock,Gate,Ramp,Shed"
BODY = ["Ash,41,27,58,33", "Elm,29,52,36,61", "Fir,55,38,24,47"]
BARE = [line.partition(",")[2] for line in BODY]
EDGES = [f"{row},{at},{COSTS[row][at]}" for row in range(3) for at in range(4)]
NAMED_EDGES = [f"w{line.replace(',', ',t', 1)}" for line in EDGES]
JOBS = np.where(np.eye(3), [41, 29, 55], np.inf)


@pytest.fixture
def saved(tmp_path):
    def save(lines):
        (tmp_path / "table").write_text("\n".join(lines) + "\n", "utf-8")
        return tmp_path / "table"

    return save


def beside(lines, cells):
    return [f"{line},{cell}" for line, cell in zip(lines, cells, strict=True)]


def before(cells, lines):
    return beside(cells, lines)


# The function of a rule, what it returns when it is switched off, a table, and its costs.
RULES = {
    "a title": ("roles.drop_titles", None, ["Week 12", HEAD, *BODY], COSTS),
    "a size": ("roles.drop_size_line", None, ["3,4", *BARE], COSTS),
    "dashes": ("roles.drop_rules", None, [HEAD, "---,---,---,---,---", *BODY], COSTS),
    "a footer": ("roles.drop_footers", None, [HEAD, *BODY, "", "Source: the office"], COSTS),
    "text is names": ("matrix.take_text_labels", None, [HEAD, *BODY], COSTS),
    "a name that says ID": (
        "numbering._has_the_word",
        False,
        beside(["who,id", "Ash,70", "Elm,12", "Fir,44"], ["Dock,Gate,Ramp,Shed", *BARE]),
        COSTS,
    ),
    "a line that counts": ("numbering._counts", False, ["who,1,2,3,4", *BODY], COSTS),
    "a name that says total": (
        "margins._drop_named_totals",
        None,
        [HEAD, *BODY[:2], "Total,70,79,94,94"],
        COSTS[:2],
    ),
    "a grand total": ("margins._drop_lone_total", None, [HEAD, *BODY, "Total,,,,501"], COSTS),
    "keys that repeat": ("layouts._are_plainly_edges", False, NAMED_EDGES, COSTS),
    "an edge list's total": ("edge_list.drop_total", None, [*NAMED_EDGES, "Total,all,501"], COSTS),
    "a list of jobs' total": (
        "job_list.drop_total",
        None,
        ["job,time", "a,41", "b,29", "c,55", "Total,125"],
        JOBS,
    ),
    "two heading lines": (
        "layouts.heading_lines",
        1,
        ["job,time", "name,minutes", "a,41", "b,29", "c,55"],
        JOBS,
    ),
}
# These leave a doubt, and without them there is a wrong table or none.
RULES_WITH_A_DOUBT = {
    "a corner with both sides": (
        "numbering._take_both_by_the_corner",
        None,
        before(["Slot / Box", 70, 12, 44], ["9,5,7,2", *BARE]),
        COSTS,
    ),
    "exact totals": (
        "margins._drop_exact_totals",
        None,
        beside([HEAD, *BODY], ["Oak", 159, 178, 164]),
        COSTS,
    ),
    "a name that says maxima": (
        "margins._drop_named_totals",
        None,
        [HEAD, *BODY, "Max,55,52,58,61"],
        COSTS,
    ),
    "supplies": (
        "margins._drop_amounts",
        None,
        beside([HEAD, *BODY], ["Supply", 5, 9, 2]),
        COSTS,
    ),
    "a second block": (
        "roles.drop_block_beside",
        None,
        [f"{line},,{line}" for line in (HEAD, *BODY)],
        COSTS,
    ),
    "equal steps": (
        "numbering._is_unlikely_to_be_costs",
        False,
        ["who,10,20,30,40", *BODY],
        COSTS,
    ),
    "a duration beside facts": (
        "layouts._is_headed_as_jobs",
        False,
        ["job,due,minutes,priority", "a,70,41,2", "b,12,29,1", "c,44,55,3"],
        JOBS,
    ),
}


@pytest.mark.parametrize("name", RULES | RULES_WITH_A_DOUBT)
def test_a_rule_decides_its_table(saved, name):
    function, switched_off, lines, costs = (RULES | RULES_WITH_A_DOUBT)[name]
    path = saved(lines)

    def found():
        return outcome(path, lambda table: np.array_equal(table.costs, costs), depth=0)

    assert found() == (RIGHT if name in RULES else NOTED), reading(path)
    with patch(f"pmmwm_bench.tables.layout.{function}", return_value=switched_off):
        assert found() in ([WRONG, NOTED] if name in RULES else [WRONG])


@pytest.mark.parametrize(
    ("lines", "m", "words"),
    [
        (["41,29,55,12"], 1, "single row"),
        ([HEAD, *BODY], 4, "fewer than the 4 parts"),
        (["0,4,6,2", "4,0,3,5", "6,3,1,7", "2,5,7,0"], 1, "its own column"),
        ([HEAD, *BODY, "", "Other,a,b,c,d", *BODY * 3], 1, "numbers were read as costs"),
    ],
)
def test_the_last_check_doubts_an_odd_table_unless_a_flag_states_it(
    saved, recwarn, lines, m, words
):
    read(saved(lines), m)
    assert any(words in str(warning.message) for warning in recwarn)
    recwarn.clear()
    read(saved(lines), m, layout="matrix")
    assert not any(words in str(warning.message) for warning in recwarn)


@pytest.mark.parametrize("kind", contents.CONTENTS)
def test_values_do_not_decide(tmp_path, kind):
    def counts(make):
        tables = outcomes(lambda rng: make(rng, kind), 12, 7, tmp_path / "table")
        return Counter(found for _, found in tables)

    named = counts(contents.with_names)
    assert named[RIGHT] >= 10 and named[RIGHT] + named[NOTED] == 12
    assert not counts(contents.costs_alone)[WRONG]


@pytest.mark.parametrize(
    ("name", "flags", "objective", "words"), [one for one in EXPECTED if "--start" not in one[1]]
)
def test_a_case_is_read_right_or_names_the_flag_that_does(name, flags, objective, words):
    options = next(flags_in([flags]), {})

    def is_right(table):
        return solve(table).objective == float(objective)

    found = outcome(CASES / name, is_right, depth=1, **options)
    is_said = words and words in " ".join(reading(CASES / name, **options)[1])
    assert found in (RIGHT, NOTED) or (is_said and found != WRONG)


def test_a_plan_is_found_on_a_later_sheet(cli):
    start = "--start", CASES / "start-on-later-sheet.xlsx"
    (run,) = json.loads(
        cli("run", CASES / "table-for-start.csv", "--m", 1, *start, "--json").stdout
    )
    assert run["objective"] == 25 and "start_objective" in run


def test_every_flag_that_is_offered_gives_the_reading_that_is_named(saved):
    offer = re.compile(
        r"for (an? (?:list of jobs|edge list|matrix))(?:[^;]*? in '([^']*)')?[^;]*?, give ([^;\n]*)"
    )
    tried = Counter()
    for seed in range(120):
        rng = np.random.default_rng(seed)
        count = int(rng.integers(4, 10))
        columns = {
            "Alfa": [f"j{at}" for at in range(count)],
            "Bravo": rng.choice(["x1", "x2", "x3"], count),
            **{name: rng.integers(1, 40, count) for name in ("Delta", "Echo Two", "Kilo")},
        }
        names = ["Alfa", *rng.permutation(list(columns)[1:])[: rng.integers(2, 5)]]
        body = zip(*(columns[name] for name in names), strict=True)
        path = saved([",".join(map(str, line)) for line in (names, *body)])
        for layout, heading, flag in offer.findall(" ; ".join(reading(path)[1])):
            table, said = reading(path, **next(flags_in([flag])))
            if table is None:  # that reading may have no solution
                assert f"It was read as {layout}" in said[0]
                continue
            tried[layout] += 1
            assert table.is_job_list == (layout == "a list of jobs") or layout == "an edge list"
            used = set(table.costs[table.costs < np.inf])
            assert used == set(columns[heading]) if heading else len(used) > count / 2
    assert len(tried) >= 2 and min(tried.values()) > 5


@pytest.mark.parametrize("cost", ["hours", "HOURS", 3, "3"])
def test_cost_names_the_column_by_heading_or_position(saved, cost):
    path = saved(["job,due,hours,value", "a,70,41,2", "b,12,29,1", "c,44,55,3"])
    table, doubts = reading(path, cost=cost)
    assert np.array_equal(table.costs, JOBS) and not doubts
    edges = saved(beside(["who,what,hours", *NAMED_EDGES], ["cost", *range(12)]))
    assert reading(edges, cost=cost)[0].costs.tolist() == COSTS


def test_a_calamine_that_cannot_be_loaded_is_named(tmp_path, monkeypatch):
    (tmp_path / "python_calamine.py").write_text("raise ImportError('no such symbol')")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    with pytest.raises(InputError, match=r"python-calamine.*cannot be loaded \(no such symbol"):
        read(TESTS / "fixtures/costs.xls", 1)


@pytest.mark.parametrize("cell", ["#DIV/0!", "about 4", "4,,5"])
def test_a_faulty_first_duration_is_no_second_heading(saved, cell):
    table, (refusal,) = reading(saved(["job;minutes", f"a;{cell}", "b;7", "c;5", "d;6"]))
    assert table is None and "line 2 (job 'a')" in refusal


def test_formulas_that_were_never_calculated_are_worked_out():
    formulas = {(1, 2): "=-(A1 + C1) * -2", (1, 3): "=$A$1 / 4", (1, 4): "=SUM(A1:C1)"}
    assert work_out(formulas, lambda place: "6") == {(1, 2): 15, (1, 3): 1.5}
