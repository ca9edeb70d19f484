# `make install` and `make uninstall`, as docs/install.md describes them.

PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
DATADIR ?= $(PREFIX)/share
MANDIR ?= $(DATADIR)/man

NM ?= nm
OBJCOPY ?= objcopy
STAGE := $(TARGET)/stage
STAGE_SOURCES := Cargo.toml Cargo.lock build.rs build src cli packaging

stage install uninstall: export VERSION := $(shell sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml)
# What Rust's standard library needs, less what the C compiler always adds.
stage install uninstall: export SYSTEM_LIBS := -lpthread -ldl -lm -lrt -lutil

.PHONY: stage install uninstall

all: stage

# The command has a target folder of its own. Cargo gives its dependencies other features, and in
# one folder each build would undo the other.
stage: library
	@$(CARGO) build --release --locked --package acmatch-cli --target-dir "$(TARGET)/command"
	@CC="$(CC)" LDFLAGS="$(LDFLAGS)" LD="$(LD)" AR="$(AR)" NM="$(NM)" OBJCOPY="$(OBJCOPY)" \
		sh packaging/stage.sh "$(RELEASE)" "$(TARGET)/command/release/acmatch" "$(STAGE)"

PLACE = DESTDIR="$(DESTDIR)" PREFIX="$(PREFIX)" BINDIR="$(BINDIR)" LIBDIR="$(LIBDIR)" \
	INCLUDEDIR="$(INCLUDEDIR)" DATADIR="$(DATADIR)" MANDIR="$(MANDIR)" sh packaging/place.sh

# After `make` it builds nothing, since under sudo there is usually no cargo.
install:
	@if [ ! -d "$(STAGE)" ] || [ -n "$$(find $(STAGE_SOURCES) -newer "$(STAGE)")" ]; then \
		$(MAKE) --no-print-directory stage; \
	fi
	@$(PLACE) install "$(STAGE)"

uninstall:
	@$(PLACE) uninstall "$(STAGE)"
