PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint docs bench peers clean

demo: .venv/installed
	$(BIN)/anticipo route

test: .venv/installed-test
	$(BIN)/anticipo compile
	$(BIN)/python -m pytest --numprocesses auto --maxprocesses 8 --dist loadfile $(ARGS)

lint: .venv/installed-test .venv/installed-lint
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/pyright

docs: .venv/installed-docs
	$(BIN)/mkdocs build --strict

bench: .venv/installed-bench
	$(BIN)/asv machine --yes > /dev/null
	$(BIN)/asv run --python=same --show-stderr --set-commit-hash $$(git rev-parse HEAD) $(ARGS)

peers: .venv/installed-bench
	$(BIN)/python -m asv_benchmarks.peers $(ARGS)

clean:
	rm -rf .asv kernels/__pycache__ .venv build dist results

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	@touch $@

.venv/installed-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable '.[$*]'
	@touch $@ .venv/installed
