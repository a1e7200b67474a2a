"""What `mp-balance` does when a stage does not fit the time or the memory."""

import numpy as np
import pytest
from scipy.sparse import diags_array

from pmmwm_bench import Instance, generate, solve
from pmmwm_bench.algorithms.balance import decomposition, improving, set_up
from pmmwm_bench.algorithms.balance.stages import Stages
from pmmwm_bench.stop import Stop

HARD = generate("FINEPLANE", 36, 12, 3)


def out_of_memory(*_):
    raise MemoryError


def test_a_stage_that_runs_out_of_memory_leaves_the_best_plan_and_a_note(cli, monkeypatch):
    monkeypatch.setattr(Stages, "generate_columns", out_of_memory)
    np.savetxt(cli.folder / "t.csv", HARD.costs, "%.3f", ",")
    done = cli("run", "t.csv", "--m", 12, "--capacity", 3)
    assert "ran out of memory" in done.stderr and "not proven optimal" in done.stdout


def test_a_stage_does_not_start_if_its_set_up_is_too_large(monkeypatch):
    monkeypatch.setattr(decomposition, "Decomposition", out_of_memory)
    assert solve(HARD, effort=0.1).notes
    monkeypatch.setattr(set_up, "MOST_BYTES", 10_000)
    assert not solve(HARD, effort=0.1).notes


def test_a_set_up_must_fit_the_time_that_is_left():
    ten_seconds = set_up.SetUp(work=10e9, memory=0)
    assert ten_seconds.fits(Stop.after(None)) and ten_seconds.fits(Stop.after(60))
    assert not ten_seconds.fits(Stop.after(3))


class Seen(Exception):
    pass


@pytest.fixture
def many_jobs():
    lengths = np.random.default_rng(0).integers(1, 10**6, 60_000)
    return Instance(diags_array(lengths, dtype=lengths.dtype), 20_000)


def test_tiny_jobs_do_not_widen_every_part_of_the_annealing(monkeypatch, many_jobs):
    def see(matching, size, part_of, shape, *_):
        raise Seen(shape)

    monkeypatch.setattr(decomposition, "histograms_of", see)
    monkeypatch.setattr(Stages, "improve", lambda *_: None)
    with pytest.raises(Seen) as seen:
        solve(many_jobs)
    assert np.prod(seen.value.args[0]) <= 200_000


def test_a_tabu_search_past_the_deadline_is_short_on_a_huge_table(monkeypatch, many_jobs):
    def see(moves, start, tactics, *_):
        raise Seen(tactics.iterations)

    monkeypatch.setattr(improving, "tabu_search", see)
    with pytest.raises(Seen) as seen:
        solve(many_jobs, time_limit=1e-9)
    assert seen.value.args[0] < 2000
