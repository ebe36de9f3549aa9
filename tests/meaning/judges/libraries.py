"""Judges Python, JSON, TOML and YAML by Python's libraries. Usage: libraries.py LANGUAGE FILE..."""

import ast
import importlib
import inspect
import json
import sys
import warnings
from pathlib import Path

LACKS_TOOL = 69


def library(name):
    try:
        return importlib.import_module(name)
    except ImportError:
        print(f"Python has no module {name}", file=sys.stderr)
        sys.exit(LACKS_TOOL)


def python(text):
    tree = ast.parse(text)
    for node in ast.walk(tree):
        if isinstance(node, ast.Expr) and isinstance(getattr(node.value, "value", None), str):
            node.value.value = inspect.cleandoc(node.value.value)
        # `(a or b) or c` is `a or b or c`.
        while isinstance(node, ast.BoolOp) and type(getattr(node.values[0], "op", None)) is type(node.op):
            node.values[:1] = node.values[0].values
    return ast.dump(tree)


READERS = {
    "python": python,
    "json": json.loads,
    "json_lines": lambda text: [json.loads(line) for line in text.splitlines() if line.strip()],
    "toml": lambda text: library("tomllib").loads(text),
    "yaml": lambda text: list(library("yaml").safe_load_all(text)),
}

warnings.simplefilter("ignore")
for path in sys.argv[2:]:
    source = Path(path).read_text("utf-8")
    try:
        print(ascii(READERS[sys.argv[1]](source)))
    except Exception:  # Each library has errors of its own.
        print("invalid")
