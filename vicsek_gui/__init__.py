"""A live, exact and reproducible simulator of the Vicsek flocking model."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from vicsek_gui.runtime.system_libraries import load_cpp_runtime
from vicsek_gui.version import __version__ as __version__

if TYPE_CHECKING:
    from vicsek_gui.experiments.sweeping import sweep
    from vicsek_gui.export.scripting import picture, record
    from vicsek_gui.model.parameters import Parameters
    from vicsek_gui.model.simulation import Simulation
    from vicsek_gui.model.user_rules.defining.errors import RuleError
    from vicsek_gui.model.user_rules.defining.rule import rule
    from vicsek_gui.scenarios.playback.loaded import load
    from vicsek_gui.window.application import show

__all__ = ["Parameters", "RuleError", "Simulation", "load", "picture", "record", "rule", "show", "sweep"]

# Loaded on first use, so that scripts need no Qt and `vicsek --help` answers at once.
_HOMES = {
    "Parameters": "model.parameters",
    "RuleError": "model.user_rules.defining.errors",
    "Simulation": "model.simulation",
    "load": "scenarios.playback.loaded",
    "picture": "export.scripting",
    "record": "export.scripting",
    "rule": "model.user_rules.defining.rule",
    "show": "window.application",
    "sweep": "experiments.sweeping",
}

load_cpp_runtime()


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
