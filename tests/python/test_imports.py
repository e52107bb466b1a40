"""Imports run one way."""

import ast
from graphlib import TopologicalSorter

import yaml

from helpers.running import ROOT
from proxdet import __version__

SOURCE = ROOT / "udfs"
MODULES = {
    ".".join(path.relative_to(SOURCE).with_suffix("").parts).removesuffix(".__init__"): path
    for path in SOURCE.rglob("*.py")
}


def imports(module):
    nodes = ast.walk(ast.parse(MODULES[module].read_bytes()))
    named = (
        (node.module, f"{node.module}.{each.name}")
        for node in nodes
        if isinstance(node, ast.ImportFrom)
        for each in node.names
    )
    return {whole if whole in MODULES else package for package, whole in named} & MODULES.keys()


def test_no_modules_import_each_other():
    graph = {module: imports(module) for module in MODULES}
    assert len(list(TopologicalSorter(graph).static_order())) == len(MODULES) > 100


def test_the_model_knows_no_reader_and_no_output():
    taken = {name for module in MODULES if module.startswith("proxdet.model") for name in imports(module)}
    assert taken and not [name for name in taken if name.startswith(("proxdet.reading", "proxdet.outputs"))]


def test_the_version_is_one():
    versions = {
        str(yaml.safe_load((ROOT / name).read_bytes())["version"]) for name in ("dbt_project.yml", "CITATION.cff")
    }
    assert versions == {__version__}
