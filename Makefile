QUINTET := target/release/quintet
LINT_VENV := target/venv-lint
BENCH_VENV := target/venv-bench
FORMATS_VENV := target/venv-formats
SPARK_VENV := target/venv-spark

.PHONY: demo install package reference test test-install test-spark memcheck fuzz lint formats bench
.PHONY: compiler packages python-packages

# Two package installations at once would fight over the package manager's lock.
.NOTPARALLEL:

demo: compiler
	$(QUINTET) build examples/harbour_report.dave -o target/harbour_report
	target/harbour_report

install: packages
	cargo install --locked --path compiler

package: compiler
	@scripts/install-packages dpkg-dev
	scripts/package

reference: compiler
	$(QUINTET) doc --markdown >docs/reference.md
	$(QUINTET) doc coming-from >docs/coming-from.md

# quintet-runtime is a static library, tested by the programs.
test:
	@scripts/install-packages qemu-user gdb
	cargo test --release --locked -p quintet -p quintet-frontend
	cargo test --locked --workspace --exclude quintet --exclude quintet-frontend --exclude quintet-runtime

test-install: package
	scripts/check-install package
	scripts/check-install cargo

test-spark: $(SPARK_VENV)/installed compiler
	@command -v java >/dev/null || scripts/install-packages default-jre-headless
	scripts/test-spark

memcheck:
	@scripts/install-packages valgrind
	QUINTET_MEMCHECK=1 cargo test --release --locked -p quintet --test programs -- programs/

# `make fuzz TARGETS="..."` runs only those targets.
fuzz: packages
	scripts/fuzz $(TARGETS)

lint: $(LINT_VENV)/installed
	cargo fmt --all --check
	cargo fmt --manifest-path fuzz/.package/Cargo.toml --check
	cargo clippy --locked --workspace --all-targets -- -D warnings
	cargo clippy --locked --manifest-path fuzz/.package/Cargo.toml --target-dir target -- -D warnings
	$(LINT_VENV)/bin/ruff check
	$(LINT_VENV)/bin/ruff format --check
	$(LINT_VENV)/bin/mypy

formats: $(FORMATS_VENV)/installed compiler
	scripts/check-formats

# `make bench SUITES="..."` runs only those suites.
bench: $(BENCH_VENV)/installed compiler
	@scripts/install-packages clang-19
	$(BENCH_VENV)/bin/python benches/run.py $(SUITES)

compiler: packages
	cargo build --release --locked

packages:
	@scripts/install-packages

python-packages:
	@scripts/install-packages --python

$(LINT_VENV)/installed: benches/requirements-lint.txt
$(LINT_VENV)/installed $(BENCH_VENV)/installed: benches/requirements.txt
$(FORMATS_VENV)/installed: benches/requirements-formats.txt
$(SPARK_VENV)/installed: spark/requirements.txt
$(addsuffix /installed,$(LINT_VENV) $(BENCH_VENV) $(FORMATS_VENV) $(SPARK_VENV)): | python-packages
	python3 -m venv --clear $(@D)
	$(@D)/bin/pip install --quiet --disable-pip-version-check $(addprefix -r ,$^)
	touch $@
