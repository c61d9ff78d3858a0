"""What import-linter's contracts do not hold: the order of the modules within a folder."""

from graphlib import TopologicalSorter

import grimp


def test_no_modules_import_each_other_in_a_circle():
    """Imports for types and inside functions count too. A failure names the modules of one circle."""
    graph = grimp.build_graph("shepard_gui", cache_dir=None)
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    order = list(TopologicalSorter(imports).static_order())
    assert order.index("shepard_gui.model.points") < order.index("shepard_gui.model.grid")
