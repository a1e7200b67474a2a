"""An installed package that pip upgrades in place must not run the old version's machine code."""

import os
import subprocess
import sys
import zipfile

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
from .constant import VALUE

@inlined
def middle():
    return VALUE
"""


def install(folder, version):
    """A wheel of our package with one more kernel, whose constant is the version's number."""
    wheel, info = folder / f"probe-{version}-py3-none-any.whl", f"probe-{version}.dist-info"
    with zipfile.ZipFile(wheel, "w") as archive:
        for file in (ROOT / "pmmwm_bench").rglob("*.py"):
            archive.write(file, file.relative_to(ROOT))
        archive.writestr("pmmwm_bench/probe.py", PROBE)
        archive.writestr("pmmwm_bench/middle.py", MIDDLE)
        archive.writestr("pmmwm_bench/constant.py", f"VALUE = {version}")
        archive.writestr(
            f"{info}/METADATA", f"Metadata-Version: 2.1\nName: probe\nVersion: {version}"
        )
        archive.writestr(f"{info}/WHEEL", "Wheel-Version: 1.0\nRoot-Is-Purelib: true")
        archive.writestr(f"{info}/RECORD", "")
    pip = sys.executable, "-m", "pip", "install", "--no-index", "--no-compile", "--upgrade"
    subprocess.run([*pip, "--target", folder / "site", wheel], check=True, capture_output=True)
    # Some installers and images give every file one date, so that numba's own check sees nothing.
    os.utime(folder / "site/pmmwm_bench/probe.py", (0, 0))


def test_an_upgrade_recompiles_a_kernel_whose_own_file_is_unchanged(tmp_path):
    places = {"PYTHONPATH": str(tmp_path / "site"), "NUMBA_CACHE_DIR": str(tmp_path / "cache")}

    def value_hits_and_misses():
        call = [sys.executable, "-c", PROGRAM]
        return subprocess.check_output(call, cwd=tmp_path, env=os.environ | places).split()

    install(tmp_path, 1)
    assert value_hits_and_misses() == [b"1", b"0", b"1"]
    assert value_hits_and_misses() == [b"1", b"1", b"0"]
    install(tmp_path, 2)
    assert value_hits_and_misses() == [b"2", b"0", b"1"]
