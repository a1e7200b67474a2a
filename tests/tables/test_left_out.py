"""A line that holds numbers is left out only if that is certain, or if the user says so."""

import csv
import io
import json
import zipfile
from collections import Counter

import pytest
from openpyxl import Workbook, load_workbook
from support import real_names
from support.decorations import RIGHT, WRONG, offered, outcomes, reading
from support.running import TESTS

from pmmwm_bench.tables.files.styles import unit_of

CASES = TESTS / "fixtures" / "real-names"
TABLE = "Truck,Dock,Gate,Ramp,Shed\nAsh,41,27,58,33\nElm,29,52,36,61\nFir,55,38,24,47\n"
COSTS = [[41, 27, 58, 33], [29, 52, 36, 61], [55, 38, 24, 47]]
JOBS = "job,minutes\nCut,10\nGlue,5\nPack,15\nShip,20\nSand,10\n"


@pytest.mark.parametrize("make", [real_names.matrix, real_names.edges, real_names.jobs])
def test_real_names_are_never_silently_wrong_and_nearly_always_read_whole(tmp_path, make):
    counts = Counter(found for _, found in outcomes(make, 400, 7, tmp_path / "table"))
    assert not counts[WRONG] and counts[RIGHT] >= 0.97 * 400


def with_a_first_column(heading, cells):
    lines = zip([heading, *cells], TABLE.splitlines(), strict=True)
    return "".join(f"{cell},{line}\n" for cell, line in lines)


@pytest.mark.parametrize(
    ("text", "name"),
    [
        (TABLE + "Total,1,2,3,5", "Total"),
        (TABLE + "Yhteensä,125,117,118,141", "Yhteensä"),
        (TABLE + "Max,55,52,58,61", "Max"),
        (TABLE + "Worst,55,52,58,61", "Worst"),
        (TABLE + "Objective,88,,,", "Objective"),
        (TABLE.replace("Dock", "Due"), "Due"),
        (TABLE.replace("Dock", "Check ID"), "Check ID"),
        (TABLE.replace("Shed", "Supply"), "Supply"),
        (JOBS + "Rebuild,60", "Rebuild"),
        (JOBS + "Media,12", "Media"),
        (JOBS + "Total,12", "Total"),
    ],
)
def test_a_line_that_may_be_costs_is_named_and_offered_both_ways(saved, text, name):
    path = saved(text)
    without, with_it = sorted(offered(path), key=lambda table: table.costs.size)
    assert repr(name) in reading(path)[1].cause
    assert name in with_it.row_names + with_it.column_names
    assert name not in without.row_names + without.column_names


@pytest.mark.parametrize(
    "text",
    [
        TABLE + "TOTAL:,125,117,118,141",
        TABLE + "Total hours,125,117,118,141",
        TABLE + ",125,117,118,141",
        TABLE + "Average,41.7,39,39.3,47",
        TABLE + "\nStackers,3",
        TABLE.replace("Dock", "Release").replace("Gate", "Due diligence").replace("Ramp", "Summer"),
        "Week,12\n" + TABLE,
        "# costs, in euros; by truck\n#\n\n## 3 trucks\n" + TABLE,
        TABLE.replace("Truck", "#"),
        TABLE.partition("\n")[2].replace("Ash", "#1").replace("Elm", "#2").replace("Fir", "#3"),
        TABLE.replace("41", "４１"),  # noqa: RUF001
        with_a_first_column("ID", [70, 12, 44]),
        with_a_first_column("", [0, 1, 2]),
        "\n".join(map("{},{}".format, TABLE.splitlines(), ["Badge no", 44, 31, 50])),
        "3,4\n" + "\n".join(",".join(map(str, line)) for line in COSTS),
    ],
)
def test_what_anyone_would_read_in_one_way_is_read(saved, text):
    table, error = reading(saved(text))
    assert table and table.costs.tolist() == COSTS, error


def test_one_count_above_a_list_is_its_size_and_two_are_asked_about(saved):
    jobs = "31\n17\n25\n12\n"
    assert reading(saved(f"4\n{jobs}"))[0].n == 4
    assert [table.n for table in offered(saved(f"2\n4\n{jobs}"))] == [4, 6]


def test_each_column_that_could_be_the_costs_is_offered():
    _, error = reading(CASES / "jobs-many-readings.csv")
    assert [one["cost"] for one in error.readings if one.get("layout") == "jobs"] == list("1234")


def test_records_under_names_keep_their_names():
    path = CASES / "jobs-keyed-records.json"
    table, _ = reading(path, cost="millis")
    assert table.row_names == tuple(json.loads(path.read_text()))


def test_a_job_without_a_duration_in_json_is_named(saved):
    _, refusal = reading(saved('{"version": 1, "seconds": {"a": 4, "b": null, "c": 7}}'))
    assert "(job 'b') has no duration" in str(refusal)


def test_an_unknown_separator_is_said(saved):
    table, refusal = reading(saved("test_a:12\ntest_b:7.5\ntest_c:31\n"))
    assert (
        table is None and "No separator was found" in str(refusal) and "semicolons" in str(refusal)
    )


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
def test_a_plan_on_a_second_sheet_needs_no_question_and_the_lists_say_truck(cli, flag):
    today = "Truck,Bay,Crew\nAsh,Dock,1\nElm,Gate,2\nFir,Ramp,1"
    workbook(Costs=TABLE, Today=today).save(cli.folder / "t.xlsx")
    (run,) = json.loads(cli("run", "t.xlsx", "--m", 2, flag, "t.xlsx", "--json").stdout)
    assert run.get("start_objective", run["objective"]) == 65
    plan = cli.folder / run["plan"]
    assert "<th>Truck</th>" in plan.with_suffix(".html").read_text("utf-8")
    assert load_workbook(plan.with_suffix(".xlsx")).active["A1"].value == "Truck"
