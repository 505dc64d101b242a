# Each target first sets up .venv, with the versions in constraints.txt.
PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
# pip compiles a wheel but no editable install, and many containers keep Python from caching the result itself.
COMPILE := $(BIN)/python -m compileall -q pipeline

.PHONY: refresh test lint bench ui docs

refresh: $(VENV)/.installed
	$(BIN)/rollbook refresh $(ARGS)

ui: $(VENV)/.installed
	$(BIN)/rollbook ui $(ARGS)

test: lint
	$(BIN)/pytest -n auto $(ARGS)

lint: $(VENV)/.installed-dev
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/lint-imports --no-cache
	$(BIN)/mypy

bench: $(VENV)/.installed-dev
	$(BIN)/python benchmarks/slips.py
	$(BIN)/python benchmarks/speed.py $(ARGS)

docs: $(VENV)/.installed
	$(BIN)/python -m rollbook.warehouse.dictionary > docs/data-dictionary.md

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "rollbook needs Python 3.11 or later. Name one: make PYTHON=python3.13")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml constraints.txt | $(BIN)/python
	@echo "Installing rollbook into $(VENV); this takes a minute or two."
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt -e .
	@$(COMPILE)
	@touch $@

$(VENV)/.installed-dev: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt -e '.[dev]'
	@$(COMPILE)
	@touch $@ $(VENV)/.installed
