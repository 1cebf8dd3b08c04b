#!/usr/bin/env bash
# Runs the formatters, the linters, the type checker and all tests. It needs cargo, Python 3.11 or later, Node.js and
# Chromium, and installs the rest.
set -euo pipefail
cd "$(dirname "$0")"

target=${CARGO_TARGET_DIR:-target}
tools=$target/python-tools
if ! cmp -s python/requirements.txt "$tools/requirements.txt"; then
  python3 -m venv "$tools"
  "$tools/bin/pip" install --quiet --disable-pip-version-check --no-compile -r python/requirements.txt
  cp python/requirements.txt "$tools"
fi
"$tools/bin/ruff" format --check
"$tools/bin/ruff" check
"$tools/bin/mypy"

cargo fmt --all --check
rustfmt --check --edition 2024 benchmarks/peers/ixa/src/main.rs fuzz/src/lib.rs fuzz/targets/*.rs
cargo clippy --locked --workspace --all-targets -- -D warnings
# `--all-targets` leaves out a test that runs only when it is named.
cargo clippy --locked --workspace --test validation -- -D warnings
RUSTDOCFLAGS='-D warnings' cargo doc --locked --no-deps --lib --workspace
# With the tests, so that the Python binding has the same dependencies as they do, and nothing is compiled twice.
cargo build --locked --workspace --lib --tests
cargo test --locked --workspace

case $OSTYPE in
  darwin*) binding=lib_native.dylib ;;
  *) binding=lib_native.so ;;
esac
install "$target/debug/$binding" python/epiflux/_native.abi3.so
"$tools/bin/pytest" --quiet

browser-tests/run.sh
