PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin

.PHONY: run install develop test lint bench

run: install  ## Options for the camera go in ARGS, as in: make run ARGS="--source photos"
	@exec $(BIN)/gvsp-server serve $(ARGS)

install: $(VENV)/.installed

develop: | $(BIN)/pip  ## What `test` and `lint` need, in one go
	$(BIN)/pip install --quiet $(ARGS) --editable '.[test,lint]'
	@touch $(VENV)/.installed $(VENV)/.installed-test $(VENV)/.installed-lint

test: $(VENV)/.installed-test
	$(BIN)/pytest --numprocesses 3 --dist loadfile --no-loadscope-reorder $(ARGS)

bench: $(VENV)/.installed-test
	$(BIN)/python -m tools.bench $(ARGS)

lint: $(VENV)/.installed-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed; name one with PYTHON=")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable .
	@touch $@

$(VENV)/.installed-%: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable '.[$*]'
	@touch $@ $(VENV)/.installed
