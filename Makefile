PYTHON ?= python3
# A file of exact versions to install, such as results/reference/constraints.txt.
CONSTRAINTS ?=
CONFIG ?= paper
RESULTS ?= results/local
VENV ?= .venv
BIN := $(VENV)/bin
CLI := $(BIN)/pmmwm-bench
INSTALL := $(BIN)/pip install --quiet --disable-pip-version-check $(CONSTRAINTS:%=--constraint %)
HARD_ALGORITHMS = $(shell $(BIN)/python -c 'from pmmwm_bench.algorithms.catalogue import BENCHMARKED; print(*BENCHMARKED)')

.PHONY: reproduce balance smoke first-found literal hard hard-long frontier frontier-long test lint bench bench-balance
.PHONY: restarts certify check-reading check-bounds bench-nearest bench-default bench-stages bench-work bench-tiny
.PHONY: study bench-entrant bench-release bench-report bench-scale test-lowest coverage install clean
.NOTPARALLEL:

reproduce: install
	$(CLI) generate --config $(CONFIG)
	$(CLI) run --config $(CONFIG) --results $(RESULTS)
	$(CLI) report --results $(RESULTS)

balance: install
	$(CLI) run --config $(CONFIG) --results $(RESULTS) --algorithm mp-balance
	$(CLI) report --results $(RESULTS)

# From nothing each time: stored rows would be skipped, and then prove nothing.
smoke: install
	rm -rf results/smoke
	$(CLI) generate --config smoke --instances results/smoke/instances
	$(CLI) run --config smoke --instances results/smoke/instances --results results/smoke
	$(CLI) report --results results/smoke

# Differing objectives, which give status 1, are what this study counts. A failed run is not.
first-found: install
	$(CLI) run --config $@ --results results/local-$@ || [ $$? -eq 1 ]
	$(CLI) report --results results/local-$@ || [ $$? -eq 1 ]
	@! grep -q ',failed,' results/local-$@/runs.csv

literal: install
	$(CLI) run --config $@ --results results/local-$@
	$(CLI) run --config $@-large --results results/local-$@
	$(CLI) report --results results/local-$@

# One setting at a time. The literal engine is O(n^4) on BPS, so it keeps to the small sizes.
STUDY = $(CLI) run --config study --results results/local-study
study: install
	$(STUDY) --param patience=2,5,10,20,80
	$(STUDY) --param penalty=1,2,10000
	$(STUDY) --param ties=first-found
	$(STUDY) --param engine=literal --n 100 --n 130 --n 160 --n 190
	$(CLI) report --results results/local-study

hard frontier: install
	$(CLI) run --config $@ --results results/local-$@ --save-solutions $(HARD_ALGORITHMS:%=--algorithm %)
	$(CLI) report --results results/local-$@

hard-long frontier-long: %-long: install
	$(CLI) run --config $* --results results/local-$*/long --save-solutions --algorithm exact --time-limit 60

restarts: install
	$(BIN)/python scripts/restarts.py

certify: install
	$(BIN)/python scripts/certify.py $(CONFIG)

check-reading: install $(VENV)/.dev
	$(BIN)/python tests/measure_reading.py

check-bounds: install $(VENV)/.dev
	$(BIN)/python tests/check_bounds.py

test: install $(VENV)/.dev
	$(BIN)/pytest --numprocesses auto --dist worksteal

# The tests on the lowest version of each dependency that pyproject.toml allows.
test-lowest:
	mkdir -p $(VENV)-lowest
	$(PYTHON) scripts/lowest_versions.py > $(VENV)-lowest/constraints.txt
	$(MAKE) test VENV=$(VENV)-lowest CONSTRAINTS=$(VENV)-lowest/constraints.txt

# Compiled kernels hide their lines, so the tests that are small enough run again uncompiled.
coverage: install $(VENV)/.dev
	$(BIN)/pytest --numprocesses auto --dist worksteal --cov --cov-report=
	NUMBA_DISABLE_JIT=1 $(BIN)/pytest --numprocesses auto --dist worksteal --cov --cov-append -m kernels

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: install $(VENV)/.bench
	$(BIN)/python scripts/bench_matching.py
	$(BIN)/python scripts/bench_assignment.py
	$(BIN)/python scripts/bench_solver.py
	$(BIN)/python scripts/bench_reading.py

bench-balance bench-default bench-entrant bench-nearest bench-release bench-report bench-scale bench-stages bench-work: bench-%: install $(VENV)/.bench
	$(BIN)/python scripts/bench_$*.py

# This shows only that each benchmark still runs.
bench-tiny: install $(VENV)/.bench
	for script in scripts/bench_*.py; do TINY=1 $(BIN)/python $$script >/dev/null || exit; done

install: $(VENV)/.base
	$(if $(CONSTRAINTS),$(INSTALL) --editable .)

$(VENV)/.base: pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or newer is needed; name it with PYTHON=...")'
	$(PYTHON) -m venv $(VENV)
	$(INSTALL) --editable .
	@touch $@

$(VENV)/.dev $(VENV)/.bench: $(VENV)/.%: $(VENV)/.base
	$(INSTALL) --editable '.[$*]'
	@touch $@

clean:
	rm -rf $(VENV) $(VENV)-lowest dist .coverage .hypothesis .import_linter_cache .mypy_cache .pytest_cache .ruff_cache results/smoke
	find . -name __pycache__ -prune -exec rm -rf {} +
