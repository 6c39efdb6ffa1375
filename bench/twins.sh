#!/usr/bin/env bash
# Do two copies of a server, as two subjects, agree in time, CPU and memory? A shared cache or daemon would part them.
# Usage: bench/twins.sh PRESET [options for run]
set -euo pipefail

checkout=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

"$checkout/run-bench.sh" init --preset "${1:?name a preset}" --no-check >&2
twin=$(sed -n '/^\[\[subject\]\]/,$p' flydiag.toml | sed 's/^name = .*/name = "twin"/')
printf '\n%s\n' "$twin" >>flydiag.toml
"$checkout/run-bench.sh" run --filter '*/plain/1000/edit' "${@:2}"
