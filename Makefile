# Needs only Python 3.11 to 3.14 and a C compiler; everything else goes into .venv.
PYTHON ?= python3
VENV := .venv
BIN := $(CURDIR)/$(VENV)/bin
# Without cached bytecode, every command that a test starts compiles the package again.
unexport PYTHONDONTWRITEBYTECODE
export PATH := $(BIN):$(PATH)

.PHONY: demo test test-lowest lint install neo4j-start neo4j-stop clean

demo: install
	"$(BIN)/obia" demo -o obia-demo --overwrite

test: install $(VENV)/.test
	"$(BIN)/python" -m pytest --numprocesses auto --maxprocesses 4 --dist loadgroup $(ARGS)

# The same tests in an environment of their own, with each dependency at its declared lower bound.
test-lowest:
	mkdir -p build
	$(PYTHON) scripts/lowest_versions.py > build/lowest.txt
	$(MAKE) test VENV=build/lowest PIP_OPTIONS="--constraint build/lowest.txt -Cbuild-dir=build/lowest/kernels"

# The import check reads the source folders, so it starts without the editable install's hook.
SITE = $(wildcard $(VENV)/lib/python3*/site-packages)
lint: $(VENV)/.lint
	"$(BIN)/ruff" check
	"$(BIN)/ruff" format --check
	"$(BIN)/mypy"
	PYTHONPATH=".:$(SITE)" "$(BIN)/python" -S "$(BIN)/lint-imports"

neo4j-start:
	$(PYTHON) scripts/neo4j_server.py start

neo4j-stop:
	$(PYTHON) scripts/neo4j_server.py stop

clean:
	rm -rf $(VENV) build obia-demo

# With --jobs 2, the kernels compile while pip installs the dependencies.
install: $(VENV)/.kernels $(VENV)/.dependencies
PIP := "$(BIN)/python" -m pip install --quiet

$(VENV)/.tools: pyproject.toml
	@echo "Making $(VENV), with the build tools..."
	@$(PYTHON) -m venv $(VENV)
	@$(PIP) "meson-python>=0.18" "Cython>=3.1" ninja
	@touch $@

# The install is editable, or the checkout's obia/ would hide the one with the kernels. It
# rebuilds them on import, so the build tools stay in the environment.
$(VENV)/.kernels: $(VENV)/.tools
	@echo "Compiling the kernels, which takes about a minute..."
	@CYTHON="'$(BIN)/cython'" $(PIP) --no-build-isolation --no-deps $(PIP_OPTIONS) --editable .
	@touch $@

# One after another, since two runs of pip must not install the same package at once.
$(VENV)/.dependencies: $(VENV)/.tools
$(VENV)/.test: $(VENV)/.dependencies
$(VENV)/.lint: $(VENV)/.test
$(VENV)/.dependencies $(VENV)/.test $(VENV)/.lint: $(VENV)/.%:
	@echo "Installing the $(if $(filter dependencies,$*),,$* )dependencies..."
	@"$(BIN)/python" scripts/requirements.py $(filter-out dependencies,$*) > $@.txt
	@$(PIP) $(PIP_OPTIONS) --requirement $@.txt
	@touch $@
