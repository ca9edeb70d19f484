# The JavaScript package and the page. docs/javascript.md says what they need.
JAVASCRIPT := bindings/javascript
JAVASCRIPT_TOOLS := $(JAVASCRIPT)/node_modules/.bin
PORT ?= 8000

.PHONY: javascript page page-files bench-javascript

$(JAVASCRIPT)/node_modules/.package-lock.json: $(JAVASCRIPT)/package-lock.json
	cd $(JAVASCRIPT) && npm ci --no-audit --no-fund --loglevel=error

# cargo finds the target and its SIMD128 in $(JAVASCRIPT)/.cargo. The package is put together
# in a folder of its own, to take in the licences and the manual.
javascript: $(JAVASCRIPT)/node_modules/.package-lock.json
	cd $(JAVASCRIPT) && $(CARGO) build --release --locked --target-dir $(TARGET)/javascript
	rm -rf $(JAVASCRIPT)/dist $(TARGET)/javascript/package
	$(JAVASCRIPT_TOOLS)/tsc --project $(JAVASCRIPT)
	install -m 644 $(TARGET)/javascript/wasm32-unknown-unknown/release/acmatch_javascript.wasm \
		$(JAVASCRIPT)/dist/acmatch.wasm
	mkdir $(TARGET)/javascript/package
	cp -R $(JAVASCRIPT)/package.json $(JAVASCRIPT)/dist LICENSE-* $(TARGET)/javascript/package
	cp docs/javascript.md $(TARGET)/javascript/package/README.md
	npm pack --loglevel=error --pack-destination $(TARGET) $(TARGET)/javascript/package

# Any web server can serve this folder.
page-files: javascript
	rm -rf $(TARGET)/page
	$(JAVASCRIPT_TOOLS)/tsc --project page --outDir $(TARGET)/page
	cp page/index.html page/style.css $(TARGET)/page
	cp -R $(JAVASCRIPT)/dist $(TARGET)/page/acmatch

page: page-files
	node page/serve.js $(TARGET)/page $(PORT)

bench-javascript: javascript $(WORKLOADS)/real/workloads.tsv
	node $(JAVASCRIPT)/bench.js $(WORKLOADS)/real
