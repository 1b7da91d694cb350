PYTHON ?= python3
BIN := .venv/bin

.PHONY: setup demo test lint pytest test-intel test-tools mtest

setup: .venv/installed
	@tools/install_system_packages.sh compilers || true

demo: setup
	$(BIN)/ickan demo -o demo

test: lint pytest

lint: .venv/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

pytest: setup test-tools mtest
	$(BIN)/pytest --numprocesses=auto --maxprocesses=4 --dist=worksteal

# Intel's compiler is 2.5 GB under its own licence, so `make test` leaves it out.
test-intel: setup
	ifx="$$(tools/install_intel.sh)" && IFX="$$ifx" $(BIN)/pytest tests/verify/under_intel.py

# Outside CI, the tests that need a missing compiler or solver skip with a reason.
test-tools:
	@tools/install_system_packages.sh compilers tests && tools/build_calculix.sh || [ -z "$$CI" ]

mtest:
	@tools/install_mtest.sh || [ -z "$$CI" ]

.venv/installed: requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: make PYTHON=...")'
	$(PYTHON) -m venv .venv || { tools/install_system_packages.sh venv && $(PYTHON) -m venv .venv; }
	$(BIN)/pip install --quiet --constraint requirements.txt --editable '.[dev]'
	@touch $@
