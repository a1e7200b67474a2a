"""What the row scan compiles to for a processor that the tests may not be running on."""

import os
import platform
import re
import subprocess
import sys

import pytest

COMPILE_SCAN = """
import sys
from numba import int64, types
from pmmwm_bench.matching.engine import Tree
from pmmwm_bench.matching.km import _scan_row

cell = getattr(types, sys.argv[1])
row = cell[::1]
tree = types.NamedUniTuple(row, len(Tree._fields), Tree)
signature = (cell[:, ::1], int64, int64, int64, tree, int64, int64)
_scan_row.compile(signature)
print(_scan_row.inspect_asm(signature))
"""


@pytest.mark.skipif(platform.machine() != "x86_64", reason="reads x86 instructions")
@pytest.mark.parametrize("cell", ["int32", "int64"])
def test_the_scan_uses_avx2_vectors_and_no_masked_store(cell):
    zen3 = {"NUMBA_CPU_NAME": "znver3", "NUMBA_CPU_FEATURES": "+avx2"}
    code = subprocess.check_output(
        [sys.executable, "-c", COMPILE_SCAN, cell], env=os.environ | zen3, text=True
    )
    assert re.search(r"vpcmpgt[dq]\s.*%ymm", code)
    assert "maskmov" not in code
