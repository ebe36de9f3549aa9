"""Judges by the assembly that a C or C++ compiler writes. Usage: compiler.py COMPILER FLAG FILE..."""

import hashlib
import shutil
import subprocess
import sys
from pathlib import Path

LACKS_TOOL = 69

compiler, flag, *paths = sys.argv[1:]
if not shutil.which(compiler):
    print(f"{compiler} is not installed", file=sys.stderr)
    sys.exit(LACKS_TOOL)

command = [compiler, flag, "-pedantic-errors", "-S", *paths]
subprocess.run(command, cwd=Path(paths[0]).parent, capture_output=True, check=False)
for output in (Path(path).with_suffix(".s") for path in paths):
    if output.exists():
        # A `nop` only marks a line for the debugger.
        code = [line for line in output.read_bytes().splitlines() if b".file" not in line and line != b"\tnop"]
        print(hashlib.sha256(b"\n".join(code)).hexdigest())
    else:
        print("invalid")
