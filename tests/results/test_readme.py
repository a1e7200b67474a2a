"""The README's figures are those of the published rows, worked out here without the report."""

import re

import pandas as pd
import pytest
from support.running import ROOT

from pmmwm_bench import load_results

README = " ".join((ROOT / "README.md").read_text("utf-8").split())


@pytest.fixture(scope="module")
def grid():
    rows = load_results(ROOT / "results/reference")
    return rows.pivot(index=["set", "n", "instance"], columns="algorithm")


def test_the_identical_and_the_optimal_objectives(grid):
    objective = grid["objective"]
    same = (objective["mp-ls"] == objective["mp-km-m"]).sum()
    assert f"identical objectives on {same:,} of {len(grid):,} instances" in README
    assert f"All {grid['optimal']['mp-balance'].sum():,} instances are solved to proven" in README
    gaps = 1 - objective["mp-balance"] / objective["mp-km-m"]
    assert f"optimum on {(gaps == 0).mean():.0%} of them" in README
    assert f"within {gaps.mean():.3%} of it" in README


def test_the_speed_up_and_its_shape(grid):
    seconds = grid["seconds"].reset_index()
    groups = {"BPS80": "BPS70", "SPARSE80": "SPARSE70", "SPARSE30": "SPARSE20"}
    means = seconds.groupby([seconds["set"].replace(groups), "n"])[["mp-ls", "mp-km-m"]].mean()
    ratios = (means["mp-ls"] / means["mp-km-m"]).unstack("set")
    for size, of_size in (("small", ratios.loc[:190]), ("large", ratios.loc[1000:])):
        least, most = of_size.min(axis=None), of_size.max(axis=None)
        assert f"{least:.1f} to {most:.1f} times** as fast on {size}" in README
    assert (ratios > 1).all(axis=None) and (ratios.idxmax(axis=1) == "BPS70").all()
    assert (ratios.loc[100] < ratios.loc[190]).all() and (ratios.loc[190] < ratios.loc[1000]).all()


@pytest.mark.parametrize("name", ["hard", "frontier"])
def test_the_open_instances(name):
    best = pd.read_csv(ROOT / "results" / name / "best.csv")
    still_open = (~best["optimal"]).sum()
    assert re.search(rf" {still_open} of the {len(best)} (instances )?of `{name}`", README)
