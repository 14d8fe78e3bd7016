# Needs Python 3.11 or later, and Rust. Everything is installed inside this folder.

PYTHON ?= python3
NEWEST_PYTHON ?= python3.14
# graph-tool is not on PyPI, so its tests run on the interpreter that the system installed it for.
GRAPH_TOOL_PYTHON ?= /usr/bin/python3

BIN := .venv/bin
unexport PYTHONDONTWRITEBYTECODE # Else each test that starts Python compiles Matplotlib anew.
unexport MAKEFLAGS MFLAGS # Else Cargo looks for a job server that it cannot reach.
PINNED := --quiet --disable-pip-version-check --constraint requirements.txt
OLDEST = $(shell $(PYTHON) -c 'import tomllib; p = tomllib.load(open("pyproject.toml", "rb"))["project"]; \
	print(*(n.replace(">=", "==") for n in p["dependencies"] + p["optional-dependencies"]["all"] if ";" not in n))')
export VIRTUAL_ENV := $(CURDIR)/.venv
export PYO3_PYTHON := $(VIRTUAL_ENV)/bin/python

.PHONY: demo test build develop lint test-rust test-python test-graph-tool test-oldest test-newest
.PHONY: check-install docs dist lock clean

demo: build
	@mkdir -p build
	@$(BIN)/python -m agony_rs demo --output build/demo.html

test:
	$(MAKE) --jobs=2 $(if $(filter output-sync,$(.FEATURES)),--output-sync) \
		test-python test-rust lint test-graph-tool

build: $(BIN)/maturin
	@echo "Building; the first time takes a minute or two."
	PATH="$(VIRTUAL_ENV)/bin:$$PATH" $(BIN)/pip install $(PINNED) --no-build-isolation --editable .

# One pip at a time: first the tools, then the package.
develop: .venv/locked
	$(MAKE) build

lint: develop
	cargo fmt --check
	cargo clippy --locked --all-targets --all-features -- -D warnings
	$(BIN)/ruff format --check
	$(BIN)/ruff check
	$(BIN)/mypy
	echo agony_rs._core.__all__ | $(BIN)/stubtest --mypy-config-file pyproject.toml \
		--allowlist /dev/stdin agony_rs._core
ifneq ($(shell command -v tsc),)
	tsc --project python/agony_rs/_page/browser/jsconfig.json
else
	@echo "Skipped: there is no tsc to check the types of the page's script."
endif

test-rust:
	cargo test --locked

test-python: develop
	$(BIN)/pytest --numprocesses 2 --dist loadfile --ignore tests/test_graph_tool.py

# This also tries the built wheel, on the system's older NumPy.
test-graph-tool: dist
ifeq ($(shell $(GRAPH_TOOL_PYTHON) -c "import graph_tool" 2>/dev/null && echo found),found)
	$(GRAPH_TOOL_PYTHON) -m venv --system-site-packages .venv-graph-tool
	.venv-graph-tool/bin/pip install $(PINNED) igraph narwhals tqdm pytest pytest-timeout
	.venv-graph-tool/bin/pip install --quiet --force-reinstall --no-deps dist/*.whl
	REQUIRE_GRAPH_TOOL=1 .venv-graph-tool/bin/pytest $(addprefix tests/test_,graph_tool.py times.py bins.py pickles.py) \
		tests/test_examples.py::test_the_graph_tool_example_finds_the_planted_changes
else
	@echo "Skipped: $(GRAPH_TOOL_PYTHON) has no graph-tool."
	@test -z "$(REQUIRE_GRAPH_TOOL)"
endif

# Not part of `make test`: the Python tests again, on the lowest versions that pyproject.toml allows.
# Those use what newer packages deprecate, and Dask needs newer ones.
test-oldest: dist
	$(PYTHON) -m venv --clear .venv-oldest
	.venv-oldest/bin/pip install --quiet --only-binary :all: dist/*.whl \
		$(OLDEST) networkx openpyxl pytest pytest-timeout scipy
	.venv-oldest/bin/pytest -W ignore::DeprecationWarning -k "not dask" \
		--ignore tests/test_graph_tool.py

# Not part of `make test`: the Python tests again, on the newest Python and the newest packages.
# Only a newer Python gets the newest NumPy, and what that deprecates fails here first.
test-newest: dist
	$(NEWEST_PYTHON) -m venv --clear .venv-newest
	.venv-newest/bin/pip install --quiet "$$(echo dist/*.whl)[all]" \
		"dask[distributed]" networkx openpyxl pytest pytest-timeout scipy
	.venv-newest/bin/pytest --ignore tests/test_graph_tool.py

# Not part of `make test`: installs the wheel, the source archive and the last commit, and runs each.
check-install: dist
	.ci/check-install $(PYTHON)

# Not part of `make test`: the manual as a site. Any warning or dead link fails it. Needs no Rust.
docs: .venv-docs/installed
	PATH="$(CURDIR)/.venv-docs/bin:$$PATH" NO_MKDOCS_2_WARNING=1 mkdocs build
	@echo "Open build/site/index.html"

dist: develop
	rm -rf dist
	$(BIN)/maturin build --release --locked --quiet --out dist
	$(BIN)/maturin sdist --out dist

# Pins the newest versions that pyproject.toml allows. Needs uv.
lock:
	uv pip compile pyproject.toml --all-extras --group dev --universal --python-version 3.11 \
		--upgrade --no-header --no-annotate --quiet --output-file requirements.txt

clean:
	rm -rf .venv .venv-docs .venv-graph-tool .venv-newest .venv-oldest build dist target python/agony_rs/_core.*.so

$(BIN)/maturin:
	$(PYTHON) -m venv .venv
	$(BIN)/pip install $(PINNED) maturin

.venv-docs/installed: docs/site/requirements.txt
	$(PYTHON) -m venv .venv-docs
	.venv-docs/bin/pip install --quiet --disable-pip-version-check --requirement $<
	touch $@

.venv/locked: requirements.txt | $(BIN)/maturin
	$(BIN)/pip install $(PINNED) --no-compile --no-deps --requirement requirements.txt
	touch $@
