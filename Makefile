PYTHON ?= python3
BIN := .venv/bin
# Modules are compiled when first imported, not at install: each test process would otherwise do it again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test test-all test-floors lint docs locales

demo: .venv/installed
	$(BIN)/hazmap demo demo

test: .venv/installed
	$(BIN)/python -m pytest -n 2

# With the further seeds and cases that are marked `long`.
test-all: .venv/installed
	$(BIN)/python -m pytest -n 2 -m ""

# The tests again, with each dependency at the oldest version that pyproject.toml allows.
test-floors:
	$(PYTHON) -m venv --clear .venv-floors
	sed -n '/^dependencies/,/^]/s/^ *"\([^">]*\)>=\([^",]*\).*/\1==\2/p' pyproject.toml > .venv-floors/floors.txt
	.venv-floors/bin/python -m pip install --quiet --only-binary :all: -c .venv-floors/floors.txt --editable ".[dev]"
	.venv-floors/bin/python -m pytest -n 2

lint: .venv/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/biome lint --error-on-warnings

docs: .venv/installed
	$(BIN)/python -m tests.published

# With NEW=ar, starts the catalogue of another language.
locales: .venv/installed
	$(BIN)/python -m tests.messages $(NEW)

.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --no-compile --only-binary :all: --editable ".[dev]"
	touch $@
