#!/usr/bin/env bash
# Formatting and shell scripts. The .NET analyzers and the code style rules run in every build, with warnings as errors.
# To mend the layout: dotnet csharpier format .
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

git ls-files -z '*.sh' .ci/run | xargs -0 shellcheck
dotnet tool restore
dotnet csharpier check .
dotnet format --verify-no-changes
