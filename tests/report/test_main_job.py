"""What `run` and `report` say of the paper's experiment, and how the figures and tables fit."""

import html
import json
import re
import shlex
import shutil
import subprocess
from datetime import UTC, datetime
from itertools import combinations, pairwise

import pytest
from support.invented_rows import SEED, claims_of, invented, report, table
from support.running import ROOT, TINY

from pmmwm_bench import generate, solve
from pmmwm_bench.algorithms.catalogue import ALGORITHMS
from pmmwm_bench.experiment.config import load_config
from pmmwm_bench.pages import style
from pmmwm_bench.report.build import build_report
from pmmwm_bench.report.output.table_files import table_files
from pmmwm_bench.report.output.tables import ReportTable
from pmmwm_bench.report.paper.claims import NAMES, selection_for
from pmmwm_bench.results.provenance import Invocation, description_of

ONE_CELL = "--set", "RAND", "--n", 100, "--replicates", 1


def test_both_commands_and_the_page_give_the_answer_first(cli):
    ran = cli("run", *ONE_CELL, "--results", "my runs").stdout
    clock = "cpu_seconds" if "in processor time" in ran else "seconds"  # on a busy machine
    seconds = {"mp-ls": 0, "mp-km-m": 0}
    for row in cli.rows(cli.folder / "my runs"):
        seconds[row["algorithm"]] += float(row[clock])
    ratio = f"{seconds['mp-ls'] / seconds['mp-km-m']:.1f}"
    hint = shlex.split(re.search("`(.*)` draws", ran)[1])
    assert hint == ["pmmwm-bench", "report", "my runs"]
    reported = cli(*hint[1:]).stdout
    page = (cli.folder / "my runs/report/index.html").read_text("utf-8")
    top = page[page.index("<body>") : page.index("</header>")]
    for text in (ran, reported, html.unescape(re.sub("<.*?>", " ", top))):
        assert text.index("MP_LS is the paper's baseline") < text.index("identical on 12 of 12")
        line = rf"RAND +100 \(small\) +12 +{ratio} +[\d.]+ to [\d.]+ +2 to 12"
        assert re.search(line, text)
    assert re.fullmatch(r"\d+\.\d", table(cli.folder / "my runs", "speed-up")[0]["published"])
    assert "rule for ties" in top and "made again" in top and "touch 2 of the paper" in top
    assert not re.search(r"\bC\d\b", top)
    assert "C3, C4, C5, C6, C7 and C8" in reported and "--results 'my runs'" in reported
    assert "pmmwm-bench run --set RAND --n 100" in page


@pytest.mark.parametrize("missing", [*combinations(NAMES[1:], 1), NAMES])
def test_the_suggested_run_judges_what_is_missing(missing):
    flags = selection_for(list(missing))
    ranges = [value.split("..") for flag, value in pairwise(flags) if flag == "--n"]
    sizes = [
        n for n in load_config(None).n for ends in ranges if int(ends[0]) <= n <= int(ends[-1])
    ]
    rows = [row for row in invented(sizes=tuple(sizes)) if row.set in flags]
    assert set(missing) <= claims_of(rows).keys()


def test_the_suggested_run_has_the_folders_settings(tmp_path):
    text, _ = report(tmp_path, invented(sizes=(100,)))
    assert f"--n 100..120 --n 1000..1200 --replicates 1 --seed {SEED} --results" in text


def test_each_run_is_recorded(cli):
    cli("run", *TINY, "--replicates", 1, "--jobs", 1, "--results", cli.results)
    cli("run", *TINY, "--replicates", 2, "--jobs", 2)
    text = (cli.results / "manifest.json").read_text()
    first, second = json.loads(text)["runs"]
    assert first["command"].endswith("--replicates 1 --jobs 1 --results results/local")
    assert (first["jobs"], second["jobs"]) == (1, 2) and str(cli.folder) not in text
    assert (datetime.now(UTC) - datetime.fromisoformat(second["date"])).total_seconds() < 600
    if (ROOT / ".git").exists():
        head = subprocess.check_output(["git", "rev-parse", "HEAD"], cwd=ROOT, text=True)
        assert first["commit"].startswith(head.strip())


@pytest.mark.parametrize(
    ("typed", "recorded"),
    [
        (["/home/a b/costs.csv"], ["costs.csv"]),
        (["--results=/home/a/r1"], ["--results=r1"]),
        ([r"C:\Users\a\costs.csv"], ["costs.csv"]),
        (["command:/home/a/solver -i{instance} -c/etc/x"], ["command:solver -i{instance} -cx"]),
        (["a=command:'/home/a b/solver' {instance}"], ["a=command:'solver' {instance}"]),
        (["mine=/home/a/mine.py:solve"], ["mine=mine.py:solve"]),
        (
            ["--scheduler", "host:8786", "data/costs.csv"],
            ["--scheduler", "ADDRESS", "data/costs.csv"],
        ),
    ],
)
def test_a_record_has_no_absolute_path_and_no_host(typed, recorded):
    assert (
        shlex.split(description_of(Invocation(typed, None, []), [], 1)["command"])[2:] == recorded
    )


