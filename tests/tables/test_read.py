import io
import warnings
import zipfile

import numpy as np
import pandas as pd
import pytest
from openpyxl import Workbook
from support.decorations import offered
from support.oracles import INF

from pmmwm_bench import InputError, read

CLEAN = "slot,Bär,b,c,d\nZoé,1.5,20,,1234.5\ny,4,-,6.25,inf\n"
COSTS = [[1.5, 20, INF, 1234.5], [4, INF, 6.25, INF]]
GERMAN = CLEAN.replace(",", ";").replace(".", ",")


@pytest.fixture
def opened(tmp_path):
    """Read this content; the notes are left in `opened.notes`."""

    def open_(content, **options):
        path = tmp_path / "table"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        with warnings.catch_warnings(record=True) as notes:
            warnings.simplefilter("always")
            instance = read(path, **{"m": 1} | options)
        open_.notes = " ".join(str(note.message) for note in notes)
        return instance

    return open_


def workbook(*sheets, merged=()):
    book, data = Workbook(), io.BytesIO()
    book.remove(book.active)
    for number, rows in enumerate(sheets):
        sheet = book.create_sheet(f"s{number}")
        for row in rows:
            sheet.append(row)
    for cells in merged:
        sheet.merge_cells(cells)
    book.save(data)
    return data.getvalue()


def npy(array):
    data = io.BytesIO()
    np.save(data, array)
    return data.getvalue()


SHEET = [["slot", "Bär", "b", "c", "d"], ["Zoé", 1.5, 20, None, "1234.5"], ["y", 4, "-", 6.25]]
AS_PEOPLE_SAVE = {
    "clean": CLEAN,
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be")},
    **{name: CLEAN.encode(name) for name in ("utf-32", "cp1252")},
    "tabs": CLEAN.replace(",", "\t"),
    "semicolons": GERMAN,
    "thousands": GERMAN.replace("1234", "1.234"),
    "quoted thousands": CLEAN.replace("1234.5", '"1,234.5"'),
    "declared delimiter": "sep=;\n" + GERMAN,
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "quotes": "".join('"' + line.replace(",", '","') + '"\n' for line in CLEAN.splitlines()),
    "spaces": CLEAN.replace(",", " ,\u00a0"),
    "blank rows": "\n" + CLEAN.replace("\n", "\n\n,,,,\n"),
    "title": "Costs, week 3\n\n" + CLEAN,
    "padded titles": "Costs;;;;\nin euro;;;;\n" + GERMAN,
    "margins": "".join(f",{line},,\n" for line in CLEAN.splitlines()),
    "no corner": CLEAN.replace("slot", ""),
    "no last newline": CLEAN.strip(),
    "edges": "who,what,cost\nZoé,Bär,1.5\nZoé,b,20\ny,c,6.25\nZoe\u0301,d,1234.5\n"
    "y,Bär,4\ny,b,-\ny,c,6.25",
    "edges, no heading": "Zoé;Bär;1,5\nZoé;b;20\ny;c;6,25\nZoé;d;1234,5\ny;Bär;4\n",
    "edges, remarks": "a,b,Cost (€),why\nZoé,Bär,1.5,x\nZoé,b,20\ny,c,6.25,\nZoé,d,1234.5\ny,Bär,4",
    "xlsx": workbook(SHEET),
    "xlsx, cover and title": workbook([["Cover"]], [["Costs"], [], *SHEET]),
    "xlsx, merged title": workbook([["Costs"], [], *SHEET], merged=["A1:E1", "A2:E2"]),
}


@pytest.mark.parametrize("form", AS_PEOPLE_SAVE)
def test_files_as_people_save_them(opened, form):
    instance = opened(AS_PEOPLE_SAVE[form])
    assert instance.costs.tolist() == COSTS
    assert (instance.row_names, instance.column_names) == (("Zoé", "y"), ("Bär", "b", "c", "d"))


