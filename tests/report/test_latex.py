"""The tables go into a paper as they are."""

import re
import shutil
import subprocess
from decimal import Decimal

import pytest
from support.invented_rows import SEED, invented, report, row
from support.running import ROOT, TESTS

from pmmwm_bench.experiment.config import load_config
from pmmwm_bench.report.build import View, build_report
from pmmwm_bench.report.output.table_files import table_files
from pmmwm_bench.report.output.tables import ReportTable

SPECS = load_config(None, n=(100,), sets=("RAND",), seed=SEED).specs()
needs_latex = pytest.mark.skipif(
    not (shutil.which("pdflatex") and shutil.which("pdftotext")), reason="needs LaTeX and Poppler"
)


def printed(folder, options, body):
    start = rf"\documentclass[{options}]{{article}}\usepackage{{booktabs,longtable,hyperref}}"
    (folder / "paper.tex").write_text(rf"{start}\begin{{document}}{body}\end{{document}}")
    return compiled(folder)


def compiled(folder):
    call = ["pdflatex", "-halt-on-error", "paper.tex"]
    log = subprocess.check_output(call, cwd=folder, stdin=subprocess.DEVNULL).replace(b"\n", b"")
    assert not re.search(b"Overfull|too large|same identifier", log)
    return subprocess.check_output(["pdftotext", "paper.pdf", "-"], cwd=folder, text=True)


def floating(kind, name):
    return rf"\begin{{{kind}}}\caption{{Of {name}}}\input{{{name}}}\end{{{kind}}}"


@pytest.fixture
def tables(tmp_path):
    names = [f"annealer[heat={at}]" for at in range(12)]
    rows = [
        row(spec, name, objective=Decimal(9 + names.index(name)))
        for name in names
        for spec in SPECS[:90]
    ]
    report(tmp_path, rows)
    return tmp_path / "report/tables"


@needs_latex
def test_the_ranking_goes_into_a_float_of_two_columns_and_takes_one_number(tables):
    text = printed(tables, "twocolumn", "Text" + floating("table*", "ranking") * 2)
    assert "Table 1: Of ranking" in text and "Table 2: Of ranking" in text


@needs_latex
def test_a_long_table_breaks_over_pages_and_takes_no_number(tables):
    assert r"\begin{longtable}" in (tables / "instances.tex").read_text("utf-8")
    text = printed(tables, "", (r"\input{instances}" + floating("table", "ranking")) * 2)
    assert "Table 1: Of ranking" in text and "Table 2: Of ranking" in text


@needs_latex
@pytest.mark.parametrize("count", range(44, 60, 3))
def test_a_table_that_is_no_longtable_fits_a_page(tmp_path, count):
    table = ReportTable("t", "", ("a", "b"), [("x", 1)] * count, "A note. " * 30)
    text = table_files(table)["t.tex"].decode()
    (tmp_path / "t.tex").write_text(text)
    body = r"\input{t}" if "longtable" in text else floating("table", "t")
    assert printed(tmp_path, "", body).count("x") == count


@needs_latex
@pytest.mark.parametrize(("inches", "kind"), [(None, "table*"), (3.3, "table")])
def test_the_claims_of_a_partial_run_go_into_a_float(tmp_path, inches, kind):
    rows = [one for one in invented(lambda *_: 1.5) if one.m > 2 and one.set != "BPS80"]
    report(tmp_path, rows, inches=inches)
    assert "C8" in printed(tmp_path / "report/tables", "twocolumn", floating(kind, "claims"))


@needs_latex
def test_every_table_fits_one_column_and_the_rest_stays_as_it_is(tmp_path):
    names = [f"annealer[acceptance=metropolis,heat=0.{at}]" for at in range(12)]
    rows = invented(sizes=(100, 110))
    specs = load_config(None, n=(100, 110), replicates=1, seed=SEED).specs()[::3]
    rows += [
        row(spec, name, objective=Decimal(9 + len(name) % 2)) for name in names for spec in specs
    ]
    report(tmp_path, rows, by=["m"])
    build_report(tmp_path, tmp_path / "narrow", View(by=["m"], inches=3.3))
    for path in (tmp_path / "report").rglob("*.*"):
        if path.suffix in (".csv", ".md", ".html"):
            twin = tmp_path / "narrow" / path.relative_to(tmp_path / "report")
            assert path.read_bytes() == twin.read_bytes()
    tables = tmp_path / "narrow/tables"
    body = "".join(rf"\input{{{path.stem}}}" for path in tables.glob("*.tex"))
    text = " ".join(printed(tables, "twocolumn", body).split())
    assert "all tied" in text and "Holm" in text and "Times are wall time" in text


@needs_latex
@pytest.mark.renders
def test_two_pages_of_a_paper_from_unedited_files(cli):
    shape = "--n", 60, "--m", 6, "--capacity", 60, "--replicates", 4, "--results", "pair"
    cli("run", "--set", "SPARSE20", "--set", "SPARSE50", "--set", "SPARSE90", *shape)
    cli("run", "--set", "SPARSE50", *shape, "--param", "patience=5,20,80")
    cli("report", "pair", "--by", "density", "--width", 3.3, "--out", "note")
    names = f"annealer={ROOT}/examples/anneal.py:solve", "tabu", "mp-ls", "mp-balance"
    selection = "--config", "hard-quick", "--n", 30, "--seed", 1, "--time-limit", 0.02
    cli("run", *selection, *(f"--algorithm={name}" for name in names), "--param", "heat=0.01,0.1,1")
    cli("report", "--width", 3.3, "--out", "heuristic")
    shutil.copy(TESTS / "fixtures/two-columns.tex", cli.folder / "paper.tex")
    first, second = compiled(cli.folder).split("\f")[:-1]
    assert "density (%)" in first and "late" in second


def as_latex(rows):
    found = table_files(
        ReportTable("t", "", ("name", "gap", "share"), rows, "", ["gap"], ["share"])
    )
    return found["t.tex"].decode()


def test_the_best_value_of_a_column_is_bold():
    text = as_latex([("a", 1, 5), ("b", 2, 7)])
    assert r"a & \textbf{1} & 5" in text and r"b & 2 & \textbf{7}" in text


@pytest.mark.parametrize(("name", "engine"), [("Zoë", False), ("Отжиг", True), ("退火", True)])
def test_the_first_line_names_the_engine_that_a_name_needs(name, engine):
    assert ("xelatex" in as_latex([(name, 1, 5)]).splitlines()[0]) == engine
