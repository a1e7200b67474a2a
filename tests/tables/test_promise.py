"""No line that holds numbers is left out in silence, unless a flag or its whole name says so."""

import csv
import io
import json
import re
import zipfile
from collections import Counter

import numpy as np
import pytest
from openpyxl import Workbook, load_workbook
from support import real_names
from support.decorations import NOTED, RIGHT, WRONG, flags_in, outcome, outcomes, reading
from support.running import ROOT, TESTS

from pmmwm_bench import solve
from pmmwm_bench.tables.files.styles import unit_of
from pmmwm_bench.tables.layout.left_out import LISTED_IDS, LISTED_TOTALS

CASES = TESTS / "fixtures" / "real-names"
EXPECTED = list(csv.reader((CASES / "expected.csv").read_text().splitlines()))[1:]
TABLE = "Truck,Dock,Gate,Ramp,Shed\nAsh,41,27,58,33\nElm,29,52,36,61\nFir,55,38,24,47\n"
COSTS = [[41, 27, 58, 33], [29, 52, 36, 61], [55, 38, 24, 47]]
JOBS = "job,minutes\nCut,10\nGlue,5\nPack,15\nShip,20\nSand,10\n"


@pytest.mark.parametrize("make", [real_names.matrix, real_names.edges, real_names.jobs])
def test_real_names_are_never_silently_wrong_and_nearly_always_read_whole(tmp_path, make):
    counts = Counter(found for _, found in outcomes(make, 400, 7, tmp_path / "table"))
    assert not counts[WRONG] and counts[RIGHT] + counts[NOTED] >= 0.97 * 400


@pytest.mark.parametrize(("name", "flags", "objective", "words"), EXPECTED)
def test_a_case_is_read_right_or_names_the_flag_that_does(name, flags, objective, words):
    options = next(flags_in([flags]), {})
    found = outcome(
        CASES / name, lambda table: solve(table).objective == float(objective), 1, **options
    )
    is_said = words and words in " ".join(reading(CASES / name, **options)[1])
    assert found in (RIGHT, NOTED) or (is_said and found != WRONG)


def with_a_first_column(heading, cells):
    lines = zip([heading, *cells], TABLE.splitlines(), strict=True)
    return "".join(f"{cell},{line}\n" for cell, line in lines)


@pytest.mark.parametrize(
    ("text", "name"),
    [
        (TABLE + "Oak,125,117,118,141", "Oak"),
        (TABLE + "Total cost,125,117,118,141", "Total cost"),
        (TABLE + "Total,1,2,3,5", "Total"),
        (TABLE + "Max,55,52,58,61", "Max"),
        (TABLE + "\nStackers,3", "Stackers"),
        ("Week,12\n" + TABLE, "Week"),
        (with_a_first_column("Truck ID", [70, 12, 70]), "Truck ID"),
        (with_a_first_column("Code", [70, 12, 44]), "Code"),
        (JOBS + "Rebuild,60", "Rebuild"),
        ("job,minutes,crates\na,4,7\nb,7,2\nc,5,9\nd,6,1\ne,9,4", "crates"),
        ("who,what,km,cost\na,x,7,4\na,y,2,7\nb,x,9,5\nb,y,1,6", "km"),
    ],
)
def test_a_doubt_names_what_was_left_out_and_either_flag_settles_it(saved, text, name):
    path = saved(text)
    table, doubts = reading(path)
    (doubt,) = (doubt for doubt in doubts if repr(name) in doubt and "if not" in doubt)
    (other, other_doubts), (same, same_doubts) = (reading(path, **f) for f in flags_in([doubt]))
    assert np.array_equal(same.costs, table.costs) and not same_doubts
    assert not np.array_equal(other.costs, table.costs) and doubt not in other_doubts


@pytest.mark.parametrize(
    "text",
    [
        TABLE + "TOTAL:,125,117,118,141",
        TABLE + "Average,41.7,39,39.3,47",
        with_a_first_column("ID", [70, 12, 44]),
        with_a_first_column("", [0, 1, 2]),
        "3,4\n" + "\n".join(",".join(map(str, line)) for line in COSTS),
    ],
)
def test_what_is_on_the_list_goes_without_a_doubt(saved, text):
    table, doubts = reading(saved(text))
    assert table.costs.tolist() == COSTS and not doubts


def test_the_manual_has_the_whole_list():
    page = (ROOT / "docs/reading.md").read_text("utf-8").lower()
    assert [name for name in (*LISTED_TOTALS, *LISTED_IDS) if f"`{name}`" not in page] == []


