PYTHON ?= python3
BIN := .venv/bin
BUILD_INPUTS := pyproject.toml hatch_build.py $(wildcard psvd/kernels/[a-z]*.py)

.PHONY: run test lint bench

run: .venv/installed
	$(BIN)/psvd $(ARGS)

test: .venv/installed-dev
	$(BIN)/pytest $(ARGS)

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/installed-dev
	for name in solver peers read latency classroom; do $(BIN)/python -m benchmarks.$$name || exit 1; done

$(BIN)/pip:
	$(PYTHON) -m venv .venv

.venv/installed: $(BUILD_INPUTS) | $(BIN)/pip
	$(BIN)/pip install --editable .
	touch $@

.venv/installed-dev: $(BUILD_INPUTS) | $(BIN)/pip
	$(BIN)/pip install --editable ".[dev]"
	touch .venv/installed $@
