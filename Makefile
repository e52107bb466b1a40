# make build                                         the published figures and a simulated survey
# make build ARGS="IAIR7EDT.ZIP --abortion-rate 47"  any arguments of `proxdet build`
IN_RANGE := import sys; sys.exit(not (3, 11) <= sys.version_info[:2] <= (3, 14))
PYTHON ?= $(shell for name in python3 python3.13 python3.12 python3.11 python3.14 python; do \
	$$name -c '$(IN_RANGE)' 2>/dev/null && echo $$name && break; done)
BIN := .venv/bin
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check

.PHONY: build test test-fast lint

build: .venv/installed
	$(BIN)/proxdet build --out out $(ARGS)

# The workers fill the cores, and on small files Polars' threads only add to that. The tests' builds use them all.
test: .venv/installed-dev
	POLARS_MAX_THREADS=1 $(BIN)/pytest -n 2 --dist loadfile

test-fast: .venv/installed-dev
	POLARS_MAX_THREADS=1 $(BIN)/pytest -n 2 -m "not slow" tests/python/model tests/python/reading

# sqlfluff sees macros where the models expand them, and on their own only as text.
lint: .venv/installed-dev .venv/installed-biome
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	.venv/node_modules/.bin/biome ci --error-on-warnings
	PROXDET_DATABASE=.venv/lint.duckdb $(BIN)/sqlfluff lint models tests
	$(BIN)/sqlfluff lint macros --templater jinja --exclude-rules LT02 --ignore templating

.venv/installed: pyproject.toml constraints.txt
	@$(or $(PYTHON),false) -c '$(IN_RANGE)' || { \
		echo "proxdet needs Python 3.11 to 3.14."; \
		echo "Install one from python.org or with 'uv python install 3.13', or name yours: make PYTHON=/path/to/python"; \
		exit 1; }
	$(PYTHON) -m venv .venv
	$(PIP) -c constraints.txt -e .
	touch $@

# The old DuckDB stands in for a BI driver. Where it has no wheel, its test is skipped.
.venv/installed-dev: .venv/installed
	$(PIP) -c constraints.txt -e ".[dev]"
	-$(PIP) --only-binary :all: --no-warn-conflicts --upgrade --target .venv/old-duckdb duckdb==1.1.3
	touch $@

# Biome lints the report's script. It needs Node.js, which a build does not.
.venv/installed-biome: Makefile .venv/installed
	npm install --silent --no-save --no-audit --no-fund --prefix .venv @biomejs/biome@2.3.11
	touch $@
