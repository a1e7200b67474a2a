"""Reading a results folder back, whatever happened to it."""

import csv
import gzip
import io
import json
import shutil
from dataclasses import replace
from decimal import Decimal

import pandas as pd
import pytest
from support.running import TESTS

from pmmwm_bench import InputError
from pmmwm_bench.algorithms.options import SolveOptions
from pmmwm_bench.results.folder import read_results
from pmmwm_bench.results.plan_paths import solution_path
from pmmwm_bench.results.rows import check_of
from pmmwm_bench.results.rows_csv import header_for, parse_rows, whole_file
from pmmwm_bench.results.store import Store

VERSION_1 = TESTS / "fixtures" / "v1" / "results"
TEXT = (VERSION_1 / "runs.csv").read_text()
CELLS = list(csv.reader(TEXT.splitlines()))


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(VERSION_1, tmp_path / "results" / "local")


def test_format_version_1_opens_whole(folder):
    rows = read_results(folder).rows
    assert len(rows) == len(CELLS) - 1 == 8 and not any(row.is_altered for row in rows)
    assert [row.objective for row in rows] == [Decimal(cells[9]) for cells in CELLS[1:]]


@pytest.mark.parametrize("encoding", ["cp1252", "cp1250", "mac_roman"])
def test_the_checks_tell_the_code_page_of_a_spreadsheets_file(encoding):
    name = "Muńoz-m3" if encoding == "cp1250" else "Muñoz-m3"
    row = replace(parse_rows(TEXT.encode())[0], instance=name)
    rows = [replace(row, check=check_of(row))]
    assert parse_rows(whole_file(rows, header_for(rows)).decode().encode(encoding)) == rows


def saved(cells, **dialect):
    text = io.StringIO()
    csv.writer(text, **dialect).writerows(cells)
    return text.getvalue()


def german(cell):
    return cell.upper() if cell in ("true", "false") else cell.replace(".", ",")


THROUGH_A_SPREADSHEET = {
    "mark and crlf": saved(CELLS).encode("utf-8-sig"),
    "semicolons": saved([map(german, row) for row in CELLS], delimiter=";").encode("cp1252"),
    "unicode text": saved(CELLS, delimiter="\t").encode("utf-16"),
    "quoted": saved(CELLS, quoting=csv.QUOTE_ALL).strip().encode(),
    "columns reversed": saved([row[::-1] for row in CELLS]).encode(),
    "blank rows and columns": saved([[*row, "", ""] for row in [*CELLS, [""] * 25]]).encode(),
    "pandas": pd.read_csv(io.StringIO(TEXT)).to_csv(index=False).encode(),
}


@pytest.mark.parametrize("form", THROUGH_A_SPREADSHEET)
def test_a_spreadsheets_file_is_read_correctly(folder, form):
    (folder / "runs.csv").write_bytes(THROUGH_A_SPREADSHEET[form])
    assert read_results(folder).rows == parse_rows(TEXT.encode())
    with Store(folder, SolveOptions(), 0):
        empty = "trace", "version", "late", "fault", "time_limit", "effort"
        migrated = [[*CELLS[0][:-1], "solver_seed", *empty, "check"]]
        migrated += [[*cells[:-1], "0", *[""] * len(empty), cells[-1]] for cells in CELLS[1:]]
        assert (folder / "runs.csv").read_text() == saved(migrated, lineterminator="\n")
    assert read_results(folder).manifest["format_version"] == 4
    assert (folder / "runs.superseded-1.csv").read_bytes() == THROUGH_A_SPREADSHEET[form]


def test_a_users_own_column_is_kept(folder):
    (folder / "runs.csv").write_text(saved([[*row, "remark"] for row in CELLS]))
    with Store(folder, SolveOptions(), 0):
        assert [row.added["remark"] for row in read_results(folder).rows] == ["remark"] * 8


def test_columns_without_headings_and_numbers_come_back_as_they_were(folder):
    lines = [[*CELLS[0], "", "", "version"], *([*row, "a", "-0.5", "b"] for row in CELLS[1:])]
    (folder / "runs.csv").write_text(saved(lines))
    with Store(folder, SolveOptions(), 0):
        assert (folder / "runs.csv").read_text().count(",,,a,-0.5,b,c") == 8
    assert read_results(folder).rows[0].version is None


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252"])
@pytest.mark.parametrize("ending", ["", "\n"])
@pytest.mark.parametrize("last", [[], ["café"]])
def test_a_whole_last_line_is_read_whole(encoding, ending, last):
    lines = [[*CELLS[0], "remark"], *([*row, "x"] for row in CELLS[1:-1]), [*CELLS[-1], *last]]
    rows = parse_rows((saved(lines).rstrip() + ending).encode(encoding))
    assert len(rows) == 8 and list(rows[-1].added.values()) == last


