#!/usr/bin/env bash
# Installs the judges that `cargo test --test meaning` lacks. Programs come from Debian, and
# libraries go into a cache folder in which the tests look for them.
set -euo pipefail
source "$(dirname "$0")/../../editors/tools.sh"
tools=${XDG_CACHE_HOME:-$HOME/.cache}/treelens-judges
mkdir -p "$tools"

need_program gcc gcc
need_program g++ g++
need_program go golang-go
need_program javac default-jdk-headless
need_program node nodejs
need_program npm npm
need_program python3 python3

if [ ! -d "$tools/node_modules/typescript" ]; then
  (cd "$tools" && npm_here typescript@5.9.3)
fi
if ! PYTHONPATH=$tools/python python3 -c 'import yaml' 2>/dev/null; then
  python3 -m pip --version >/dev/null 2>&1 || need_program pip3 python3-pip
  python3 -m pip install --quiet --target "$tools/python" PyYAML==6.0.3
fi

"$(dirname "$0")/install-code.sh"
"$(dirname "$0")/install-formats.sh"
