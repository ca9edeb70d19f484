# The stand-in for Hyperscan, as docs/hyperscan.md describes it.

HYPERSCAN := $(TARGET)/hyperscan

.PHONY: hyperscan bench-hyperscan

# `install` makes a new file, so a program that has the old one loaded runs on.
hyperscan:
	@$(CARGO) build --release --locked --manifest-path hyperscan/Cargo.toml --target-dir "$(HYPERSCAN)"
	@install -C "$(HYPERSCAN)/release/libhs.so" "$(HYPERSCAN)/libhs.so.5"

$(HYPERSCAN)/race: $(wildcard hyperscan/bench/*.[ch]) | library hyperscan
	$(CC) $(CFLAGS) -std=c11 -Iinclude -Ihyperscan/include hyperscan/bench/race.c -o $@ \
		-L$(RELEASE) -lacmatch -Wl,-rpath,$(RELEASE) -ldl

VECTORSCAN ?= $(shell $(CC) -print-file-name=libhs.so.5)

bench-hyperscan: $(HYPERSCAN)/race $(WORKLOADS)/real/workloads.tsv
	$(HYPERSCAN)/race $(HYPERSCAN)/libhs.so.5 $(VECTORSCAN) $(WORKLOADS)/real
