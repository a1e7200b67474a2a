"""A capacity of two, where pairing the longest job with the shortest is optimal."""

import numpy as np
import pytest
from scipy.sparse import diags_array
from support.oracles import exact_optimum

from pmmwm_bench import Instance, solve
from pmmwm_bench.bounds.pairing import pairing_argument
from pmmwm_bench.experiment.certifying import checked


@pytest.mark.parametrize(("n", "m"), [(2100, 1050), (2099, 1050), (301, 200)])
@pytest.mark.parametrize("scale", [1, 5, 10**9])
def test_a_list_of_jobs_is_proven_before_any_search(n, m, scale):
    lengths = scale * np.random.default_rng(n).integers(200, 1001, n) + (scale == 10**9)
    instance = Instance(diags_array(lengths, dtype=lengths.dtype), m, 2)
    result = solve(instance, effort=1e-9)
    padded = sorted([0] * (2 * m - n) + lengths.tolist())
    assert result.objective == max(map(sum, zip(padded, reversed(padded), strict=True)))
    assert (result.proof, result.iterations) == ("certificate", 1)
    assert checked(instance, result) == (result.objective, result.objective)


def test_the_bound_holds_on_any_table_and_its_certificate_checks():
    rng = np.random.default_rng(0)
    by_pairing = 0
    for _ in range(150):
        n = int(rng.integers(3, 7))
        m = int(rng.integers(-(-n // 2), n))
        costs = rng.integers(0, 30, (n, 1)) + rng.integers(0, rng.choice([1, 3]), (n, n))
        instance = Instance(costs, m, 2)
        assert pairing_argument(instance).bound <= exact_optimum(costs, m, 2)
        result = solve(instance, "mp")
        assert checked(instance, result) == (result.objective, result.lower_bound)
        by_pairing += result.certificate["argument"] == "steps"
    assert by_pairing
