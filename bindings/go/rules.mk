# `make bench-go`, as docs/go.md describes it.

.PHONY: bench-go

bench: bench-go

# With this file, pkg-config finds the library of the checkout.
$(TARGET)/go/acmatch.pc: packaging/acmatch.pc.in
	@mkdir -p $(@D)
	@sed 's|@LIBDIR@|$(RELEASE)|; s|@INCLUDEDIR@|$(CURDIR)/include|; s|@[A-Z_]*@||' $< >$@

bench-go: library $(TARGET)/go/acmatch.pc $(WORKLOADS)/real/workloads.tsv
	cd bindings/go && PKG_CONFIG_PATH=$(TARGET)/go go build -o $(TARGET)/go/bench ./bench
	LD_LIBRARY_PATH=$(RELEASE) $(TARGET)/go/bench $(WORKLOADS)/real
