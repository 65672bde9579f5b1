"""The layout, and the examples in docstrings."""

import ast
import doctest
import importlib
import re
import tomllib
from pathlib import Path

ROOT = Path(__file__).parent.parent
MAY_IMPORT = {
    "kernels": set(),
    "instances": {"kernels"},
    "strategies": {"kernels"},
    "offline": {"kernels", "instances"},
    "online": {"kernels", "instances", "strategies", "offline"},
    "studies": {"kernels", "instances", "strategies", "offline", "online"},
    "cli": {"kernels", "instances", "strategies", "offline", "online", "studies"},
}
SOURCES = [path.relative_to(ROOT) for top in MAY_IMPORT for path in (ROOT / top).rglob("*.py")]


def test_every_folder_is_packaged():
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text())
    folders = {".".join(("anticipo", *path.parent.parts)) for path in SOURCES}
    assert set(settings["tool"]["setuptools"]["packages"]) == folders
    assert all((ROOT / top / "py.typed").exists() for top in MAY_IMPORT)


def test_imports_point_one_way_and_never_to_a_peer():
    for path in SOURCES:
        for node in ast.walk(ast.parse((ROOT / path).read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.level == len(path.parts):
                assert node.module.split(".")[0] in MAY_IMPORT[path.parts[0]], path
            elif isinstance(node, ast.Import | ast.ImportFrom):
                assert not re.search(r"pyvrp|ortools|vroom|anticipo", ast.unparse(node)), path
                if "scipy" in ast.unparse(node):  # for streets alone, and only once they are used
                    assert path.parent.name == "streets" and node.col_offset > 0, path


def test_docstring_examples_give_what_they_show():
    names = [".".join(("anticipo", *path.with_suffix("").parts)) for path in SOURCES]
    results = [doctest.testmod(importlib.import_module(n.removesuffix(".__init__"))) for n in names]
    assert sum(result.failed for result in results) == 0
    assert sum(result.attempted for result in results) > 10


def test_the_api_page_lists_exactly_the_public_names():
    page = (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
    sections = dict(re.findall(r"## `([\w.]+)`\n(.*?)(?=\n## |\Z)", page, re.S))
    for path in (path for path in SOURCES if path.name == "__init__.py"):
        package = ".".join(("anticipo", *path.parent.parts))
        first_cells = " ".join(re.findall(r"^\| (.*?) \|", sections.get(package, ""), re.M))
        listed = re.findall(r"`(\w+)`", first_cells)
        assert sorted(listed) == sorted(importlib.import_module(package).__all__), package
