#!/usr/bin/env bash
# Install the wheel, and then the repository's git URL, and use each away from the checkout.
set -euo pipefail
checkout=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

"${PYTHON:-python3}" -m venv env
export PATH="$scratch/env/bin:$PATH" PIP_DISABLE_PIP_VERSION_CHECK=1
pip wheel --quiet --no-deps --wheel-dir wheel "$checkout"
pip install --quiet wheel/*.whl

pmmwm-bench generate --config smoke
pmmwm-bench run --config smoke
pmmwm-bench report
test -s results/local/report/tables/reference.csv  # the best known values came with the wheel

pmmwm-bench run "$checkout/examples/yard.csv" --m 3  # the templates came with it too
plans=results/local/solutions
python -m pmmwm_bench.check_certificate $plans/*.table.csv $plans/*-mp-balance.csv $plans/*.json --m 3

# pip makes a partial clone, and of a shallow repository that starts git processes without end.
if [ "$(git -C "$checkout" rev-parse --is-shallow-repository)" = true ]; then
    echo "The checkout is shallow, so installing from its git URL is not tried." >&2
    exit 0
fi
pip install --quiet --force-reinstall --no-deps "git+file://$checkout"
pmmwm-bench run --set RAND --n 1000 --results from-git
pmmwm-bench report --results from-git
