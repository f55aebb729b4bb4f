# `make run` and `make test` do all their own set-up, in .venv.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
PIP := $(BIN)/python -m pip --disable-pip-version-check --quiet
SOURCES := pyproject.toml setup.py \
	$(shell find casea_tui components databases help examples -name __pycache__ -prune -o -name '*.egg-info' -prune -o -type f -print)

.PHONY: run test lint bench clean

run: $(VENV)/.installed
	@$(BIN)/casea --example cabin

test: $(VENV)/.installed $(VENV)/.tools
	PYTHONSAFEPATH=1 $(BIN)/pytest --numprocesses auto

lint: $(VENV)/.installed $(VENV)/.tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict
	PYTHONPATH=components $(BIN)/lint-imports

bench: $(VENV)/.installed
	$(BIN)/python benchmarks/speed.py

clean:
	rm -rf $(VENV) build *.egg-info

$(BIN)/python:
	@echo "Making a Python environment in $(VENV)."
	@$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: $(SOURCES) | $(BIN)/python
	@echo "Installing CASE/A and compiling its solver to C. This is done once, and takes two or three minutes."
	@rm -rf build
	@$(PIP) install .
	@$(BIN)/casea --version
	@touch $@

$(VENV)/.tools: pyproject.toml | $(BIN)/python
	@echo "Installing the test tools, and the libraries that the tests compare against."
	@$(BIN)/python -c "import tomllib; print('\n'.join(tomllib.load(open('pyproject.toml', 'rb'))['project']['optional-dependencies']['dev']))" > $@.txt
	@$(PIP) install --requirement $@.txt
	@touch $@
