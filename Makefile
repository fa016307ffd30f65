# make             reproduce the paper at small scale (PRESET=workstation or paper for more)
# make test        run the tests
# make lint        ruff, mypy, the layers of imports, and Snakemake's checks
# make bench       time the heuristics

PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.ready

.PHONY: campaign setup test test-slurm test-packaging lint bench pins

campaign: $(READY)
	$(BIN)/krho campaign $(if $(PRESET),--preset $(PRESET))

setup: $(READY)

$(READY): envs/requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "krho needs Python 3.11 or later: try make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --requirement envs/requirements.txt
	$(BIN)/python -m pip install --quiet --no-deps --editable .
	touch $@

# Compiling first keeps the test processes from each compiling the same kernels.
test: $(READY)
	$(BIN)/python tests/compile_kernels.py
	$(BIN)/python -m pytest --numprocesses auto --maxprocesses 4 --dist loadfile

test-slurm: $(READY)
	tests/slurm/run

test-packaging: $(READY)
	tests/packaging/run

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache
	$(BIN)/python tests/lint_workflow.py
	$(BIN)/snakefmt --check Snakefile workflow examples

bench: $(READY)
	$(BIN)/python benchmarks/heuristics.py
	$(BIN)/python benchmarks/scaling.py

# Pin the newest versions that pyproject.toml allows.
pins:
	$(PYTHON) -m venv --clear build/pins
	build/pins/bin/python -m pip install --quiet '.[dev]'
	build/pins/bin/python -m pip freeze --exclude krho > envs/requirements.txt
