# Needs only Python 3.11 or later and a C compiler; everything else goes into .venv.
PYTHON ?= python3
VENV := .venv
BIN := $(CURDIR)/$(VENV)/bin
# Without cached bytecode, every command that a test starts compiles the dependencies again.
unexport PYTHONDONTWRITEBYTECODE
export PATH := $(BIN):$(PATH)
# The kernels compile while pip installs the dependencies. Several goals still run in their order.
MAKEFLAGS += $(if $(word 2,$(MAKECMDGOALS)),,--jobs=2)
# Ninja would hold itself to that number.
unexport MAKEFLAGS

.PHONY: demo test test-lowest lint install neo4j-start neo4j-stop clean

demo: install
	@echo "Mapping the shipped scene..."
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

# An editable install reads the package's bytecode but never saves any.
install: $(VENV)/.kernels $(VENV)/.dependencies
	@"$(BIN)/python" -m compileall -q obia graphstore

# Most modules of the dependencies are never imported, and Python compiles the rest when they are.
# Where it is told to keep no bytecode, `make install` has pip do so instead.
BYTECODE := $(if $(and $(PYTHONDONTWRITEBYTECODE),$(filter install,$(MAKECMDGOALS))),,--no-compile)
PIP := "$(BIN)/python" -m pip install --disable-pip-version-check $(BYTECODE)
# Runs the command $(1), and makes the target if that succeeds. Lines of its output that match $(2)
# are shown as $(3); if it fails, all of them are.
logged = rm -f $@; { $(1) 2>&1 && touch $@; } | tee $@.log | while read -r first second rest; do \
	  case "$$first $$second $$rest" in $(2)) echo "  $(3)";; esac; \
	done; test -e $@ || { cat $@.log; false; }
pip_install = $(call logged,$(PIP) $(1),Downloading*" MB"?,Downloading $${second%%-*} $$rest)

$(VENV)/.tools: pyproject.toml
	@echo "Making $(VENV), with the build tools..."
	@$(PYTHON) -m venv $(VENV)
	@$(call pip_install,"meson-python>=0.18" "Cython>=3.1" ninja)

# The install is editable, or the checkout's obia/ would hide the one with the kernels. It
# rebuilds them on import, so the build tools stay in the environment.
BUILD = CYTHON="'$(BIN)/cython'" $(PIP) --verbose --no-build-isolation --no-deps $(PIP_OPTIONS) --editable .
$(VENV)/.kernels: $(VENV)/.tools
	@echo "Compiling the kernels; this is done only once..."
	@$(call logged,$(BUILD),"["*0/[0-9]*"] "*,Compiling: step $$first)

# One after another, since two runs of pip must not install the same package at once.
$(VENV)/.dependencies: $(VENV)/.tools
$(VENV)/.test: $(VENV)/.dependencies
$(VENV)/.lint: $(VENV)/.test
$(VENV)/.dependencies $(VENV)/.test $(VENV)/.lint: $(VENV)/.%:
	@echo "Installing the $(if $(filter dependencies,$*),,$* )dependencies..."
	@"$(BIN)/python" scripts/requirements.py $(filter-out dependencies,$*) > $@.txt
	@$(call pip_install,$(PIP_OPTIONS) --requirement $@.txt)
	@echo "The $(if $(filter dependencies,$*),,$* )dependencies are installed."
