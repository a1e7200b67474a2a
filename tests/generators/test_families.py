"""Sets beyond the paper's, and what a new family's record is trusted with."""

import numpy as np
import pytest

from pmmwm_bench import InputError, generate, read
from pmmwm_bench.formats import instance_file
from pmmwm_bench.generators import applied
from pmmwm_bench.generators.catalogue import FAMILIES, Family, family_of
from pmmwm_bench.generators.grid import Spec, sets_named


@pytest.mark.parametrize("percent", [1, 5, 50, 99, 100])
def test_sparse_has_its_percentage_of_edges(percent):
    costs = generate(f"SPARSE{percent}", 40, 2).costs
    assert np.isfinite(costs).sum() == max(40, 16 * percent)


@pytest.mark.parametrize("percent", [0, 10, 90, 100])
def test_bps_orders_its_percentage_of_rows(percent):
    costs = generate(f"BPS{percent}", 40, 2).costs
    ordered = 40 * percent // 100
    assert list(costs[:ordered, 0]) == sorted(costs.ravel())[:ordered]
    assert percent == 100 or list(costs[:, 0]) != sorted(costs[:, 0])


def test_other_percentages_are_written_run_and_read(cli):
    selection = "--set", "sparse50", "--set", "BPS100", "--set", "SPARSE100", "--n", 12, "--m", 2
    cli("generate", *selection, "--replicates", 1)
    assert "identical on 9 of 9" in cli("run", *selection, "--replicates", 1).stdout
    for path in cli.folder.glob("instances/*/*-u6-*"):
        assert np.array_equal(read(path).costs, generate(path.parent.name, 12, 2, 6).costs)


@pytest.mark.parametrize("name", ["SPARSE0", "SPARSE101", "BPS070", "BPS7.5", "BPS-1"])
def test_a_percentage_that_makes_no_sense_is_refused(name):
    with pytest.raises(InputError, match="whole percentage from"):
        sets_named(name)


@pytest.fixture
def add_family(monkeypatch):
    def squares(stream, spec):
        return applied.plane(stream, spec) ** 2

    monkeypatch.setattr(applied, "squares", squares, raising=False)
    yield lambda **fields: monkeypatch.setitem(
        FAMILIES, "PLANESQ", Family("PLANESQ", "applied:squares", **fields)
    )
    family_of.cache_clear()


def test_a_name_selects_no_longer_one(add_family):
    add_family()
    assert sets_named("plane") == ("PLANE",) and sets_named("PLANESQ") == ("PLANESQ",)
    assert sets_named("BPS") == ("BPS70", "BPS80") and sets_named("BPS7") == ("BPS7",)


def test_large_weights_are_saved_whole(add_family, tmp_path):
    add_family()
    instance = generate("PLANESQ", 9, 3, 3)
    instance_file.save(Spec("PLANESQ", 9, 3, 3), instance, tmp_path / "a.npz")
    assert instance.max_weight > 65_535
    assert np.array_equal(read(tmp_path / "a.npz").costs, instance.costs)


def test_weights_that_do_not_fit_the_record_are_refused(add_family, tmp_path):
    add_family(weight_bytes=2)
    with pytest.raises(InputError, match="hold only 65,535"):
        instance_file.save(Spec("PLANESQ", 9, 3, 3), generate("PLANESQ", 9, 3), tmp_path / "a.npz")