@pytest.mark.parametrize(
    ("content", "options", "costs", "note"),
    [
        ("1,2\n3,nan", {}, [[1, 2], [3, INF]], "nan was read as no edge"),
        ("id,a,b,c\n7,1,2,3\n3,4,5,6", {}, [[1, 2, 3], [4, 5, 6]], "column A"),
        ("n,a,Total\nx,1,1\nTotal,1,1", {}, [[1]], "sums"),
        ("7", {}, [[7]], ""),
        ("a,9,4\nb,3,4", {}, [[9, 4], [3, 4]], ""),
        ("slot,101,102\nx,1,2\ny,3,4", {}, [[1, 2], [3, 4]], ""),
        ("1,2\n3,4", {}, [[1, 2], [3, 4]], ""),
        ("1,2,\n3,4,\n", {}, [[1, 2], [3, 4]], ""),
        (" 1   2\n 3   4\n", {}, [[1, 2], [3, 4]], ""),
        ("Costs\n1,2\n3,4", {}, [[1, 2], [3, 4]], "title"),
        ("a,b\n1,2\n3,4", {}, [[1, 2], [3, 4]], ""),
        ("a,2.5,1\nb,3,4", {}, [[2.5, 1], [3, 4]], ""),
        ("inf,14,9\n6,inf,5", {}, [[INF, 14, 9], [6, INF, 5]], ""),
        ("-,1\n2,-", {}, [[INF, 1], [2, INF]], ""),
        ("2\r\n 1 2 3\r\n 4\r\n", {}, [[1, 2], [3, 4]], ""),
        ("2 1 2 3 4", {"layout": "orlib"}, [[1, 2], [3, 4]], ""),
        (npy(np.array([[1, INF], [3, 4]]).T), {}, [[1, 3], [INF, 4]], ""),
        ("1,2\n3,4\n5,6", {"transpose": True}, [[1, 3, 5], [2, 4, 6]], ""),
        (pd.DataFrame([[5, 6], [7, 8]]).to_csv(), {}, [[5, 6], [7, 8]], "names the rows"),
        (",101,102\nx,5,6\ny,7,8", {}, [[5, 6], [7, 8]], ""),
        ("id,7,9\n3,5,6\n8,7,8", {"names": "both"}, [[5, 6], [7, 8]], ""),
        ("0,0,5\n0,1,3\n1,1,2", {"layout": "edges"}, [[5, 3], [INF, 2]], ""),
        ("0,0,5\n0,1,3\n1,0,4\n1,1,2", {}, [[5, 3], [4, 2]], ""),
        ("cost,row,column\n5,0,0\n3,0,1\n2,1,1", {"layout": "edges"}, [[5, 3], [INF, 2]], ""),
        ("1.234;5.678", {"decimal": "comma", "layout": "matrix"}, [[1234, 5678]], ""),
        ("1.234,5.678", {"layout": "matrix"}, [[1.234, 5.678]], ""),
        ("0.1,0.30000000000000004", {"layout": "matrix"}, [[0.1, 0.30000000000000004]], "rounds"),
        (workbook([[1.234, "2,5"]]), {"decimal": "comma", "layout": "matrix"}, [[1.234, 2.5]], ""),
        (workbook([[1]], [[2]]), {"sheet": "s1"}, [[2]], ""),
    ],
    ids=lambda value: ascii(value)[:24],
)
def test_layouts_and_what_is_said_of_them(opened, content, options, costs, note):
    assert opened(content, **options).costs.tolist() == costs
    assert note in opened.notes


@pytest.mark.parametrize(
    ("content", "options", "costs"),
    [
        (",14,9\n6,,5", {}, [[INF, 14, 9], [6, INF, 5]]),
        ("0,0,5\n0,1,3\n1,1,2", {}, [[0, 0, 5], [0, 1, 3], [1, 1, 2]]),
        ("a,x,one\nb,y,2", {}, [[2]]),
        ("a,cut,1\nb,Cut,2", {}, [[1, INF], [INF, 2]]),
        ("1,234;5,678", {}, [[1.234, 5.678]]),
        (workbook([[1]], [[2]]), {}, [[1]]),
    ],
    ids=lambda value: ascii(value)[:24],
)
def test_what_may_be_meant_is_offered(saved, content, options, costs):
    assert costs in [table.costs.tolist() for table in offered(saved(content), **options)]


def test_a_clean_file_needs_no_note(opened):
    opened(CLEAN)
    assert opened.notes == ""


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1250", "Jiří Tomáš Řezání Svařování"),
        ("cp1251", "Иван Ольга Резка Сварка"),
        ("cp1252", "Jürgen Björn Schweißen Fräsen"),
        ("cp932", "さとう 鈴木 切断 溶接"),
    ],
)
@pytest.mark.parametrize("plain_lines", [0, 60_000])
def test_names_in_the_code_pages_of_spreadsheets(opened, encoding, names, plain_lines):
    lines = [f"job{at};{at % 90 + 5}" for at in range(plain_lines)]
    lines += [f"{name};{11 * at + 7}" for at, name in enumerate(names.split())]
    content = "\r\n".join(["job;minutes", *lines]).encode(encoding)
    assert opened(content).row_names[-4:] == tuple(names.split())