def test_forms_that_people_type(cli):
    dry = "run", "--set", "RAND", "--replicates", 1, "--dry-run"
    assert "120 instances" in cli(*dry, "--n", "100..190").stdout
    assert "36 instances" in cli(*dry, "--n", "185..1100").stdout
    assert "none of the sizes of the paper" in cli(*dry, "--n", "200..900", status=2).stderr
    cli("run", *TINY, "--replicates", 1, "--algorithm", "MP_KM-M", "--algorithm", "mp-km-m")
    assert [row["algorithm"] for row in cli.rows()] == ["mp-km-m"]
    assert solve(generate("RAND", 5, 2), "MP_LS").algorithm == "mp-ls"
    assert "different folders" in cli("report", "a", "--results", "b", status=2).stderr
    assert "`pmmwm-bench run --results a`" in cli("report", "a", status=2).stderr


@pytest.mark.parametrize("command", ["generate", "run", "report"])
def test_the_help_has_groups_and_examples(cli, command):
    text = cli(command, "--help").stdout
    assert "Files and output:" in text and text.count(f"    pmmwm-bench {command}") >= 3


def assert_fits(figure):
    for axes in figure.axes:
        assert axes.has_data()
        for axis in (axes.xaxis, axes.yaxis):
            low, high = sorted(axis.get_view_interval())
            labels = axis.get_ticklabels()
            shown = [one for one in labels if low <= one.get_position()[axis is axes.yaxis] <= high]
            boxes = [label.get_window_extent() for label in shown]
            assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))


def test_the_figures_of_the_whole_grid_keep_the_papers_layout(tmp_path, drawn):
    report(tmp_path, invented(sizes=load_config(None).n))
    titles = [axes.get_title() for axes in drawn["runtime-small"][1].axes]
    assert titles == ["(a) BPS", "(b) RAND", "(c) SPARSE70/80", "(d) SPARSE20/30"]
    for number, name in enumerate(
        ("runtime-small", "ratio-small", "runtime-large", "ratio-large"), 3
    ):
        assert f"Figure {number}" in drawn[name][0]
    for _, figure in drawn.values():
        assert_fits(figure)


def test_sets_that_the_paper_never_ran_get_a_speed_up_and_no_claims(tmp_path, drawn):
    lines, _ = build_report(ROOT / "results/hard", tmp_path / "report")
    assert {"profile", "scatter", "gap-over-time", "ratio-other", "runtime-other"} <= set(drawn)
    assert {line["the paper"] for line in table(tmp_path, "speed-up")} == {"not run"}
    assert not re.search(r"made again|C\d (held|did not)", " ".join(lines))
    for _, figure in drawn.values():
        assert_fits(figure)


def test_our_algorithms_all_look_different():
    looks = [style.look_of_algorithm(name) for name in ALGORITHMS]
    assert len({look.color for look in looks}) == len({look.marker for look in looks}) == len(looks)


@pytest.mark.skipif(shutil.which("pdflatex") is None, reason="needs LaTeX")
def test_the_latex_tables_fit_a_default_article(tmp_path, drawn):
    report(tmp_path, invented(sizes=load_config(None).n))
    wordy = [("command:./a_solver{instance}" * 4, "50% & $1 #" * 30, 10**12)] * 9
    table = ReportTable("wordy", "", ("WWWW" * 9, "b", "c"), wordy)
    (tmp_path / "report/tables/wordy.tex").write_bytes(table_files(table)["wordy.tex"])
    build_report(ROOT / "results/hard", tmp_path / "hard")
    for path in tmp_path.glob("hard/tables/*.tex"):
        path.rename(tmp_path / f"report/tables/hard-{path.name}")
    inputs = "".join(rf"\input{{{path.name}}}" for path in tmp_path.glob("report/tables/*.tex"))
    document = r"\documentclass{article}\usepackage{booktabs,longtable}\begin{document}"
    document += inputs + r"\end{document}"
    call = ["pdflatex", "-halt-on-error", document]
    log = subprocess.check_output(call, cwd=tmp_path / "report/tables", stdin=subprocess.DEVNULL)
    assert b"hard-ranking-by-set.tex" in log.replace(b"\n", b"") and b"Overfull" not in log
