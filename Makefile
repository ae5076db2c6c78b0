BIN := .venv/bin
PORT ?= 8000
PYTEST := $(BIN)/pytest --numprocesses=2 --dist=loadfile --durations=10

.PHONY: help demo setup test engine-test quick-test lint types layers migrations format bench reference constraints
.NOTPARALLEL:

help: ## List these targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / {printf "  make %-12s %s\n", $$1, $$2}' Makefile

demo: .venv/.product ## Serve the example projects (PORT=8000)
	@scripts/system-packages.sh pdf || echo "Until then, everything works except PDF reports."
	@exec $(BIN)/mrv demo --port $(PORT)

setup: .venv/.tools ## Install Firedamp and the development tools into .venv
	@scripts/system-packages.sh pdf || echo "Until then, everything works except PDF reports."

test: lint types layers migrations engine-test ## Run every check and every test
	@scripts/system-packages.sh tests
	@# The tests start many processes. Where Python may write no bytecode, each would compile anew.
	@$(BIN)/python -m compileall -q projects monitoring calculations reports mrv_site
	$(PYTEST) --ignore=tests/engine

engine-test: .venv/.tools ## Run the engine's tests, and hold its branch coverage at 95 %
	$(PYTEST) tests/engine --cov=calculations/engine --cov-branch --cov-fail-under=95 \
		--cov-report=term-missing:skip-covered --cov-report=json:coverage.json
	$(BIN)/python scripts/branch_coverage.py coverage.json --fail-under=95

quick-test: .venv/.tools ## Run the tests that need no browser and start no processes
	@scripts/system-packages.sh tests
	$(PYTEST) -m "not slow and not browser"

lint: .venv/.tools ## Check style and formatting
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .

types: .venv/.tools ## Check the types of the source
	$(BIN)/mypy

layers: .venv/.tools ## Check that imports flow one way
	$(BIN)/lint-imports

migrations: .venv/.tools ## Check that no migration is missing
	@folder=$$(mktemp -d) && trap 'rm -rf "$$folder"' EXIT && unset DATABASE_URL && \
		MRV_DATA_DIR="$$folder" $(BIN)/mrv makemigrations --check --dry-run

format: .venv/.tools ## Mend style and formatting
	$(BIN)/ruff check --fix .
	$(BIN)/ruff format .

bench: .venv/.tools ## Run the benchmarks
	@scripts/system-packages.sh pdf
	$(BIN)/python -m benchmarks

reference: .venv/.tools ## Write the methodologies' reference pages
	@for file in projects/methodologies/bundled/*.toml; do key=$$(basename $$file .toml); \
		case $$key in *.v[0-9]*) continue;; esac; \
		$(BIN)/mrv methodology reference $$key > docs/methodologies/$$key.md; done

constraints: ## Pin the versions that are now in .venv
	$(BIN)/python scripts/pin_versions.py

.venv/.product: pyproject.toml constraints.txt
	@scripts/python-packages.sh embedded
	@touch $@

.venv/.tools: pyproject.toml constraints.txt
	@scripts/python-packages.sh embedded,s3,dev
	@touch $@ .venv/.product
