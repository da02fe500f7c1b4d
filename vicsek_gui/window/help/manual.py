"""The manual in a window of its own, with its contents beside the page."""

import re
from html import unescape
from pathlib import Path

from PySide6.QtCore import QSize, Qt, QUrl
from PySide6.QtGui import QDesktopServices, QFontDatabase, QImage, QKeySequence, QShortcut, QTextDocument
from PySide6.QtWidgets import QDialog, QLineEdit, QListWidget, QTextBrowser, QWidget

from vicsek_gui.drawing.theme import Theme
from vicsek_gui.window.help import manual_pages
from vicsek_gui.window.widgets.basic import column, named, push_button, row

_WIDEST_PICTURE = 680
_STYLE = """
a {{ color: {theme.accent}; text-decoration: none; }}
p, li {{ line-height: 120%; }}
h2, h3 {{ margin-top: 22px; }}
code, pre {{ font-family: "{fixed}"; font-size: 13px; }}
pre {{ background: {theme.panel}; white-space: pre-wrap; }}
table {{ border-collapse: collapse; margin-top: 6px; margin-bottom: 6px; }}
th, td {{ border: 1px solid {theme.line}; padding: 4px 8px; }}
th {{ background: {theme.panel}; text-align: left; }}
"""


def show_manual(parent: QWidget, theme: Theme) -> None:
    """Open the manual, or bring it to the front. OSError if its files are missing."""
    manual = parent.findChild(Manual) or Manual(parent, theme)
    manual.show()
    manual.raise_()
    manual.activateWindow()


class Manual(QDialog):
    def __init__(self, parent: QWidget, theme: Theme) -> None:
        pages = manual_pages.contents()
        super().__init__(parent, Qt.WindowType.Window)
        self.setWindowTitle("Manual")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._pages, self.page = list(pages.values()), manual_pages.FIRST_PAGE
        self._history: list[tuple[Path, int]] = []
        """The pages that were left, and how far each was scrolled."""
        self._contents = named(QListWidget(), "manual_contents", "Contents")
        self._contents.addItems(list(pages))
        self._contents.setSpacing(2)
        self.browser = named(QTextBrowser(openLinks=False), "manual_page", "The manual's page")
        self.browser.setStyleSheet("font-size: 15px; border: 0;")
        fixed = QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont).family()
        self.browser.document().setDefaultStyleSheet(_STYLE.format(theme=theme, fixed=fixed))
        self.browser.document().setDocumentMargin(18)
        self._back = push_button("manual_back", "Back")
        self._back.setAutoDefault(False)
        self._search = named(QLineEdit(placeholderText="Find"), "manual_find", "Find in the manual")
        side = QWidget()
        side.setLayout(column(row(self._back, self._search), self._contents))
        side.setFixedWidth(220)
        self.setLayout(row(side, self.browser, margin=8))
        self.resize((parent.window().size() * 0.9).boundedTo(QSize(1080, 900)))

        self._contents.currentRowChanged.connect(lambda index: self.go_to(self._pages[index]))
        self.browser.anchorClicked.connect(self.follow)
        self._back.clicked.connect(self._go_back)
        self._search.returnPressed.connect(self._find_next)
        QShortcut(QKeySequence.StandardKey.Back, self, self._go_back)
        QShortcut(QKeySequence.StandardKey.Find, self, self._search.setFocus)
        self._show(self.page)
        self.browser.setFocus()

    def follow(self, link: QUrl) -> None:
        target = manual_pages.link_target(self.page, link.path())
        if link.isRelative() and target.suffix == ".md":
            self.go_to(target)
            self.browser.scrollToAnchor(link.fragment())
        else:
            QDesktopServices.openUrl(QUrl.fromLocalFile(target) if link.isRelative() else link)

    def go_to(self, page: Path) -> None:
        self._history.append((self.page, self.browser.verticalScrollBar().value()))
        self._show(page)

    def _go_back(self) -> None:
        if self._history:
            page, scrolled = self._history.pop()
            self._show(page)
            self.browser.verticalScrollBar().setValue(scrolled)

    def _find_next(self) -> None:
        """On this page, and then on the following ones."""
        words = self._search.text().strip()
        if not words or self.browser.find(words):
            return
        after = self._pages.index(self.page) + 1 if self.page in self._pages else 0
        for page in self._pages[after:] + self._pages[:after]:
            if words.lower() in unescape(re.sub("<.*?>", "", manual_pages.page_html(page))).lower():
                self.go_to(page)
                self.browser.find(words)
                return
        self._search.selectAll()

    def _show(self, page: Path) -> None:
        self.page, document, ratio = page, self.browser.document(), self.devicePixelRatioF()
        html = manual_pages.page_html(page)
        for name in re.findall(r'<img src="([^"]*)"', html):
            image = QImage(str(manual_pages.link_target(page, name)))
            if not image.isNull():
                width = round(min(image.width(), _WIDEST_PICTURE) * ratio)
                image = image.scaledToWidth(width, Qt.TransformationMode.SmoothTransformation)
                image.setDevicePixelRatio(ratio)
                document.addResource(QTextDocument.ResourceType.ImageResource, QUrl(name), image)
        # A line's height would be added to a picture's in proportion.
        self.browser.setHtml(html.replace("<p><img", '<p style="line-height: 100%"><img'))
        self._back.setEnabled(bool(self._history))
        self._contents.blockSignals(True)
        self._contents.setCurrentRow(self._pages.index(page) if page in self._pages else -1)
        self._contents.blockSignals(False)
