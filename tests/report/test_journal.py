"""What a paper is built on: nothing flatters, and the files go in unedited."""

import shutil
import subprocess
from decimal import Decimal

import numpy as np
import pytest
from scipy.stats import PermutationMethod, binomtest, wilcoxon
from support.invented_rows import SEED, invented, report, row, table

from pmmwm_bench import load_results
from pmmwm_bench.experiment.config import load_config
from pmmwm_bench.report.ranking.signed_rank import signed_rank_test

SPECS = load_config(None, n=(100,), sets=("RAND",), replicates=1, seed=SEED).specs()
ENTRANT = """
import random

def solve(instance, seed=0):
    if (instance.m, seed) == (15, 2) and instance.columns == 30:
        raise RuntimeError("unlucky")
    while (instance.m, seed) == (6, 3) and instance.columns > 30:
        pass
    columns = random.Random(seed).sample(range(instance.columns), instance.n)
    return columns, [row % instance.m for row in range(instance.n)]
"""
PAPER = r"""\documentclass[twocolumn]{article}\usepackage{booktabs,graphicx}
\newcommand{\tab}[1]{\begin{table}\caption{#1}\input{paper/tables/#1}\end{table}}
\newcommand{\fig}[1]{\begin{figure}\includegraphics[width=\linewidth]{paper/figures/#1}
\caption{\protect\input{paper/figures/#1}}\end{figure}}
\begin{document}Text.\tab{ranking}\tab{instances}\tab{pairs}\tab{commands}
\fig{profile}\fig{by-rows-per-part}\end{document}"""
CONFIG = """sets = ["RAND"]
n = [30]
rows_per_part = [2, 3, 5]
replicates = 1
variants = [{}, { spare = 25 }]
time_limit = 0.2
"""


def latex(folder, name, kind="tables"):
    return (folder / f"report/{kind}/{name}.tex").read_text("utf-8").replace(r"\allowbreak{}", "")


@pytest.mark.parametrize("length", [6, 12, 30, 50, 80])
def test_many_pairs_at_once_get_the_p_that_scipy_gives_each_without_its_zeros(length):
    lines = np.random.default_rng(length).normal(0.4, 1, (4, length))
    with_zeros = np.hstack([lines, np.zeros((4, 40))])
    expected = [wilcoxon(line).pvalue for line in lines]
    assert signed_rank_test(with_zeros)[0] == pytest.approx(expected)


@pytest.mark.parametrize(("wins", "losses"), [(13, 0), (14, 0), (11, 3), (7, 7), (31, 19), (50, 0)])
def test_equal_differences_get_the_p_of_the_sign_test(wins, losses):
    line = np.repeat([-1.0, 0, 1], [wins, 9, losses])
    exact = binomtest(wins, wins + losses).pvalue
    assert signed_rank_test(line[None])[0] == pytest.approx([exact], rel=1e-9, abs=0)


def test_ties_get_the_p_of_a_whole_permutation_test():
    line = np.random.default_rng(0).choice([-2, -1, 1, 2, 3], 14)
    exact = wilcoxon(line, method=PermutationMethod(n_resamples=2**14)).pvalue
    assert signed_rank_test(line[None])[0] == pytest.approx([exact])


