import hashlib
import zlib
from collections import Counter

import numpy as np
import pytest

from pmmwm_bench import InputError, generate
from pmmwm_bench.experiment.config import load_config
from pmmwm_bench.formats.instance_file import size_of
from pmmwm_bench.generators.catalogue import SETS
from pmmwm_bench.generators.grid import GRID_SIZE, Spec, capacities, papers_shapes, part_counts

CHECKSUMS = {
    ("BPS70", 100): "04ba5b062a17bd12",
    ("BPS70", 1000): "ae9019686ff3ac7d",
    ("BPS80", 100): "f8c15634c02ebac3",
    ("BPS80", 1000): "a3d93ebc708d311b",
    ("RAND", 100): "fa2a5a91d5d4ca18",
    ("RAND", 1000): "f3aa9ab676a4b135",
    ("SPARSE70", 100): "10cf8979c9d2c759",
    ("SPARSE70", 1000): "36c1ff15f970d130",
    ("SPARSE80", 100): "3049636a77decc78",
    ("SPARSE80", 1000): "b2bfd7665789426d",
    ("SPARSE20", 100): "190a261d11cee45a",
    ("SPARSE20", 1000): "6958e4f40c6cd15c",
    ("SPARSE30", 100): "50fd4ccd9fc6a229",
    ("SPARSE30", 1000): "e3b36c8e688e04ea",
}


def test_the_grid_has_the_papers_counts():
    specs = load_config("paper").specs()
    assert len(set(specs)) == len(specs) == GRID_SIZE == 18_900
    assert Counter(spec.n >= 1000 for spec in specs) == {False: 16_800, True: 2_100}
    assert set(Counter(spec.set for spec in specs).values()) == {2_700}
    assert set(load_config("small").specs() + load_config("large").specs()) == set(specs)
    assert all((spec.m, spec.capacity) in papers_shapes(spec.n) for spec in specs)
    assert sum(map(size_of, specs)) < 10e9


def test_pairs_of_m_and_capacity():
    assert part_counts(190) == [2, 7, 15, 23]
    assert capacities(190, 7) == [28, 82, 190]
    assert part_counts(50) == [2, 4, 6]
    assert part_counts(10) == [1, 2]
    assert capacities(10, 1) == [10]


@pytest.mark.parametrize(("name", "n"), CHECKSUMS)
def test_instances_never_change(name, n):
    weights = generate(name, n, 4, n, seed=0, replicate=1).weights.astype("<i4")
    assert hashlib.sha256(weights.tobytes()).hexdigest()[:16] == CHECKSUMS[name, n]


def test_every_parameter_has_its_own_stream():
    base = {"set": "RAND", "n": 12, "m": 2, "capacity": 6, "seed": 0, "replicate": 0}
    changes = [{}, {"m": 3}, {"capacity": 7}, {"seed": 1}, {"replicate": 1}, {"n": 11}]
    assert len({generate(**base | change).weights[0, :9].tobytes() for change in changes}) == 6


def test_rand_is_uniform_on_whole_numbers():
    counts = Counter(generate("rand", 600, 2).costs.flat)
    assert set(counts) == set(range(1, 1001))
    assert 850 < sum((count - 360) ** 2 / 360 for count in counts.values()) < 1150


@pytest.mark.parametrize(("name", "n", "ordered"), [("BPS70", 170, 119), ("BPS80", 100, 80)])
def test_bps_deals_the_smallest_unused_values(name, n, ordered):
    costs = generate(name, n, 2).costs
    assert 1 <= costs.min() < 2 and 999 < costs.max() <= 1000
    assert np.array_equal(costs, costs.round(3)) and not np.array_equal(costs, costs.round(2))
    ranks = []
    for column in range(n):
        unused = np.sort(costs[:, column:], axis=None)
        assert np.array_equal(costs[:ordered, column], unused[:ordered])
        ranks.append(np.searchsorted(unused, costs[ordered, column]) / len(unused))
    assert 0.4 < np.mean(ranks) < 0.62


@pytest.mark.parametrize("percent", [20, 30, 70, 80])
@pytest.mark.parametrize("n", [7, 111, 600])
def test_sparse_has_exactly_its_edges(percent, n):
    costs = generate(f"SPARSE{percent}", n, 2).costs
    present = costs < np.inf
    assert present.sum() == -(-percent * n * n // 100)
    assert costs.min() >= 1 and costs[present].max() <= 1000
    if n > 100:
        assert not present.diagonal().all()
        for half in (present[: n // 2], present[:, : n // 2]):
            assert half.mean() == pytest.approx(percent / 100, abs=0.02)


@pytest.mark.parametrize("name", SETS)
def test_the_smallest_sizes(name):
    assert [generate(name, n, 1).costs.shape for n in (1, 2, 3)] == [(1, 1), (2, 2), (3, 3)]


def test_a_name_gives_its_spec_back():
    spec = Spec("SPARSE30", 110, 4, 28, 7, 19)
    assert Spec.named(spec.name) == spec
    assert Spec.named("costs") is None


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("BPS", 10, 2), "BPS70, BPS80"),
        (("RAND", 0, 2), "n must be"),
        (("RAND", 10**6, 2), "size limit"),
        (("RAND", 10, 2, 4), "raise the capacity to 5"),
        (("RAND", 10, 2, 5, -1), "seed must be"),
    ],
)
def test_bad_parameters(arguments, cause):
    with pytest.raises(InputError, match=cause):
        generate(*arguments)


@pytest.mark.parametrize(
    ("name", "low", "high", "checksum"),
    [
        ("PLANE", 0, 1415, 2300891115),
        ("YARD", 83, 629, 296230925),
        ("SKILL", 3, 2000, 1712712267),
        ("JOBS", 200, 1000, 4253495973),
    ],
)
def test_the_applied_kinds_keep_their_range_and_their_draws(name, low, high, checksum):
    weights = generate(name, 200, 2).weights
    assert low <= weights.min() < weights.max() <= high
    assert zlib.crc32(weights.astype("<i4").tobytes()) == checksum
    assert (weights == weights[:, :1]).all() == (name == "JOBS")
