#!/usr/bin/env bash
# Does `compare` see planted work, and does it cry wolf without any?
# Usage: bench/calibrate.sh none|every-case|large-files [COMPARISONS] [options for compare]
# The work exists only in a scratch clone, where each pass goes on parsing for a share of the time that it took.
set -euo pipefail

case ${1-} in
  none) share='' ;;
  every-case) share='0.1' ;;
  large-files) share='text.Lines.Count >= 10_000 ? 0.3 : 0' ;;
  *) sed -n '3s/^# //p' "${BASH_SOURCE[0]}" >&2 && exit 2 ;;
esac

checkout=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
comparisons=${2:-3}
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
export FLYDIAG_CACHE=$scratch/cache

git clone --quiet "file://$checkout" "$scratch/clone"
cd "$scratch/clone"
if [[ -n $share ]]; then
  sed "s/SHARE/$share/" "$checkout/bench/more-work.patch" | git apply
fi
git -c user.name=calibration -c user.email=calibration@example.invalid \
  commit --quiet --all --allow-empty --message "Plant work: $1"

alarms=0
for ((number = 1; number <= comparisons; number++)); do
  status=0
  "$checkout/run-bench.sh" compare HEAD^ HEAD "${@:3}" 2>"$scratch/log" || status=$?
  if ((status > 1)); then
    cat "$scratch/log" >&2
    exit "$status"
  fi
  alarms=$((alarms + status))
done
echo "$1: $alarms of $comparisons comparisons exit 1"
