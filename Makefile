CARGO ?= cargo
CFLAGS ?= -O2
TARGET := $(abspath $(or $(CARGO_TARGET_DIR),target))
RELEASE := $(TARGET)/release

.PHONY: all library demo test header bench bench-library bench-command bench-python
# Nothing may run beside a benchmark, and cargo uses every core by itself.
.NOTPARALLEL:

all: library

library:
	@$(CARGO) build --release --locked

demo: library
	@$(CC) $(CFLAGS) -std=c99 -Iinclude c_tests/reference.c -o $(RELEASE)/demo \
		-L$(RELEASE) -lacmatch -Wl,-rpath,$(RELEASE)
	@$(RELEASE)/demo

test:
	$(CARGO) test --workspace --locked

$(TARGET)/workloads/workloads.tsv: bench/workloads.py
	python3 bench/workloads.py $(@D)

# docs/speed.md says what this needs. BENCH chooses a suite and its options.
bench: bench-library bench-command bench-python

bench-library: library $(TARGET)/workloads/workloads.tsv
	$(CARGO) run --release --locked --manifest-path bench/Cargo.toml --target-dir $(TARGET)/bench -- \
		$(or $(BENCH),all --chart $(TARGET)/speed.svg) \
		--library $(RELEASE)/libacmatch.so --data $(TARGET)/workloads

bench-command: stage $(TARGET)/workloads/workloads.tsv
	python3 bench/command.py --acmatch $(TARGET)/stage/acmatch --workloads $(TARGET)/workloads

bench-python: $(TARGET)/workloads/workloads.tsv
	python3 -m venv $(TARGET)/bench-venv
	$(TARGET)/bench-venv/bin/pip install --quiet ./bindings/python pyahocorasick ahocorasick_rs
	$(TARGET)/bench-venv/bin/python bench/python.py $(TARGET)/workloads

# Copies the header that build.rs generates into include/.
header:
	cp "$$($(CARGO) check --message-format=json | \
		sed -n 's/.*"out_dir":"\([^"]*\/acmatch-[^"]*\)".*/\1/p')/acmatch.h" include/acmatch.h

-include packaging/install.mk
