#!/usr/bin/env bash
# Installs the pinned language servers, builds everything and runs the tests. Arguments go to `dotnet test`.
# A test that lacks Chromium, clangd, Java or npm is skipped with that reason, and fails instead when CI=true.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

csharp_ls=0.28.0

if command -v npm >/dev/null && [[ ! tests/servers/node_modules/.package-lock.json -nt tests/servers/package-lock.json ]]; then
  npm ci --prefix tests/servers --no-audit --no-fund
fi
if [[ ! -d tests/.tools/.store/csharp-ls/$csharp_ls ]]; then
  dotnet tool update csharp-ls --version "$csharp_ls" --allow-downgrade --tool-path tests/.tools
fi

dotnet build -c Release --nologo
dotnet test -c Release --no-build --nologo "$@"
