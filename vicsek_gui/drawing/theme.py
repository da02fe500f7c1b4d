"""The colours of the window, the canvas and the charts."""

from dataclasses import dataclass, replace


@dataclass(frozen=True)
class Theme:
    """Hex colours. `text`, `muted`, `accent` and `warning` have a contrast of 4.5 on each background."""

    name: str
    canvas: str
    """Behind the birds and the curves."""
    window: str
    panel: str
    """Fields, buttons and cards, which lie on `window`."""
    line: str
    text: str
    muted: str
    accent: str
    warning: str
    curves: tuple[str, ...]

    def high_contrast(self) -> "Theme":
        """The same theme for a washed-out projector."""
        return replace(self, **_HIGH_CONTRAST[self.name])  # type: ignore[arg-type]


THEMES = {
    "dark": Theme(
        name="dark",
        canvas="#0b0e14",
        window="#151922",
        panel="#1f2531",
        line="#353d4e",
        text="#e7ebf3",
        muted="#9aa4b8",
        accent="#5cb8ff",
        warning="#ff7a6e",
        curves=("#5cb8ff", "#ffb454", "#4fd6a5", "#f58fc6", "#b79cff", "#e6dc6a", "#ff7a6e", "#aab4c8"),
    ),
    "light": Theme(
        name="light",
        canvas="#fdfdfb",
        window="#f0f2f5",
        panel="#ffffff",
        line="#c9ced8",
        text="#1a202c",
        muted="#586274",
        accent="#0b66c3",
        warning="#c22f25",
        curves=("#0b66c3", "#c25e00", "#00825c", "#b83d8b", "#6f4bd1", "#857600", "#c22f25", "#586274"),
    ),
}

_HIGH_CONTRAST = {
    "dark": {
        "canvas": "#000000",
        "window": "#0c0e13",
        "line": "#78829a",
        "text": "#ffffff",
        "muted": "#d5dbe8",
    },
    "light": {
        "canvas": "#ffffff",
        "window": "#f4f5f7",
        "line": "#737c8c",
        "text": "#000000",
        "muted": "#272d38",
    },
}