@pytest.mark.skipif(not (shutil.which("pdflatex") and shutil.which("pdffonts")), reason="needs TeX")
@pytest.mark.renders
def test_a_paper_from_five_seeds_with_a_failed_and_a_late_run(cli):
    (cli.folder / "mine.py").write_text(ENTRANT)
    (cli.folder / "few.toml").write_text(CONFIG)
    names = "--algorithm", "Zoë=mine.py:solve", "--algorithm", "mp-km-m"
    cli("run", "--config", "few.toml", "--set", "RAND", *names, "--solver-seeds", 5, status=1)
    cli("report", "--by", "rows-per-part", "--width", 3.3, "--out", "paper", status=1)
    cli("report", "--width", 3.3, "--out", "paper", status=1)
    (cli.folder / "paper.tex").write_text(PAPER)

    def output(*call):
        return subprocess.check_output(call, cwd=cli.folder, stdin=subprocess.DEVNULL).decode()

    assert "Overfull" not in output("pdflatex", "-halt-on-error", "paper.tex")
    assert "Type 3" not in output("pdffonts", "paper.pdf")
    text = " ".join(output("pdftotext", "-raw", "paper.pdf", "-").split())
    assert text.count("1 failed and 1 late of Zo") == 4 and "--set RAND" in text
    ranking = (cli.folder / "paper/tables/ranking.tex").read_text("utf-8")
    assert ranking.count(r"\toprule") == 1 and r"& 1 & 1\tabularnewline" in ranking

    cli("report", status=1)
    runs = load_results(cli.results).query("algorithm == 'Zoë'").groupby("instance")["objective"]
    *lines, _, _ = table(cli.results, "instances")
    assert sorted(line["Zoë mean"] for line in lines if not line["Zoë sd"]) == [
        "1 failed",
        "1 late",
    ]
    for line in lines:
        objectives = runs.get_group(line["instance"])
        assert float(line["Zoë best"]) == objectives.min()
        if line["Zoë sd"]:
            shown = float(line["Zoë mean"]), float(line["Zoë sd"])
            assert shown == pytest.approx((objectives.mean(), objectives.std()), abs=0.051)


def test_an_instance_with_more_seeds_weighs_no_more(tmp_path):
    rows = [row(SPECS[0], "a", objective=Decimal(18), solver_seed=seed) for seed in range(9)]
    report(tmp_path, [*rows, row(SPECS[1], "a", objective=Decimal(9))])
    assert {line["mean gap (%)"] for line in table(tmp_path, "quality")} == {"25.0"}


def test_notes_and_captions_name_another_machine_and_a_chosen_setting(tmp_path):
    names = [f"sa[heat={heat}]" for heat in range(3)]
    rows = [
        row(spec, name, objective=Decimal(9 + at))
        for at, name in enumerate(names)
        for spec in SPECS
    ]
    rows += [row(spec, "far", machine="two") for spec in SPECS]
    report(tmp_path, rows, inches=3.3)
    for text in (*(latex(tmp_path, name) for name in ("ranking", "pairs", "instances")),):
        assert "far are from another machine" in text
        assert "best of 3 settings of sa was chosen on the same instances" in text
    assert "another machine" in latex(tmp_path, "profile", "figures")


def test_a_busy_machine_reaches_the_latex(tmp_path):
    report(tmp_path, [row(spec, name, cpu_seconds=0.5) for name in "ab" for spec in SPECS])
    assert "busy" in latex(tmp_path, "ranking") and "busy" in latex(tmp_path, "profile", "figures")


def test_an_algorithm_looks_the_same_in_every_figure_and_like_no_other_in_grey(tmp_path, drawn):
    names = "mine", "theirs", "tabu", "genetic"
    rows = [
        row(spec, name, objective=Decimal(10 + at), trace=f"0.1=20 0.5={10 + at}")
        for at, name in enumerate(names)
        for spec in SPECS
    ]
    report(tmp_path, rows, by=["m"])
    looks = {
        (text.get_text().strip(), line.get_color(), line.get_marker())
        for name in ("profile", "gap-over-time", "by-m")
        for legend in drawn[name][1].legends
        for text, line in zip(legend.get_texts(), legend.legend_handles, strict=True)
    }
    assert sorted(look[0] for look in looks) == sorted(names)
    assert len({marker for *_, marker in looks}) == len(names)


def test_a_published_algorithm_is_shown_only_if_the_folder_has_no_run_of_it(cli):
    names = "--algorithm", "mine=support.troublemakers:raises", "--algorithm", "mp"
    cli("run", "--config", "hard-quick", "--n", 30, "--set", "JOBS", *names)
    cli("report")
    ranked = [line["algorithm"] for line in table(cli.results, "ranking")]
    assert {"mp", "tabu (published)"} < set(ranked) and "mp (published)" not in ranked


def test_a_claim_that_was_not_judged_is_told_in_words(tmp_path):
    text, _ = report(tmp_path, invented(sizes=(100, 150, 190)))

    assert "C5 not judged: large n: the ratio is 8 to 19" in text and "from 1000 to 1400" in text
