# Paths here are relative, so that the checkout may live in a folder with spaces in its name.
CHECK := planner/cli/platform_check.py
PYTHON ?= $(shell for p in python3 python3.14 python3.13 python3.12 python3.11; do \
	$$p -I $(CHECK) >/dev/null 2>&1 && echo $$p && exit; done; echo python3)
VENV := .venv/bin/python
PIP := $(VENV) -m pip install --quiet --disable-pip-version-check --constraint requirements.txt

.PHONY: run test lint

# The tests start hundreds of Python processes, and each would compile Sortie's source again.
unexport PYTHONDONTWRITEBYTECODE

run: .venv/installed
	@exec $(VENV) -m planner.cli up $(ARGS)

test: .venv/installed-test
	$(VENV) -m pytest --numprocesses 4 --dist loadgroup --no-loadscope-reorder $(ARGS)

lint: .venv/installed-lint
	$(VENV) -m ruff check .
	$(VENV) -m ruff format --check .
	$(VENV) -m mypy
	.venv/bin/lint-imports --no-cache
	.venv/bin/biome lint --error-on-warnings

# pip runs only when the requirements change, so everything works offline once it is installed.
.venv/installed: requirements.txt pyproject.toml
	@"$(PYTHON)" -I $(CHECK)
	@echo "Installing Sortie into .venv. This takes a minute or two."
	@$(VENV) -m pip --version >/dev/null 2>&1 || "$(PYTHON)" -m venv --clear .venv
	$(PIP) --editable .
	@touch $@

.venv/installed-%: .venv/installed
	$(PIP) --editable '.[$*]'
	@touch $@
