#!/usr/bin/env bash
# Packs the library, the reporting package and the tool, with their symbols, into the given folder.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
packages=${1:-$root/artifacts/packages}

for project in "$root"/src/*/*.csproj; do
  dotnet pack "$project" --configuration Release --output "$packages" --nologo --verbosity quiet
done
ls "$packages"
