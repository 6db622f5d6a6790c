PYTHON ?= python3
VENV ?= .venv
# More options for Snakemake or pytest, as in: make run ARGS="--configfile config/smoke.yaml"
ARGS ?=

BIN := $(VENV)/bin
PIP_INSTALL := "$(BIN)/python" -m pip install --quiet --disable-pip-version-check --no-compile
# uv is several times as fast as pip, but does not read pip's settings. So pip installs where those name
# another index, and wherever uv fails.
PIP_HAS_OWN_INDEX := "$(BIN)/python" -m pip config list | grep -qE '\.(index-url|no-index)='
install = { ! $(PIP_HAS_OWN_INDEX) && $(PIP_INSTALL) uv && "$(BIN)/uv" pip install --quiet --python "$(BIN)/python" $(1); } \
	|| $(PIP_INSTALL) $(1)
CHECK_INSTALL := tests/workflow/check-install.sh "$(BIN)/python"
REFERENCE := results/reference

# `make run` does not compile the libraries. Python compiles the few modules that it imports, and must keep them.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: run test test-fast test-bounds test-slurm test-wheel test-lowest test-conda lint lint-ci reference

run: $(VENV)/.installed
	"$(BIN)/python" -m snakemake --cores all $(ARGS)

test: $(VENV)/.installed-dev
	"$(BIN)/python" -m pytest --numprocesses auto --dist worksteal $(ARGS)

test-fast: $(VENV)/.installed-dev
	"$(BIN)/python" -m pytest --numprocesses auto --dist worksteal -m "not slow and not slurm" $(ARGS)

# Compiled code does not check its indices. Here it does, and is cached under other names than the usual code.
# glibc also fills fresh and freed memory with nonsense, so that reading either gives a wrong answer.
test-bounds: $(VENV)/.installed-dev
	NUMBA_BOUNDSCHECK=1 MALLOC_PERTURB_=165 GLIBC_TUNABLES=glibc.malloc.tcache_count=0 \
		"$(BIN)/python" -m pytest tests/solvers/pruned tests/solvers/test_dp.py $(ARGS)

# Needs root and SLURM's packages: see docs/cluster.md.
test-slurm: $(VENV)/.installed-dev
	tests/workflow/with-slurm.sh "$(BIN)/python" -m pytest -m slurm tests/workflow $(ARGS)

test-wheel: $(VENV)/.installed-dev
	$(CHECK_INSTALL) wheel

test-lowest: $(VENV)/.installed-dev
	$(CHECK_INSTALL) lowest

# Needs micromamba, mamba or conda.
test-conda: $(VENV)/.installed-dev
	$(CHECK_INSTALL) conda

# snakefmt finds shfmt on the path.
lint: $(VENV)/.installed-dev
	"$(BIN)/ruff" check .
	"$(BIN)/ruff" format --check .
	"$(BIN)/mypy"
	"$(BIN)/lint-imports"
	PATH="$(BIN):$$PATH" snakefmt --check Snakefile workflow

# Needs actionlint, which conda-forge has.
lint-ci:
	actionlint

# The only thing that writes to results/reference. Run it on an idle machine; it resumes where it stopped.
# The DP solvers are timed one at a time, and then HiGHS takes a core per solve.
reference: $(VENV)/.installed
	"$(BIN)/python" -m snakemake --cores 1 --configfile config/paper.yaml --omit-from solve_highs $(ARGS)
	"$(BIN)/python" -m snakemake --cores all --configfile config/paper.yaml $(ARGS)
	mkdir -p $(REFERENCE)
	rm -rf $(REFERENCE)/tables $(REFERENCE)/plots
	cd results/paper && cp -R experiment.json runs.csv traces.csv report.html tables_and_plots.tex tables plots ../reference

$(VENV)/.installed: pyproject.toml
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("mpkpc needs Python 3.11 or later: set PYTHON")'
	@$(PYTHON) -c 'import os, sys; os.name == "posix" or sys.exit("make needs Linux, macOS or WSL. Here: pip install .")'
	test -x "$(BIN)/pip" || $(PYTHON) -m venv "$(VENV)"
	@echo "Installing mpkpc into $(VENV)"
	@$(call install,--editable .)
	touch $@

$(VENV)/.installed-dev: $(VENV)/.installed
	@echo "Installing the development tools into $(VENV)"
	@$(call install,--editable ".[dev]")
	"$(BIN)/python" -m compileall -qq -j0 -x '/tests/' "$(VENV)/lib" mpkpc || true
	touch $@
