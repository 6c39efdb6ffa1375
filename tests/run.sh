#!/usr/bin/env bash
# Builds everything and runs the tests, but for those of tests/servers.sh. Arguments go to `dotnet test`.
# A test that lacks Chromium, Java or npm is skipped with that reason, and fails instead when CI=true.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
source tests/runtime.sh

# A filter among the arguments takes the place of this one.
filter=(--filter 'Category!=Slow')
if [[ " $* " == *" --filter"* ]]; then
  filter=()
fi

dotnet build -c Release --nologo -p:RunAnalyzers=false

# Given assemblies, one test console runs them all; given the solution, each project starts its own.
# The long ones start first. Measuring mostly waits, and would leave the cores idle if it came last.
shopt -s extglob
assemblies=()
for project in tests/FlyDiag.{Measuring,Cli,Highlighting}.Tests tests/FlyDiag.!(Measuring|Cli|Highlighting).Tests; do
  assemblies+=("$project/bin/Release/net10.0/${project#tests/}.dll")
done
dotnet test "${assemblies[@]}" --nologo --settings tests/tests.runsettings "${filter[@]}" "$@"
