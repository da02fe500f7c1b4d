"""A lesson's Markdown as harmless rich text: emphasis and lists, but no links, images or HTML."""

from markdown_it import MarkdownIt

_MARKDOWN = MarkdownIt("zero").enable(["emphasis", "list", "backticks", "escape", "newline"])


def rich_text(markdown: str) -> str:
    return str(_MARKDOWN.render(markdown))
