from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from scipy.sparse import csr_array
from scipy.sparse.csgraph import maximum_bipartite_matching
from support.oracles import INF

from pmmwm_bench import InputError, Instance, InvalidSolutionError, solve
from pmmwm_bench.problem.feasibility import crowded_rows
from pmmwm_bench.problem.storage import Dense, Sparse
from pmmwm_bench.problem.verifier import verify


@pytest.mark.parametrize(
    ("costs", "options", "cause"),
    [
        ([[3, INF], [5, INF]], {}, r"rows 1, 2 have too few columns between them \(only 1\)"),
        ([[3, 4], [INF, INF]], {}, "row 2 has no edge"),
        ([[INF]], {}, "row 1 has no edge"),
        ([[1, np.nan], [1, 2]], {}, "row 1, column 2: NaN"),
        ([[1, 2], [-3, 2]], {}, "row 2, column 1: .*negative"),
        ([[1, -INF]], {}, "row 1, column 2: .*negative"),
        ([[1, 2], [3, "4"]], {}, "row 2, column 2: '4' is not a number"),
        ([[1, None]], {}, "row 1, column 2: None is not"),
        ([[1j]], {}, "not a number"),
        ([[10**400]], {}, "above"),
        ([[1.7e308]], {}, "write inf"),
        ([[1, 2], [3]], {}, "ragged: row 2"),
        ([[1], [2]], {}, "more rows .* transpose"),
        ([1, 2], {}, "rows and columns"),
        ([], {}, "empty"),
        (np.broadcast_to(1.0, (10**5, 10**5)), {}, "size limit"),
        (np.ones((5, 5)), {"m": 2, "capacity": 2}, "raise the capacity to 3 or m to 3"),
        ([[1]], {"m": 0}, "m must be a whole number of at least 1"),
        ([[1]], {"m": 1.5}, "m must be"),
        ([[1]], {"capacity": 0}, "capacity must be"),
        (pd.DataFrame([[1, np.nan]], ["Ann"], ["a", "b"]), {}, "row 'Ann', column 'b': NaN"),
    ],
)
def test_bad_input_names_its_cause(costs, options, cause):
    with pytest.raises(InputError, match=cause):
        Instance(costs, **{"m": 1} | options)


def as_edges(weights):
    edges = csr_array(weights + 1)
    return Sparse(weights.shape, edges.indptr.astype(np.int64), edges.indices, edges.data - 1)


@pytest.mark.parametrize("held_as", [Dense, as_edges])
def test_crowded_rows_agree_with_scipy(held_as):
    rng, crowded = np.random.default_rng(0), 0
    for _ in range(400):
        rows = rng.integers(1, 25)
        present = rng.random((rows, rows + rng.integers(3))) < rng.uniform(1, 5) / rows
        found = crowded_rows(held_as(present - 1))
        matched = maximum_bipartite_matching(csr_array(present), "column")
        assert (found is None) == (matched >= 0).all()
        if found:
            crowded += 1
            assert np.flatnonzero(present[found[0]].any(axis=0)).tolist() == found[1]
            assert len(found[1]) < len(found[0])
    assert 50 < crowded < 350


@pytest.mark.parametrize(
    ("costs", "weights", "decimals"),
    [
        ([[0.1, 0.25, INF]], [[10, 25, -1]], 2),
        ([[0.25, 1e9]], [[25, 10**11]], 2),
        ([[3000, 0]], [[3, 0]], -3),
        ([[1e-30, 2.5e-30]], [[10, 25]], 31),
        ([[1e250, 3e251]], [[1, 30]], -250),
        ([[Decimal("0.07"), Fraction(1, 4)]], [[7, 25]], 2),
        (np.float32([[0.1, 2.7]]), [[1, 27]], 1),
        (np.ma.masked_equal([[1, 2]], 2), [[1, -1]], 0),
    ],
)
def test_decimals_are_scaled_exactly(costs, weights, decimals):
    instance = Instance(costs, 1)
    assert (instance.weights.tolist(), instance.decimals) == (weights, decimals)
    assert not instance.rounded


