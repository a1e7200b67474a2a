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


@pytest.mark.parametrize("key", ["rows_a_part", "rows_per_part"])
@pytest.mark.parametrize("before", ["", "[[blocks]]\n"])
def test_rows_per_part_keeps_its_first_name(tmp_path, key, before):
    (tmp_path / "c.toml").write_text(f"{before}n = [12]\n{key} = [3]\n")
    specs = load_config(str(tmp_path / "c.toml")).specs()
    assert {(spec.m, spec.capacity) for spec in specs} == {(4, 3)}