def test_the_encoding_can_be_named(opened):
    assert opened("x,Łódź\nž,1".encode("cp852"), encoding="cp852").column_names == ("Łódź",)


def declares_a_huge_array():
    data = io.BytesIO()
    header = {"descr": "<f8", "fortran_order": False, "shape": (10**6, 10**6)}
    np.lib.format.write_array_header_1_0(data, header)
    return data.getvalue()


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "empty"),
        ("a,b,c,d\n", "no costs"),
        ("3,-\n5,-\n", "rows 1, 2 have too few columns"),
        ("n,a,b\nx,1,2\ny,,\n", "row 'y' has no edge"),
        (CLEAN.replace("20", "twenty"), r"line 2, column 3 \(row 'Zoé', column 'b'\): 'twenty'"),
        ("1,y,3,4\n5,6,7,8", "line 1, column 2.*'y' is not a number"),
        ("y,2\n3,4", "line 1, column 1"),
        ("1,2\ny,4", "line 2, column 1"),
        ("1,2\n3,-4", "line 2, column 2: .*negative"),
        ("1,2\n-,-1", "line 2, column 2: .*negative"),
        ("1,2\n3,1e999", "line 2, column 2: .*above"),
        ("1,2\n3,1_0", "'1_0' is not a number"),
        ("1,2\n3", "ragged: line 2 has 1 cell, but line 1 has 2"),
        ("1\n2,3,6\n4,5,7", "ragged"),
        ("1.5;2\n3,5;4", "line 2, column 1.*decimal point"),
        ("1.234;5.678", "decimal=.comma"),
        ("1,234\t5", "decimal=.point"),
        ("a,x,1\nb,y,2\na,x,3", "row 'a', column 'x' is listed twice.*line 1.*line 3"),
        ("a,x,one\na,y,2\nb,x,3", "line 1.*'one' is not a number"),
        ("1,2,3\n4,5,6\n7,8,9\n2,3,4", "(?s)more rows.*transpose=True"),
        ('n,a,b,c\n"x,1,2,3\ny",4,5,6', "quotation mark"),
        ("3\n1 2 3 4", "declares 3 × 3 = 9 costs but holds 4"),
        ("99999999\n1 2", "size limit"),
        (declares_a_huge_array(), "size limit"),
        (npy(np.ones((3, 3)))[:-8], "not a whole .npy"),
        (npy(np.array([[{}]])), "not a whole .npy"),
        (npy(np.array([[1, np.nan]])), "row 1, column 2: NaN"),
        (npy(np.ones((2, 2, 2))), "rows and columns"),
        (workbook([[1, "=1+1"]]), "cell B1 is a formula"),
        (workbook([[1, 2], [3, True]]), "line 2, column 2"),
        (workbook([[1]])[:-40], "damaged"),
        (workbook(SHEET, merged=["C2:D2"]), "C2:D2 are merged and share the number 20"),
        (workbook([["Cover"]], SHEET, merged=["B2:B3"]), "B2:B3 are merged"),
        (b"\xd0\xcf\x11\xe0" + bytes(50), "save it as .xlsx"),
        (bytes(range(256)), "not a text table"),
    ],
    ids=lambda value: ascii(value)[:24],
)
def test_faults_are_refused_by_place(opened, content, cause):
    with pytest.raises(InputError, match=cause):
        opened(content)


def test_a_workbook_that_declares_a_huge_size(opened):
    data = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(workbook([[1, 2]]))) as old, zipfile.ZipFile(data, "w") as new:
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b"A1:B1", b"A1:XFD1048576"))
    assert opened(data.getvalue(), layout="matrix").costs.tolist() == [[1, 2]]


def test_a_table_needs_m_and_a_file(opened, tmp_path):
    with pytest.raises(InputError, match="--m"):
        opened(CLEAN, m=None)
    with pytest.raises(InputError, match="no such file"):
        read(tmp_path / "absent.csv", 1)


@pytest.mark.parametrize("form", ["clean", "utf-16", "semicolons", "edges", "xlsx"])
def test_damage_never_gives_another_kind_of_error(opened, form):
    content, rng = AS_PEOPLE_SAVE[form], np.random.default_rng(0)
    refused = 0
    for _ in range(300):
        data = bytearray(content.encode() if isinstance(content, str) else content)
        for _ in range(rng.integers(1, 4)):
            at = rng.integers(len(data))
            data[at : at + rng.integers(8)] = [rng.choice(list(b',;"\n\t -.e1x\0\xff'))]
        try:
            opened(bytes(data))
        except InputError:
            refused += 1
    assert refused > 30
