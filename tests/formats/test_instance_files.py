import json
import shutil
from types import SimpleNamespace

import numpy as np
import pytest
from support.running import TESTS, TINY

from pmmwm_bench import InputError, generate, read
from pmmwm_bench.experiment.generation import check_space
from pmmwm_bench.formats import instance_file
from pmmwm_bench.generators.catalogue import SETS
from pmmwm_bench.generators.families import build
from pmmwm_bench.generators.grid import Spec

VERSION_1 = TESTS / "fixtures" / "v1" / "SPARSE70-n6-m2-u3-s0-r0.npz"


@pytest.mark.parametrize("name", SETS)
def test_a_file_gives_the_instance_back(name, tmp_path):
    spec, path = Spec(name, 37, 4, 10, 3, 2), tmp_path / "any name"
    instance_file.save(spec, build(spec), path)
    instance = read(path)
    assert np.array_equal(instance.costs, generate(name, 37, 4, 10, 3, 2).costs)
    assert (instance.m, instance.capacity) == (4, 10)
    assert (read(path, m=2).m, read(path, m=2).capacity) == (2, 37)
    assert 0 <= instance_file.size_of(spec) - path.stat().st_size < 1000


def test_format_version_1_opens():
    instance = read(VERSION_1)
    assert np.array_equal(instance.costs, generate("SPARSE70", 6, 2, 3).costs)
    assert (instance.m, instance.capacity) == (2, 3)


def rewritten(path, **changes):
    members = dict(np.load(VERSION_1))
    header = json.loads(members["header"].item()) | changes
    np.savez(path, **members | {"header": np.array(json.dumps(header))})
    return path


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"format_version": 3}, "format version 3, which is newer"),
        ({"n": 19_000, "capacity": 19_000}, "damaged"),
        ({"n": 10**9}, "damaged.*size limit"),
        ({"set": "RANT"}, "damaged"),
    ],
)
def test_a_header_that_cannot_be_right(tmp_path, changes, cause):
    with pytest.raises(InputError, match=cause):
        read(rewritten(tmp_path / "file.npz", **changes))


def test_no_flipped_byte_changes_the_instance(tmp_path):
    data, costs, path = VERSION_1.read_bytes(), read(VERSION_1).costs, tmp_path / "file.npz"
    for at in range(0, len(data), 3):
        path.write_bytes(data[:at] + bytes([data[at] ^ 4]) + data[at + 1 :])
        try:
            assert np.array_equal(read(path).costs, costs)
        except InputError as error:
            assert str(path) in str(error)


def test_generate_is_the_same_for_any_selection_and_job_count(cli):
    cli.apart(
        "generate", "--n", 30, "--n", 20, "--replicates", 2, "--instances", "all", "--jobs", 2
    )
    cli("generate", "--n", 20, "--set", "bps", "--replicates", 1, "--instances", "few", "--jobs", 1)
    files = list((cli.folder / "few").rglob("*.npz"))
    assert len(files) == 2 * 4
    for file in files:
        twin = cli.folder / "all" / file.relative_to(cli.folder / "few")
        assert file.read_bytes() == twin.read_bytes()


def test_a_damaged_or_foreign_file_fails_alone_and_is_replaced(cli):
    cli("generate", *TINY, "--replicates", 3)
    cli("generate", *TINY, "--replicates", 1, "--seed", 9, "--instances", "other")
    whole, damaged, foreign = sorted((cli.folder / "instances").rglob("*.npz"))
    damaged.write_bytes(damaged.read_bytes()[:900])
    shutil.copy(next((cli.folder / "other").rglob("*.npz")), foreign)
    touched = whole.stat().st_mtime_ns

    cli("run", *TINY, "--replicates", 3, status=1)
    errors = {row["replicate"]: row["error"] for row in cli.rows()}
    assert (
        not errors["0"] and "damaged" in errors["1"] and "holds RAND-n20-m2-u10-s9" in errors["2"]
    )

    assert "2 replaced, 1 already there" in cli("generate", *TINY, "--replicates", 3).stdout
    assert whole.stat().st_mtime_ns == touched
    cli("run", *TINY, "--replicates", 3)
    assert [row["status"] for row in cli.rows()] == ["ok"] * 6


def test_a_dry_run_writes_nothing(cli):
    assert "18,900 instances, 7.15 GB" in cli("generate", "--dry-run").stdout
    assert "60 instances, 120 runs" in cli("run", "--set", "rand", "--n", 1000, "--dry-run").stdout
    assert not list(cli.folder.iterdir())


def test_too_little_disk_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=2e9))
    check_space(10**9, tmp_path / "new" / "folder")
    with pytest.raises(InputError, match=r"need 7\.00 GB.*only 2\.00 GB free"):
        check_space(7 * 10**9, tmp_path / "new" / "folder")


def test_format_version_2_opens_whole():
    spec = Spec("YARD", 6, 2, 3, spare=50, missing=40)
    stored = read(TESTS / "fixtures" / "v2" / f"{spec.name}.npz")
    assert stored.columns == 9 and 0 < np.isinf(stored.costs).sum() < 45
    assert np.array_equal(stored.costs, build(spec).costs)
