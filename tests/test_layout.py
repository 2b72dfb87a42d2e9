"""The package's own order: few modules on top, and no import cycle."""

import ast
import graphlib
from pathlib import Path

import pifa_fast as pf

PACKAGE = Path(pf.__file__).parent
FILES = {
    ".".join(path.relative_to(PACKAGE).with_suffix("").parts): path
    for path in PACKAGE.rglob("*.py*")
    if path.suffix in (".py", ".pyi")
}


def imports_of(name):
    """Also those inside functions, and those that only type hints need."""
    for node in ast.walk(ast.parse(FILES[name].read_text("utf-8"))):
        if isinstance(node, ast.ImportFrom) and node.level:
            base = name.split(".")[: -node.level] + ([node.module] if node.module else [])
            for alias in node.names:
                nearest = [*base, alias.name], [*base, alias.name, "__init__"], base
                found = [".".join(parts) for parts in (*nearest, [*base, "__init__"])]
                yield next(each for each in found if each in FILES)


def test_no_import_goes_round_in_a_cycle():
    graph = {name: set(imports_of(name)) for name in FILES}
    order = list(graphlib.TopologicalSorter(graph).static_order())
    assert order.index("source") < order.index("pattern") < order.index("model")


def test_the_top_holds_few_files_and_no_loose_private_one():
    top = [name for name in FILES if "." not in name]
    assert len([*top, "py.typed"]) <= 24
    assert {name for name in top if name.startswith("_")} == {"__init__", "__main__", "_core"}


def test_the_helpers_need_nothing_else_of_the_package():
    needed = {each for name in FILES if name.startswith("_helpers.") for each in imports_of(name)}
    assert {each.split(".")[0] for each in needed} == {"_helpers"}
