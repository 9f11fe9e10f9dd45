PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/installed

.PHONY: book pdf test lint refresh test-browser test-install benchmark pins

book: $(INSTALLED)  ## execute the notebooks that changed and build _build/html
	$(BIN)/fishbook build

pdf: $(INSTALLED)  ## the book, and _build/html/fishbook.pdf; needs Chromium, Chrome or Edge
	$(BIN)/fishbook build --pdf

test: lint  ## lint, types, unit tests, doctests, and every notebook against its stored outputs
	$(BIN)/pytest --nbval --nbval-current-env -n auto --maxprocesses 4 --dist loadscope

lint: $(INSTALLED)
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy

refresh: $(INSTALLED)  ## store the notebooks' outputs again; PAGES=chapters/primer.md for some
	$(BIN)/python -m fishbook.book.refresh $(PAGES)

test-browser: $(INSTALLED)  ## open every page of the built book in Chromium
	$(BIN)/pytest -m browser -n 2 tests/book/test_browser.py

test-install: $(INSTALLED)  ## install from a wheel, from a git URL and at the lowest versions, and use the result
	$(BIN)/pytest -m install -n 2 --dist loadfile tests/test_install.py tests/test_lower_bounds.py

benchmark: $(INSTALLED)  ## NAMES=stock_reduction for some
	$(BIN)/python -m benchmarks $(NAMES)

pins:  ## rewrite requirements.txt from pyproject.toml; needs uv
	uv pip compile pyproject.toml --extra dev --universal --python-version 3.11 --no-header --no-annotate -o requirements.txt

$(INSTALLED): pyproject.toml requirements.txt
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet -r requirements.txt -e .
	touch $@
