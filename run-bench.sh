#!/usr/bin/env bash
# Builds flydiag if its sources changed, then runs it in the caller's directory.
set -euo pipefail

root=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
output=$root/src/FlyDiag.Cli/bin/Release/net10.0
stamp=$output/.built

if ! command -v dotnet >/dev/null; then
  echo "run-bench.sh: 'dotnet' is not on PATH; install the .NET 10 SDK" >&2
  exit 2
fi

sources() {
  find "$root/src" "$root"/Directory.* \( -name bin -o -name obj \) -prune -o -type f "$@" -print | sort
}

# The stamp lists the sources, so that a file which was removed or renamed counts as a change.
is_stale() {
  [[ ! -f $stamp || ! -f $output/flydiag.dll || -n $(sources -newer "$stamp") || $(sources) != "$(<"$stamp")" ]]
}

# No MSBuild node stays behind. The compiler's server does, idle, since it halves the next build.
compile() (
  cd "$root"
  export DOTNET_TieredPGO=0 DOTNET_EnableWriteXorExecute=0
  dotnet build src/FlyDiag.Cli -c Release --nologo -v quiet -nodeReuse:false -p:RunAnalyzers=false "$@"
)

only_code_changed() {
  [[ -f $stamp && -z $(sources -newer "$stamp" ! -name '*.cs') ]]
}

build() {
  mkdir -p "$output"
  # Dated before the build, so that a file saved meanwhile is built next time.
  sources >"$stamp.next"
  # A restore takes as long as a small build. If the packages are gone after all, the second try brings them.
  if ! { only_code_changed && compile --no-restore -maxCpuCount:1 >/dev/null; } && ! compile >&2; then
    echo "run-bench.sh: the build failed" >&2
    exit 2
  fi
  mv "$stamp.next" "$stamp"
}

if is_stale; then
  echo "Building flydiag..." >&2
  mkdir -p "$root/src/FlyDiag.Cli/obj"
  (
    if command -v flock >/dev/null; then flock 9; fi
    if is_stale; then build 9>&-; fi
  ) 9>"$root/src/FlyDiag.Cli/obj/build.lock"
fi

if [[ ${1-} == micro ]]; then
  set -- micro --suite "$root/bench/FlyDiag.Benchmarks/FlyDiag.Benchmarks.csproj" "${@:2}"
fi
# A comparison of the working tree takes this build, and makes none of its own.
FLYDIAG_BUILT_FROM=$root exec dotnet "$output/flydiag.dll" "$@"
