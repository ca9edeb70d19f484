CARGO ?= cargo
CFLAGS ?= -O2
TARGET := $(abspath $(or $(CARGO_TARGET_DIR),target))
RELEASE := $(TARGET)/release

.PHONY: all library demo test header bench

all: library

library:
	@$(CARGO) build --release --locked

demo: library
	@$(CC) $(CFLAGS) -std=c99 -Iinclude c_tests/reference.c -o $(RELEASE)/demo \
		-L$(RELEASE) -lacmatch -Wl,-rpath,$(RELEASE)
	@$(RELEASE)/demo

test:
	$(CARGO) test --workspace --locked

# Copies the header that build.rs generates into include/.
header:
	cp "$$($(CARGO) check --message-format=json | \
		sed -n 's/.*"out_dir":"\([^"]*\/acmatch-[^"]*\)".*/\1/p')/acmatch.h" include/acmatch.h

-include packaging/install.mk
