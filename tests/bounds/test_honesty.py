"""Ways in which "proven optimal" could be made false."""

import csv
import io
import pickle
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from support.bound_checks import check_algorithms, check_methods, nasty_tables
from support.oracles import INF, optimum
from support.running import TESTS

from pmmwm_bench import InfeasibleError, InputError, Instance, generate, read, solve
from pmmwm_bench.algorithms.catalogue import ALGORITHMS
from pmmwm_bench.formats.plan import plan_csv

FAULTS = TESTS / "fixtures" / "faults"
HIGH, LOW = 100000000000000003, 99999999999999999
BIG = [[HIGH, LOW], [LOW, HIGH]]


@pytest.mark.parametrize(
    "costs",
    [
        BIG,
        np.array(BIG, np.int64),
        np.array(BIG, np.uint64),
        [[HIGH, LOW, INF], [LOW, HIGH, INF]],
        [[Decimal(cost) for cost in row] for row in BIG],
        [[Fraction(cost) for cost in row] for row in BIG],
        pd.DataFrame({"a": [HIGH, LOW], "b": [LOW, HIGH], "c": [INF, INF]}),
        np.ma.masked_array(BIG, [[1, 0], [0, 0]]),
    ],
)
def test_digits_past_a_double_count_as_rounded(costs):
    result = solve(Instance(costs, 1))
    assert result.exact_objective == 2 * LOW
    assert result.lower_bound <= result.exact_lower_bound <= 2 * LOW
    assert 2 * LOW - result.exact_lower_bound <= result.precision
    assert "to within" in result.verdict


@pytest.mark.parametrize(
    "cost",
    [
        Decimal("0.99999999999999999999"),
        Decimal("1.00000000000000000001"),
        Decimal("1e-400"),
        Fraction(10**20 - 1, 10**20),
        2**60,
    ],
)
def test_a_number_that_its_double_hides(cost):
    result = solve(Instance([[cost]], 1))
    assert result.exact_lower_bound <= cost == result.exact_objective
    assert result.precision > 0


def test_large_numbers_with_few_digits_stay_exact():
    result = solve(Instance([[10**18, 3 * 10**17]], 1))
    assert (result.exact_objective, result.precision) == (3 * 10**17, 0)


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_changing_m_or_the_capacity_leaves_no_stale_bound(algorithm):
    instance = generate("RAND", 7, 1)
    for m, capacity in [(1, 7), (5, 7), (2, 4), (4, 2), (4, None)]:
        instance.m, instance.capacity = m, capacity
        result = solve(instance, algorithm, effort=0.05)
        fresh = solve(Instance(instance.costs, m, capacity), algorithm, effort=0.05)
        assert result.lower_bound == fresh.lower_bound
        assert result.lower_bound <= optimum(instance.costs, m, capacity or 7) <= result.objective


def test_a_changed_instance_is_checked_like_a_new_one():
    instance = pickle.loads(pickle.dumps(generate("RAND", 6, 3, 2)))
    with pytest.raises(InputError, match="m must be"):
        instance.m = 0
    with pytest.raises(AttributeError, match="new Instance"):
        instance.costs = np.zeros((6, 6))
    with pytest.raises(ValueError, match="read-only"):
        instance.weights[0, 0] = 0
    instance.m = 2
    with pytest.raises(InfeasibleError, match="no room for 6 rows"):
        solve(instance)


@pytest.mark.parametrize("algorithm", ["exact", "ip"])
def test_large_coefficients_prove_nothing_false(algorithm):
    result = solve(read(FAULTS / "false_proof.csv", 6, 2), algorithm, effort=0.01)
    assert result.lower_bound <= 5278961341 <= result.objective
    assert result.optimal or algorithm == "ip"


@pytest.mark.filterwarnings("ignore:.*rounds them")
@pytest.mark.parametrize(
    ("text", "best"),
    [
        ((FAULTS / "big_integers.csv").read_text(), 2 * LOW),
        ("a,x,99999999999999999\nb,y,99999999999999999", 2 * LOW),
        ("[[100000000000000003, 99999999999999999]]", LOW),
        ("0,99999999999999999999;7", Decimal("0.99999999999999999999")),
        ("1e-400,7", Decimal("1e-400")),
    ],
)
def test_digits_past_a_double_in_a_file(tmp_path, text, best):
    (tmp_path / "table").write_text(text)
    layout = None if "\n" in text else "matrix"  # a single line could be a list of jobs
    result = solve(read(tmp_path / "table", 1, layout=layout))
    assert result.exact_lower_bound <= best == result.exact_objective and result.precision > 0


@pytest.mark.filterwarnings("ignore:.*left out")
def test_a_carriage_return_in_a_workbook_stays_inside_its_cell():
    instance = read(FAULTS / "carriage_return.xlsx", 1)
    assert any("\r" in name for name in instance.row_names + instance.column_names)
    plan = plan_csv(instance, solve(instance)).decode("utf-8-sig")
    assert len(list(csv.reader(io.StringIO(plan, newline="")))) == instance.n + 1


@pytest.mark.parametrize("seed", range(4))
def test_every_bound_against_brute_force(seed):
    """A sample of what `make check-bounds` runs."""
    dives = []
    for case in nasty_tables(seed, 15):
        check_algorithms(case)
        dives.append(check_methods(case))
    assert dives.count(True) > 2 * dives.count(False)  # a dive may fail, but seldom on so few rows
