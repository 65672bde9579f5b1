PYTHON ?= python3
BIN := .venv/bin

# Numba does not notice when a kernel's callee in another file changes, so each version of the
# sources gets its own cache.
SOURCES := $(shell find kernels strategies online -name '*.py' | LC_ALL=C sort)
FRESH_CACHE := NUMBA_CACHE_DIR=$(CURDIR)/.numba_cache/$(firstword $(shell cat $(SOURCES) | cksum))

.PHONY: demo test lint bench peers clean

demo: .venv/installed
	$(BIN)/anticipo route

test: .venv/installed-test
	env "$(FRESH_CACHE)" $(BIN)/python -m pytest $(ARGS)

lint: .venv/installed-test .venv/installed-lint
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/pyright

bench: .venv/installed-bench
	$(BIN)/asv machine --yes > /dev/null
	env "$(FRESH_CACHE)" $(BIN)/asv run --python=same --show-stderr --set-commit-hash $$(git rev-parse HEAD) $(ARGS)

peers: .venv/installed-bench
	env "$(FRESH_CACHE)" $(BIN)/python -m asv_benchmarks.peers $(ARGS)

clean:
	rm -rf .asv .numba_cache .venv build dist results

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	@touch $@

.venv/installed-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable '.[$*]'
	@touch $@ .venv/installed
