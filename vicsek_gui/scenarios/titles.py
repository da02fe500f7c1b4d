"""A title must stay true, in the window, in a video and in a saved file."""

_MARK = " (changed)"
_ROOM = 200 - len(_MARK)
"""A file with a title of over 200 characters is refused."""


def marked_as_changed(title: str) -> str:
    return title and title.removesuffix(_MARK)[:_ROOM] + _MARK
