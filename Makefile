# `make run` and `make test` install what they need. See scripts/setup.
WASM = scripts/with-wasm
PYTHON = scripts/with-python
RELEASE = $(or $(CARGO_TARGET_DIR),target)/release

.PHONY: run site pkg test test-native test-wasm test-page test-servers test-mysql test-packages lint bench bench-wisconsin

run: site
	cd www && npm run --silent serve

site: pkg
	cd www && npm run --silent build

pkg:
	@scripts/setup build
	$(WASM) scripts/build-wasm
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
	node --test tests/packages/api.test.mjs tests/packages/papers.test.mjs

# Spark takes seconds for a statement, so it gets fewer seeds, no W3C suite, and one cluster at a time.
test-servers:
	@scripts/setup servers
	OBDA_SERVERS=mariadb,duckdb $(PYTHON) cargo test --test suite on_every_server
	OBDA_SERVERS=spark OBDA_SEEDS=0..6 $(PYTHON) cargo test --test suite on_every_server -- --test-threads 1 --skip live:: --skip w3c
	cargo build --release --bin obda
	OBDA=$(RELEASE)/obda $(PYTHON) node --test --test-concurrency=1 tests/servers/*.test.mjs

MYSQL = 8.0 9.6
test-mysql:
	@scripts/setup test
	for version in $(MYSQL); do OBDA_SERVERS=mysql scripts/with-mysql $$version cargo test --test suite on_every_server || exit; done

test-packages: site
	@scripts/setup test
	node --test --test-concurrency=1 tests/packages/*.test.mjs

lint: pkg
	scripts/check-size 3000000
	cargo fmt --check
	cargo clippy --all-targets --features fuzz -- -D warnings
	$(WASM) cargo clippy --target wasm32-unknown-unknown --lib --test browser --features web -- -D warnings
	cd www && npm run --silent lint && npm run --silent typecheck

# BENCH takes the arguments of compare.mjs, as in `make bench BENCH=--plot`.
bench: site
	@scripts/setup bench
	cargo build --release --bin obda --example timings
	cd benches && npm ci --silent --no-audit --no-fund
	OBDA=$(RELEASE)/obda OBDA_TIMINGS=$(RELEASE)/examples/timings node benches/compare.mjs $(BENCH)
	node benches/page.mjs

# The time is PostgreSQL's, so the quick build will do.
bench-wisconsin:
	@scripts/setup test
	cargo bench --profile dev --bench wisconsin
