# `make java` and `make bench-java`, as docs/java.md describes them.

.PHONY: java bench-java

bench: bench-java

JAVA_BUILD := $(TARGET)/java
JAVA_CARGO_TARGET := $(JAVA_BUILD)/cargo
JAVA_LIBRARY := libacmatch_java.$(if $(filter Darwin,$(SYSTEM)),dylib,so)
java_property = $(shell java -XshowSettings:properties -version 2>&1 | sed -n 's/^ *$(1) = //p')

# The class Native looks for the library under the JVM's own names for the system and the processor.
java: JAVA_NATIVE = $(JAVA_BUILD)/jar/native/$(call java_property,os.name)-$(call java_property,os.arch)
java:
	$(CARGO) build --release --locked --manifest-path bindings/java/Cargo.toml --target-dir "$(JAVA_CARGO_TARGET)"
	@rm -rf "$(JAVA_BUILD)/jar"
	@mkdir -p "$(JAVA_NATIVE)" "$(JAVA_BUILD)/jar/META-INF"
	@cp "$(JAVA_CARGO_TARGET)/release/$(JAVA_LIBRARY)" "$(JAVA_NATIVE)"
	@cp LICENSE-* "$(JAVA_BUILD)/jar/META-INF"
	javac --release 17 -g $(JAVACFLAGS) -d "$(JAVA_BUILD)/jar" $$(find bindings/java/src/main -name '*.java')
	jar --create --file "$(TARGET)/acmatch.jar" -C "$(JAVA_BUILD)/jar" .

bench-java: java library $(WORKLOADS)/real/workloads.tsv
	$(CC) $(CFLAGS) -shared -fPIC bindings/java/bench/baseline.c -o $(JAVA_BUILD)/baseline.so -Iinclude \
		$(addprefix -I$(call java_property,java.home)/include,/ /linux) -L$(RELEASE) -lacmatch -Wl,-rpath,$(RELEASE)
	java -cp $(TARGET)/acmatch.jar bindings/java/bench/Bench.java $(JAVA_BUILD)/baseline.so $(WORKLOADS)/real
