"""Title cards, captions, questions and answers, over a scrim that keeps them legible on any flock."""

import html
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QImage, QPainter

from vicsek_gui.drawing.colours import faded
from vicsek_gui.drawing.film.typesetting import Paragraph, layout_of, paint_paragraph
from vicsek_gui.drawing.theme import Theme
from vicsek_gui.scenarios.rich_text import rich_text

_MARGIN = 56
_SCRIM_FEATHER = 150
_UPRIGHT_FOOT = 0.16
"""The share of an upright frame's height that a phone covers with its own buttons."""


@dataclass(frozen=True)
class Text:
    kind: Literal["card", "caption", "question", "answer"]
    body: str
    """Markdown in a question or an answer; else plain. A card's is its subtitle."""
    heading: str = ""
    opacity: float = 1.0
    progress: float = 0.0
    """The share of its time that has passed. It turns the parts of a text too long to show at once."""


def paint_texts(
    painter: QPainter, page: QRectF, texts: Sequence[Text], theme: Theme, scrim: float, low: bool = False
) -> None:
    """The last text is lowest, and the others stack above it. `scrim` is the opacity behind them.

    In an upright frame they stand clear of the bottom edge, unless `low`.
    """
    foot = _UPRIGHT_FOOT * page.height() if is_upright(page) and not low else 0.8 * _MARGIN
    bottom = page.bottom() - foot
    rows: list[tuple[Text, Paragraph, float]] = []
    for text in reversed([text for text in texts if text.kind != "card"]):
        for paragraph in reversed(_paragraphs(text, page, theme)):
            bottom -= layout_of(paragraph).height
            rows.append((text, paragraph, bottom))
            bottom -= 4
        bottom -= 14
    painter.save()
    if rows:
        painter.setOpacity(scrim * max(text.opacity for text, _, _ in rows))
        below = 0.8 * _SCRIM_FEATHER - foot if foot > _MARGIN else _SCRIM_FEATHER
        _paint_scrim(painter, page.adjusted(0, bottom - 0.7 * _SCRIM_FEATHER, 0, below), theme.canvas)
    for card in (text for text in texts if text.kind == "card"):
        painter.setOpacity(card.opacity)
        painter.fillRect(page, faded(theme.canvas, 0.82 * scrim))
        _paint_card(painter, QRectF(0, 0, page.width(), bottom if rows else page.height()), card, theme)
    for text, paragraph, top in rows:
        painter.setOpacity(text.opacity)
        _paint_centred(painter, page, top, paragraph, text.progress)
        if text.kind != "caption":
            _paint_rule(painter, page, top, paragraph, _accent(text, theme))
    painter.restore()


def is_upright(page: QRectF) -> bool:
    return page.height() > 1.3 * page.width()


def _plain(text: str) -> str:
    return html.escape(text).replace("\n", "<br>")


def _accent(text: Text, theme: Theme) -> str:
    return theme.curves[text.kind == "answer"]


def _paragraphs(text: Text, page: QRectF, theme: Theme) -> list[Paragraph]:
    width = min(page.width() - 2 * _MARGIN, 1040)
    size, height = (38, 0.2 * page.height()) if is_upright(page) else (34, 0.21 * page.height())
    if text.kind == "caption":
        return [Paragraph(_plain(text.body), size, theme.text, min(width, 940), height, 0.8 * size)]
    body = Paragraph(rich_text(text.body), 0.86 * size, theme.text, width, 1.3 * height, 0.72 * size, False)
    heading = Paragraph(
        _plain(text.heading), 0.66 * size, _accent(text, theme), width, 2 * size, 16, False, True
    )
    return [heading, body] if text.heading else [body]


def _paint_card(painter: QPainter, area: QRectF, card: Text, theme: Theme) -> None:
    width, size = min(area.width() - 2 * _MARGIN, 1080), 92 if area.width() > 1000 else 84
    heading = f'<div style="line-height: 88%">{_plain(card.heading)}</div>'
    title = Paragraph(heading, size, theme.text, width, 0.45 * area.height(), 28, bold=True)
    subtitle = Paragraph(_plain(card.body), 34, theme.text, min(width, 860), 0.24 * area.height(), 26)
    title_height, gap = layout_of(title).height, 52
    top = 0.47 * (area.height() - title_height - (gap + layout_of(subtitle).height if card.body else 0))
    _paint_centred(painter, area, top, title, card.progress)
    if card.body:
        painter.fillRect(QRectF(area.center().x() - 36, top + title_height + 20, 72, 3), QColor(theme.accent))
        _paint_centred(painter, area, top + title_height + gap, subtitle, card.progress)


def _paint_centred(
    painter: QPainter, page: QRectF, top: float, paragraph: Paragraph, progress: float
) -> None:
    layout = layout_of(paragraph)
    part = min(int(progress * len(layout.parts)), len(layout.parts) - 1)
    paint_paragraph(painter, page.center().x() - layout.width / 2, top, paragraph, part)


def _paint_rule(painter: QPainter, page: QRectF, top: float, paragraph: Paragraph, colour: str) -> None:
    """An upright bar on the side where the lines begin."""
    layout = layout_of(paragraph)
    x = page.center().x() + (layout.width / 2 + 20) * (1 if layout.right_to_left else -1)
    painter.fillRect(QRectF(x - 2, top, 4, layout.height + 4), QColor(colour))


def _paint_scrim(painter: QPainter, area: QRectF, colour: str) -> None:
    to_device = painter.transform()
    pixels = to_device.mapRect(area).toAlignedRect()
    painter.resetTransform()
    feather = _SCRIM_FEATHER * to_device.m11()
    painter.drawImage(pixels.topLeft(), _scrim(pixels.width(), max(pixels.height(), 1), feather, colour))
    painter.setTransform(to_device)


@lru_cache(maxsize=3)
def _scrim(width: int, height: int, feather: float, colour: str) -> QImage:
    """A band that fades out over `feather` pixels at both edges. Qt blends this faster than a gradient."""
    image = QImage(width, height, QImage.Format.Format_ARGB32_Premultiplied)
    image.fill(0)
    shares = np.minimum(np.minimum(np.arange(height), np.arange(height)[::-1]) / feather, 1)
    with QPainter(image) as painter:
        for row, share in enumerate(shares.tolist()):
            painter.fillRect(0, row, width, 1, faded(colour, share * share * (3 - 2 * share)))
    return image
