#!/usr/bin/env bash
# Installs the judges of the formats, as `install.sh` does those of the programming languages.
set -euo pipefail
source "$(dirname "$0")/../../editors/tools.sh"
tools=${XDG_CACHE_HOME:-$HOME/.cache}/treelens-judges
mkdir -p "$tools"

need_program cmake cmake
need_program make make
need_program nix-instantiate nix-bin
need_program node nodejs
need_program npm npm
need_program protoc protobuf-compiler
need_program python3 python3

if [ ! -d "$tools/node_modules/svelte" ]; then
  (cd "$tools" && npm_here @cdktf/hcl2json@0.21.0 @vue/compiler-dom@3.5.22 sass@1.93.2 svelte@5.39.6)
fi
if [ ! -d "$tools/python/markdown_it" ]; then
  python3 -m pip --version >/dev/null 2>&1 || need_program pip3 python3-pip
  python3 -m pip install --quiet --target "$tools/python" docutils==0.22.2 html5lib==1.1 markdown-it-py==4.0.0
fi
