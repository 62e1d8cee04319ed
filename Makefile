PYTHON ?= python3
BIN := .venv/bin
# About a minute: a part of each package, the main route, and the promises.
QUICK := tests/fatigue tests/spanlife/test_assess.py tests/test_release.py tests/test_docs.py

.PHONY: demo quick test studies lint docs reference bench

demo: .venv/installed
	$(BIN)/spanlife run alcacer --out out/alcacer

quick: .venv/installed-dev
	$(BIN)/pytest -n auto --dist loadfile -m "not long" $(QUICK)

test: .venv/installed-dev
	$(BIN)/pytest -n auto --dist loadfile -m "not long"

studies: .venv/installed-dev
	$(BIN)/pytest -n auto --dist loadfile -m long

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: .venv/installed-dev
	$(BIN)/mkdocs build --strict

reference: .venv/installed-dev
	$(BIN)/python docs/tools/reference.py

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
