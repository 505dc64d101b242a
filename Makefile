# Each target first sets up .venv, with the versions in constraints.txt.
PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
# pip compiles a wheel but no editable install, and many containers keep Python from caching the result itself.
COMPILE := $(BIN)/python -m compileall -q pipeline

# Every script in benchmarks/ that can be run; the others are their parts.
BENCH ?= $(basename $(notdir $(shell grep -l '^if __name__' benchmarks/*.py)))

.PHONY: refresh test lint bench ui docs lowest ocr-if-needed

refresh: ocr-if-needed
	$(BIN)/rollbook refresh $(ARGS)

ui: ocr-if-needed
	$(BIN)/rollbook ui $(ARGS)

test: lint
	$(BIN)/pytest -n auto $(ARGS)

lint: $(VENV)/.installed-dev
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/lint-imports --no-cache
	$(BIN)/mypy

bench: $(VENV)/.installed-dev
	@missed=; for name in $(BENCH); do \
		echo "== $$name"; $(BIN)/python benchmarks/$$name.py $(ARGS) || missed="$$missed $$name"; \
	done; [ -z "$$missed" ] || { echo "Missed a target:$$missed"; exit 1; }

docs: $(VENV)/.installed
	$(BIN)/python -m rollbook.warehouse.dictionary > docs/data-dictionary.md
	$(BIN)/python docs/commands.py > docs/commands.md

# In an environment of its own, with each dependency at the lower bound that pyproject.toml gives: a refresh, plain and
# as a Dagster run, and then the tests. The oldest wheels are for Python 3.11.
LOWEST := .venv-lowest
lowest:
	$(PYTHON) -m venv --clear $(LOWEST)
	sed '/^\[project\]/,/^dev = /!d' pyproject.toml | grep -oE '"[][a-z0-9-]+>=[0-9.]+' \
		| sed 's/"//; s/\[.*\]//; s/>=/==/' > $(LOWEST)/bounds.txt
	$(LOWEST)/bin/python -m pip install --quiet --disable-pip-version-check -c $(LOWEST)/bounds.txt -e '.[dev,dask,ocr]'
	$(LOWEST)/bin/rollbook init $(LOWEST)/project
	$(LOWEST)/bin/rollbook -C $(LOWEST)/project refresh
	$(LOWEST)/bin/rollbook -C $(LOWEST)/project refresh --full --verbose 2> $(LOWEST)/dagster.log
	$(LOWEST)/bin/pytest $(or $(ARGS),-n auto)

# The extra is large, so it waits for a scan. If it cannot be installed, the refresh says which files that leaves unread.
ocr-if-needed: $(VENV)/.installed
	@if [ -e $(VENV)/.installed-ocr ]; then $(MAKE) -s $(VENV)/.installed-ocr || true; \
	elif scan=$$($(BIN)/python -m rollbook.read.formats.scan raw $(VENV)/.no-scans) && [ -z "$$scan" ]; \
	then touch $(VENV)/.no-scans; \
	else echo "$${scan:-A file in raw/} needs OCR."; $(MAKE) -s $(VENV)/.installed-ocr || true; fi

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(0 if (3, 11) <= sys.version_info < (3, 15) else "rollbook needs Python 3.11 to 3.14. Name one: make PYTHON=python3.13")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml constraints.txt | $(BIN)/python
	@echo "Installing rollbook into $(VENV); this takes a minute or two."
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt -e .
	@$(COMPILE)
	@touch $@

$(VENV)/.installed-ocr: pyproject.toml constraints.txt | $(BIN)/python
	@echo "Installing rollbook[ocr] into $(VENV)."
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt -e '.[ocr]'
	@touch $@

$(VENV)/.installed-dev: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt -e '.[dev,dask,ocr]'
	@$(COMPILE)
	@touch $@ $(VENV)/.installed $(VENV)/.installed-ocr
