#!/usr/bin/env bash
# Formatting, shell scripts, and the .NET analyzers and code style rules, with warnings as errors.
# To mend the layout: dotnet csharpier format .
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
source tests/runtime.sh

git ls-files -z '*.sh' .ci/run | xargs -0 shellcheck
dotnet tool restore
dotnet csharpier check .
dotnet format --verify-no-changes

# The other scripts build without the analyzers, and what they have built would count as up to date.
dotnet build -c Release --nologo --no-incremental
