"""A file with one sensible reading is read. Otherwise nothing is solved, and each is offered."""

import csv
import json
import pickle
import random
import shlex
import shutil
import subprocess

import pandas as pd
import pytest
from openpyxl import Workbook
from support.decorations import WRONG, keywords_of, offered, outcome, reading
from support.running import TESTS

from pmmwm_bench import AmbiguousTableError, InputError, read, solve

FIXTURES = TESTS / "fixtures"
QUESTIONS = FIXTURES / "questions"
FRAME = pd.DataFrame(
    [[41, 27, 58, 33], [29, 52, 36, 61], [55, 38, 24, 47]],
    ["Ash", "Elm", "Fir"],
    ["Dock", "Gate", "Ramp", "Shed"],
)


def cases_in(*folders):
    return [
        pytest.param(FIXTURES / folder / name, *rest, id=f"{folder}/{name}")
        for folder in folders
        for name, *rest in list(
            csv.reader((FIXTURES / folder / "expected.csv").read_text().splitlines())
        )[1:]
    ]


@pytest.mark.parametrize(
    ("path", "flags", "objective", "words"),
    cases_in("cases", "real-names", "structure", "tables", "two-readings"),
)
def test_a_case_is_read_rightly_or_the_right_reading_is_offered(path, flags, objective, words):
    options = keywords_of(flags)
    if objective:
        found = outcome(path, lambda table: solve(table).objective == float(objective), **options)
        assert found != WRONG
    else:
        assert words in str(reading(path, **options)[1])


def commands_in(stderr):
    return [
        shlex.split(line)[1:] for line in stderr.splitlines() if line.startswith("pmmwm-bench ")
    ]


@pytest.mark.parametrize(("path", "objective", "expected"), cases_in("questions"))
def test_the_command_reads_or_asks_and_each_offer_solves(
    cli, monkeypatch, path, objective, expected
):
    monkeypatch.setattr("pmmwm_bench.presentation.plan_output.load_chart", lambda *_: (b"", set()))
    status = {"reads": 0, "asks": 2, "either": None}[expected]
    done = cli("run", path, "--m", 1, "--json", status=status)
    answers = [done]
    if done.returncode:
        assert not done.stdout and not cli.results.exists()
        answers = [cli(*command) for command in commands_in(done.stderr)]
    first = json.loads(answers[0].stdout)[0]
    assert not objective or first["objective"] == float(objective)


def test_an_offered_command_keeps_the_other_flags_and_names_its_file_alone(cli):
    shutil.copy(QUESTIONS / "same-towns.csv", cli.folder / "-it's $HOME.csv")
    flags = "--m=2", "--results", "my results", "--capacity", "2"
    files = str(QUESTIONS / "badge-numbers.csv"), "-it's $HOME.csv"
    said = cli("run", *flags, "--decimal", "point", "--", *files, status=2).stderr
    assert commands_in(said)[0] == [
        "run",
        "./-it's $HOME.csv",
        *flags,
        "--decimal",
        "point",
        "--same-places",
    ]
    assert "4 rows × 4 columns. First row, Ash: Ash = -, Elm = 79" in said


def test_standard_input_is_asked_about_too(cli):
    process = cli.start("run", "-", "--m", 1, stdin=subprocess.PIPE)
    _, said = process.communicate((QUESTIONS / "same-towns.csv").read_text())
    assert process.returncode == 2 and "pmmwm-bench run - --m 1 --same-places" in said


def test_python_gets_the_keywords_of_each_reading():
    with pytest.raises(InputError, match="same_places=True") as raised:
        read(QUESTIONS / "same-towns.csv", 1, decimal="point")
    error = pickle.loads(pickle.dumps(raised.value))
    assert isinstance(error, AmbiguousTableError)
    assert error.readings == [
        {"decimal": "point", "same_places": True},
        {"decimal": "point", "layout": "matrix"},
    ]


@pytest.mark.parametrize("options", [{}, {"edges": "from,to,km"}, {"layout": "edges"}])
def test_naming_the_columns_of_distances_does_not_settle_their_diagonal(saved, options):
    pairs = [f"{a},{b},{abs(ord(a) - ord(b))}" for a in "ABD" for b in "ABD"]
    tables = offered(saved("\n".join(["from,to,km", *pairs])), **options)
    assert [solve(table).objective for table in tables] == [6, 0]


def test_names_that_look_alike_are_asked_about_unless_they_share_a_column(saved):
    edges = "who,what,cost\n01,Cut,4\n1,Glue,5\n2,Cut,3\n2,Glue,6\n2,Pack,7\n"
    assert "'01' and '1'" in reading(saved(edges))[1].cause and offered(saved(edges))
    assert reading(saved(edges + "1,Cut,9"))[0].row_names == ("01", "1", "2")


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
    tables = offered(path) or [reading(path)[0]]
    assert 4020 in {solve(one).objective for one in tables if one.is_job_list}


def test_nearly_square_records_are_no_matrix_without_a_question(saved):
    records = {
        name: {"size": 900 + at, "lines": 30 + at, "checks": 7 - at}
        for at, name in enumerate("abc")
    }
    assert [table.is_job_list for table in offered(saved(json.dumps(records)))] == [1, 1, 1, 0]


@pytest.mark.parametrize(
    "text", ['{"a": NaN, "b": 4, "c": 5}', '{"a": "tbd", "b": 4, "c": 5}', "a,n/a\nb,4\nc,5\nd,7"]
)
def test_a_first_job_without_a_duration_is_no_heading(saved, text):
    table, refusal = reading(saved(text))
    assert table is None and "job 'a'" in str(refusal)


@pytest.mark.parametrize("orient", ["columns", "index", "split", "values"])
def test_the_orients_of_pandas(saved, orient):
    table, _ = reading(saved(FRAME.to_json(orient=orient)))
    assert table.costs.tolist() == FRAME.to_numpy().tolist()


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
def test_a_summary_that_does_not_agree_with_its_name_is_asked_about(saved, text):
    assert any(word in reading(saved(text))[1].cause for word in ("'Total'", "'Average'"))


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
    assert (table is None and "line 152" in str(said)) if is_refused else table.n == 200


@pytest.mark.parametrize("seed", range(4))
def test_a_tiny_table_gives_a_table_or_an_input_error_whose_offers_work(saved, seed):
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
    for _ in range(300):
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
        options = rng.choice(flags)
        was_read += reading(saved(text), **options)[0] is not None
        offered(saved(text), **options)
    assert was_read > 10


def test_a_mark_in_the_first_cells_of_keyed_json_costs_it_no_names(saved):
    text = '{"Ann": {"Cut": 4, "Glue": "x", "Pack": 9}, "Bob": {"Cut": 7, "Glue": 5, "Pack": 3}}'
    with pytest.warns(UserWarning, match="no edge"):
        instance = read(saved(text), m=2)
    assert (instance.row_names, instance.column_names) == (("Ann", "Bob"), ("Cut", "Glue", "Pack"))
