"""Tables as people publish them: the roles of their lines, the flags, and the limits."""

import csv
import gzip
import io
import subprocess
import sys
import tracemalloc
import zipfile
from collections import Counter

import numpy as np
import pandas as pd
import pytest
from support import decorations
from support.decorations import ASKED, RIGHT, WRONG, offered, outcomes, reading
from support.oracles import matching_weight
from support.running import TESTS

from pmmwm_bench import InputError, read
from pmmwm_bench.tables.files import source

CASES = TESTS / "fixtures" / "cases"
EXPECTED = list(csv.reader((CASES / "expected.csv").read_text().splitlines()))[1:]
COSTS = [[41, 27, 58, 33], [29, 52, 36, 61], [55, 38, 24, 47]]
FRAME = pd.DataFrame(COSTS, ["Ash", "Elm", "Fir"], ["Dock", "Gate", "Ramp", "Shed"])


def test_a_decorated_table_is_never_wrong_and_its_first_offer_is_right(tmp_path):
    tables = outcomes(decorations.dressed, 200, 7, tmp_path / "table")
    counts = Counter(found for _, found in tables)
    assert counts[RIGHT] + counts[ASKED] >= 0.98 * 200 and not counts[WRONG]


def test_a_decorated_edge_list_is_read(tmp_path):
    tables = outcomes(decorations.dressed_edges, 200, 7, tmp_path / "table")
    assert {found for _, found in tables} == {RIGHT}


def test_a_clean_table_stays_whole(tmp_path):
    counts = Counter(found for _, found in outcomes(decorations.clean, 120, 7, tmp_path / "table"))
    assert counts == {RIGHT: 120}


@pytest.mark.parametrize(
    "costs",
    [
        [[1, 7, 4], [2, 3, 9], [3, 8, 2]],
        [[1, 41, 27], [2, 29, 52], [3, 55, 38]],
        [[2, 3, 5], [4, 4, 8], [6, 1, 7]],
        np.add.outer(range(1, 8), range(7)),
        np.multiply.outer(range(1, 8), range(1, 8)),
        np.repeat([[5], [9], [14], [3]], 4, axis=1),
        np.full((4, 4), 6),
    ],
)
def test_named_costs_that_count_or_add_up_stay(saved, costs):
    rows, columns = np.shape(costs)
    names = [*FRAME.index, "Oak", "Yew", "Box", "Bay"], [*FRAME.columns, "Pit", "Quay", "Mill"]
    text = pd.DataFrame(costs, names[0][:rows], names[1][:columns]).to_csv(index_label="Crew")
    assert np.array_equal(reading(saved(text))[0].costs, costs)


def two_line_heading():
    frame = FRAME.rename_axis("crew")
    frame.columns = pd.MultiIndex.from_product([["North", "South"], ["in", "out"]])
    return frame.to_csv()


def savetxt(**options):
    text = io.StringIO()
    np.savetxt(text, COSTS, **options)
    return text.getvalue()


def ods(rows, hidden=(), repeated=1, shown=str):
    def cell(value):
        kind = "string" if isinstance(value, str) else "float"
        number = "" if isinstance(value, str) else f' office:value="{value}"'
        attributes = (
            f'office:value-type="{kind}"{number} table:number-columns-repeated="{repeated}"'
        )
        return f"<table:table-cell {attributes}><text:p>{shown(value)}</text:p></table:table-cell>"

    body = "".join(
        f'<table:table-row table:number-rows-repeated="{repeated}" table:visibility='
        f'"{"filter" if at in hidden else "visible"}">{"".join(map(cell, row))}</table:table-row>'
        for at, row in enumerate(rows)
    )
    spaces = " ".join(f'xmlns:{name}="urn:{name}"' for name in ("office", "table", "text"))
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        table = f'<table:table table:name="Costs">{body}</table:table>'
        archive.writestr(
            "content.xml", f"<office:document-content {spaces}>{table}</office:document-content>"
        )
    return data.getvalue()


