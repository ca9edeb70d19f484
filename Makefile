CARGO ?= cargo
CFLAGS ?= -O2
TARGET := $(abspath $(or $(CARGO_TARGET_DIR),target))
RELEASE := $(TARGET)/release

.PHONY: all library demo test test-long test-unicode test-all header workloads bench bench-library bench-command bench-python
# Nothing may run beside a benchmark, and cargo uses every core by itself.
.NOTPARALLEL:

all: library

library:
	@$(CARGO) build --release --locked

demo: library
	@$(CC) $(CFLAGS) -std=c99 -Iinclude c_tests/reference.c -o $(RELEASE)/demo \
		-L$(RELEASE) -lacmatch -Wl,-rpath,$(RELEASE)
	@$(RELEASE)/demo

UNICODE_DATA ?= /usr/share/unicode
# All three targets share one build, which is quickest from scratch if it is not incremental.
TEST := CARGO_INCREMENTAL=0 $(CARGO) test --workspace --locked --no-fail-fast

# The property tests take every 17th of their cases here, and all of them in test-long.
test:
	ACMATCH_TEST_STEP=17 $(TEST)

LONG_TEST_STEP ?= 1
test-long:
	ACMATCH_TEST_STEP=$(LONG_TEST_STEP) $(TEST) --lib --test promises
	$(TEST) --test promises -- --ignored limits::

# This needs Debian's unicode-data and bzip2, or the same files in the folder UNICODE_DATA.
test-unicode:
	UNICODE_DATA='$(UNICODE_DATA)' $(TEST) --test promises -- --ignored ::by_files::

test-all: test test-long test-unicode

WORKLOADS := $(TARGET)/workloads
WORKLOAD_GROUPS := real sampled varied

workloads: $(WORKLOAD_GROUPS:%=$(WORKLOADS)/%/workloads.tsv) $(WORKLOADS)/sensor/calls.bin

$(WORKLOADS)/sensor/calls.bin: $(wildcard bench/workloads/*.py)
	ACMATCH_DOWNLOADS=$(TARGET)/downloads python3 -m bench.workloads sensor $(@D)

$(WORKLOADS)/%/workloads.tsv: $(wildcard bench/workloads/*.py)
	ACMATCH_DOWNLOADS=$(TARGET)/downloads python3 -m bench.workloads $* $(@D)

# docs/speed.md says what this needs. BENCH chooses a suite and its options.
bench: bench-library bench-command bench-python bench-javascript bench-hyperscan

bench-library: library workloads
	$(CARGO) run --release --locked --manifest-path bench/Cargo.toml --target-dir $(TARGET)/bench -- \
		$(or $(BENCH),all --chart $(TARGET)/speed.svg) \
		--library $(RELEASE)/libacmatch.so --cache $(TARGET)/bench/databases \
		$(WORKLOAD_GROUPS:%=--data $(WORKLOADS)/%) --sensor $(WORKLOADS)/sensor

bench-command: stage $(WORKLOADS)/sampled/workloads.tsv
	python3 bench/command.py --acmatch $(TARGET)/stage/acmatch --workloads $(WORKLOADS)/sampled
	ACMATCH_DOWNLOADS=$(TARGET)/downloads python3 bench/signatures.py --acmatch $(TARGET)/stage/acmatch

bench-python: $(WORKLOADS)/sampled/workloads.tsv
	python3 -m venv $(TARGET)/bench-venv
	$(TARGET)/bench-venv/bin/pip install --quiet ./bindings/python pyahocorasick ahocorasick_rs polars
	$(TARGET)/bench-venv/bin/python bench/python.py $(WORKLOADS)/sampled
	$(TARGET)/bench-venv/bin/python bench/columns.py $(WORKLOADS)/sampled

# Copies the header that build.rs generates into include/.
header:
	cp "$$($(CARGO) check --message-format=json | \
		sed -n 's/.*"out_dir":"\([^"]*\/acmatch-[^"]*\)".*/\1/p')/acmatch.h" include/acmatch.h

-include packaging/install.mk $(wildcard hyperscan/*.mk bindings/*/*.mk)
