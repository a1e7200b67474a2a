"""The tables go into a paper as they are."""

import shutil
import subprocess
from decimal import Decimal

import pytest
from support.invented_rows import SEED, report, row

from pmmwm_bench.experiment.config import load_config
from pmmwm_bench.report.output.tables import ReportTable

SPECS = load_config(None, n=(100,), sets=("RAND",), seed=SEED).specs()
needs_latex = pytest.mark.skipif(
    not (shutil.which("pdflatex") and shutil.which("pdftotext")), reason="needs LaTeX and Poppler"
)


def printed(folder, options, body):
    start = rf"\documentclass[{options}]{{article}}\usepackage{{booktabs,longtable}}"
    (folder / "paper.tex").write_text(rf"{start}\begin{{document}}{body}\end{{document}}")
    call = ["pdflatex", "-halt-on-error", "paper.tex"]
    assert b"Overfull" not in subprocess.check_output(call, cwd=folder, stdin=subprocess.DEVNULL)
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
    text = printed(tables, "", r"\input{instances}" + floating("table", "ranking"))
    assert "Table 1: Of ranking" in text


def as_latex(rows):
    found = ReportTable("t", "", ("name", "gap", "share"), rows, "", ["gap"], ["share"]).files()
    return found["t.tex"].decode()


def test_the_best_value_of_a_column_is_bold():
    text = as_latex([("a", 1, 5), ("b", 2, 7)])
    assert r"a & \textbf{1} & 5" in text and r"b & 2 & \textbf{7}" in text


@pytest.mark.parametrize(("name", "engine"), [("Zoë", False), ("Отжиг", True), ("退火", True)])
def test_the_first_line_names_the_engine_that_a_name_needs(name, engine):
    assert ("xelatex" in as_latex([(name, 1, 5)]).splitlines()[0]) == engine
