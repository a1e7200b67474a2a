"""Tables in the shapes that people and programs write: spoilt, as jobs, as JSON, with plans."""

import csv
import json
from datetime import timedelta

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import Workbook
from support.decorations import offered, random_table, reading
from support.oracles import INF, optimum
from support.running import TESTS

from pmmwm_bench import read, solve
from pmmwm_bench.check_certificate import main

PLANS = TESTS / "fixtures" / "plans"
COSTS = [[41, 27.5, 58, 33], [29, 52, 36, 61], [55, 38, 24, 47]]
FRAME = pd.DataFrame(COSTS, ["Ash", "Elm", "Fir"], ["Dock", "Gate", "Ramp", "Shed"])
EDGES = FRAME.stack().rename_axis(["crew", "site"]).reset_index(name="cost")


def expected(folder):
    return list(csv.reader((folder / "expected.csv").read_text().splitlines()))[1:]


JUNK = ["?", "tbd", "TBD", "ask", "12 kg", "1:05", "7..5", "#REF!", "3a", "~20", "Closed", "n.a."]


@settings(max_examples=250)
@given(seed=st.integers(0, 10**6))
def test_spoilt_cells_never_give_a_smaller_table_in_silence(tmp_path_factory, seed):
    rng, path = np.random.default_rng(seed), tmp_path_factory.getbasetemp() / "spoilt.csv"
    costs = random_table(rng, fewest_rows=2)[: rng.integers(2, 7), : rng.integers(6, 9)]
    spoilt = rng.random(costs.shape) < rng.choice([0, 0.05, 0.3])
    for lines in (spoilt, spoilt.T)[rng.integers(2) : rng.integers(1, 3)]:
        lines[rng.choice([0, 0, 1, -1])] |= rng.random(lines.shape[1]) < rng.choice([0.8, 1])
    junk = rng.choice(rng.choice([*JUNK, "x", "--"], rng.integers(1, 4)), costs.shape)
    frame = pd.DataFrame(np.where(spoilt, junk, costs.astype(str)))
    frame.index = ["Ann", "Bo", "Cy", "Di", "Ed", "Flo"][: len(frame)]
    frame.columns = ["Cut", "Glue", "Fold", "Trim", "Pack", "Mow", "Dig", "Sow"][: costs.shape[1]]
    frame.to_csv(path, index_label=rng.choice(["", "Crew"]))
    instance, _ = reading(path)
    if instance is not None:
        assert np.array_equal(instance.costs, np.where(spoilt, INF, costs)), path.read_text()


def test_a_line_with_a_number_is_refused_by_its_faulty_cell(saved):
    _, refusal = reading(saved("name,A,B,C,D\nVito,?,?,?,30\nTeo,6,7,3,4\nGus,3,5,2,6"))
    assert "line 2, column 2" in str(refusal) and "it was read as a matrix" in str(refusal)


def test_an_id_and_three_columns_may_be_a_matrix_on_its_side(saved):
    for seed in range(40):
        rng = np.random.default_rng(seed)
        costs = rng.integers(1, rng.choice([30, 100]), (rng.integers(5, 30), 3))
        frame = pd.DataFrame(costs, range(1, len(costs) + 1), ["Ivel", "Holt", "Brill"])
        tables = offered(saved(frame.to_csv(index_label="id")))
        assert any(np.array_equal(table.costs, costs.T) for table in tables)


@pytest.mark.parametrize(
    "text",
    ["job,minutes\na,4\nb,7\nc,5\nd,6\n", "4\n7\n5\n6\n", "p\n4\n7\n5\n6", "1 4\n2 7\n3 5\n4 6",
     "job,time\na,4\nb,7\nc,5\nd,6\nTotal,22\n"],
)  # fmt: skip
def test_a_list_of_jobs(saved, text):
    instance, _ = reading(saved(text))
    instance.m = 2
    assert solve(instance).objective == optimum(np.repeat([[4], [7], [5], [6]], 4, 1), 2, 4) == 11
    assert instance.is_job_list


