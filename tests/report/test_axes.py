"""Results against an attribute, the numbers behind the figures, and legends."""

from decimal import Decimal
from itertools import combinations

import pandas as pd
import pytest
from matplotlib.text import Text
from scipy.stats import ttest_1samp, wilcoxon
from support.invented_rows import SEED, report, row, table
from support.running import ROOT

from pmmwm_bench import load_results
from pmmwm_bench.experiment.config import load_config

SPECS = load_config(None, n=(100,), sets=("RAND",), replicates=1, seed=SEED).specs()


@pytest.fixture
def varied(cli):
    sets = "--set", "SPARSE20", "--set", "SPARSE5", "--set", "SPARSE90", "--set", "RAND"
    cli("run", *sets, "--n", 40, "--m", 2, "--m", 10, "--capacity", 40, "--replicates", 2)
    cli("run", "--set", "RAND", "--n", 30, "--m", 2, "--capacity", 40, "--replicates", 2)
    cli("run", ROOT / "examples/yard.csv", "--m", "2..3", "--algorithm", "mp")
    return cli


def test_gaps_are_pooled_speed_ups_stay_apart_and_both_are_those_of_the_rows(varied, drawn):
    said = varied("report", "--by", "m").stdout
    assert "add `--by density`" in said
    runs = load_results(varied.results)
    clock = "cpu_seconds" if "in processor time" in said else "seconds"
    runs["bound"] = runs.groupby("instance")["lower_bound"].transform("max")
    runs["gap"] = 100 * (1 - runs["bound"] / runs["objective"])
    means = runs.groupby(["set", "n", "m", "algorithm"])[[clock, "gap"]].mean()
    points = pd.read_csv(varied.results / "report/data/by-m.csv")
    gaps = points.dropna(subset="mean_gap_percent")
    pooled = runs.dropna(subset="set").groupby(["algorithm", "m"])["gap"].mean()
    assert list(gaps["line"]) == ["mp-ls", "mp-ls", "mp-km-m", "mp-km-m"]
    for point in gaps.itertuples():
        assert point.mean_gap_percent == pytest.approx(pooled[point.algorithm, point.m])
    points = points.dropna(subset="speed_up")
    assert len(points) == 9
    for point in points.itertuples():
        ls, km = (means.loc[point.sets, point.n, point.m, name] for name in ("mp-ls", "mp-km-m"))
        assert point.speed_up == pytest.approx(ls[clock] / km[clock])
    lines = drawn["by-m"][1].axes[0].lines
    assert [value for line in lines for value in line.get_ydata()] == pytest.approx(
        list(points["speed_up"])
    )
    places = {(line["sets"], line["n"]) for line in table(varied.results, "by-m")}
    assert {("all", "all"), ("RAND", "30"), ("RAND", "40")} < places


def test_the_densities_lie_on_one_line_and_every_figure_has_its_data(varied):
    keys = "density", "n", "capacity", "rows-per-part"
    varied("report", *(f"--by={key}" for key in keys))
    points = table(varied.results, "by-density", "data")
    line = [one["density"] for one in points if one["line"] == "speed-up, SPARSE, n = 40"]
    assert line == ["5", "20", "90"]
    assert all(key in table(varied.results, f"by-{key}", "data")[0] for key in keys)
    figures, data = (
        {path.stem for path in varied.results.glob(f"report/{kind}/*")}
        for kind in ("figures", "data")
    )
    assert figures == data
    sets = [line["sets"] for line in table(varied.results, "speed-up")]
    assert sets == ["RAND", "SPARSE5", "SPARSE20", "SPARSE90"]


def test_the_density_of_a_users_table_is_refused(cli):
    cli("run", ROOT / "examples/yard.csv", "--m", 3)
    assert "a table of your own" in cli("report", "--by", "density", status=2).stderr
    assert "inches" in cli("report", "--width", "nan", status=2).stderr


def a_dozen_settings():
    shared = "acceptance=metropolis,cooling_schedule=geometric"
    values = ["0.9", "0.99", "0.999", *map(str, range(2, 11))]
    return [
        row(spec, f"annealer[{shared},speed={value}]", objective=Decimal(9 + (at * turn) % 7))
        for turn, value in enumerate(values, 1)
        for at, spec in enumerate(SPECS)
    ]


def test_the_pairs_against_scipy_and_pandas(tmp_path):
    rows = a_dozen_settings()
    report(tmp_path, rows)
    gaps = pd.DataFrame(map(vars, rows)).pivot(
        index="instance", columns="algorithm", values="objective"
    )
    gaps = 100 * (1 - 9 / gaps.astype(float))
    ranking = table(tmp_path, "ranking")
    assert len(ranking) == 12 and len(table(tmp_path, "pairs")) == 45

    def differences(first, second):
        return (gaps[first] - gaps[second]).round(9)

    chances = {
        frozenset(pair): wilcoxon(differences(*pair)).pvalue if differences(*pair).any() else 1
        for pair in combinations(gaps, 2)
    }
    for line in table(tmp_path, "pairs"):
        pair = line["algorithm"], line["against"]
        found = differences(*pair)
        counts = [(found < 0).sum(), (found == 0).sum(), (found > 0).sum()]
        assert [int(line[key]) for key in ("wins", "ties", "losses")] == counts
        if not found.any():
            assert line["p"] == "all tied"
            continue
        ordered = enumerate(sorted(chances.values()))
        holm = max((66 - at) * p for at, p in ordered if p <= chances[frozenset(pair)])
        assert float(line["p"]) == pytest.approx(min(holm, 1), rel=0.05)
        estimate = found.mean(), *ttest_1samp(found, 0).confidence_interval()
        shown = [float(line[key]) for key in ("mean difference", "95% from", "95% to")]
        assert shown == pytest.approx(estimate, abs=0.06)


def test_a_legend_shows_what_differs_and_the_caption_the_rest(tmp_path, drawn):
    report(tmp_path, a_dozen_settings())
    caption, figure = drawn["profile"]
    labels = [text.get_text().strip() for text in figure.legends[0].get_texts()]
    assert len(set(labels)) == 10 and all(label.startswith("annealer[speed=") for label in labels)
    assert "annealer has acceptance=metropolis and cooling_schedule=geometric" in caption
    assert caption.partition("leaves out")[2].count("speed=") == 2


@pytest.mark.parametrize("settings", [3, 12])
def test_a_narrow_figure_is_stacked_whole_and_readable(tmp_path, drawn, settings):
    pair = [row(spec, name) for name in ("mp-ls", "mp-km-m") for spec in SPECS]
    report(tmp_path, a_dozen_settings()[: 12 * settings] + pair, inches=3.3, by=["m"])
    assert len(drawn) == 9
    for caption, figure in drawn.values():
        assert figure.get_figwidth() == 3.3
        assert len({round(axes.get_position().x1, 2) for axes in figure.axes}) == 1
        assert min(text.get_fontsize() for text in figure.findobj(Text) if text.get_text()) >= 7
        box = figure.get_tightbbox()
        assert box.x0 >= 0 and box.x1 <= 3.3, caption
        assert box.y0 >= 0 and box.y1 <= figure.get_figheight(), caption
    ticks = drawn["parameter-speed"][1].axes[-1].get_xticklabels()
    boxes = [label.get_window_extent() for label in ticks]
    assert len(boxes) >= 3 and not any(one.overlaps(other) for one, other in combinations(boxes, 2))