@pytest.mark.parametrize(("second", "is_refused"), [("2.0 h", True), ("2 min", False)])
def test_the_units_that_an_ods_file_shows_must_agree(tmp_path, second, is_refused):
    jobs = [["job", "time"], ["Cut", 40], ["Glue", 2], ["Pack", 15]]
    formatted = {40: "40 min", 2: second, 15: "15 min"}
    path = tmp_path / "jobs.ods"
    path.write_bytes(ods(jobs, shown=lambda value: formatted.get(value, value)))
    table, said = reading(path)
    if is_refused:
        assert table is None
        assert "line 3" in str(said)
    else:
        assert table.n == 3


LINES = [
    ["Crew", *FRAME.columns],
    *([name, *row] for name, row in zip(FRAME.index, COSTS, strict=True)),
]
AS_PROGRAMS_WRITE = {
    "two-line heading": two_line_heading(),
    "two columns of names": FRAME.set_index([["N", "N", "S"], FRAME.index]).to_csv(),
    "a line of units": FRAME.to_csv().replace("Shed\n", "Shed\n,min,,,\n"),
    "savetxt": savetxt(),
    "savetxt with a header": savetxt(header="a b c d"),
    "R's write.csv": FRAME.reset_index().rename(lambda at: str(at + 1)).to_csv(quoting=2),
    "euros": FRAME.map("{},00 €".format).to_csv(sep=";"),
    "minutes": FRAME.map("{} min".format).to_csv(),
    "timedeltas": FRAME.map(lambda cost: pd.Timedelta(seconds=cost)).to_csv(),
    "records": FRAME.to_json(orient="records"),
    "stacked blocks": FRAME.to_csv() + "\n" + (FRAME > 40).astype(int).to_csv(),
    "costs first": FRAME.stack().reset_index().iloc[:, [2, 0, 1]].to_csv(index=False, header=False),
    "a stacked frame": FRAME.stack().to_csv(),
    "the same with an index": FRAME.stack().reset_index().to_csv(),
    "R's write.table of edges": "a b cost\n"
    + FRAME.stack().reset_index().rename(lambda at: at + 1).to_csv(sep=" ", header=False),
    "ods": ods([*LINES, ["Oak", 1, 1, 1, 1]], hidden=[4]),
    "xls": (TESTS / "fixtures" / "costs.xls").read_bytes(),
}


@pytest.mark.parametrize("form", AS_PROGRAMS_WRITE)
def test_what_programs_write(saved, form):
    path = saved(AS_PROGRAMS_WRITE[form])
    instance, error = reading(path)
    instance = offered(path)[0] if form in ("stacked blocks", "records") else instance
    assert instance and instance.costs.tolist() == COSTS, error


@pytest.mark.parametrize("area", ["B3:E5", "A2:E5", "$e$5:b3", "B3:C5,D3:E3"])
def test_a_range_with_or_without_the_names(saved, area):
    instance, said = reading(saved(f"junk,1\n{FRAME.to_csv()}x,9,9,9,9,9\n"), range=area)
    assert instance.costs.tolist() == COSTS and not said
    assert (instance.row_names, instance.column_names) == (tuple(FRAME.index), tuple(FRAME.columns))


@pytest.mark.parametrize("edges", ["who,WHERE,y", "4,2,3", ("who", 2, "y")])
def test_the_columns_of_an_edge_list(saved, edges):
    path = saved("x,where,y,who\n1.5,a,7,p\n2.5,b,8,p\n3.5,a,9,q\n")
    assert reading(path, edges=edges)[0].costs.tolist() == [[7, 8], [9, np.inf]]


@pytest.mark.parametrize(
    ("content", "options", "cause"),
    [
        (FRAME.to_csv(), {"range": "B3-F8"}, "two corners"),
        (FRAME.to_csv(), {"range": "X1:Z9"}, "the cells are in A1:E4"),
        (FRAME.to_csv(), {"edges": "Dock,Gate"}, "three headings"),
        (FRAME.to_csv(), {"edges": "Dock,Gate,9"}, "'9' is not one heading"),
        (
            FRAME.map("{} min".format).to_csv().replace("36 min", "1 h"),
            {},
            "'1 h' is not a number in the unit",
        ),
        (FRAME.map("${}".format).to_csv().replace("$36", "€36"), {}, "line 3, column 4"),
        ("%%MatrixMarket matrix coordinate real general\n2 2 3\n1 1 5\n2 2 6", {}, "declares 3"),
        ("p asn 4 1\nn 1\na 2 3 5", {}, "line 3: an arc"),
        (gzip.compress(b"1,2\n3,4", mtime=0)[:-6], {}, "damaged .gz"),
    ],
)
def test_refusals(saved, content, options, cause):
    instance, said = reading(saved(content), **options)
    assert instance is None and cause in str(said)


