import re

from PySide6.QtCore import QUrl
from PySide6.QtGui import QTextDocument

from tests.window.driving import click, notice, press
from vicsek_gui.window.help import manual_pages
from vicsek_gui.window.help.manual import Manual


def test_the_welcome_leads_to_the_first_lesson(window):
    click(window, "welcome_lesson")
    assert window.lessons.lesson.title == "The one rule" and window.welcome.isHidden()


def test_the_welcome_returns_until_it_is_dismissed(open_window):
    first = open_window()
    press(first, "F11")
    assert first.welcome.isHidden()
    first.close()
    click(open_window(), "welcome_close")
    assert open_window().welcome.isHidden()


def test_every_link_and_picture_of_the_manual_works(paused):
    paused.commands["manual"].trigger()
    manual, pages = paused.findChild(Manual), manual_pages.contents().values()
    assert set(pages) == {manual_pages.FIRST_PAGE, *manual_pages.ROOT.glob("docs/*.md")}
    html = {page: manual_pages.page_html(page) for page in pages}
    pictures = []
    for page in pages:
        for path, anchor in re.findall(r'href="([^"#:]*)#?([^":]*)"', html[page]):
            target = manual_pages.link_target(page, path)
            assert target.exists() and (not anchor or f'name="{anchor}"' in html[target]), (
                page,
                path,
                anchor,
            )
        for name in re.findall(r'<img src="([^"]*)"', html[page]):
            manual.go_to(page)
            pictures.append(manual.browser.document().resource(QTextDocument.ImageResource, QUrl(name)))
    assert len(pictures) > 3 and all(picture.width() > 300 for picture in pictures)
    manual.go_to(manual_pages.FIRST_PAGE)
    manual.follow(QUrl("docs/model.md#wakes"))
    assert manual.page.name == "model.md" and manual.browser.verticalScrollBar().value() > 500


def test_a_missing_manual_is_reported(paused, monkeypatch, tmp_path):
    monkeypatch.setattr(manual_pages, "FIRST_PAGE", tmp_path / "README.md")
    press(paused, "F1")
    assert "manual cannot be opened" in notice(paused)
