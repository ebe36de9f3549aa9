# Runs the judge of a language whose tools an install script has put into the cache folder.
# shellcheck shell=bash
set -euo pipefail
tools=${XDG_CACHE_HOME:-$HOME/.cache}/treelens-judges
parsers=$tools/parsers-1/prefix
language=$1
shift

# located FOLDER NAME: prints the first file below the folder whose path ends so.
located() {
  find "$1" -path "*/$2" -print -quit 2>/dev/null | grep . && return
  echo "$2 is not installed" >&2
  exit 69
}

run_java() {
  java -XX:TieredStopAtLevel=1 -XX:+UseSerialGC --class-path "$@"
}

case $language in
csharp)
  dotnet=$(located "$parsers" dotnet/dotnet)
  compiler=$(located "$parsers" Roslyn/bincore/csc.dll)
  runtime=$(located "$parsers" 'Microsoft.NETCore.App/*/System.Private.CoreLib.dll')
  export DOTNET_SYSTEM_GLOBALIZATION_INVARIANT=1
  built=$(mktemp -d)
  trap 'rm -r "$built"' EXIT
  cp "${compiler%/*}"/Microsoft.CodeAnalysis{,.CSharp}.dll "$built"
  cp "${compiler%.dll}.runtimeconfig.json" "$built/Parser.runtimeconfig.json"
  libraries=("$built"/*.dll "${runtime%/*}"/System.{Private.CoreLib,Runtime,Console,Linq,Collections.Immutable}.dll)
  "$dotnet" "$compiler" -nologo -out:"$built/Parser.dll" "${libraries[@]/#/-reference:}" Parser.cs >&2
  "$dotnet" "$built/Parser.dll" "$@"
  ;;
dart)
  DART=$(located "$parsers" bin/dart)
  DART=$DART python3 printers.py dart "$@"
  ;;
dockerfile)
  parser=$(located "$tools/imagebuilder-1" imagebuilder/dockerfile/parser/parser.go)
  GO111MODULE=off GOPATH=${parser%/src/*} go run dockerfile.go -- "$@"
  ;;
kotlin)
  compiler=$(located "$parsers" kotlin-compiler.jar)
  run_java "$compiler" KotlinParser.java "$@"
  ;;
scala)
  compiler=$(located "$parsers" 'scala3-compiler_3*.jar')
  libraries=$(find "$parsers" -name 'scala-library*.jar' -o -name 'scala3-library*.jar' \
    -o -name 'scala3-interfaces*.jar' -o -name 'tasty-core*.jar' -o -name 'compiler-interface*.jar' |
    grep -v kotlin | tr '\n' :)
  run_java "$libraries$compiler" ScalaParser.java "$@"
  ;;
zig)
  zig=$(located "$tools/zig-0.15.2/prefix" bin/zig)
  "$zig" run --global-cache-dir "$tools/zig-0.15.2/built" parser.zig -- "$@"
  ;;
esac
