"""No claim leaves the report without the terms on which it holds, and no file leaves a paper."""

import random
import shutil
from dataclasses import replace
from decimal import Decimal

import pytest
from matplotlib.colors import rgb_to_hsv, to_rgb
from support.invented_rows import SEED, claims_of, invented, report, row, table
from support.running import ROOT, TINY

from pmmwm_bench import load_results
from pmmwm_bench.algorithms.names import parsed
from pmmwm_bench.experiment.config import load_config
from pmmwm_bench.pages.style import looks_of

SPECS = load_config(None, n=(100,), sets=("RAND",), replicates=1, seed=SEED).specs()
ENTRANT = """
from scipy.optimize import linear_sum_assignment

def solve(instance, kick, seed):
    rows, columns = linear_sum_assignment(instance.costs)
    return columns, (rows + kick + seed) % instance.m
"""
RIVALS = "--algorithm", "tabu", "--algorithm", "mp-ls", "--algorithm", "mp-km-m"


@pytest.fixture
def contest(cli):
    """Three settings of an entrant and three of ours, on 36 instances of `hard`."""
    (cli.folder / "ils.py").write_text(ENTRANT)
    selection = "--config", "hard", "--set", "JOBS", "--set", "RAND", "--n", 12, "--n", 30
    entrant = "--algorithm", "ils=ils.py:solve", "--param", "kick=1,10,100", "--solver-seeds", 2
    cli("run", *selection, *entrant, *RIVALS, "--effort", 0.1)
    return cli


def notes_in(folder):
    """Each table's note and each figure's caption, apart from those that describe the run."""
    about_the_run = "commands", "settings", "machines"
    paths = [*folder.glob("tables/*.md"), *folder.glob("figures/*.tex")]
    texts = {path: path.read_text("utf-8") for path in paths if path.stem not in about_the_run}
    return {path.name: text.replace(r"\allowbreak{}", "") for path, text in texts.items()}


def test_each_note_and_caption_gives_the_terms_and_the_choice_of_a_setting(contest):
    shown = "--algorithm", "ils[kick=10]", *RIVALS
    said = contest("report", *shown, "--set", "RAND", "--n", 30, "--by", "m").stdout
    notes = notes_in(contest.results / "report")
    assert len(notes) > 15
    for name, note in notes.items():
        assert note.count("Terms: 9 instances of the benchmark hard (RAND at n = 30)") == 1, name
        assert "selected from the 36 instances and 6 algorithms that ran" in note
        assert "time limit 1 s, effort 0.1" in note and "that all of these ran" not in note
    for name in ("ranking.md", "pairs.md", "instances.md", "by-m.md", "profile.tex"):
        assert "up to 2 seeds" in notes[name] and "One of 3 settings of ils" in notes[name]
    assert "One of 3 settings of ils" in said
    for text in (said, notes["ranking.md"], notes["quality.md"], notes["profile.tex"]):
        assert "tabu stops once it meets its bound" in text


def test_the_tables_are_pooled_and_mark_what_is_proven(contest):
    contest("report", "--by", "rows-per-part", "--width", 3.3)
    runs = load_results(contest.results).query("algorithm == 'tabu' and n == 30 and m == 6")
    lines = table(contest.results, "by-rows-per-part")
    assert [line["rows-per-part"] for line in lines] == sorted("2345" * 6)  # of six algorithms
    assert "sets" not in lines[0]
    (line,) = (one for one in lines if (one["rows-per-part"], one["algorithm"]) == ("5", "tabu"))
    assert float(line["time at n = 30 (s)"]) == pytest.approx(runs["seconds"].mean(), rel=0.01)

    *lines, _, _ = table(contest.results, "instances")
    proven = [line["best known"] == line["best bound"] for line in lines]
    assert [bool(line["optimal"]) for line in lines] == proven and any(proven)
    tables = contest.results / "report/tables"
    assert (tables / "instances.tex").read_text("utf-8").count(r"\dagger") == sum(proven) + 1
    assert "interval}" in (tables / "pairs.tex").read_text("utf-8")


def test_an_open_instance_is_not_marked_as_proven(tmp_path):
    report(tmp_path, [row(SPECS[0], "a"), row(SPECS[1], "a", objective=Decimal(9))])
    marks = {line["best known"]: line["optimal"] for line in table(tmp_path, "instances")[:2]}
    assert marks == {"10": "", "9": "†"}


