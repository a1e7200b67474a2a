"""Numbers may raise a question, but only the file's words settle one."""

import csv
import json
from collections import Counter

import numpy as np
import pytest
from support import tariffs
from support.decorations import RIGHT, WRONG, offered, outcomes, reading
from support.running import TESTS

from pmmwm_bench import AmbiguousTableError, read, solve

CASES = TESTS / "fixtures" / "named-lines"
EXPECTED = list(csv.reader((CASES / "expected.csv").read_text().splitlines()))[1:]
HEAD = "Truck,Dock,Gate,Ramp,Shed,Pit,Quay\n"
ASH_ELM = "Ash,41,27,58,33,20,61\nElm,29,52,36,61,45,18\n"
FIR_OAK = "Fir,55,38,24,47,31,50\nOak,13,70,26,19,64,37\n"
TABLE = HEAD + ASH_ELM + FIR_OAK
SUMS = "138,187,144,160,160,166\n"
MEANS = "34.5,46.75,36,40,40,41.5\n"


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize(("name", "rows", "objective", "expected"), EXPECTED)
def test_a_case_is_read_or_asked_about(name, rows, objective, expected):
    try:
        tables = [read(CASES / name, 3)]
        assert expected in ("reads", "either")
    except AmbiguousTableError as error:
        assert expected != "reads"
        answers = error.readings if expected == "offers" else error.readings[:1]
        tables = [read(CASES / name, 3, **keywords) for keywords in answers]
    assert (int(rows), float(objective)) in {(one.n, solve(one).objective) for one in tables}


@pytest.mark.parametrize("formula", tariffs.FORMULAS)
@pytest.mark.parametrize("make", [tariffs.tariff, tariffs.tariff_alone])
def test_a_table_from_a_formula_is_never_wrong_and_mostly_read(tmp_path, make, formula):
    tables = outcomes(lambda rng: make(rng, formula), 60, 7, tmp_path / "table")
    counts = Counter(found for _, found in tables)
    assert not counts[WRONG] and counts[RIGHT] >= 0.85 * 60


@pytest.mark.parametrize(
    "text",
    [
        f"{TABLE}Keskiarvo,{MEANS}",
        f"{TABLE}Total rebuild,{SUMS}",
        f"{TABLE}Suma,{SUMS}",
        f"{TABLE}Keskiarvo,{MEANS}Yhteensä,{SUMS}",
        f"{HEAD}Samen,{SUMS}{ASH_ELM}{FIR_OAK}",
        f"{HEAD}{ASH_ELM}Nord,70,79,94,94,65,79\n{FIR_OAK}Süd,68,108,50,66,95,87\n",
        f"{TABLE}Total,{SUMS.replace('138', '139')}",
        f"{TABLE}Total,{SUMS.replace('166', '167')}",
        f"{TABLE}Mean,{SUMS}",
        f"{TABLE}\nYew,3,,,,,\n",
    ],
)
def test_a_named_line_goes_only_after_a_question_whose_first_answer_is_right(saved, text):
    without, *others = offered(saved(text))
    assert without.row_names == ("Ash", "Elm", "Fir", "Oak")
    assert any(table.n > 4 for table in others)


@pytest.mark.parametrize("footer", [f"Mean,{MEANS}", f"Gesamt,{SUMS}", f"Avg,{MEANS}Sum,{SUMS}"])
def test_a_name_that_says_so_settles_it(saved, footer):
    assert reading(saved(TABLE + footer))[0].n == 4


def test_every_cell_of_a_wide_total_must_agree(saved):
    costs = np.random.default_rng(0).integers(10, 99, (3, 60))
    lines = [["", *(f"T{at}" for at in range(60))]]
    lines += [[name, *line] for name, line in zip("ABC", costs, strict=True)]
    lines += [["Total", *costs.sum(axis=0)]]
    assert reading(saved("\n".join(",".join(map(str, line)) for line in lines)))[0].n == 3
    lines[-1][-1] += 1
    path = saved("\n".join(",".join(map(str, line)) for line in lines))
    assert [table.n for table in offered(path)] == [3, 4]


def test_an_average_between_slow_and_fast_may_be_a_row(saved):
    path = saved("pace,Cut,Glue,Pack\nSlow,30,50,90\nAverage,20,40,60\nFast,10,30,30\n")
    assert {table.n for table in offered(path)} == {2, 3}


@pytest.mark.parametrize(("heading", "is_read"), [("Pos", False), ("ID", True), ("Task", True)])
def test_a_first_column_that_counts_is_names_only_if_its_heading_says_so(saved, heading, is_read):
    path = saved(f"{heading},A,B,C,D\n1,41,27,58,33\n2,29,52,36,61\n3,55,38,24,47\n")
    tables = [reading(path)[0]] if is_read else offered(path)
    assert [table.columns for table in tables] == ([4] if is_read else [4, 5])


@pytest.mark.parametrize(
    "text",
    [
        "who,what,fee,rank\nAnn,Cut,5,1\nAnn,Glue,5,3\nBob,Cut,5,4\nBob,Glue,5,2\nBob,Mow,5,7\n",
        "p,q\n1,9\n2,4\n3,7\n4,6\n",
        "Ann,Cut,0\nBob,Glue,4\nBob,Pack,5\nCy,Glue,3\nCy,Pack,8\n",
    ],
)
def test_a_list_loses_no_named_line_or_column_to_its_numbers(saved, text):
    assert len(offered(saved(text))) > 1


def test_a_bare_list_may_begin_with_its_number_of_parts(saved):
    jobs = [3, 41, 27, 59, 32, 18]
    assert read(saved("\n".join(map(str, jobs))), 2).n == 6
    assert read(saved(json.dumps({"durations": jobs})), 3).n == 6
    with pytest.raises(AmbiguousTableError, match="the number of parts"):
        read(saved("\n".join(map(str, jobs))), 3, layout="jobs")


def test_records_whose_names_hardly_repeat_are_likelier_jobs_than_edges(saved):
    lines = [f"suite {at // 3},test {at % 8},{10 + 7 * at}" for at in range(9)]
    tables = offered(saved("\n".join(["suite,test,ms", *lines])))
    assert [table.is_job_list for table in tables] == [True, False]


def test_a_long_list_is_likelier_jobs_than_a_matrix_on_its_side(saved):
    costs = np.random.default_rng(0).integers(10, 99, (12, 3))
    lines = [f"job {at},{a},{b},{c}" for at, (a, b, c) in enumerate(costs)]
    tables = offered(saved("\n".join(["name,run 1,run 2,run 3", *lines])))
    assert [table.is_job_list for table in tables] == [True, True, True, False]
