#!/usr/bin/env bash
# The slow checks before a release: each way to install epiflux must give a command, and a package, that run a preset,
# and every dependency must have a permissive licence.
# It checks the last commit, outside the checkout. All builds share one target directory, so dependencies compile once.
# usage: ./release-check.sh [--quick] [licences|wheel|sdist|pip-git|package|cargo-git]...   (--quick does not optimise)
set -euo pipefail
cd "$(dirname "$0")"
# Not the checkout's own: cargo goes by files' times, and would take the builds of one copy for those of another.
shared=${CARGO_TARGET_DIR:-target}/release-check
CARGO_TARGET_DIR=$(mkdir -p "$shared" && cd "$shared" && pwd)
export CARGO_TARGET_DIR
unset PYTHONPATH

profile=release
if [[ ${1:-} == --quick ]]; then
  profile=unoptimised
  shift
fi
export MATURIN_PEP517_ARGS="--profile $profile --locked"
(($#)) || set -- licences wheel sdist pip-git package cargo-git
[[ -z $(git status --porcelain) ]] || echo "warning: changes that are not committed are not checked" >&2

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
git clone --quiet . "$work/source"
cd "$work"
(cd source && cargo clean --quiet --profile "$profile" $(printf -- '-p %s ' $(ls crates)))
python3 -m venv tools
tools/bin/pip install --quiet --disable-pip-version-check 'maturin>=1.9,<2'

check_command() {
  "$1" run sir --replicates 3 --out counts.csv --plot counts.png --report report.html
  [[ -e first.csv ]] || cp counts.csv first.csv
  cmp counts.csv first.csv
}

check_pip() {
  rm -rf fresh
  python3 -m venv fresh
  fresh/bin/pip install --quiet --disable-pip-version-check --no-compile "$1"
  check_command fresh/bin/epiflux
  MPLBACKEND=agg fresh/bin/python - <<'PYTHON'
import pathlib, urllib.request
import epiflux as ef, pandas as pd

result = ef.run("sir", replicates=3)
pd.testing.assert_frame_equal(result.counts, pd.read_csv("counts.csv"))
result.plot().figure.savefig("plot.png")
assert all(pathlib.Path(ef.__file__).with_name(name).exists() for name in ("py.typed", "_native.pyi"))
with ef.studio("sir", browser=False) as studio:
    assert b"epiflux" in urllib.request.build_opener(urllib.request.ProxyHandler({})).open(studio.url).read()
PYTHON
}

for check in "$@"; do
  echo "== $check"
  case $check in
    licences) (cd source && cargo metadata --locked --format-version 1 | python3 .ci/check_licences.py) ;;
    wheel)
      (cd source && ../tools/bin/maturin build --locked --profile "$profile" --out ../dist)
      check_pip dist/epiflux-*-abi3-*.whl
      ;;
    sdist)
      (cd source && ../tools/bin/maturin sdist --out ../dist)
      # Its workspace lacks the benchmarks, so its lock file has to lose their entries.
      MATURIN_PEP517_ARGS="--profile $profile" check_pip dist/epiflux-*.tar.gz
      ;;
    pip-git) check_pip "git+file://$work/source" ;;
    package)
      # In a folder of its own: cargo takes a packaged crate for an earlier one that had the same version.
      (cd source && cargo package --locked --workspace --exclude epiflux-py --exclude epiflux-benchmarks --target-dir ../packages)
      ;;
    cargo-git)
      cargo install --locked --profile "$profile" --git "file://$work/source" --root installed epiflux-cli
      check_command installed/bin/epiflux
      ;;
    *) echo "error: there is no check $check" >&2 && exit 2 ;;
  esac
done
echo "Passed: $*"
