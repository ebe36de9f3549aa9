"""Judges by what a language's own tools print of the program that they have read. None runs it."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

LACKS_TOOL = 69


def printed(*command: str) -> bytes | None:
    if not shutil.which(command[0]):
        print(f"{command[0]} is not installed", file=sys.stderr)
        sys.exit(LACKS_TOOL)
    done = subprocess.run(command, capture_output=True, stdin=subprocess.DEVNULL, check=False)
    return done.stdout if done.returncode == 0 and not done.stderr else None


def bash(paths: list[str]) -> list[bytes | None]:
    def read(path: str) -> bytes | None:
        # In a function, a semicolon and a line break are printed alike.
        file = Path(path)
        if printed("bash", "-O", "extglob", "-n", path) is None:
            return None
        file.write_bytes(b"whole() {\n%s\n\n}\n" % file.read_bytes())
        return printed("bash", "--pretty-print", "-O", "extglob", path)

    return [read(path) for path in paths]


def lua(paths: list[str]) -> list[bytes | None]:
    """The instructions and constants, without lines and addresses."""
    place = re.compile(rb"\t\[\d+\]\t|<[^>\n]*:\d+,\d+>|0x[0-9a-f]{8,}")
    listings = (printed("luac5.4", "-p", "-l", "-l", path) for path in paths)
    return [listing and place.sub(b" ", listing) for listing in listings]


def dart(paths: list[str]) -> list[bytes | None]:
    """The formatter lays out the parser's tree anew, and keeps only empty lines and quotes."""
    command = [os.environ["DART"], "format", "--page-width=9999", "--language-version=latest"]
    complaints = subprocess.run(command + paths, capture_output=True, check=False).stderr

    def read(path: str) -> bytes | None:
        if path.encode() in complaints or f"/{Path(path).name}:".encode() in complaints:
            return None
        parts = re.split(rb"('''.*?'''|\"(?:\\.|[^\"\\\n])*\"|'(?:\\.|[^'\\\n])*')", Path(path).read_bytes(), flags=re.S)
        parts[::2] = [re.sub(rb"\s+|,(?=\s*[]})])", b"", code) for code in parts[::2]]
        parts[1::2] = [b'"%s"' % string[1:-1] for string in parts[1::2]]
        return b"".join(parts)

    return [read(path) for path in paths]


if __name__ == "__main__":
    judge = {"bash": bash, "dart": dart, "lua": lua}[sys.argv[1]]
    for reading in judge(sys.argv[2:]):
        print("invalid" if reading is None else reading)
