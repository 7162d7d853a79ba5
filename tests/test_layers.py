"""Data moves one way through the package, so that each layer can be read knowing only those before it."""

import ast
from pathlib import Path

import simlab

LAYERS = (
    *("errors", "text", "lazy", "case", "files", "program", "rules", "market", "studies", "lessons"),
    *("api", "printing", "__init__", "ui", "cli", "__main__"),
)
HOMES = {"dash": "simlab.ui", "flask": "simlab.ui", "pulp": "simlab.program.solver", "highspy": "simlab.program.solver"}


def imports():
    package = Path(simlab.__file__).parent
    for path in package.rglob("*.py"):
        module = ".".join(path.relative_to(package.parent).with_suffix("").parts)
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import | ast.ImportFrom):
                prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
                yield from ((module, prefix + alias.name) for alias in node.names)


def layer(name):
    part = f"{name}.".split(".")[1]
    return LAYERS.index(part if part and part not in (*simlab.__all__, "__version__") else "__init__")


def test_nothing_imports_from_a_later_layer():
    assert not [
        (module, name) for module, name in imports() if name.startswith("simlab") and layer(name) > layer(module)
    ]


def test_dash_and_the_solver_each_stay_in_their_place():
    for module, name in imports():
        assert module.startswith(HOMES.get(name.split(".")[0].split("_")[0], "")), (module, name)


def test_the_verifier_shares_no_code_with_the_rules():
    assert not [name for module, name in imports() if ".verify." in module and name.startswith("simlab.rules")]
