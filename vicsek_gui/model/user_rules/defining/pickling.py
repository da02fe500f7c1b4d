"""Pickle users' code itself and not its name, since a worker has neither the notebook nor the file."""

import io
import marshal
import pickle
import sys
import threading
from collections.abc import Iterable
from types import CodeType
from typing import Any

import cloudpickle

_REGISTRY = threading.RLock()
_PYTHON = f"{sys.implementation.name} {sys.version_info.major}.{sys.version_info.minor}"


class _Pickler(cloudpickle.Pickler):
    def reducer_override(self, value: Any) -> Any:
        """Keep a code object's file name, which cloudpickle drops and error messages need."""
        if isinstance(value, CodeType):
            return marshal.loads, (marshal.dumps(value),)
        return super().reducer_override(value)


def unpickled(python: str, content: bytes) -> Any:
    """The inverse of `pickled`. Another Python's bytecode could crash this one, so it is refused unread."""
    if python != _PYTHON:
        raise ValueError(
            f"A rule that was compiled by {python} cannot run on a worker that has {_PYTHON}. "
            "Use the same version of Python everywhere."
        )
    try:
        return pickle.loads(content)
    except Exception as error:
        raise ValueError(
            f"A rule uses what cannot be sent to a worker ({type(error).__name__}: {error!s:.200}). "
            "A helper under @lru_cache or @cache is sent by its name alone, so take that off. "
            "A package must be installed on every worker."
        ) from None


def pickled(value: Any, modules: Iterable[str]) -> tuple[str, bytes]:
    """Python's version, and the pickle of `value` with the code of these modules included by value."""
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
        return _PYTHON, file.getvalue()
