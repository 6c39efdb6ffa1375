#!/usr/bin/env bash
# Packs the tool from a clone of HEAD, installs it, deletes the clone, and has it measure and chart in an empty folder.
set -euo pipefail

checkout=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
largest_package=$((80 * 1000 * 1000))

fail() {
  echo "install.sh: $1" >&2
  exit 1
}

git clone --quiet "file://$checkout" "$scratch/clone"
commit=$(git -C "$scratch/clone" rev-parse HEAD)
git -C "$scratch/clone" remote set-url origin https://user:secret@example.com/flydiag.git
dotnet pack "$scratch/clone/src/FlyDiag.Cli" --output "$scratch/package" --nologo -v quiet -p:RunAnalyzers=false
size=$(cat "$scratch"/package/FlyDiag.Bench.*.nupkg | wc -c)
((size < largest_package)) || fail "the package has $size bytes"
dotnet tool install FlyDiag.Bench --tool-path "$scratch/tools" --source "$scratch/package"
rm -rf "$scratch/clone" "$scratch/package"

mkdir "$scratch/empty"
cd "$scratch/empty"
"$scratch/tools/flydiag" run "$@"
for chart in first-by-size total-by-size ratios timeline; do
  [[ -s reports/commits/no-git/$chart.png && -s reports/commits/no-git/$chart.svg ]] || fail "the chart $chart is missing"
done

echo 'fun answer(): Int = unknown' >Sample.kt
"$scratch/tools/flydiag" highlight Sample.kt --json | grep UNRESOLVED_REFERENCE || fail "the Kotlin server did not find the error"

git init --quiet
"$scratch/tools/flydiag" init --preset pyright --no-check
"$scratch/tools/flydiag" init --github
workflow=.github/workflows/flydiag-pull-request.yml
grep -qF "$commit" "$workflow" || fail "the workflow does not pin the commit that was packed"
grep -qF https://example.com/flydiag "$workflow" || fail "the workflow does not name the tool's source"
if grep -rqF user:secret .github; then
  fail "a workflow holds the credentials of the tool's source"
fi
echo "The installed tool works; its package has $size bytes."
