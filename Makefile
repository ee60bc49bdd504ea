PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: demo test sweep lint docs regress package benchmark

demo: $(VENV)/all
	$(BIN)/planarcert compare fixtures
	$(BIN)/planarcert solve examples/valley.asc --terminals examples/villages.csv

test: $(VENV)/dev
	$(BIN)/pytest -n auto --dist worksteal

sweep: $(VENV)/dev
	$(BIN)/python -m tests.sweep $(SWEEP)

lint: $(VENV)/dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

# Every warning is an error, so a broken link fails the build.
docs: $(VENV)/docs
	$(BIN)/sphinx-build --quiet --fresh-env --fail-on-warning docs build/docs

regress: $(VENV)/plain
	$(BIN)/planarcert regress fixtures --baseline fixtures/baseline.json --no-cache

package: $(VENV)/plain
	PYTHON=$(PYTHON) sh tests/installs.sh

benchmark: $(VENV)/peers
	$(BIN)/python -m benchmarks $(INSTANCES) $(PARTS)

# Debian ships venv without its copy of pip, so the system's pip may have to put one in.
$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv --without-pip $(VENV)
	@$(BIN)/python -m ensurepip --default-pip >/dev/null 2>&1 \
	  || $(PYTHON) -m pip --python $(BIN)/python install --quiet pip \
	  || { echo "this Python has no pip; on Debian or Ubuntu: sudo apt install python3-venv" >&2; exit 1; }

$(VENV)/plain: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable .
	touch $@

$(VENV)/all: $(VENV)/plain
	$(BIN)/pip install --quiet --editable '.[all]'
	touch $@

$(VENV)/docs: $(VENV)/plain
	$(BIN)/pip install --quiet --editable '.[docs]'
	touch $@

$(VENV)/dev: $(VENV)/plain
	$(BIN)/pip install --quiet --editable '.[dev]'
	touch $@

$(VENV)/peers: $(VENV)/dev benchmarks/requirements.txt
	$(BIN)/pip install --quiet --requirement benchmarks/requirements.txt
	touch $@
