"""Other people's algorithms are judged fairly: labels, versions, seeds, overruns and verdicts."""

import json
import time
from decimal import Decimal

import numpy as np
import pytest
from support.invented_rows import SEED, report, row
from support.running import ROOT, TINY, script

from examples.greedy import solve as greedy
from pmmwm_bench import Instance, generate, load_results, solve
from pmmwm_bench.algorithms.catalogue import OURS
from pmmwm_bench.experiment.config import load_config
from pmmwm_bench.report.ranking import duels

SPECS = load_config(None, n=(100,), replicates=1, seed=SEED).specs()
FAILED = {"status": "failed", "error": "x", "objective": None, "seconds": None}
GREEDY = (ROOT / "examples/greedy.py").read_text()


def rows_of(name, objectives, **values):
    pairs = zip(SPECS, objectives, strict=False)
    return [row(spec, name, objective=Decimal(value), **values) for spec, value in pairs]


def test_no_leader_is_named_without_a_test_that_supports_it(tmp_path):
    rows = rows_of("a", [9, 9, 11, 11, 11, *[10] * 9]) + rows_of("b", [15, 15, *[10] * 12])
    text, _ = report(tmp_path, rows + rows_of("c", [20] * 14))
    assert text.startswith("No leader on 14 instances: a and b are tied") and "leads" not in text


def test_the_tests_are_corrected_for_their_number(tmp_path):
    """Six wins in six give p = 0.031, which is enough for one comparison and not for three."""
    two = rows_of("a", [9] * 6) + rows_of("b", [10] * 6)
    assert report(tmp_path / "2", two)[0].startswith("a leads on 6 instances")
    assert report(tmp_path / "3", two + rows_of("c", [11] * 6))[0].startswith("No leader")
    assert duels.holm([0.04, 0.01, 0.03]) == pytest.approx([0.06, 0.03, 0.06])


def test_a_lone_algorithm_does_not_tie_with_itself(tmp_path):
    text, _ = report(tmp_path, rows_of("a", [10] * 3))
    assert text.startswith("a has a mean gap of 10.0%") and "tie" not in text
    assert (tmp_path / "report/tables/ranking.csv").read_text().count("\n") == 2
    assert not (tmp_path / "report/tables/pairs.csv").exists()


def test_failures_count_against_an_entrant(tmp_path):
    flaky = rows_of("flaky", [9] * 3) + [row(spec, "flaky", **FAILED) for spec in SPECS[3:6]]
    text, _ = report(tmp_path, flaky + rows_of("steady", [10] * 6))
    assert "flaky failed 3 of 6 runs" in text and "flaky: mean gap 50%" in text
    assert text.index("steady: mean gap 10%") < text.index("flaky: mean gap")


def test_known_optimal_is_not_proven_optimal(tmp_path):
    proving = rows_of("a", [10], lower_bound=Decimal(10), optimal=True)
    text, _ = report(tmp_path, proving + rows_of("b", [10]))
    assert "b: mean gap 0%, 100.0% known optimal, 0.0% proven optimal" in text


def test_seeds_are_not_counted_as_instances(tmp_path):
    rows = [one for seed in range(10) for one in rows_of("a", [9 + seed % 2] * 3, solver_seed=seed)]
    text, _ = report(tmp_path, rows + rows_of("b", [12] * 3))
    assert text.startswith("No leader on 3 instances") and "wins 3," in text
    assert "a,10,0,5.00,5.27" in (tmp_path / "report/tables/seeds.csv").read_text()


def test_an_edited_algorithm_never_gets_its_old_rows(cli):
    mine = cli.folder / "mine.py"
    mine.write_text(GREEDY)
    arguments = "run", *TINY, "--algorithm", "quick=mine.py:solve", "--algorithm", "mp"
    cli(*arguments, "--replicates", 3)
    assert "0 to do" in cli(*arguments, "--replicates", 3).stderr
    mine.write_text(GREEDY.replace("return matching", "return matching[::-1]"))
    before = cli.rows()
    assert "--rerun quick" in cli(*arguments, "--replicates", 3, status=2).stderr
    assert cli.rows() == before
    assert "2 to do, 2 stored" in cli(*arguments, "--replicates", 2, "--rerun", "quick").stderr
    assert sorted(one["algorithm"] for one in cli.rows()) == [*["mp"] * 3, *["quick"] * 2]
    assert not any(one in before for one in cli.rows() if one["algorithm"] == "quick")
    assert "not among" in cli(*arguments, "--rerun", "quack", status=2).stderr
    assert "one of our" in cli("run", "--algorithm", "tabu=mine.py:solve", status=2).stderr


def test_a_program_gets_its_seed_and_is_known_by_its_contents(cli):
    body = 'echo $4 >> seeds; printf "0 0\\n1 0\\n" > "$2"'
    spec = script(cli.folder, body) + " {seed}"
    arguments = "run", "--set", "RAND", "--n", 2, "--m", 1, "--replicates", 1
    cli(*arguments, "--algorithm", f"cpp={spec}", "--solver-seeds", 3)
    assert (cli.folder / "seeds").read_text().split() == ["0", "1", "2"]
    script(cli.folder, f"{body} # edited")
    assert "cpp has changed" in cli(*arguments, "--algorithm", f"cpp={spec}", status=2).stderr


