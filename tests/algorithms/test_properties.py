"""Property-based tests. `conftest.py` makes their examples the same on every run."""

import csv
import gzip
import io
import json
import warnings
from decimal import Decimal

import numpy as np
import pandas as pd
import scipy.io
import scipy.sparse
from hypothesis import example, given, settings
from hypothesis import strategies as st
from openpyxl import Workbook
from support.oracles import INF, optimum

from pmmwm_bench import AmbiguousTableError, Instance, read, solve, write_text
from pmmwm_bench.algorithms.catalogue import ALGORITHMS
from pmmwm_bench.formats import instance_file
from pmmwm_bench.formats.escaping import csv_text, from_spreadsheet
from pmmwm_bench.formats.plan import plan_csv
from pmmwm_bench.generators.catalogue import ALL_SETS
from pmmwm_bench.generators.families import build
from pmmwm_bench.generators.grid import Spec
from pmmwm_bench.results.rows import new_row
from pmmwm_bench.results.rows_csv import format_rows, header_for, parse_rows


@st.composite
def tables(draw, complete_and_square=False):
    """Costs in quarters, which doubles add exactly, with an edge for every row."""
    rows = draw(st.integers(2, 6))
    columns = rows if complete_and_square else draw(st.integers(rows, 7))
    cost = st.integers(0, draw(st.sampled_from([3, 400, 10**9]))).map(lambda whole: whole / 4)
    cell = cost if complete_and_square else cost | st.just(INF)
    costs = np.array([[draw(cell) for _ in range(columns)] for _ in range(rows)])
    for row, column in enumerate(draw(st.permutations(range(columns)))[:rows]):
        costs[row, column] = draw(cost)
    return costs


@given(tables(), st.integers(1, 4), st.integers(0, 2), st.sampled_from(ALGORITHMS))
def test_solve_against_brute_force(costs, m, spare, algorithm):
    capacity = -(-len(costs) // m) + spare
    result = solve(Instance(costs, m, capacity), algorithm, effort=0.05)
    best = optimum(costs, m, capacity)
    assert result.lower_bound <= best <= result.objective
    assert result.objective == best or not result.optimal


def read_back(folder, content, **options):
    """Return the costs that are read, or those of each reading that a question offers."""
    path = folder.mktemp("table") / "costs"
    path.write_bytes(content)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            return [read(path, 1, **options).costs.tolist()]
        except AmbiguousTableError as question:  # a drawn line may be the sums of the others
            return [read(path, 1, **reading).costs.tolist() for reading in question.readings]


def named(costs):
    body = [["" if cost == INF else cost for cost in row] for row in costs.tolist()]
    heading = ["crew", *(f"site {'abcdefg'[at]}" for at in range(costs.shape[1]))]
    return [heading, *([f"crew {'abcdefg'[at]}", *row] for at, row in enumerate(body))]


def delimited(lines, delimiter=","):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows(lines)
    return text.getvalue()


@given(tables(), st.sampled_from(",;\t|"), st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]))
@example(costs=np.array([[0, INF], [INF, 0]]), delimiter=",", encoding="utf-8")
def test_a_delimited_matrix_reads_back(tmp_path_factory, costs, delimiter, encoding):
    content = delimited(named(costs), delimiter).encode(encoding)
    assert costs.tolist() in read_back(tmp_path_factory, content, names="both")


@given(tables())
def test_a_workbook_reads_back(tmp_path_factory, costs):
    book, data = Workbook(), io.BytesIO()
    for line in named(costs):
        book.active.append(line)
    book.save(data)
    assert costs.tolist() in read_back(tmp_path_factory, data.getvalue(), names="both")


@given(tables())
def test_an_edge_list_reads_back(tmp_path_factory, costs):
    edges = [(f"r{row}", f"c{column}", cost) for (row, column), cost in np.ndenumerate(costs)]
    assert costs.tolist() in read_back(tmp_path_factory, delimited(edges).encode())


