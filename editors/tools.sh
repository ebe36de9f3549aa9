# Finds or installs the tools that test the editor plugins. Other scripts source this file.
# shellcheck shell=bash

cache=${XDG_CACHE_HOME:-$HOME/.cache}/treelens-editors

# need_treelens: makes $TREELENS the absolute path of the binary under test.
need_treelens() {
  local editors
  editors=$(dirname "${BASH_SOURCE[0]}")
  TREELENS=${TREELENS:-$editors/../target/release/treelens}
  if [ ! -x "$TREELENS" ]; then
    echo "no binary at $TREELENS; run 'cargo build --release', or set TREELENS" >&2
    return 2
  fi
  TREELENS=$(realpath "$TREELENS")
  export TREELENS
}

# need_program PROGRAM PACKAGE: installs the Debian package if the program is not on PATH.
need_program() {
  command -v "$1" >/dev/null && return
  if [ "$(id -u)" != 0 ] || ! command -v apt-get >/dev/null; then
    echo "$1 is needed; install the package $2" >&2
    return 2
  fi
  apt-get update -qq
  DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$2" >/dev/null
}

# cached NAME COMMAND...: runs the command in the empty folder $cache/NAME, unless it has
# succeeded there before.
cached() {
  local folder=$cache/$1
  [ -e "$folder/.done" ] && return
  echo "installing $1 into $cache" >&2
  rm -rf "$folder"
  mkdir -p "$folder"
  (cd "$folder" && "${@:2}")
  touch "$folder/.done"
}

npm_here() {
  npm install --prefix . --ignore-scripts --no-audit --no-fund --loglevel=error "$@"
}

# from_conda_forge PACKAGE VERSION: installs a program of which Debian has too old a version, and
# sets $prefix to its folder.
from_conda_forge() {
  local installer name=conda-$1-$2
  prefix=$cache/$name/prefix
  if ! installer=$(type -P micromamba || type -P mamba || type -P conda); then
    echo "$1 $2 is needed; install micromamba, mamba or conda, which will fetch it" >&2
    return 2
  fi
  cached "$name" "$installer" create --quiet --yes --prefix "$prefix" \
    --override-channels --channel conda-forge "$1=$2"
}

need_nvim() {
  command -v nvim >/dev/null && nvim --clean --headless "+if has('nvim-0.11') | q | else | cq | endif" && return
  from_conda_forge nvim 0.11.4
  PATH=$prefix/bin:$PATH
}

# Sets $next_nvim.
need_next_nvim() {
  from_conda_forge nvim 0.12.2
  next_nvim=$prefix/bin/nvim
}

need_jj() {
  command -v jj >/dev/null && return
  from_conda_forge jujutsu 0.40.0
  PATH=$PATH:$prefix/bin
}

need_stylua() {
  cached stylua-2.5.2 npm_here @johnnymorganz/stylua-bin@2.5.2
  PATH=$cache/stylua-2.5.2/node_modules/.bin:$PATH
}

# Unoptimised, because building it takes far longer than running it.
need_emmylua() {
  cached emmylua-0.25.1 env CARGO_PROFILE_DEV_DEBUG=false \
    cargo install --quiet --locked --debug --root . emmylua_check@0.25.1
  PATH=$cache/emmylua-0.25.1/bin:$PATH
}

# code-server runs on Node 24 alone, and its native modules are built against these headers.
need_node() {
  from_conda_forge nodejs 24.16.0
  node_home=$prefix
  PATH=$node_home/bin:$PATH
}

install_code_server() {
  npm_here code-server@4.139.1 &&
    cd node_modules/code-server/lib/vscode &&
    npm_here --omit=dev &&
    JOBS=2 CPATH=$node_home/include npm_config_nodedir=$node_home \
      npm rebuild @vscode/spdlog @vscode/native-watchdog
}

# code-server is VS Code's own workbench and extension host, served to a browser that tests can drive.
need_vscode() {
  need_program chromium chromium
  CHROMIUM=$(command -v chromium)
  export CHROMIUM
  need_node
  command -v code-server >/dev/null && return
  need_program g++ g++
  need_program make make
  cached code-server-4.139.1 install_code_server
  PATH=$cache/code-server-4.139.1/node_modules/.bin:$PATH
}
