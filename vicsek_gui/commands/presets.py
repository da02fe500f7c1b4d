"""`vicsek presets`."""

from collections.abc import Mapping
from typing import Any


def presets() -> None:
    """List the presets, lessons and experiments that come with the program."""
    from vicsek_gui.experiments.shipped import experiments
    from vicsek_gui.scenarios.files.documents import LESSONS, PRESETS
    from vicsek_gui.scenarios.shipped import catalogue as shipped

    lists: dict[str, tuple[Mapping[str, Any], dict[str, list[str]]]] = {
        "Presets (vicsek open, run, record or sweep NAME)": (shipped.presets(), shipped.groups(PRESETS)),
        "Lessons (vicsek open NAME)": (shipped.lessons(), shipped.groups(LESSONS)),
        "Experiments (vicsek sweep NAME)": (experiments(), {"": list(experiments())}),
    }
    width = max(len(name) for entries, _ in lists.values() for name in entries)
    lines = []
    for title, (entries, groups) in lists.items():
        lines += ["", title]
        for heading, names in groups.items():
            lines += [f"  {heading}"] if heading else []
            lines += [f"    {name:<{width}}  {entries[name].title}" for name in names]
    print("\n".join(lines[1:]))
