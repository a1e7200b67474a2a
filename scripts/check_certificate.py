"""The certificate checker, run from a checkout: `python scripts/check_certificate.py --help`.

The program is `pmmwm_bench/check_certificate.py`. It is run by its path, so nothing else of the
package is loaded, and nothing has to be installed.
"""

from pathlib import Path

_PROGRAM = Path(__file__).resolve().parents[1] / "pmmwm_bench" / "check_certificate.py"
exec(compile(_PROGRAM.read_bytes(), _PROGRAM, "exec"))