def test_only_randomised_algorithms_run_with_each_seed(cli):
    names = "--algorithm", "support.troublemakers:shuffles", "--algorithm", "mp"
    cli("run", *TINY, "--replicates", 1, *names)
    assert "2 to do, 2 stored" in cli("run", *TINY, "--replicates", 2, *names).stderr
    cli("run", *TINY, "--replicates", 1, *names, "--solver-seeds", 3, "--save-solutions")
    frame = load_results(cli.results).query("replicate == 0").sort_values("solver_seed")
    entered = frame[frame["algorithm"] != "mp"]
    assert list(entered["solver_seed"]) == [0, 1, 2] and entered["objective"].nunique() == 3
    assert len(frame) == len(list(cli.results.glob("solutions/*.csv"))) == 4


@pytest.mark.parametrize(
    "algorithm", [name for name in OURS if OURS[name].is_randomised and name != "exact"]
)
def test_a_seed_repeats_and_another_differs(algorithm):
    instance = generate("FINEPLANE", 60, 20, 3)
    runs = [
        solve(instance, algorithm, effort=0.02 + 0.1 * ("regret" in algorithm), seed=seed)
        for seed in (1, 1, 2, 3)
    ]
    first, second, *others = ([*run.matching, *run.partition] for run in runs)
    assert first == second and any(other != first for other in others)


def test_a_function_in_the_callers_process_is_only_told_its_limit():
    def slow(instance, time_limit):
        time.sleep(time_limit + 1.1)
        return greedy(instance)

    assert solve(generate("RAND", 4, 2), slow, time_limit=0.01).seconds > 1.1


def test_a_function_that_is_deaf_is_ended_too_and_fails_alone(cli):
    names = "--algorithm", "mp", "--algorithm", "support.troublemakers:is_deaf"
    cli.apart("run", *TINY, "--replicates", 1, *names, "--time-limit", 0.01, status=1)
    ours, theirs = sorted(cli.rows(), key=lambda one: one["algorithm"])
    assert ours["status"] == "ok" and "overran the time limit" in theirs["error"]


def test_a_crash_shows_its_file_and_line(cli):
    (cli.folder / "bad.py").write_text("import numpy\ndef solve(_):\n    numpy.stack([])\n")
    done = cli("run", *TINY, "--replicates", 1, "--algorithm", "bad.py:solve", status=1)
    assert "at bad.py, line 3" in done.stderr


def test_an_entrant_stands_beside_the_published_algorithms(cli):
    selection = "--config", "hard-quick", "--n", 30, "--set", "YARD", "--set", "PLANE"
    cli(
        "run",
        *selection,
        "--algorithm",
        "mine=examples.greedy:solve",
        "--algorithm",
        "tabu",
    )
    text = cli("report", "--compare", "mine", "MP_LS").stdout
    assert text.startswith("mine has rank 10 of 10 on 6 instances, with a mean gap of")
    assert "against the best rival" in text and "against MP_LS" in text and "uncorrected" in text
    assert "mp-balance (published): mean gap" in text and "tabu (published)" not in text
    assert "another machine" in text and "Against mp-ls (published), mine wins 0" in text
    assert (cli.results / "report/figures/gap-over-time.png").exists()
    assert "(instances),3,3" in (cli.results / "report/tables/ranking-by-set.csv").read_text()
    assert "did you mean 'mine'" in cli("report", "--compare", "mien", "tabu", status=2).stderr


def test_seed_0_keeps_the_names_of_a_users_table(cli):
    done = cli("run", ROOT / "examples/yard.csv", "--m", 3, "--solver-seeds", 2, "--json")
    plans = [run["plan"].partition("264672a8-")[2] for run in json.loads(done.stdout)]
    assert plans == ["mp-balance.csv", "mp-balance-seed1.csv"]


def test_pm_reweight_is_near_the_best_for_its_split():
    instance = generate("BPS80", 100, 12)
    result = solve(instance, "pm-reweight")
    same_split = solve(Instance(instance.costs, 12, fixed=result.partition), effort=0.1)
    assert result.objective <= 1.02 * same_split.lower_bound


def test_the_frontier_is_two_blocks_of_new_instances():
    specs = load_config("frontier").specs()
    assert len(set(specs)) == 96 and not set(specs) & set(load_config("hard").specs())
    assert {spec.n for spec in load_config("frontier", sets=("YARD",)).specs()} == {
        240,
        360,
        600,
        900,
        1200,
        2100,
    }
    fine = generate("FINEPLANE", 6, 2)
    assert fine.decimals == 3 and fine.costs.max() < 1415 and np.ptp(fine.costs % 1) > 0.5


def test_an_algorithm_that_ran_too_little_to_be_ranked_is_named(tmp_path):
    text, _ = report(tmp_path, rows_of("a", [10] * 6) + rows_of("tried", [9] * 2))
    assert "under half of its instances: tried." in text
    assert "Not ranked" not in report(tmp_path, rows_of("tried", [9] * 3)[2:])[0]


def test_entrants_with_no_instance_in_common_get_a_ranking_each(tmp_path):
    rows = rows_of("a", [9] * 2) + rows_of("b", [12] * 5)[2:] + rows_of("mp-ls", [10] * 9)
    text, _ = report(tmp_path, rows)
    assert "a has rank 1 of 2 on 2 instances" in text and "b has rank 2 of 2 on 3 instances" in text
    assert (tmp_path / "report/tables/ranking-2.tex").exists()
