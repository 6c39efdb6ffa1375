#!/usr/bin/env bash
# Builds everything and runs the tests, but for those of tests/servers.sh. Arguments go to `dotnet test`.
# A test that lacks Chromium, Java or npm is skipped with that reason, and fails instead when CI=true.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

# A filter among the arguments takes the place of this one.
filter=(--filter 'Category!=Servers')
if [[ " $* " == *" --filter"* ]]; then
  filter=()
fi

dotnet build -c Release --nologo -p:RunAnalyzers=false
dotnet test -c Release --no-build --nologo --settings tests/tests.runsettings "${filter[@]}" "$@"
