"""A lesson's Markdown as harmless rich text: emphasis and lists, but no links, images or HTML."""

from collections.abc import Callable
from functools import cache, lru_cache


@lru_cache(maxsize=256)
def rich_text(markdown: str) -> str:
    return _renderer()(markdown)


@cache
def _renderer() -> Callable[[str], str]:
    from markdown_it import MarkdownIt  # Most starts open no lesson.

    return MarkdownIt("zero").enable(["emphasis", "list", "backticks", "escape", "newline"]).render