def test_a_last_line_of_maxima_stays_with_a_doubt(saved):
    table, (doubt,) = reading(saved(TABLE + "Worst,55,52,58,61"))
    assert table.n == 4 and "'Worst'" in doubt and "maxima" in doubt


@pytest.mark.parametrize("counts", ["4\n", "2\n4\n", "4\n2\n"])
def test_a_list_that_starts_with_its_counts_gets_a_doubt(saved, counts):
    path = saved(counts + "31\n17\n25\n12\n")
    (flags,) = flags_in(reading(path)[1])
    assert reading(path, **flags)[0].costs.diagonal().tolist() == [31, 17, 25, 12]


def test_each_layout_is_offered_once_with_all_its_columns():
    _, (refusal,) = reading(CASES / "jobs-many-readings.csv")
    assert refusal.count("for a list of jobs") == refusal.count("for an edge list") == 1
    assert re.findall(r"--layout jobs --cost (\d)", refusal) == list("1234")


def test_records_under_names_keep_their_names():
    path = CASES / "jobs-keyed-records.json"
    table, doubts = reading(path, cost="millis")
    assert table.row_names == tuple(json.loads(path.read_text())) and not doubts


def test_a_job_without_a_duration_in_json_is_named(saved):
    _, (refusal,) = reading(saved('{"version": 1, "seconds": {"a": 4, "b": null, "c": 7}}'))
    assert "(job 'b') has no duration" in refusal


def test_an_unknown_separator_is_said(saved):
    table, (refusal,) = reading(saved("test_a:12\ntest_b:7.5\ntest_c:31\n"))
    assert table is None and "No separator was found" in refusal and "semicolons" in refusal


@pytest.mark.parametrize(
    ("number_format", "unit"),
    [
        ('0.0 "Mio. €"', "…Mio. €"),
        ('0.0 "HOURS"', "…HOURS"),
        ("#,##0.00\\ [$€-407];[Red]-0", "…€"),
        ('_("$"* #,##0.00_);_("$"* \\(#,##0.00\\)', "$…"),
        ("#,##0 kr", "…kr"),
        ('0.0,, "Mio. €"', ""),
        ("0%", ""),
        ("mm:ss.0", ""),
        ("0.00E+00", ""),
        ("General", ""),
    ],
)
def test_a_format_gives_its_whole_unit_or_none(number_format, unit):
    assert unit_of(number_format) == unit


def workbook(**sheets):
    book = Workbook()
    book.remove(book.active)
    for title, text in sheets.items():
        sheet = book.create_sheet(title)
        for line in csv.reader(text.splitlines()):
            sheet.append([int(cell) if cell.isdecimal() else cell for cell in line])
    return book


@pytest.mark.parametrize(
    ("member", "old", "new"),
    [
        ("xl/styles.xml", b'theme="1"', b'rgb="black"'),
        ("xl/styles.xml", b"builtinId", b"biltinId"),
        ("xl/styles.xml", b"</styleSheet>", b""),
        ("xl/worksheets/sheet1.xml", b' t="n"', b' s="99" t="n"'),
    ],
)
def test_no_workbook_is_refused_for_its_styles(tmp_path, member, old, new):
    data = io.BytesIO()
    workbook(Costs=TABLE).save(data)
    with zipfile.ZipFile(data) as whole, zipfile.ZipFile(tmp_path / "t.xlsx", "w") as spoilt:
        assert old in whole.read(member)
        for name in whole.namelist():
            content = whole.read(name)
            spoilt.writestr(name, content.replace(old, new) if name == member else content)
    table, said = reading(tmp_path / "t.xlsx")
    assert table and table.costs.tolist() == COSTS, said


@pytest.mark.parametrize("flag", ["--start", "--fixed"])
def test_a_plan_on_a_second_sheet_needs_no_doubt_and_the_lists_say_truck(cli, flag):
    today = "Truck,Bay,Crew\nAsh,Dock,1\nElm,Gate,2\nFir,Ramp,1"
    workbook(Costs=TABLE, Today=today).save(cli.folder / "t.xlsx")
    (run,) = json.loads(cli("run", "t.xlsx", "--m", 2, flag, "t.xlsx", "--json").stdout)
    assert run["doubts"] == []
    assert run.get("start_objective", run["objective"]) == 65
    plan = cli.folder / run["plan"]
    assert "<th>Truck</th>" in plan.with_suffix(".html").read_text("utf-8")
    assert load_workbook(plan.with_suffix(".xlsx")).active["A1"].value == "Truck"
