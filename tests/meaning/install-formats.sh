#!/usr/bin/env bash
# Installs the judges of the formats, as `install.sh` does those of the programming languages.
set -euo pipefail
source "$(dirname "$0")/../../editors/tools.sh"
tools=${XDG_CACHE_HOME:-$HOME/.cache}/treelens-judges
mkdir -p "$tools"

need_program cmake cmake
need_program go golang-go
need_program make make
need_program nix-instantiate nix-bin
need_program node nodejs
need_program npm npm
need_program protoc protobuf-compiler
need_program python3 python3
need_program sqlite3 sqlite3
python3 -c 'import ctypes.util; exit(not ctypes.util.find_library("pg_query"))' || need_program libpg_query libpg-query-dev

# The source of a parser for Dockerfiles and of what it imports. Installing them would bring 270 packages.
unpack_imagebuilder() {
  [ "$(id -u)" != 0 ] || apt-get update -qq
  apt-get download -qq golang-golang-x-sys-dev \
    golang-github-{openshift-imagebuilder,docker-docker,docker-go-units,moby-sys,pkg-errors}-dev \
    golang-github-opencontainers-{go-digest,image-spec}-dev
  for package in *.deb; do
    dpkg --extract "$package" .
  done
}
cache=$tools cached imagebuilder-1 unpack_imagebuilder

if [ ! -d "$tools/node_modules/svelte" ]; then
  (cd "$tools" && npm_here @cdktf/hcl2json@0.21.0 @vue/compiler-dom@3.5.22 sass@1.93.2 svelte@5.39.6)
fi
if [ ! -d "$tools/python/nbformat" ]; then
  python3 -m pip --version >/dev/null 2>&1 || need_program pip3 python3-pip
  python3 -m pip install --quiet --upgrade --target "$tools/python" docutils==0.22.2 html5lib==1.1 \
    markdown-it-py==4.0.0 mdit-py-plugins==0.5.0 nbformat==5.10.4 PyYAML==6.0.3
fi
