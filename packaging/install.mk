# `make install` and `make uninstall`, as docs/install.md describes them.

PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
DATADIR ?= $(PREFIX)/share
MANDIR ?= $(DATADIR)/man

NM ?= nm
OBJCOPY ?= objcopy
INSTALL_NAME_TOOL ?= install_name_tool
SYSTEM := $(shell uname -s)
STAGE := $(TARGET)/stage
STAGE_SOURCES := Cargo.toml Cargo.lock build.rs build src cli packaging \
	$(addprefix hyperscan/,Cargo.toml Cargo.lock build.rs src)

stage install uninstall: export VERSION := $(shell sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml)
stage install uninstall: export SYSTEM := $(SYSTEM)
# What Rust's standard library needs, less what the C compiler always adds.
LIBS_OF_Darwin := -liconv
stage install uninstall: export SYSTEM_LIBS := $(or $(LIBS_OF_$(SYSTEM)),-lpthread -ldl -lm -lrt -lutil)

.PHONY: stage install uninstall

all: stage

# The command has a target folder of its own. Cargo gives its dependencies other features, and in
# one folder each build would undo the other.
COMMAND_TARGET := $(TARGET)/command
COMMAND_CARGO := $(CARGO)

# The stand-in for Hyperscan has the name of an ELF library, so macOS goes without.
stage: library $(if $(filter Darwin,$(SYSTEM)),,hyperscan)
	@$(COMMAND_CARGO) build --release --locked --package acmatch-cli --target-dir "$(COMMAND_TARGET)"
	@CC="$(CC)" LDFLAGS="$(LDFLAGS)" LD="$(LD)" AR="$(AR)" NM="$(NM)" OBJCOPY="$(OBJCOPY)" \
		sh packaging/stage.sh "$(RELEASE)" "$(COMMAND_TARGET)/release/acmatch" \
		"$(HYPERSCAN)/libhs.so.5" "$(STAGE)"

PLACE = DESTDIR="$(DESTDIR)" PREFIX="$(PREFIX)" BINDIR="$(BINDIR)" LIBDIR="$(LIBDIR)" \
	INCLUDEDIR="$(INCLUDEDIR)" DATADIR="$(DATADIR)" MANDIR="$(MANDIR)" \
	INSTALL_NAME_TOOL="$(INSTALL_NAME_TOOL)" sh packaging/place.sh

# After `make` it builds nothing, since under sudo there is usually no cargo.
install:
	@if [ ! -d "$(STAGE)" ] || [ -n "$$(find $(STAGE_SOURCES) -newer "$(STAGE)")" ]; then \
		$(MAKE) --no-print-directory stage; \
	fi
	@$(PLACE) install "$(STAGE)"

uninstall:
	@$(PLACE) uninstall "$(STAGE)"
