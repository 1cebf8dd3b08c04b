#!/usr/bin/env bash
# Fuzzes one target: fuzz/run.sh TARGET [SECONDS] [FOLDER OF MORE SEEDS...]
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
target=$1 seconds=${2:-180}
seeds=("$here/seeds/$target" "${@:3}")
if [[ $target == scenarios ]]; then
  seeds+=("$here/../crates/epiflux-core/presets" "$here/../examples")
fi
# The same versions as the workspace has.
[[ -e $here/Cargo.lock ]] || cp "$here/../Cargo.lock" "$here"
mkdir -p "$here/corpus/$target"
# Without a sanitizer, stable Rust is enough.
cargo fuzz run --fuzz-dir "$here" --sanitizer none --codegen-units 16 "$target" "$here/corpus/$target" "${seeds[@]}" -- \
  -dict="$here/values.dict" -max_total_time="$seconds" -max_len=4096 -timeout=10 -print_final_stats=1
