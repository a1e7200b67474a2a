"""A report removes only what it wrote, and sets aside whatever else it must overwrite."""

import pytest
from support.running import TINY


@pytest.fixture
def paper(cli):
    cli("run", *TINY, "--replicates", 2, "--param", "patience=5,20")
    for name in ("figures", "tables"):
        (cli.folder / "paper" / name).mkdir(parents=True)
    return cli.folder / "paper"


def test_the_users_files_stay_or_are_set_aside(cli, paper):
    names = "figures/parameter-tuning.pdf", "tables/claims.tex", "tables/runtimes.tex", "index.html"
    for name in names:
        (paper / name).write_text(name)
    said = cli("report", "--out", "paper").stdout
    assert "kept in paper/tables/runtimes.superseded-1.tex" in said
    kept = *names[:2], "tables/runtimes.superseded-1.tex", "index.superseded-1.html"
    assert tuple((paper / name).read_text() for name in kept) == names
    assert "superseded" not in cli("report", "--out", "paper").stdout


def test_in_a_results_folder_an_earlier_reports_files_go_unless_they_were_edited(cli, paper):
    cli("report")
    tables = cli.results / "report/tables"
    for name in ("parameter-patience.tex", "settings.md"):
        (tables / name).write_text("edited")
    said = cli("report", "--algorithm", "mp-ls[patience=5]").stdout
    left = [path.name for path in cli.results.rglob("parameter-*")]
    assert left == ["parameter-patience.tex"] and "was edited, so it stays" in said
    assert (tables / "settings.superseded-1.md").read_text() == "edited"


def test_a_copy_of_a_report_without_its_ledger_loses_only_what_is_written_anew(cli, paper):
    cli("report", "--out", "paper")
    (paper / ".pmmwm-report.json").unlink()
    (paper / "tables/settings.tex").write_text("edited")
    cli("report", "--out", "paper")
    assert [path.read_text() for path in paper.rglob("*superseded*")] == ["edited"]


def test_the_partial_files_of_a_killed_command_are_swept_up(cli, paper):
    (cli.results / "solutions").mkdir()
    ours = paper / "tables/.gone.csv.4242.partial", cli.results / "solutions/.a.csv.4242.partial"
    for path in (*ours, paper / ".thesis.partial"):
        path.touch()
    cli("run", *TINY, "--replicates", 1)
    cli("report", "--out", "paper")
    assert [path.name for path in cli.folder.rglob("*.partial")] == [".thesis.partial"]
