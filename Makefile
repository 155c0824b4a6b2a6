# `make run` and `make test` install what they need. See scripts/setup.
WASM = scripts/with-wasm

.PHONY: run site pkg test test-native test-wasm test-page test-packages lint bench bench-wisconsin

run: site
	cd www && npm run --silent serve

site: pkg
	cd www && npm run --silent build

# wasm-pack clears its output folder, so that is not pkg/, which has committed files.
pkg:
	@scripts/setup build
	$(WASM) wasm-pack build --release --target web --mode no-install --no-opt --no-pack --out-dir target/pkg
	cp target/pkg/obda_playground* pkg/
	cd www && npm run --silent package

test: test-native test-wasm test-page

test-native:
	@scripts/setup test
	cargo test

test-wasm:
	@scripts/setup test
	scripts/test-wasm

test-page: site
	@scripts/setup test
	cd www && npm test

test-packages: site
	@scripts/setup test
	node --test --test-concurrency=1 tests/packages/*.test.mjs

lint: pkg
	cargo fmt --check
	cargo clippy --all-targets --features fuzz -- -D warnings
	$(WASM) cargo clippy --target wasm32-unknown-unknown --lib --test browser -- -D warnings
	cd www && npm run --silent lint && npm run --silent typecheck

# BENCH takes the arguments of compare.mjs, as in `make bench BENCH=--plot`.
bench: RELEASE = $(or $(CARGO_TARGET_DIR),target)/release
bench: site
	@scripts/setup test
	cargo build --release --bin obda --example timings
	cd benches && npm ci --silent --no-audit --no-fund
	OBDA=$(RELEASE)/obda OBDA_TIMINGS=$(RELEASE)/examples/timings node benches/compare.mjs $(BENCH)
	node benches/page.mjs

# The time is PostgreSQL's, so the quick build will do.
bench-wisconsin:
	@scripts/setup test
	cargo bench --profile dev --bench wisconsin
