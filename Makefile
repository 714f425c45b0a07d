PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test quick test-deploy test-firefox test-torch lint fuzz bench screenshot pins browser

run: .venv/runtime
	$(BIN)/gunicorn app:server

# The tests start many servers, each of which would compile the source if bytecode is not written.
test: .venv/development browser
	scripts/require.sh xppaut xppaut --no-install-recommends
	CHECK='Rscript --vanilla -e "library(deSolve)"' scripts/require.sh deSolve r-cran-desolve --no-install-recommends
	$(BIN)/python -m compileall -q lvapp
	OPENBLAS_NUM_THREADS=1 $(BIN)/python -m pytest --numprocesses auto --maxprocesses 4 --dist worksteal

quick: .venv/development
	OPENBLAS_NUM_THREADS=1 $(BIN)/python -m pytest --numprocesses auto --maxprocesses 4 --dist worksteal \
		--ignore tests/browser --ignore tests/deploy -m "not slow and not torch"

test-deploy: .venv/development browser
	scripts/require.sh nginx nginx-light
	scripts/require.sh caddy caddy
	scripts/require.sh docker-compose docker-compose --no-install-recommends
	scripts/require.sh systemd-analyze systemd --no-install-recommends
	$(BIN)/python -m pytest -m deploy
	scripts/check_container.sh

test-firefox: .venv/development
	scripts/require.sh "firefox firefox-esr" firefox-esr
	$(BIN)/python -m pytest -m firefox

# PyTorch only checks the exported module. The app does not depend on it.
test-torch: .venv/development
	$(BIN)/pip install --quiet torch==2.13.0
	$(BIN)/python -m pytest -m torch

lint: .venv/development node_modules
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	npm run --silent lint

node_modules: package-lock.json
	scripts/require.sh npm npm
	npm ci --silent
	touch $@

# Atheris has wheels for Linux and macOS. FOR is in seconds.
fuzz: .venv/development
	$(BIN)/pip install --quiet atheris
	$(BIN)/python -m scripts.fuzz -max_total_time=$(or $(FOR),180)

bench: .venv/development browser
	$(BIN)/python -m benchmarks $(ONLY)

screenshot: .venv/development browser
	$(BIN)/python -m scripts.screenshot

# After a change to the dependencies in pyproject.toml. Needs uv.
PIN := uv pip compile --quiet --universal --python-version 3.11 --no-annotate --custom-compile-command "make pins"
pins:
	$(PIN) pyproject.toml -o requirements.txt
	$(PIN) pyproject.toml --extra dev -c requirements.txt -o requirements-dev.txt

browser:
	scripts/require.sh "chromium chromium-browser google-chrome" chromium
	scripts/require.sh chromedriver chromium-driver

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' || \
		{ echo "Python 3.11 or later is needed. Name it with: make PYTHON=python3.12"; exit 1; }
	$(PYTHON) -m venv .venv

.venv/runtime: requirements.txt pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet -r requirements.txt
	$(BIN)/pip install --quiet --no-deps --editable .
	touch $@

.venv/development: requirements-dev.txt .venv/runtime
	$(BIN)/pip install --quiet -r requirements-dev.txt
	touch $@
