"""Where a file has two readings the verdict says so, and a refusal leads somewhere."""

import csv
import json
import random
import warnings
from contextlib import suppress

import pandas as pd
import pytest
from openpyxl import Workbook
from support.decorations import flags_in, reading
from support.running import TESTS

from pmmwm_bench import InputError, read, solve

CASES = TESTS / "fixtures" / "two-readings"
EXPECTED = list(csv.reader((CASES / "expected.csv").read_text().splitlines()))[1:]
FRAME = pd.DataFrame(
    [[41, 27, 58, 33], [29, 52, 36, 61], [55, 38, 24, 47]],
    ["Ash", "Elm", "Fir"],
    ["Dock", "Gate", "Ramp", "Shed"],
)


@pytest.mark.parametrize(("name", "flags", "objective", "words"), EXPECTED)
def test_a_case_names_its_remedy_and_no_flag_that_fails(name, flags, objective, words):
    given = next(flags_in([flags]), {})
    table, said = reading(CASES / name, **given)
    assert words in " ".join(said)
    others = [reading(CASES / name, **given | offered)[0] for offered in flags_in(said)]
    assert all(others)
    if objective:
        assert float(objective) in {solve(one).objective for one in (table, *others) if one}


@pytest.mark.parametrize(
    "record",
    [
        lambda at: {"time": 900 + 70 * at, "weight": at},
        lambda at: {"ms": 900 + 70 * at, "lines": 800 + 90 * at},
        lambda at: {"ms": 900 + 70 * at, "lines": 3 * at, "checks": 7 - at},
        lambda at: [900 + 70 * at, at * at],
    ],
)
def test_records_under_names_lead_to_their_jobs(saved, record):
    path = saved(json.dumps({f"{name}.js": record(at) for at, name in enumerate("abcd")}))
    table, doubts = reading(path)
    tables = [reading(path, **flags)[0] for flags in flags_in(doubts)]
    assert doubts and all(tables)
    assert 4020 in {solve(one).objective for one in (table, *tables) if one.is_job_list}


@pytest.mark.parametrize(
    "text", ['{"a": NaN, "b": 4, "c": 5}', '{"a": "tbd", "b": 4, "c": 5}', "a,n/a\nb,4\nc,5\nd,7"]
)
def test_a_first_job_without_a_duration_is_no_heading(saved, text):
    table, (refusal,) = reading(saved(text))
    assert table is None and "job 'a'" in refusal


@pytest.mark.parametrize("orient", ["columns", "index", "split", "values"])
def test_the_orients_of_pandas(saved, orient):
    table, doubts = reading(saved(FRAME.to_json(orient=orient)))
    assert table.costs.tolist() == FRAME.to_numpy().tolist() and not doubts


def test_the_outer_keys_of_a_square_object_are_its_rows(saved):
    square = FRAME.iloc[:, :3]
    assert reading(saved(square.to_json()))[0].row_names == tuple(square.columns)
    assert reading(saved(square.to_json()), transpose=True)[0].row_names == tuple(square.index)


@pytest.mark.parametrize(
    "text",
    [
        "who,A,B,C,Total\nAnn,3,6,9,6\nBo,8,1,3,4\nCy,5,9,1,5",
        "who,A,B,C,Average\nAnn,3,6,9,18\nBo,8,1,3,12\nCy,5,9,1,15",
        "job,minutes\nCut,10\nGlue,5\nPack,15\nTotal,10",
    ],
)
def test_a_summary_that_does_not_agree_with_its_name_gets_a_doubt(saved, text):
    assert any("'Total'" in doubt or "'Average'" in doubt for doubt in reading(saved(text))[1])


@pytest.mark.parametrize(("odd", "is_refused"), [('0.0" h"', True), ("General", False)])
def test_another_unit_is_seen_far_down_a_sheet(tmp_path, odd, is_refused):
    book = Workbook()
    book.active.append(["job", "time", "price"])
    for at in range(200):
        book.active.append([f"job {at}", 5 + at % 7, 3])
        book.active.cell(at + 2, 2).number_format = odd if at == 150 else '0" min"'
        book.active.cell(at + 2, 3).number_format = '0" €"'
    book.save(tmp_path / "t.xlsx")
    table, said = reading(tmp_path / "t.xlsx", cost="time")
    assert (table is None and "line 152" in said[0]) if is_refused else table.n == 200


@pytest.mark.parametrize("seed", range(4))
def test_a_tiny_table_raises_nothing_but_an_input_error(saved, seed):
    rng = random.Random(seed)
    words = (
        "Key",
        "Sum up",
        "Total",
        "ID",
        "Max",
        "time",
        "cost",
        "from",
        "Ann",
        "# t",
        "x",
        "Supply",
    )
    pools = words, ("0", "1", "2", "3", "2.5", "10", "3 h", "1:05", "-1"), ("", "-", "inf", "NA")
    flags = [{}] * 6 + [{"transpose": True}, {"same_places": True}, {"cost": 2}, {"range": "A1:C3"}]
    flags += [{"layout": layout} for layout in ("matrix", "edges", "jobs", "orlib")]
    flags += [{"names": names} for names in ("both", "rows", "columns", "none")]
    was_read = 0
    for _ in range(500):
        shares = rng.choice([(1, 1, 1), (1, 4, 1), (1, 8, 0)])
        width = rng.randint(1, 5)
        lines = [
            [
                rng.choice(pool)
                for pool in rng.choices(pools, shares, k=width - (rng.random() < 0.1))
            ]
            for _ in range(rng.randint(1, 5))
        ]
        text = "\n".join(map(rng.choice(",,; ").join, lines))
        if rng.random() < 0.2:
            fields = [dict(zip(words[4:], line, strict=False)) for line in lines]
            text = json.dumps(dict(zip("abcde", rng.choice([lines, fields]), strict=False)))
        with suppress(InputError), warnings.catch_warnings(action="ignore"):
            was_read += read(saved(text), 1, **rng.choice(flags)).n > 0
    assert was_read > 25
