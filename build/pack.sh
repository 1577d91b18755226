#!/usr/bin/env bash
# Packs the libraries and the tool, with their symbols, into the given folder. The tool is compiled ahead of time for the
# runtimes in RUNTIMES (such as "linux-x64 win-x64 osx-arm64"; by default this machine's), and is portable on all others.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
packages=${1:-$root/artifacts/packages}

for project in "$root"/src/*/*.csproj; do
  dotnet pack "$project" --configuration Release --output "$packages" --nologo --verbosity quiet \
    -p:ToolRuntimes="${RUNTIMES:-current}"
done
ls "$packages"
