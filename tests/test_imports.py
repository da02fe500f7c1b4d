from graphlib import CycleError, TopologicalSorter

import grimp
import pytest


def test_no_file_is_in_an_import_cycle():
    """Imports inside functions, and those only for type checking, count too."""
    graph = grimp.build_graph("vicsek_gui", cache_dir=None)
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    assert "vicsek_gui.window.main_window" in imports["vicsek_gui.window.application"]
    try:
        TopologicalSorter(imports).prepare()
    except CycleError as error:
        pytest.fail("Each of these is imported by the next: " + ", ".join(error.args[1]))
