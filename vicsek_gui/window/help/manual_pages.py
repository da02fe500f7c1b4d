"""The manual's Markdown pages, as HTML that Qt can show. It needs no network."""

import re
from pathlib import Path

from markdown_it import MarkdownIt

PACKAGE = Path(__file__).resolve().parents[2]
ROOT = (PACKAGE / "manual").resolve() if (PACKAGE / "manual").is_dir() else PACKAGE.parent
"""It holds README.md, docs and assets: a wheel and the standalone app carry a copy of a checkout's."""
FIRST_PAGE = ROOT / "README.md"


def contents() -> dict[str, Path]:
    """The pages by title, in the order of the README's table."""
    rows = re.findall(r"^\| \[(.+?)\]\((docs/.+?\.md)\)", FIRST_PAGE.read_text("utf-8"), re.MULTILINE)
    return {"Overview": FIRST_PAGE} | {title: ROOT / name for title, name in rows}


def link_target(page: Path, link: str) -> Path:
    """The file or folder that a relative link names; the page itself for an empty one."""
    target = (page.parent / link).resolve() if link else page
    inside = ROOT / PACKAGE.name
    return PACKAGE / target.relative_to(inside) if target.is_relative_to(inside) else target


def page_html(page: Path) -> str:
    """Its headings have the anchors that GitHub gives them."""
    parser = MarkdownIt("commonmark").enable("table")
    tokens = parser.parse(page.read_text("utf-8"))
    for index, token in enumerate(tokens):
        if token.type == "heading_open":
            heading = tokens[index + 1].content.lower()
            token.attrSet("id", re.sub(r"[^\w -]", "", heading).replace(" ", "-"))
    html: str = parser.renderer.render(tokens, parser.options, {})
    # Qt ignores an id on a heading, and would draw a code block's last line break as an empty line.
    html = re.sub(r'<(h\d) id="([^"]*)">', r'<\1><a name="\2"></a>', html)
    return html.replace("\n</code></pre>", "</code></pre>")
