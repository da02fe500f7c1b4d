"""What the window remembers between starts. A damaged file, or a damaged entry, is ignored."""

import json
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from pathlib import Path

from vicsek_gui.storage.files import atomic_path, read_text
from vicsek_gui.storage.folders import data_folder

FORMAT = 1


@dataclass
class Settings:
    light: bool = False
    colour_blind: bool = False
    geometry: str = ""
    """The window's place and size, as Qt encodes them."""
    open_folds: list[str] = field(default_factory=list)
    experiments: bool = False
    recent: list[str] = field(default_factory=list)
    welcome_dismissed: bool = False

    @classmethod
    def load(cls) -> "Settings":
        settings = cls()
        with suppress(ValueError, OSError, AttributeError, RecursionError):
            saved = json.loads(read_text(_path(), 1_000_000))
            for name, default in asdict(settings).items():
                value = saved.get(name)
                if isinstance(value, list):
                    value = [item for item in value if isinstance(item, str)]
                if type(value) is type(default):
                    setattr(settings, name, value)
        return settings

    def save(self) -> None:
        with suppress(OSError):  # A read-only home only means that nothing is remembered.
            _path().parent.mkdir(parents=True, exist_ok=True)
            with atomic_path(_path(), overwrite=True) as temporary:
                temporary.write_text(json.dumps({"format": FORMAT} | asdict(self), indent=2) + "\n", "utf-8")


def _path() -> Path:
    return data_folder() / "settings.json"
