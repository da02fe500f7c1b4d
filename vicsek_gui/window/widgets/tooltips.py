"""Qt takes a tooltip for markup if it looks like markup, and has no switch against that."""

import html


def plain_tip(text: str) -> str:
    """A tooltip that shows just this text, whoever wrote it."""
    if "<" not in text and "&" not in text:
        return text
    return f'<span style="white-space: pre-wrap">{html.escape(text)}</span>'