def npy_header(shape):
    data = io.BytesIO()
    np.lib.format.write_array_header_1_0(
        data, {"descr": "<f8", "fortran_order": False, "shape": shape}
    )
    return data.getvalue()


def test_input_past_a_limit_is_refused_without_being_held(saved, monkeypatch):
    monkeypatch.setattr(source, "MAX_TABLE_CELLS", 10**7)
    line = b"1," * 4999 + b"1\n"
    oversized = [
        (TESTS / "fixtures/faults/too_wide.xlsx").read_bytes(),
        ods([[1]], repeated=16_000),
        gzip.compress(line * 1000, 1) * 8,
        gzip.compress(line.replace(b",", b" ") * 1000, 1) * 8,
        gzip.compress(b"1" * 10**7, 1) * 8,
        line * 4 + b"," * 20_000 + b"\n1" * 20_000,
        b"%%MatrixMarket matrix array real general\n99999 99999\n1",
        gzip.compress(npy_header((20_000, 20_000)), 1),
        b"p asn 999999999999 1\nn 1\na 1 2 3",
    ]
    for content in oversized:
        path = saved(content)
        tracemalloc.start()
        said = reading(path)[1]
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        assert "size limit" in str(said) and peak < 50e6


def test_standard_input_is_read_once_for_several_m(cli):
    process = cli.start("run", "-", "--m", "1..2", stdin=subprocess.PIPE)
    out, err = process.communicate(FRAME.to_csv())
    assert "First row, Ash: Dock = 41, Gate = 27, Ramp = 58, Shed = 33" in err
    assert "2  51         51     proven optimal, by certificate  29 (36.2%)" in out


def test_parquet_says_how_to_get_its_extra(saved, monkeypatch):
    path = saved(FRAME.to_parquet())
    monkeypatch.setitem(sys.modules, "pyarrow.parquet", None)
    assert "pip install pyarrow" in str(reading(path)[1])


def damaged(rng, data):
    data = bytearray(data)
    for _ in range(rng.integers(1, 5)):
        at, other = rng.integers(len(data) + 1, size=2)
        pieces = [data[other : other + 9], b"", b"\n\n", b"1e999", b"0", b"NA", b"9" * 30, b",,,"]
        pieces.append(bytes([rng.choice(list(b',;"\n\t -.e1x:$[]#\0\xff'))]))
        data[at : at + rng.choice([0, 1, 3, 25])] = pieces[rng.integers(len(pieces))]
    return bytes(data)


@pytest.mark.filterwarnings("ignore::UserWarning", "error::RuntimeWarning")
def test_damage_gives_a_true_table_or_a_refusal_that_names_the_file(tmp_path):
    path = tmp_path / "damaged"
    rng = np.random.default_rng(0)
    refusals = []
    samples = [(CASES / name).read_bytes() for name, *_ in EXPECTED if not name.endswith("xlsx")]
    samples += [b"2 2 1 2 2\n0 0 5\n1 1 6\n", b"a,b\n1,2\n", b"2\n1 2\n3 4\n", b"a,x,1\n"]
    flags = [{"layout": "edges"}, {"layout": "orlib"}, {"names": "both"}, {"names": "rows"}]
    flags += [{"range": "A2:C3"}, {"edges": "1,2,3"}, {"transpose": True}, *[{}] * 9]
    for _ in range(600):
        path.write_bytes(damaged(rng, samples[rng.integers(len(samples))]))
        try:
            instance = read(path, 1, **flags[rng.integers(len(flags))])
        except InputError as error:  # anything else fails the test
            refusals.append(str(error))
        else:
            costs = instance.costs
            assert (costs >= 0).all() and np.isfinite(matching_weight(costs))
    assert refusals and len(refusals) < 600
    assert [text for text in refusals if path.name not in text] == []


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_costs_past_a_double_are_refused_without_a_warning_of_numpys(saved):
    instance, refusal = reading(saved("1e999,2,3\n1e999,5,4\n7,8,9\n"))
    assert instance is None and "line 1, column 1" in str(refusal)