def test_a_long_list_of_jobs_stays_a_list(cli):
    lengths = np.random.default_rng(0).integers(1, 1000, 20_000)
    np.savetxt(cli.folder / "jobs.txt", lengths, "%d")
    assert read(cli.folder / "jobs.txt", 7, layout="jobs").storage.weight.shape == (20_000,)
    (run,) = json.loads(cli("run", "jobs.txt", "--m", 7, "--json").stdout)
    assert run["objective"] == -(-lengths.sum() // 7)
    assert main(*(cli.folder / run[key] for key in ("table", "plan", "certificate"))) == 0


@pytest.mark.parametrize(
    "text",
    [
        ",A,B,C,D\nA,0,1,2,4\nB,1,0,3,5\nC,2,3,0,6\nD,4,5,6,0",
        "0,1,2,4\n1,0,3,5\n2,3,0,6\n4,5,6,0",
        "km,A,B,C,D\nA,0\nB,1,0\nC,2,3,0\nD,4,5,6,0",
        "km,B,C,D\nA,1,2,4\nB,,3,5\nC,,,6",
        "from,to,km\nA,B,1\nA,C,2\nB,C,3\nA,D,4\nB,D,5\nC,D,6",
    ],
)
def test_the_same_places(saved, text):
    assert reading(saved(text))[1].readings[0] == {"same_places": True}
    instance, _ = reading(saved(text), same_places=True)
    costs = [[INF, 1, 2, 4], [1, INF, 3, 5], [2, 3, INF, 6], [4, 5, 6, INF]]
    assert instance.costs.tolist() == costs


AS_JSON = {
    **{form: FRAME.to_json(orient=form) for form in ("columns", "index", "split")},
    "records": EDGES.to_json(orient="records"),
    "lines": EDGES.to_json(orient="records", lines=True),
    "lists": json.dumps(EDGES.to_dict("list")),
    "under keys": json.dumps({"ok": True, "result": {"pairs": EDGES.to_dict("records")}}),
    "nested": json.dumps([{"id": row, "to": FRAME.loc[row].to_dict()} for row in FRAME.index]),
}


@pytest.mark.parametrize("decimal", [None, "comma"])
@pytest.mark.parametrize("form", AS_JSON)
def test_json_keeps_its_names_and_numbers(saved, form, decimal):
    instance, said = reading(saved(AS_JSON[form]), decimal=decimal)
    assert instance and instance.costs.tolist() == COSTS and not said, said
    assert (instance.row_names, instance.column_names) == (tuple(FRAME.index), tuple(FRAME.columns))


def test_a_parquet_index_that_is_only_metadata(tmp_path):
    FRAME.set_axis(pd.RangeIndex(101, 104, name="crew id")).to_parquet(tmp_path / "t")
    instance, _ = reading(tmp_path / "t", decimal="comma")
    assert instance.costs.tolist() == COSTS and instance.row_names == ("101", "102", "103")


@pytest.mark.parametrize("shown", ["h:mm", "[h]:mm"])
def test_times_of_a_day_or_more_in_a_workbook(tmp_path, shown):
    book = Workbook()
    for line in (["", "A", "B"], ["Ann", timedelta(hours=25), timedelta(hours=2)]):
        book.active.append(line)
    for cell in book.active[2][1:]:
        cell.number_format = shown
    book.save(tmp_path / "t.xlsx")
    assert reading(tmp_path / "t.xlsx")[0].costs.tolist() == [[90_000, 7200]]


def test_the_index_name_of_a_pivot_table(saved):
    text = FRAME.to_csv(index_label="site").replace("Shed\n", "Shed\ncrew,,,,\n")
    assert reading(saved(text))[0].costs.tolist() == COSTS
    assert reading(saved(text.replace("crew", "Oak")))[1]


@pytest.mark.parametrize(("name", "flags", "objective", "words"), expected(PLANS))
def test_remarks_and_spellings_in_plans(cli, name, flags, objective, words):
    *flags, plan = flags.split()
    done = cli("run", PLANS / name, *flags, PLANS / plan, "--json", status=2 if words else 0)
    assert (
        words in done.stderr
        if words
        else json.loads(done.stdout)[0]["objective"] == float(objective)
    )


def test_names_in_another_unicode_form_are_one_name(cli):
    (cli.folder / "fixed.csv").write_text("Orla,Zo\u00e9\nPim,Zoe\u0301\n", "utf-8")
    arguments = "run", PLANS / "table.csv", "--m", 3, "--fixed", "fixed.csv", "--json"
    (run,) = json.loads(cli(*arguments).stdout)
    assert run["partition"][0] == run["partition"][1]
    (cli.folder / "fixed.csv").write_text("orla,Red\nPim,Red\n")
    assert "'orla' is the table's 'Orla'" in cli(*arguments).stderr


def test_a_plan_with_two_columns_of_parts_is_told_which_heading_to_write(cli):
    (cli.folder / "fixed.csv").write_text("worker,Mon,Tue\nOrla,Red,Blue\nPim,Blue,Red\n")
    said = cli("run", PLANS / "table.csv", "--m", 3, "--fixed", "fixed.csv", status=2).stderr
    assert "column B or in column C" in said and "the heading 'part'" in said
