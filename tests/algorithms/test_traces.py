"""The progress that someone else's algorithm reports."""

import time

import numpy as np
import pytest
from support.awkward_entrants import diagonal, uses_its_time
from support.running import TINY, script

from examples import anneal
from examples.greedy import solve as greedy
from pmmwm_bench import Instance, generate, solve

HALVES = Instance([[1.5, 9], [9, 2.5]], 1)
DIAGONAL = 'printf "0 0\\n1 0\\n" > "$2"'


def traced(instance, algorithm, **options):
    steps = []
    return solve(instance, algorithm, progress=steps.append, **options), steps


def reporting(*objectives):
    def algorithm(instance, progress):
        for objective in objectives:
            progress(objective)
            time.sleep(0.01)
        return greedy(instance)

    return algorithm


def overclaims(instance, progress):
    return reporting(1)(instance, progress)


def test_a_functions_better_objectives_are_timed_by_us():
    result, steps = traced(HALVES, reporting(np.inf, 18, 20, np.float32(9), 4 - 1e-13))
    assert [step.objective for step in steps] == [18, 9, 4] and not result.notes
    assert 0.01 <= steps[0].seconds < steps[1].seconds < steps[2].seconds < result.seconds


@pytest.mark.parametrize(("claim", "cause"), [(3.9, "3.9"), ("4", "no number"), (np.nan, "nan")])
def test_a_trace_that_the_solution_does_not_bear_out_is_dropped(claim, cause):
    result, steps = traced(HALVES, reporting(18, claim))
    assert result.objective == 4 and not steps and cause in result.notes[0]


def test_a_programs_lines_are_weights_among_any_other_output(tmp_path):
    chatter = "head -c 3000000 /dev/zero; echo; echo objective function 1"
    body = f"echo objective 180; {chatter}; sleep 0.05; printf 'objective 40'; {DIAGONAL}"
    result, steps = traced(HALVES, script(tmp_path, body))
    assert [step.objective for step in steps] == [18, 4] and not result.notes
    assert steps[1].seconds >= 0.05
    result, steps = traced(HALVES, script(tmp_path, f"echo objective 39; {DIAGONAL}"))
    assert not steps and "3.9, and its solution has 4" in result.notes[0]


def test_a_dropped_trace_is_said_and_stored_and_the_run_counts(cli):
    said = cli("run", *TINY, "--replicates", 1, "--algorithm", f"{__file__}:overclaims").stderr
    (row,) = cli.rows()
    assert "progress is dropped" in said and (row["status"], row["trace"]) == ("ok", "dropped")


@pytest.mark.parametrize("name", ["SPARSE70", "FINEPLANE", "JOBS"])
def test_the_example_annealer_improves_and_reports_its_objective(name):
    instance = generate(name, 30, 10, 3)
    result, steps = traced(instance, anneal.solve, time_limit=0.3, params={"heat": 0.01})
    assert steps[0].objective > steps[-1].objective == pytest.approx(result.objective)


@pytest.mark.parametrize("engine", ["fast", "literal"])
def test_the_papers_algorithms_have_a_solution_after_their_first_iteration(engine):
    instance = generate("PLANE", 60, 20, 3)
    result, steps = traced(instance, "mp-ls", engine=engine)
    first = solve(instance, "mp-ls", time_limit=1e-9)
    objectives = [step.objective for step in steps]
    assert objectives == sorted(set(objectives), reverse=True) and len(steps) > 1
    assert (objectives[0], objectives[-1]) == (first.objective, result.objective)
    assert 0 < steps[0].seconds < steps[-1].seconds < result.seconds


def test_an_entrant_that_uses_its_time_gets_the_whole_bound():
    slow, quick = (
        solve(generate("PLANE", 60, 20, 3), function, time_limit=0.01).lower_bound
        for function in (uses_its_time, diagonal)
    )
    assert slow == quick


def test_the_example_annealer_starts_from_a_solution_where_edges_are_missing():
    for replicate in range(10):
        instance = generate("SPARSE30", 200, 40, 5, replicate=replicate)
        assert solve(instance, anneal.solve, time_limit=1e-6).objective < np.inf
