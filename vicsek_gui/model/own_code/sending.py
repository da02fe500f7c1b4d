"""Pickle users' code itself and not its name, since a worker has neither the notebook nor the file."""

import io
import marshal
import sys
import threading
from collections.abc import Iterable
from types import CodeType
from typing import Any

import cloudpickle

_REGISTRY = threading.RLock()


class _Pickler(cloudpickle.Pickler):
    def reducer_override(self, value: Any) -> Any:
        """cloudpickle would drop the file's name, by which a fault is traced to the user's line."""
        if isinstance(value, CodeType):
            return marshal.loads, (marshal.dumps(value),)
        return super().reducer_override(value)


def pickled(value: Any, modules: Iterable[str]) -> bytes:
    """With all that it uses of these modules."""
    with _REGISTRY, io.BytesIO() as file:
        known = cloudpickle.list_registry_pickle_by_value()
        ours = {sys.modules[name] for name in modules if name in sys.modules and name not in known}
        try:
            for module in ours:
                cloudpickle.register_pickle_by_value(module)
            _Pickler(file).dump(value)
        finally:
            for module in ours:
                cloudpickle.unregister_pickle_by_value(module)
        return file.getvalue()
