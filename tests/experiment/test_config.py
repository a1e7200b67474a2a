import pytest

from pmmwm_bench import InputError
from pmmwm_bench.experiment.config import load_config
from pmmwm_bench.experiment.runner import grid_tasks
from pmmwm_bench.generators.catalogue import SETS
from pmmwm_bench.generators.grid import papers_shapes


@pytest.mark.parametrize(
    "name", ["paper", "small", "large", "quick", "smoke", "first-found", "literal"]
)
def test_named_configs_cover_every_set_and_stay_on_the_grid(name):
    specs = load_config(name).specs()
    assert {spec.set for spec in specs} == set(SETS)
    assert all((spec.m, spec.capacity) in papers_shapes(spec.n) for spec in specs)


def test_flags_take_the_place_of_keys(tmp_path):
    path = tmp_path / "own.toml"
    path.write_text('sets = "sparse"\r\nn = [40]\r\nseed = 3\r\nengine = "literal"', "utf-8-sig")
    config = load_config(str(path), n=(100,), seed=0, replicates=None, m=(), ties="first-found")
    assert (config.n, config.seed, len(config.sets)) == ((100,), 0, 4)
    assert (config.options.engine, config.options.ties) == ("literal", "first-found")


def test_a_capacity_keeps_the_values_of_m_that_it_fits():
    specs = load_config(None, n=(100,), capacity=(25,)).specs()
    assert {spec.m for spec in specs} == {4, 8, 12}
    with pytest.raises(InputError, match="raise the capacity"):
        load_config(None, n=(100,), capacity=(2,)).specs()


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("replicate = 2", "unknown key 'replicate' .did you mean 'replicates'.*sets, n, m"),
        ('engine = "fats"', "unknown engine 'fats'.*fast, literal"),
        ('sets = ["RANT"]', "unknown set 'RANT'.*BPS70"),
        ("replicates = { tiny = 1 }", "'tiny'.*small, large"),
        ('n = ["100"]', "n must be a whole number"),
        ("n = []", "n is empty"),
        ("seed = true", "seed must be"),
        ('time_limit = "1"', "time_limit must be"),
        ("n = [", "own.toml"),
    ],
)
def test_a_typo_is_named(tmp_path, text, cause):
    (tmp_path / "own.toml").write_text(text)
    with pytest.raises(InputError, match=cause):
        load_config(str(tmp_path / "own.toml"))


def test_an_endless_selection_is_refused():
    with pytest.raises(InputError, match="the limit is"):
        load_config(None, replicates=10**12).specs()


@pytest.mark.parametrize(("name", "equal"), [("frontier", True), ("quick", False)])
def test_under_a_time_limit_the_time_left_does_not_follow_the_size(tmp_path, name, equal):
    tasks = grid_tasks(load_config(name), (), tmp_path, keep=False)
    assert (len({task.cost for task in tasks}) == 1) == equal


@pytest.mark.parametrize(
    ("name", "flags", "count"),
    [
        ("frontier", ("--set", "YARD", "--set", "FINEPLANE"), 60),
        ("frontier", ("--n", 48, "--n", 240), 28),
        ("frontier", ("--set", "YARD", "--set", "FINESKILL", "--n", "200..400"), 14),
        ("hard", ("--n", "120..600"), 135),
        ("hard", ("--m", 10), 15),
        ("hard", ("--capacity", 3), 105),
        ("hard", ("--n", "30..60", "--m", 30, "--capacity", 2), 15),
        ("study", ("--m", 40), 21),
    ],
)
def test_a_selection_from_a_benchmark_is_a_part_of_it(cli, name, flags, count):
    done = cli("run", "--config", name, *flags, "--dry-run")
    assert done.stdout.startswith(f"{count} instances") and "outside" not in done.stderr


@pytest.mark.parametrize(
    ("flags", "said"),
    [
        (("--n", 50), "lacks 45 of these 45 instances"),
        (("--n", 50, "--n", 30), "lacks 45 of these 90 instances"),
        (("--m", 7, "--n", 30), "lacks 15 of these 15 instances"),
        (("--seed", 1), "lacks 315 of these 315 instances"),
    ],
)
def test_a_value_that_the_benchmark_lacks_is_run_and_said(cli, flags, said):
    stderr = cli("run", "--config", "hard", *flags, "--dry-run").stderr
    assert "outside the benchmark hard" in stderr and said in stderr


def test_a_range_without_a_size_of_the_config_is_refused(cli):
    said = cli("run", "--config", "hard", "--n", "130..190", status=2).stderr
    assert "none of the sizes of hard, which are 12, 30" in said


def test_without_a_benchmark_m_and_the_capacity_drop_no_size():
    specs = load_config(None, n=(100, 110), m=(2,), capacity=(100,)).specs()
    assert {spec.n for spec in specs} == {100, 110}
