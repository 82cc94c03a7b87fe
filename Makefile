# `make run ADDRESS=0.0.0.0` serves the dashboard to the whole network.
ADDRESS ?= 127.0.0.1
PORT ?= 8501
PYTHON ?= python3

.PHONY: run test test-install test-lowest lint benchmarks

run: .venv/ready
	.venv/bin/python -m solver.cli --server.address $(ADDRESS) --server.port $(PORT)

test: .venv-test/ready
	.venv-test/bin/python -m pytest $(TESTS)

# Installs the package from a wheel and from this repository's last commit, and uses each.
test-install: .venv-test/ready
	.venv-test/bin/python -m pytest tests/browser/check_installed.py

# The tests, with each dependency at its lower bound.
test-lowest: .venv-lowest/ready
	.venv-lowest/bin/python -m pytest --ignore tests/browser
	.venv-lowest/bin/python -m pytest tests/browser/test_exports.py tests/browser/test_teaching.py

lint: .venv-test/ready
	.venv-test/bin/ruff check .
	.venv-test/bin/ruff format --check .
	.venv-test/bin/lint-imports
	.venv-test/bin/mypy

benchmarks: .venv-benchmarks/ready
	.venv-benchmarks/bin/python -m benchmarks $(ONLY)

.venv/ready: requirements.txt
.venv-test/ready: requirements.txt tests/requirements.txt
.venv-benchmarks/ready: requirements.txt tests/requirements.txt benchmarks/requirements.txt
.venv-lowest/ready: .venv-lowest/requirements.txt tests/requirements.txt

.venv-lowest/requirements.txt: requirements.txt
	mkdir -p $(@D)
	sed 's/>=/==/' $< > $@

# An environment is made once, so later runs need no network.
%/ready:
	$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: make PYTHON=python3.11")'
	$(PYTHON) -m venv $*
	$*/bin/python -m pip install --disable-pip-version-check $(addprefix -r ,$^)
	touch $@
