PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: demo test sweep lint regress package benchmark

demo: $(VENV)/plain
	$(BIN)/planarcert compare fixtures

test: $(VENV)/dev
	$(BIN)/pytest -n auto

sweep: $(VENV)/dev
	$(BIN)/python -m tests.sweep $(SWEEP)

lint: $(VENV)/dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

regress: $(VENV)/plain
	$(BIN)/planarcert regress fixtures --baseline fixtures/baseline.json --no-cache

package: $(VENV)/plain
	PYTHON=$(PYTHON) sh tests/installs.sh

benchmark: $(VENV)/peers
	$(BIN)/python -m benchmarks $(INSTANCES) $(PARTS)

$(VENV)/plain: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet --editable .
	touch $@

$(VENV)/dev: $(VENV)/plain
	$(BIN)/pip install --quiet --editable '.[dev]'
	touch $@

$(VENV)/peers: $(VENV)/dev benchmarks/requirements.txt
	$(BIN)/pip install --quiet --requirement benchmarks/requirements.txt
	touch $@
