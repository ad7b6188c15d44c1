# Needs only Python 3.11 or later and make. `make run STUDY=my.yaml` runs another study.
PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt

.PHONY: run install test test-slow lint docs check-live

run: install
	$(BIN)/headrace run $(if $(STUDY),"$(STUDY)")

install: .venv/installed

test: .venv/tools
	$(BIN)/python -m pytest --numprocesses auto --maxprocesses 4 --dist loadgroup -m "not slow"

# Faults, installation, the manual's commands and Slurm.
test-slow: .venv/tools
	$(BIN)/python -m pytest --numprocesses auto --maxprocesses 4 --dist loadgroup -m slow

lint: .venv/tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/snakefmt --check Snakefile workflow
	$(BIN)/snakemake --lint --config out=.venv/lint

docs: install
	$(BIN)/python -m headrace.study.reference
	$(BIN)/python -m headrace.tables.reference

# The only target that calls the real data services.
check-live: install
	$(BIN)/python -m headrace.sources.live

.venv/installed: pyproject.toml constraints.txt
	@$(PYTHON) -c "import sys; sys.version_info >= (3, 11) or sys.exit('Headrace needs Python 3.11 or later: make PYTHON=python3.11')"
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(PIP) --editable .
	$(BIN)/python -m compileall -q src
	$(BIN)/python -m headrace.energy.warm_up
	touch $@

.venv/tools: .venv/installed
	$(PIP) --editable ".[test,lint]"
	touch $@
