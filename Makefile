# Each target installs what it needs into .venv. Choose another interpreter with: make PYTHON=python3.12
PYTHON ?= python3
BIN := .venv/bin
COMMAND_TESTS := tests/cli tests/released tests/sim/cycles tests/sweeping tests/tables tests/test_docs.py
SMALL_RUN := $(BIN)/wearout simulate examples/multistate.toml --policy N=2 --cycles 1000

# Without bytecode, each of the many processes that the tests start would compile all that it imports.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: validate test lint docs kernels lowest browser bench notebooks clean

validate: .venv/installed
	@$(BIN)/wearout validate $(ARGS)

test: kernels
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -n auto --maxprocesses=4 --dist worksteal $(ARGS)

lint: .venv/installed-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# Always from scratch, so that no warning hides in a cache and no deleted page lingers.
docs: .venv/installed-docs
	rm -rf build/docs
	$(BIN)/sphinx-build --quiet --fail-on-warning --doctree-dir build/docs/.doctrees docs build/docs $(ARGS)
	@echo "Open build/docs/index.html"

# Compiles the simulator's two loops. Test workers that found no machine code on the disk would each do so.
kernels: .venv/installed-test
	$(SMALL_RUN) > /dev/null
	$(SMALL_RUN) --discount 0.01 > /dev/null

# Every command, on the lowest versions that pyproject.toml allows. Those have wheels for Python 3.11 and 3.12 only.
lowest:
	$(PYTHON) -m venv --clear .venv-lowest
	$(PYTHON) .ci/lowest.py > .venv-lowest/constraints.txt
	.venv-lowest/bin/pip install --quiet --disable-pip-version-check -c .venv-lowest/constraints.txt --editable '.[test]'
	OPENBLAS_NUM_THREADS=1 .venv-lowest/bin/pytest $(or $(ARGS),$(COMMAND_TESTS))

# The explorer in JupyterLab. It needs chromium and chromedriver on the PATH.
browser: .venv/installed-browser
	WEAROUT_BROWSER=1 $(BIN)/pytest tests/explorer/test_in_a_browser.py $(ARGS)

bench: .venv/installed-bench
	$(BIN)/python -m benchmarks $(ARGS)

notebooks: .venv/installed-notebooks
	PATH="$(CURDIR)/$(BIN):$$PATH" $(BIN)/jupyter lab notebooks $(ARGS)

clean:
	rm -rf .venv .venv-lowest build dist wearout.egg-info

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "wearout needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/pip
	@echo "Installing wearout into .venv" >&2
	@$(BIN)/pip install --quiet --disable-pip-version-check --editable . >&2
	@touch $@

# All that .ci/run needs, at once. Most of it is never imported, so bytecode is left until it is.
.venv/installed-ci: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --no-compile --editable '.[lint,docs,test]'
	@touch $@ .venv/installed-lint .venv/installed-docs .venv/installed-test

.venv/installed-%: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[$*]'
	@touch $@
