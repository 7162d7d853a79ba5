"""pyproject.toml holds the layers, for import-linter. This holds the modules within them free of circles."""

from graphlib import TopologicalSorter

import grimp


def test_no_module_imports_itself_however_indirectly():
    graph = grimp.build_graph("simlab", cache_dir=None)
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    assert len(list(TopologicalSorter(imports).static_order())) == len(imports)