@given(tables())
def test_an_array_reads_back(tmp_path_factory, costs):
    data = io.BytesIO()
    np.save(data, costs)
    assert costs.tolist() in read_back(tmp_path_factory, data.getvalue())


def matrix_market(costs):
    data, edges = io.BytesIO(), np.nonzero(costs < INF)
    matrix = scipy.sparse.coo_array((costs[edges], edges), costs.shape)
    scipy.io.mmwrite(data, matrix, symmetry="general")  # to SciPy, a cost of 0 mirrors no edge
    return data.getvalue()


def dimacs(costs):
    rows, edges = len(costs), np.argwhere(costs < INF)
    lines = [f"p asn {sum(costs.shape)} {len(edges)}", *(f"n {row + 1}" for row in range(rows))]
    lines += [f"a {row + 1} {rows + column + 1} {costs[row, column]}" for row, column in edges]
    return "\n".join(lines).encode()


def routing_service(costs):
    return json.dumps({"durations": np.where(costs < INF, costs, None).tolist()}).encode()


def parquet(costs):
    return (
        pd.DataFrame(costs, [f"r{at}" for at in "abcdef"[: len(costs)]])
        .add_prefix("c")
        .to_parquet()
    )


def packed(costs):
    return gzip.compress(routing_service(costs))


@given(tables(), st.sampled_from([matrix_market, dimacs, routing_service, parquet, packed]))
@settings(max_examples=100)
def test_the_formats_of_other_programs_read_back(tmp_path_factory, costs, written):
    assert costs.tolist() in read_back(tmp_path_factory, written(costs))


@given(tables(), st.integers(1, 3))
def test_a_text_instance_reads_back(tmp_path_factory, costs, m):
    instance, path = Instance(costs, m, 6), tmp_path_factory.mktemp("text") / "instance.txt"
    write_text(instance, path)
    found = read(path)
    assert (found.m, found.capacity) == (m, 6) and np.array_equal(found.weights, instance.weights)


@given(tables(complete_and_square=True))
def test_or_library_text_reads_back(tmp_path_factory, costs):
    text = f"{len(costs)}\n{' '.join(map(str, costs.flat))}\n"
    assert costs.tolist() in read_back(tmp_path_factory, text.encode())


@given(st.sampled_from(ALL_SETS), st.integers(1, 20), st.integers(0, 2**40))
def test_an_instance_file_reads_back(tmp_path_factory, name, n, seed):
    spec, path = Spec(name, n, 2, n, seed), tmp_path_factory.mktemp("instance") / "file.npz"
    instance_file.save(spec, build(spec), path)
    assert np.array_equal(read(path).costs, build(spec).costs)


@given(
    st.text(st.characters(categories=["L", "N", "P", "S"]), min_size=1),
    st.decimals(0, 10**20, places=6),
)
def test_a_results_row_reads_back(name, objective):
    solution = {"objective": objective, "lower_bound": Decimal(0), "optimal": False}
    effort = {"iterations": 2, "best_iteration": 1, "seconds": 0.5}
    shape = {"n": 3, "m": 2, "capacity": 2}
    rows = [new_row(instance=name, algorithm=name, status="ok", **shape, **solution, **effort)]
    header = header_for(rows)
    assert parse_rows((csv_text([header]) + format_rows(rows, header)).encode()) == rows


@settings(max_examples=400)
@given(st.text(st.sampled_from("\r\n\t\x0b\x85\u2028 ,;\"'=+-@a1") | st.characters(codec="utf-8")))
@example("a\r=1+1")
def test_any_name_is_one_cell_of_text(name):
    instance = Instance([[1]], 1, row_names=[name], column_names=[name])
    plan = plan_csv(instance, solve(instance, "mp")).decode("utf-8-sig")
    _, line = csv.reader(io.StringIO(plan, newline=""))
    assert [from_spreadsheet(cell) for cell in line] == [name, name, "1", "1"]
    assert not line[0].lstrip().startswith(("=", "+", "-", "@"))
