#!/usr/bin/env bash
# Uses the project from outside the checkout, as its users will: the packages on the oldest and the newest ML.NET, the tool,
# and a git clone (of the last commit) as a project reference.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

# A version of its own keeps NuGet from using a cached package of an earlier build.
version=0.0.0-check$(date +%s)
cache=$(dotnet nuget locals global-packages --list | sed 's/^global-packages: //')
trap 'rm -rf "$work" "$cache"/unilasso.ml*/"$version"' EXIT
PackageVersion=$version "$root/build/pack.sh" "$work/packages"
for id in UniLasso.ML UniLasso.ML.Reporting UniLasso.ML.Genomics; do
  test -s "packages/$id.$version.snupkg"
  grep -qa 'README\.md' "packages/$id.$version.nupkg"
  grep -qa "Microsoft\.ML\.UniLasso${id#UniLasso.ML}\.xml" "packages/$id.$version.nupkg"
done

consume() {
  local folder=$1
  shift
  cp -r "$root/build/consumer" "$folder"
  dotnet build "$folder" --nologo --verbosity quiet --output "$folder/out" "$@"
  dotnet "$folder/out/Consumer.dll" "$root/data/diabetes.csv"
}

for mlnet in 5.0.1 6.0.0; do
  consume "on-$mlnet" -p:MLNet=$mlnet -p:UniLasso="$version" -p:RestoreAdditionalProjectSources="$work/packages"
done

git clone --quiet "file://$root" clone
consume from-clone -p:MLNet=6.0.0 -p:Clone="$work/clone"

use_tool() {
  "$@" fit cars.csv --label price --out model.zip --report fit.html > /dev/null
  "$@" predict model.zip cars.csv --out scored.csv
  test "$(wc -l < scored.csv)" -eq "$(wc -l < cars.csv)"
  "$@" inspect model.zip > inspected.txt
  grep -q 'make' inspected.txt
  rm model.zip scored.csv
}

cp "$root/data/cars.csv" .
dotnet tool install UniLasso.ML.Cli --version "$version" --tool-path tool --source "$work/packages"
use_tool tool/unilasso

# What a machine gets for which the tool was not precompiled.
unzip -q "packages/UniLasso.ML.Cli.any.$version.nupkg" -d portable
use_tool dotnet portable/tools/*/any/Microsoft.ML.UniLasso.Cli.dll
echo "The packages, the clone and the tool work outside the checkout."
