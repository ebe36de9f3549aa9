#!/usr/bin/env bash
# Installs the judges that tests/meaning/code.rs lacks. Those that Debian has come from there, and the
# others from conda-forge, into the cache folder in which judges/toolchain.sh looks for them.
set -euo pipefail
source "$(dirname "$0")/../../editors/tools.sh"
cache=${XDG_CACHE_HOME:-$HOME/.cache}/treelens-judges

# toolchain NAME ARGUMENT...: makes $cache/NAME/prefix from the packages that the arguments name.
toolchain() {
  local installer
  if ! installer=$(type -P micromamba || type -P mamba || type -P conda); then
    echo "$1 is needed; install micromamba, mamba or conda, which will fetch it" >&2
    return 2
  fi
  cached "$1" "$installer" create --quiet --yes --prefix "$cache/$1/prefix" \
    --override-channels --channel conda-forge "${@:2}"
}

need_program ruby ruby
need_program php php-cli
php -r 'exit(!stream_resolve_include_path("Doctrine/Common/Annotations/autoload.php") ? 1 : 0);' ||
  need_program doctrine-annotations php-doctrine-annotations
need_program luac5.4 lua5.4
need_program elixir elixir
need_program javac default-jdk-headless

# Without their dependencies, which are a second JDK and tools that no judge runs. Later packages of
# Scala lack the compiler, and fetch it when first run.
toolchain parsers-1 --no-deps kotlin=2.3.20 scala3=3.4.2 dart-sdk=3.12.1 dotnet-sdk=10.0.401 dotnet-runtime=10
toolchain zig-0.15.2 zig=0.15.2
