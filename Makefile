PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test studies lint bench

demo: .venv/installed
	$(BIN)/spanlife run alcacer --out out/alcacer

test: .venv/installed-dev
	$(BIN)/pytest -n auto --dist loadfile -m "not long"

studies: .venv/installed-dev
	$(BIN)/pytest -n auto --dist loadfile -m long

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/installed-bench
	$(BIN)/python -m benchmarks

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/installed-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[$*]"
	touch $@
