PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
PIP := $(BIN)/python -m pip --disable-pip-version-check install --quiet

.PHONY: demo test lint messages mappings bench wheel clean

demo: $(VENV)/.run
	$(BIN)/reelgraph serve --demo $(if $(PORT),--port $(PORT))

test: $(VENV)/.dev
	$(BIN)/python -m pytest -q -n 2 --dist loadfile

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# Quick, so it installs nothing. NEW=fr begins a language.
messages:
	$(BIN)/python -m tools.messages $(NEW)

# Rewrites docs/mappings/.
mappings:
	PYTHONPATH=. $(BIN)/python tests/mapping_tables.py

bench: $(VENV)/.dev
	$(BIN)/python -m benchmarks $(BENCH)

wheel: $(VENV)/.dev
	$(BIN)/python -m build --wheel --outdir dist .

clean:
	rm -rf $(VENV) dist

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.run: pyproject.toml | $(BIN)/python
	$(PIP) -e .
	@touch $@

$(VENV)/.dev: pyproject.toml | $(BIN)/python
	$(PIP) -e '.[dev]'
	@touch $@ $(VENV)/.run
