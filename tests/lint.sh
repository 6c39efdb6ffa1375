#!/usr/bin/env bash
# Formatting, shell scripts, GitHub workflows, and the .NET analyzers and code style rules, with warnings as errors.
# To mend the layout: dotnet csharpier format .
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
source tests/runtime.sh

git ls-files -z '*.sh' .ci/run | xargs -0 shellcheck
if actionlint=$(PATH=$PATH:tests/.tools/conda/bin command -v actionlint); then
  "$actionlint"
elif [[ ${CI-} == true ]]; then
  echo "lint.sh: 'actionlint' is not on PATH" >&2
  exit 2
else
  echo "lint.sh: the GitHub workflows are not checked, since 'actionlint' is not on PATH" >&2
fi
dotnet tool restore
dotnet csharpier check .
dotnet format --verify-no-changes

# The other scripts build without the analyzers, and what they have built would count as up to date.
dotnet build -c Release --nologo --no-incremental