def test_a_users_tables_have_the_terms_of_their_own_rows(cli):
    cli("run", *TINY, "--replicates", 1, "--algorithm", "mp", "--effort", 3)
    cli("run", ROOT / "examples/yard.csv", "--m", 3, "--algorithm", "tabu", "--time-limit", 7)
    cli("report", "--algorithm", "tabu")
    note = notes_in(cli.results / "report")["ranking.md"]
    assert "(own tables at n = 9)" in note and "time limit 7 s, effort 1, 1 seed" in note


def test_a_busy_machine_takes_one_clause_and_no_sentence_speaks_for_both_clocks(tmp_path):
    names = "mp-ls", "mp-km-m", "mine"
    report(tmp_path, [row(spec, name, cpu_seconds=0.5) for name in names for spec in SPECS])
    notes = notes_in(tmp_path / "report")
    assert "The times here are wall time" in notes["ranking.md"]
    assert "The times here are processor time" in notes["speed-up.md"]
    assert all("of processor in" not in note for note in notes.values())
    assert "The machine was busy." in notes["profile.tex"]
    page = (tmp_path / "report/index.html").read_text("utf-8")
    assert "got 6.00 s of processor in 12.00 s" in page and "Times are" not in page


def test_each_claim_whose_interval_allows_both_answers_is_inconclusive():
    rng = random.Random(0)

    def noisy(row):
        factor = rng.lognormvariate(0, 0.5) if row.algorithm == "mp-ls" else 1
        matching = row.matching_seconds * rng.lognormvariate(0, 1)
        return replace(row, seconds=row.seconds * factor, matching_seconds=matching)

    def near_each_limit(group, n):
        return {1: 6, 2: 2}[group] if n < 1000 else {1: 19, 2: 12}[group]

    rows = invented(lambda group, n: near_each_limit(min(group, 2), n), step_power=2.25)
    few = [noisy(row) for row in rows if row.set in ("BPS70", "RAND") and row.m == 2]
    outcomes = {name: claim.outcome.split()[0] for name, claim in claims_of(few).items()}
    assert outcomes.pop("C1") == "held," and list(outcomes.values()) == ["inconclusive"] * 7


def test_no_entrant_has_the_hue_of_mp_balance():
    looks = looks_of(map(parsed, ["mp-balance", *"abcdefg"]))
    ours, *theirs = (rgb_to_hsv(to_rgb(look.color))[0] for look in looks.values())
    assert all(abs(hue - ours) > 0.05 for hue in theirs)


def files_in(folder):
    return {path: path.read_bytes() for path in folder.rglob("[!.]*.*")}


def test_a_second_report_into_a_paper_deletes_nothing_and_names_what_is_left(cli):
    cli("run", *TINY, "--m", 4, "--replicates", 2)
    cli("report", "--out", "paper", "--by", "m")
    before = files_in(cli.folder / "paper")
    said = cli("report", "--out", "paper").stdout
    assert files_in(cli.folder / "paper").keys() == before.keys()
    assert "earlier report" in said and "figures/by-m.pdf" in said and "tables/by-m.tex" in said
    assert "tables/speed-up.tex" not in said


@pytest.mark.parametrize("other", ["results/tuning", "results/local"])
def test_what_another_results_folder_wrote_is_set_aside(cli, other):
    both = "--algorithm", "mp", "--algorithm", "pm-regret"
    cli("run", *TINY, "--replicates", 3, *both)
    cli("report", "--out", "paper")
    before = files_in(cli.folder / "paper")
    shutil.rmtree(cli.results)
    cli("run", *TINY, "--replicates", 2, "--seed", 1, *both, "--results", other)
    assert "ranking.superseded-1.tex" in cli("report", other, "--out", "paper").stdout
    assert set(before.values()) <= set(files_in(cli.folder / "paper").values())


def test_a_results_folder_that_was_moved_still_owns_its_report(cli):
    cli("run", *TINY, "--replicates", 1)
    cli("report")
    cli.results.rename(cli.folder / "moved")
    cli("run", *TINY, "--replicates", 2, "--results", "moved")
    assert "superseded" not in cli("report", "moved").stdout


def test_only_those_that_stop_at_a_bound_are_said_to(tmp_path):
    names = "mp-ls", "pm-regret", "pm-reweight", "mine"
    report(tmp_path, [row(spec, name) for name in names for spec in SPECS])
    assert "A run of pm-reweight stops once" in notes_in(tmp_path / "report")["ranking.md"]