def test_a_file_that_is_saved_during_a_run_is_kept_too(folder):
    with Store(folder, SolveOptions(), 0) as store:
        (folder / "runs.csv").write_text("my notes")
        store.add([])
    assert (folder / "runs.superseded-1.csv").read_text() == "my notes"
    assert len(read_results(folder).rows) == 8


def test_a_cut_at_any_byte_loses_only_the_row_that_it_hits():
    rows = parse_rows(TEXT.encode())
    for end in range(len(TEXT)):
        whole = max(TEXT[: end + 1].count("\n") - 1, 0)
        assert parse_rows(TEXT[:end].encode()) == rows[:whole]


def frame():
    return pd.read_csv(io.StringIO(TEXT))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (frame().round({"objective": 1}).to_csv(index=False), "was changed after it was stored"),
        (frame().round({"seconds": 0}).to_csv(index=False), "seconds is 0"),
        (frame().assign(objective="03-Apr").to_csv(index=False), "line 2: '03-Apr'.*objective"),
        (frame().drop(columns="status").to_csv(index=False), "lacks the columns status"),
        (saved([*CELLS, CELLS[1]]), "line 10 repeats"),
        (saved([CELLS[0], CELLS[1][:9], *CELLS[2:]]), "line 2 has 9 cells"),
    ],
    ids=["rounded", "no seconds", "date", "no column", "doubled", "short"],
)
def test_damage_is_refused_and_left_untouched(folder, text, cause):
    (folder / "runs.csv").write_bytes(text.encode())
    with pytest.raises(InputError, match=cause):
        Store(folder, SolveOptions(), 0)
    assert (folder / "runs.csv").read_bytes() == text.encode()


def test_the_manifest_is_checked(folder):
    path = folder / "manifest.json"
    manifest = json.loads(path.read_text())
    for text, cause in [
        (json.dumps(manifest | {"format_version": 5}), "format version 5, which is newer"),
        (json.dumps(manifest | {"settings": 1}), "damaged"),
        ("[]", "not the manifest"),
        ("{", "not valid JSON"),
    ]:
        path.write_text(text)
        with pytest.raises(InputError, match=cause):
            read_results(folder)
    path.unlink()
    with pytest.raises(InputError, match="no manifest"):
        read_results(folder)


def test_a_published_folder_is_read_but_not_written(folder):
    (folder / "runs.csv").unlink()
    (folder / "runs.csv.gz").write_bytes(gzip.compress(TEXT.encode()))
    assert len(read_results(folder).rows) == 8
    with pytest.raises(InputError, match="published"):
        Store(folder, SolveOptions(), 0)
    (folder / "runs.csv.gz").write_bytes(gzip.compress(TEXT.encode())[:-20])
    with pytest.raises(InputError, match=r"runs\.csv\.gz"):
        read_results(folder)


def test_a_machine_lists_every_version_that_ran_on_it(folder):
    with Store(folder, SolveOptions(), 0) as store:
        for packages in ({"numba": "1"}, {"numba": "2", "ortools": "9"}, {"numba": "1"}):
            store.add_machine("host", {"packages": packages})
    machine = read_results(folder).manifest["machines"]["host"]
    assert machine["packages"] == {"numba": "1 and 2", "ortools": "9"}


@pytest.mark.parametrize("table", ["con.csv", "AUX.xlsx", "com1.tsv", "nul.a.b"])
def test_no_plan_gets_a_name_that_windows_reserves(tmp_path, table):
    plan = solution_path(tmp_path, f"{table}-m2-0123abcd", "mp-balance")
    assert plan.name.partition(".")[0] != table.partition(".")[0]


def with_quotes(*places):
    """Put a quote before the cell at each line, counted from 1, and column."""
    cells = [list(row) for row in CELLS]
    for line, column in places:
        cells[line - 1][column] = '"' + cells[line - 1][column]
    return "".join(",".join(row) + "\n" for row in cells)


@pytest.mark.parametrize("column", [0, 7, -2, -1])
@pytest.mark.parametrize("lines", [(1,), (4,), (8,), (9,), (4, 7), (8, 9)])
def test_a_stray_quote_is_refused_with_its_line_and_erases_nothing(folder, lines, column):
    text = with_quotes(*((line, column) for line in lines))
    (folder / "runs.csv").write_text(text)
    with pytest.raises(InputError, match=f"line {lines[0]} has a quote that is not closed"):
        Store(folder, SolveOptions(), 0)
    assert (folder / "runs.csv").read_text() == text


def test_a_line_break_in_a_users_own_column_is_no_stray_quote():
    remarks = ["remark", *["one line,\nand another"] * 8]
    text = saved([[*row, remark] for row, remark in zip(CELLS, remarks, strict=True)])
    assert [row.added["remark"] for row in parse_rows(text.encode())] == remarks[1:]


def test_a_last_line_that_is_torn_inside_its_quotes_is_dropped():
    assert len(parse_rows((TEXT + 'RAND-n20,RAND,20,2,10,0,0,"sa[a=1,b').encode())) == 8
