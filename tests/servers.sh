#!/usr/bin/env bash
# The slow tests: on the pinned language servers and npm clients, which it installs; on the Kotlin compiler, MSBuild,
# NuGet, git and perf; and of whole histories. Arguments go to `dotnet test`.
# A server that is missing is skipped with that reason, and fails instead when CI=true.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

csharp_ls=0.28.0
npm_clients=(10.9.11 12.2.3)
installed=tests/servers/node_modules/.package-lock.json
pyright=tests/servers/node_modules/pyright/langserver.index.js

if command -v npm >/dev/null && [[ ! $installed -nt tests/servers/package-lock.json ]]; then
  npm ci --prefix tests/servers --no-audit --no-fund
fi
# basedpyright brings a command of this name too, and npm links that one.
if [[ -f $pyright ]]; then
  chmod +x "$pyright"
  ln -sf "$PWD/$pyright" tests/servers/node_modules/.bin/pyright-langserver
fi
for version in "${npm_clients[@]}"; do
  folder=tests/.tools/npm-${version%%.*}
  if command -v npm >/dev/null && ! grep -qsF "\"$version\"" "$folder/node_modules/npm/package.json"; then
    npm install --prefix "$folder" --no-save --no-package-lock --no-audit --no-fund "npm@$version"
  fi
done
if [[ ! -d tests/.tools/.store/csharp-ls/$csharp_ls ]]; then
  dotnet tool update csharp-ls --version "$csharp_ls" --allow-downgrade --tool-path tests/.tools
fi

tests/run.sh --filter Category=Slow "$@"
