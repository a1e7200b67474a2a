"""Structure decides how a table is read. Each rule has a table that is misread without it."""

import json
from collections import Counter
from unittest.mock import patch

import numpy as np
import pytest
from support import contents
from support.decorations import ASKED, RIGHT, WRONG, offered, outcome, outcomes, reading
from support.running import TESTS

from pmmwm_bench import InputError, read
from pmmwm_bench.tables.files.formulas import work_out

CASES = TESTS / "fixtures" / "structure"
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
    "a title": ("surroundings.drop_titles", None, ["Week 12", HEAD, *BODY], COSTS),
    "a size": ("surroundings.drop_size_line", None, ["3,4", *BARE], COSTS),
    "dashes": ("surroundings.drop_rules", None, [HEAD, "---,---,---,---,---", *BODY], COSTS),
    "a footer": ("surroundings.drop_footers", None, [HEAD, *BODY, "", "Source: the office"], COSTS),
    "text is names": ("matrix.take_text_labels", None, [HEAD, *BODY], COSTS),
    "a name that says ID": (
        "numbering._has_the_word",
        False,
        beside(["Code", "70", "12", "44"], ["Dock,Gate,Ramp,Shed", *BARE]),
        COSTS,
    ),
    "a nameless line that counts": ("numbering._counts", False, [HEAD, ",1,2,3,4", *BODY], COSTS),
    "a name that says total": (
        "margins._named_summaries",
        None,
        [HEAD, BODY[0], "Total,125,117,118,141", *BODY[1:]],
        COSTS,
    ),
    "a grand total": ("margins._lone_number", None, [HEAD, *BODY, "Total,,,,501"], COSTS),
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
    "a corner with both sides": (
        "numbering._take_both_by_the_corner",
        None,
        before(["Slot / Box", 70, 12, 44], ["9,5,7,2", *BARE]),
        COSTS,
    ),
    "subtotals": (
        "margins._subtotals",
        None,
        [HEAD, *BODY[:2], "Subtotal,70,79,94,94", BODY[2]],
        COSTS,
    ),
    "a duration beside facts": (
        "layouts._is_headed_as_jobs",
        False,
        ["job,due,minutes,priority", "a,70,41,2", "b,12,29,1", "c,44,55,3"],
        JOBS,
    ),
}


# Without these, a table is solved that may not be the one that was meant.
QUESTIONS = {
    "a name that says maxima": ("margins._summaries_at_the_ends", [HEAD, "Max,55,52,58,61", *BODY]),
    "exact sums": ("margins._summaries_at_the_ends", beside([HEAD, *BODY], ["Oak", 159, 178, 164])),
    "a named line that counts": ("numbering._evidence_of_names", ["who,1,2,3,4", *BODY]),
    "supplies": ("margins._amounts", beside([HEAD, *BODY], ["Supply", 5, 9, 2])),
    "a second block": (
        "surroundings.drop_block_beside",
        [f"{line},,{line}" for line in (HEAD, *BODY)],
    ),
    "facts": ("matrix.take_columns_about_the_rows", beside([HEAD, *BODY], ["lat", 5, 9, 2])),
}


def found_in(path, costs):
    return outcome(path, lambda table: np.array_equal(table.costs, costs))


@pytest.mark.parametrize("name", RULES)
def test_a_rule_decides_its_table(saved, name):
    function, switched_off, lines, costs = RULES[name]
    assert found_in(saved(lines), costs) == RIGHT, reading(saved(lines))
    with patch(f"pmmwm_bench.tables.layout.{function}", return_value=switched_off):
        assert found_in(saved(lines), costs) != RIGHT


@pytest.mark.parametrize("name", QUESTIONS)
def test_a_rule_asks_about_its_table(saved, name):
    function, lines = QUESTIONS[name]
    assert found_in(saved(lines), COSTS) == ASKED
    with patch(f"pmmwm_bench.tables.layout.{function}", return_value=None):
        assert found_in(saved(lines), COSTS) == WRONG


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        (["41,29,55,12"], "single row"),
        (["0,4,6,2", "4,0,3,5", "6,3,1,7", "2,5,7,0"], "its own column"),
        ([HEAD.replace("who", "Profit"), *BODY], "we minimise"),
        (["# ratings from 1 to 99", HEAD, *BODY], "we minimise"),
    ],
)
def test_the_last_check_asks_about_an_odd_table_unless_a_flag_states_it(saved, lines, words):
    assert words in reading(saved(lines))[1].cause
    assert reading(saved(lines), layout="matrix")[0]


@pytest.mark.parametrize("kind", contents.CONTENTS)
def test_values_do_not_decide(tmp_path, kind):
    def counts(make):
        tables = outcomes(lambda rng: make(rng, kind), 12, 7, tmp_path / "table")
        return Counter(found for _, found in tables)

    named = counts(contents.with_names)
    assert named[RIGHT] >= 10 and not named[WRONG]
    assert not counts(contents.costs_alone)[WRONG]


def test_a_plan_is_found_on_a_later_sheet(cli):
    start = "--start", CASES / "start-on-later-sheet.xlsx"
    (run,) = json.loads(
        cli("run", CASES / "table-for-start.csv", "--m", 1, *start, "--json").stdout
    )
    assert run["objective"] == 25 and "start_objective" in run


def test_every_reading_that_is_offered_is_as_it_is_described(saved):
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
        for table, description in zip(
            offered(path), getattr(reading(path)[1], "descriptions", []), strict=True
        ):
            tried[table.is_job_list] += 1
            assert (
                table.is_job_list == description.startswith("reads a list of jobs")
                or "edge list" in description
            )
            used = set(table.costs[table.costs < np.inf])
            left_out = description.partition("Left out:")[2]
            kept = [
                name for name in names if name not in left_out and name not in ("Alfa", "Bravo")
            ]
            assert used <= {number for name in kept for number in columns[name]}
    assert len(tried) >= 2 and min(tried.values()) > 5


@pytest.mark.parametrize("cost", ["hours", "HOURS", 3, "3"])
def test_cost_names_the_column_by_heading_or_position(saved, cost):
    path = saved(["job,due,hours,value", "a,70,41,2", "b,12,29,1", "c,44,55,3"])
    table, _ = reading(path, cost=cost)
    assert np.array_equal(table.costs, JOBS)
    edges = saved(beside(["who,what,hours", *NAMED_EDGES], ["cost", *range(12)]))
    assert reading(edges, cost=cost)[0].costs.tolist() == COSTS


def test_a_calamine_that_cannot_be_loaded_is_named(tmp_path, monkeypatch):
    (tmp_path / "python_calamine.py").write_text("raise ImportError('no such symbol')")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    with pytest.raises(InputError, match=r"python-calamine.*cannot be loaded \(no such symbol"):
        read(TESTS / "fixtures/costs.xls", 1)


@pytest.mark.parametrize("cell", ["#DIV/0!", "about 4", "4,,5"])
def test_a_faulty_first_duration_is_no_second_heading(saved, cell):
    table, refusal = reading(saved(["job;minutes", f"a;{cell}", "b;7", "c;5", "d;6"]))
    assert table is None and "line 2 (job 'a')" in str(refusal)


def test_formulas_that_were_never_calculated_are_worked_out():
    formulas = {(1, 2): "=-(A1 + C1) * -2", (1, 3): "=$A$1 / 4", (1, 4): "=SUM(A1:C1)"}
    assert work_out(formulas, lambda place: "6") == {(1, 2): 15, (1, 3): 1.5}
