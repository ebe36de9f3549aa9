"""Makes the release archive beside a wheel, from the program in it, and prints its path.

It runs that program for its completions and man pages, so this machine must be able to run it.
"""

import argparse
import json
import shutil
import subprocess
import tempfile
import zipfile
from pathlib import Path

PROJECT = Path(__file__).resolve().parent.parent
# Each under the name that its shell looks for.
COMPLETIONS = {
    "bash": "treelens.bash",
    "elvish": "treelens.elv",
    "fish": "treelens.fish",
    "powershell": "_treelens.ps1",
    "zsh": "_treelens",
}
LICENCE_FILES = ("LICENSE", "LICENCE", "COPYING", "COPYRIGHT", "NOTICE")


def output(*command: str | Path) -> bytes:
    return subprocess.run(command, cwd=PROJECT, check=True, stdout=subprocess.PIPE).stdout


def extract_program(wheel: Path, folder: Path) -> Path:
    with zipfile.ZipFile(wheel) as files:
        (member,) = (name for name in files.namelist() if ".data/scripts/" in name)
        program = folder / Path(member).name
        program.write_bytes(files.read(member))
    program.chmod(0o755)
    return program


def libraries(target: str) -> list[dict]:
    """The packages that the program depends on, without those for its tests and build scripts."""
    flags = ["--locked", "--format-version=1", f"--filter-platform={target}"]
    metadata = json.loads(output("cargo", "metadata", *flags))
    nodes = {node["id"]: node for node in metadata["resolve"]["nodes"]}
    reached, pending = set(), [metadata["resolve"]["root"]]
    while pending:
        for edge in nodes[pending.pop()]["deps"]:
            if edge["pkg"] not in reached and any(it["kind"] is None for it in edge["dep_kinds"]):
                reached.add(edge["pkg"])
                pending.append(edge["pkg"])
    return [package for package in metadata["packages"] if package["id"] in reached]


def notice(package: dict) -> str:
    """A library's licence, which must travel with the program."""
    head = f"{package['name']} {package['version']}: {package['license']}"
    credit = [*package["authors"], package["repository"] or ""]
    files = sorted(Path(package["manifest_path"]).parent.iterdir())
    texts = [
        file.read_text("utf-8", "replace")
        for file in files
        if file.is_file() and file.name.upper().startswith(LICENCE_FILES)
    ]
    return "\n".join([head, "=" * len(head), *credit, "", *texts])


def make_archive(wheel: Path, target: str) -> str:
    name = f"treelens-{wheel.name.split('-')[1]}-{target}"
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch, name)
        (folder / "completions").mkdir(parents=True)
        program = extract_program(wheel, folder)
        for shell, file in COMPLETIONS.items():
            (folder / "completions" / file).write_bytes(output(program, "completions", shell))
        output(program, "man", folder / "man")
        for file in ["README.md", "CONTRIBUTING.md", "LICENSE"]:
            shutil.copy(PROJECT / file, folder)
        shutil.copytree(PROJECT / "docs", folder / "docs")
        notices = "\n\n".join(map(notice, libraries(target)))
        (folder / "NOTICES.txt").write_text(notices, "utf-8")
        kind = "zip" if "windows" in target else "gztar"
        return shutil.make_archive(str(wheel.parent / name), kind, scratch, name)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("wheel", type=Path)
    parser.add_argument("--target", help="the wheel's Rust target, by default this machine's")
    arguments = parser.parse_args()
    host = output("rustc", "--print", "host-tuple").decode().strip()
    print(make_archive(arguments.wheel.resolve(), arguments.target or host))