@pytest.mark.parametrize("scale", [1e-300, 1e-12, 1, 1e7, 1e20, 1e290])
def test_rounding_is_downwards_and_by_less_than_a_unit(scale):
    costs = np.random.default_rng(1).random((20, 20)) * scale
    instance = Instance(costs, 2)
    assert instance.rounded and np.array_equal(instance.costs, costs)
    for cost, weight in zip(costs.flat, instance.weights.flat, strict=True):
        assert (
            0 <= Fraction(repr(float(cost))) * Fraction(10) ** instance.decimals - int(weight) < 1
        )


def test_the_callers_array_is_not_kept():
    costs = np.array([[1 / 3, 2.0]])
    instance = Instance(costs, 1)
    costs[0, 0] = 9
    assert solve(instance).objective == 1 / 3


@pytest.mark.parametrize(
    ("matching", "partition", "claimed", "fault"),
    [
        ([0, 0, 2], [0, 0, 1], None, "column 0 is matched to 2 rows"),
        ([1, 0, 2], [0, 0, 1], None, "no edge from row 0 to column 1"),
        ([0, 1, 2], [1, 1, 1], None, "capacity is 2"),
        ([0, 1, -1], [0, 0, 1], None, "outside"),
        ([0, 1, 2], [0, 0, 2], None, "outside"),
        ([0, 1], [0, 0, 1], None, "3 integers"),
        ([0.0, 1.5, 2.0], [0, 0, 1], None, "3 integers"),
        ([0, 1, 2], [0, 0, 1], 6, "is 9, not 6"),
        ([0, 1, 2], [0, 0, 1], 10, "is 9, not 10"),
    ],
)
def test_the_verifier_rejects(matching, partition, claimed, fault):
    instance = Instance([[1, INF, 3], [4, 5, 6], [7, 8, 9]], 2, 2)
    assert verify(instance, [0, 1, 2], [0, 0, 1], 9).loads == (6, 9)
    with pytest.raises(InvalidSolutionError, match=fault):
        verify(instance, matching, partition, claimed)


@pytest.mark.parametrize("part", [0, 1])
def test_the_verifier_holds_a_fixed_row_to_its_part(part):
    instance = Instance([[1, 2], [3, 4]], 2, fixed=[part, None])
    with pytest.raises(InvalidSolutionError, match=f"fixed to part {part}"):
        verify(instance, [0, 1], [1 - part, part])


@pytest.mark.parametrize("scale", [1, 10, 0.01, 1 / 3, 1e12])
@pytest.mark.parametrize("odd_one", [None, 0.125, INF, 3e9])
def test_a_large_array_is_scaled_like_a_small_one(scale, odd_one):
    costs = np.random.default_rng(2).integers(0, 1000, (400, 400)) / (1 / scale)
    costs[5, 7] = odd_one or costs[5, 7]
    quick, slow = Instance(costs, 1), Instance(np.ma.masked_array(costs), 1)
    assert (quick.decimals, quick.rounded, quick.weights.dtype) == (
        slow.decimals,
        slow.rounded,
        slow.weights.dtype,
    )
    assert np.array_equal(quick.weights, slow.weights)
    costs[5, 7] = np.nan
    with pytest.raises(InputError, match="row 6, column 8: NaN"):
        Instance(costs, 1)


def test_a_dataframe_with_columns_of_mixed_types():
    columns = {"a": [1, 2], "b": np.float32([0.1, 0.7]), "c": pd.array([3, 4], "Int64")}
    instance = Instance(pd.DataFrame(columns | {"d": [Decimal("0.5"), 6]}), 1)
    assert instance.costs.tolist() == [[1, 0.1, 3, 0.5], [2, 0.7, 4, 6]] and not instance.rounded
