PYTHON ?= python3
BIN := .venv/bin
BUILD_INPUTS := pyproject.toml hatch_build.py $(wildcard psvd/kernels/[a-z]*.py)
# The stamp is named after the compiler, so that one installed later leads to a new build.
COMPILER := $(firstword $(foreach name,$(CXX) c++ clang++,$(shell command -v $(name))) none)
KERNELS := .venv/kernels-$(notdir $(COMPILER))

.PHONY: run test test-lowest lint bench

run: .venv/installed $(KERNELS)
	$(BIN)/psvd $(ARGS)

test: .venv/installed-dev $(KERNELS)
	$(BIN)/pytest $(ARGS)

# The tests again, with each dependency at the lowest version that pyproject.toml allows.
test-lowest: .venv-lowest/installed
	.venv-lowest/bin/pytest $(ARGS)

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/installed-dev $(KERNELS)
	for name in solver peers read doubts latency drag lessons classroom; do $(BIN)/python -m benchmarks.$$name || exit 1; done

$(BIN)/pip:
	$(PYTHON) -m venv .venv

.venv/installed: $(BUILD_INPUTS) | $(BIN)/pip
	$(BIN)/pip install --editable .
	touch $@ $(KERNELS)

.venv/installed-dev: $(BUILD_INPUTS) | $(BIN)/pip
	$(BIN)/pip install --editable ".[dev]"
	touch .venv/installed $@ $(KERNELS)

# Building needs the network. Without it psvd still starts, uncompiled, and the next start tries again.
$(KERNELS): | .venv/installed
	-test -f $@ || { $(BIN)/pip install --retries 0 --no-deps --editable . && touch $@; }

.venv-lowest/installed: $(BUILD_INPUTS)
	$(PYTHON) -m venv --clear .venv-lowest
	sed -nE 's/^    "([a-z0-9-]+)(\[.*\])?>=([0-9.]+).*/\1==\3/p' pyproject.toml > .venv-lowest/versions.txt
	.venv-lowest/bin/pip install --constraint .venv-lowest/versions.txt --editable ".[dev]"
	touch $@
