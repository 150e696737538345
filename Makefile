# Each target does its own set-up, in .venv. PYTHON=python3.12 picks the interpreter.
# SYSTEM_PACKAGES=skip leaves the system alone, for those who install the tools themselves.
VENV := .venv
export PYTHON SYSTEM_PACKAGES
export PATH := $(CURDIR)/$(VENV)/bin:$(PATH)

# The extension module is compiled at install time, so a change to any of these installs again.
INSTALL_INPUTS := pyproject.toml setup.py tools/set-up.sh \
	$(shell find firmware/core bindings -name '*.[ch]' -o -name '*.py')
PYTEST_FLAGS ?= --numprocesses=auto --maxprocesses=4 --dist=loadfile

.PHONY: demo test lint format figures system-packages renode clean
.NOTPARALLEL:

demo: $(VENV)/demo-ready
	$(VENV)/bin/shockable demo

# The workers fill the cores, so the numerical libraries get one thread each.
test: lint renode
	OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 $(VENV)/bin/pytest $(PYTEST_FLAGS)

lint: system-packages $(VENV)/test-ready
	$(VENV)/bin/ruff check .
	$(VENV)/bin/ruff format --check .
	$(VENV)/bin/mypy
	sh tools/format-c.sh --check
	sh tools/check-c.sh
	$(VENV)/bin/python tools/check_misra.py

format: $(VENV)/test-ready
	$(VENV)/bin/ruff format .
	sh tools/format-c.sh

# PAGES="cost results" picks pages, CHECK=1 only compares, and SLOW=1 adds those that take hours.
figures: system-packages $(VENV)/test-ready
	$(VENV)/bin/python tools/figures $(if $(CHECK),--check) $(if $(SLOW),--slow) $(PAGES)
	$(if $(CHECK)$(PAGES),,$(VENV)/bin/shockable demo --plot docs/demo.png)

system-packages:
	@sh tools/install-packages.sh $$(sed 's/#.*//' tools/system-packages.txt)

renode: $(VENV)/test-ready
	@$(VENV)/bin/python tools/install_renode.py

$(VENV)/demo-ready: $(INSTALL_INPUTS)
	@sh tools/set-up.sh demo $(VENV)
	@touch $@

$(VENV)/test-ready: $(INSTALL_INPUTS)
	@sh tools/set-up.sh test $(VENV)
	@touch $@ $(VENV)/demo-ready

clean:
	rm -rf $(VENV) build dist .pio shockable-demo.png
