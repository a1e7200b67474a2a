"""Machine code on disk is never run when it is stale or damaged."""

import os
import shutil
import subprocess
import sys

from support.running import ROOT

PROGRAM = """
from pmmwm_bench.probe import probe
print(probe(), sum(probe.stats.cache_hits.values()), sum(probe.stats.cache_misses.values()))
"""
PROBE = """
from .kernels.jit import kernel
from .middle import middle

@kernel
def probe():
    return middle()
"""
MIDDLE = """
from .kernels.jit import inlined
from pmmwm_bench.constant import VALUE

@inlined
def middle():
    return VALUE
"""


def install(folder, version):
    """Our package with one more kernel, whose constant is the version's number."""
    package = folder / "site/pmmwm_bench"
    compiled = shutil.ignore_patterns("__pycache__")
    shutil.copytree(ROOT / "pmmwm_bench", package, ignore=compiled, dirs_exist_ok=True)
    (package / "probe.py").write_text(PROBE)
    (package / "middle.py").write_text(MIDDLE)
    (package / "constant.py").write_text(f"VALUE = {version}")
    # Some installers and images give every file one date, so that numba's own check sees nothing.
    os.utime(package / "probe.py", (0, 0))


def value_hits_and_misses(folder, program=PROGRAM):
    places = {"PYTHONPATH": str(folder / "site"), "NUMBA_CACHE_DIR": str(folder / "cache")}
    call = [sys.executable, "-c", program]
    return list(
        map(int, subprocess.check_output(call, cwd=folder, env=os.environ | places).split())
    )


def test_an_upgrade_recompiles_a_kernel_whose_own_file_is_unchanged(tmp_path):
    """The constant lies behind one relative and one absolute import."""
    install(tmp_path, 1)
    assert value_hits_and_misses(tmp_path) == [1, 0, 1]
    assert value_hits_and_misses(tmp_path) == [1, 1, 0]
    install(tmp_path, 2)
    assert value_hits_and_misses(tmp_path) == [2, 0, 1]


def emptied(stored):
    return b""


def halved(stored):
    return stored[: len(stored) // 2]


def zeroed_inside(stored):
    """Still a valid pickle, but of other machine code."""
    middle = len(stored) // 4
    return stored[:middle] + bytes(512) + stored[middle + 512 :]


def test_a_damaged_file_is_compiled_again_and_replaced(tmp_path):
    install(tmp_path, 1)
    value_hits_and_misses(tmp_path)
    for ending, damage in ("nbi", emptied), ("nbc", halved), ("nbc", zeroed_inside):
        (file,) = (tmp_path / "cache").rglob(f"probe*.{ending}")
        file.write_bytes(damage(file.read_bytes()))
        assert value_hits_and_misses(tmp_path) == [1, 0, 1], damage.__name__
    assert value_hits_and_misses(tmp_path) == [1, 1, 0]


TWO_SIGNATURES = """
import numpy as np
from pmmwm_bench.kernels.jit import kernel
from pmmwm_bench.probe import total
print(total(np.ones(2, np.int32)), total(np.ones(3)), sum(total.stats.cache_misses.values()))
"""


def test_code_that_was_stored_for_another_signature_is_not_run(tmp_path):
    """A full disk leaves this: numba has written its index, but not the file that it points to."""
    install(tmp_path, 1)
    with (tmp_path / "site/pmmwm_bench/probe.py").open("a") as file:
        file.write("@kernel\ndef total(values):\n    return len(values)\n")
    assert value_hits_and_misses(tmp_path, TWO_SIGNATURES) == [2, 3, 2]
    first, second = sorted((tmp_path / "cache").rglob("*.nbc"))
    first.write_bytes(second.read_bytes())
    assert value_hits_and_misses(tmp_path, TWO_SIGNATURES)[:2] == [2, 3]
    assert value_hits_and_misses(tmp_path, TWO_SIGNATURES) == [2, 3, 0]


def test_without_its_private_classes_numba_caches_by_itself(tmp_path):
    install(tmp_path, 1)
    program = f"import numba.core.caching as own; del own.CompileResultCacheImpl{PROGRAM}"
    assert value_hits_and_misses(tmp_path, program) == [1, 0, 1]
    assert value_hits_and_misses(tmp_path, program) == [1, 1, 0]
