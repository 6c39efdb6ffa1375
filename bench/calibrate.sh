#!/usr/bin/env bash
# How often does `compare` cry wolf, and how often does it miss 10% more work?
# Usage: bench/calibrate.sh [COMPARISONS] [options for compare]
# The extra work exists only in a scratch clone: its file-scoped pipeline binds a part of the file a second time.
set -euo pipefail

checkout=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
comparisons=${1:-20}
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
export FLYDIAG_CACHE=$scratch/cache

git clone --quiet "file://$checkout" "$scratch/clone"
cd "$scratch/clone"
git apply "$checkout/bench/more-work.patch"
git -c user.name=calibration -c user.email=calibration@example.invalid commit --quiet --all --message "Do a tenth more work"

count_alarms() {
  local label=$1 head=$2 alarms=0 status
  shift 2
  for ((number = 1; number <= comparisons; number++)); do
    status=0
    "$checkout/run-bench.sh" compare HEAD^ "$head" --subject file-scoped --filter csharp/plain/1000/edit "$@" >"$scratch/table" 2>"$scratch/log" || status=$?
    if ((status > 1)); then
      cat "$scratch/log" >&2
      exit "$status"
    fi
    alarms=$((alarms + status))
    grep -E '^file-scoped +csharp' "$scratch/table" >&2
  done
  echo "$label: $alarms of $comparisons comparisons exit 1"
}

count_alarms "A revision against itself" HEAD^ "${@:2}"
count_alarms "With 10% more work" HEAD "${@:2}"
