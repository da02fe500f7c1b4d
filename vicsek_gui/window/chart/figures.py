"""Values in figures, above a plot."""


def tinted(markup: str, colour: str) -> str:
    return f"<span style='color: {colour}'>{markup}</span>"
