"""Judges formats by their own parsers and programs. Usage: formats.py FORMAT FILE..."""

import ast
import ctypes
import ctypes.util
import functools
import importlib.util
import re
import shutil
import sqlite3
import subprocess
import sys
import textwrap
from collections.abc import Callable
from pathlib import Path
from types import ModuleType
from typing import Any
from xml.etree import ElementTree

LACKS_TOOL = 69
# Those of the samples' elements that a browser shows as blocks, and those that show no text.
BLOCKS = {"body", "div", "h1", "li", "p", "td", "title", "ul"}
TEXTLESS = {"html", "head", "table", "tbody", "tr"}


def lacks(tool: str) -> None:
    print(f"{tool} is not installed; see tests/meaning/install-formats.sh", file=sys.stderr)
    sys.exit(LACKS_TOOL)


def library(name: str) -> ModuleType:
    if importlib.util.find_spec(name.split(".")[0]) is None:
        lacks(name)
    return importlib.import_module(name)


def output(path: Path, program: str, *arguments: str) -> bytes:
    """What a program prints for a file, which always has the same name for it."""
    if shutil.which(program) is None:
        lacks(program)
    shutil.copy(path, path.parent / "sample")
    return subprocess.run([program, *arguments], cwd=path.parent, capture_output=True, check=True).stdout


def flowed(text: str | None) -> str:
    return re.sub(r"[ \t\n]+", " ", text or "")


def front_matter(path: Path) -> tuple[object, str]:
    """The settings that a site's generator reads, and the rest of the page."""
    text = path.read_text("utf-8")
    found = re.match(r"(?s)--- *\n(.*?\n)--- *\n", text)
    return (library("yaml").safe_load(found[1]), text[found.end():]) if found else (None, text)


def markdown(path: Path) -> object:
    settings, text = front_matter(path)
    parser = library("markdown_it").MarkdownIt("commonmark").enable("table")
    page = parser.use(library("mdit_py_plugins.tasklists").tasklists_plugin).render(text)
    parts = re.split(r"(?s)(<pre.*?</pre>|<code.*?</code>|<[^>]*>)", page)
    return settings, [part if index % 2 else flowed(part) for index, part in enumerate(parts)]


def rst(path: Path) -> object:
    nodes = library("docutils.nodes")

    def read(node: Any, is_exact: bool) -> object:
        if isinstance(node, nodes.Text):
            text = node.astext()
            if isinstance(node.parent, nodes.literal):
                return text.replace("\n", " ")
            return text if is_exact else flowed(text)
        if isinstance(node, nodes.system_message):
            return node["level"]
        is_exact |= isinstance(node, nodes.FixedTextElement)
        attributes = {key: value for key, value in node.attlist() if key not in ("source", "name")}
        return node.tagname, attributes, [read(child, is_exact) for child in node.children]

    settings = {"report_level": 5, "syntax_highlight": "none"}
    return read(library("docutils.core").publish_doctree(path.read_text("utf-8"), settings_overrides=settings), False)


def texts_of(element: Any) -> list[str]:
    return [element.text or "", *(child.tail or "" for child in element)]


def html(path: Path) -> object:
    def read(element: Any, is_exact: bool) -> object:
        texts = texts_of(element)
        if element.tag == "py-script":
            return ast.dump(ast.parse(textwrap.dedent(texts[0])))
        is_exact |= element.tag in ("pre", "textarea") or not isinstance(element.tag, str)
        if not is_exact:
            texts = [flowed(text).strip() if element.tag in TEXTLESS else flowed(text) for text in texts]
            if element.tag in BLOCKS:
                texts[0] = texts[0].lstrip()
                texts[-1] = texts[-1].rstrip()
        name = element.tag if isinstance(element.tag, str) else "comment"
        return name, element.attrib, texts, [read(child, is_exact) for child in element]

    settings, text = front_matter(path)
    return settings, read(library("html5lib").parse(text, namespaceHTMLElements=False), False)


def xml(path: Path) -> object:
    def read(element: Any, is_exact: bool) -> object:
        texts = texts_of(element)
        is_exact |= "preserve" in element.attrib.values() or len(element) == 0 or "".join(texts).strip() != ""
        texts = texts if is_exact else [flowed(text) for text in texts]
        return element.tag, element.attrib, texts, [read(child, is_exact) for child in element]

    return read(ElementTree.parse(path).getroot(), False)


def sql(path: Path) -> object:
    database = sqlite3.connect(":memory:")
    database.executescript(path.read_text("utf-8"))
    return database.execute("pragma table_info(t)").fetchall(), database.execute("select * from t").fetchall()


class PostgresResult(ctypes.Structure):
    _fields_ = [("tree", ctypes.c_char_p), ("messages", ctypes.c_char_p), ("error", ctypes.c_void_p)]


@functools.cache
def postgres_parser() -> Callable[[bytes], PostgresResult]:
    """The server's own parser, as a library."""
    name = ctypes.util.find_library("pg_query")
    if name is None:
        lacks("libpg_query")
    parse = ctypes.CDLL(name).pg_query_parse
    parse.restype = PostgresResult
    return parse


def postgres(path: Path) -> object:
    result = postgres_parser()(path.read_bytes())
    if result.error:
        raise ValueError(path)
    return re.sub(rb',?"(location|stmt_location|stmt_len)":-?\d+', b"", result.tree)


def jupyter(path: Path) -> object:
    nbformat = library("nbformat")
    notebook = nbformat.read(path, as_version=4)
    nbformat.validate(notebook)
    return notebook


READERS: dict[str, Callable[[Path], object]] = {
    "cmake": lambda path: output(path, "cmake", "-P", "sample"),
    "html": html,
    "jupyter": jupyter,
    "make": lambda path: output(path, "make", "--dry-run", "--no-print-directory", "-f", "sample"),
    "markdown": markdown,
    "nix": lambda path: output(path, "nix-instantiate", "--store", "dummy://", "--parse", "sample"),
    "postgres": postgres,
    "proto": lambda path: output(path, "protoc", "-o/dev/stdout", "sample"),
    "rst": rst,
    "sql": sql,
    "sqlite_shell": lambda path: output(path, "sqlite3", "-bail", ":memory:", ".read sample"),
    "xml": xml,
}

for name in sys.argv[2:]:
    try:
        print(ascii(READERS[sys.argv[1]](Path(name))))
    except Exception:  # Each parser has errors of its own.
        print("invalid")
