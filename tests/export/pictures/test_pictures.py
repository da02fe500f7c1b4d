from xml.etree import ElementTree

import numpy as np
import pytest
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgRenderer

from tests.drawing.pixels import centre_of, colourful, flock, rgb
from vicsek_gui.drawing.flock import birds
from vicsek_gui.drawing.scene import Scene
from vicsek_gui.drawing.sheet import Sheet
from vicsek_gui.export.pictures.single import save_picture

pytestmark = pytest.mark.usefixtures("qapp")


@pytest.fixture
def sheet():
    birds = flock([[2, 1], [3, 4], [12, 2]], [0, 2, 4], box=20, box_height=10)
    return Sheet((Scene().with_snapshot(birds),), title="<a> & \x01")


def test_png_and_svg_show_the_same_birds(sheet, tmp_path):
    for name in ("a.png", "a.svg"):
        save_picture(sheet, tmp_path / name)
    png = QImage(tmp_path / "a.png")
    svg = QImage(png.size(), QImage.Format.Format_RGB32)
    with QPainter(svg) as painter:
        QSvgRenderer(str(tmp_path / "a.svg")).render(painter)
    assert (png.width(), png.height()) == (2160, 1080)
    masks = [colourful(rgb(image)) for image in (png, svg)]
    assert centre_of(masks[0][:, 1080:]) == pytest.approx([216, 864], abs=8)
    assert (masks[0] ^ masks[1]).sum() < 0.15 * masks[0].sum()
    drawn = ElementTree.parse(tmp_path / "a.svg").iterfind(".//{*}g/*")
    tags = [element.tag.rpartition("}")[2] for element in drawn]
    assert "image" not in tags
    assert sum(map(tags.count, ("polygon", "polyline", "path"))) == 3  # By the version of Qt.


def test_a_pdf_is_vector_unless_the_flock_is_too_large(sheet, tmp_path, monkeypatch):
    save_picture(sheet, tmp_path / "a.pdf")
    monkeypatch.setattr(birds, "MAX_POLYGONS", 2)
    save_picture(sheet, tmp_path / "b.pdf")
    few, many = ((tmp_path / name).read_bytes() for name in ("a.pdf", "b.pdf"))
    assert few.startswith(b"%PDF") and b"/Subtype /Image" not in few and b"/Subtype /Image" in many
    page = few.partition(b"/MediaBox [")[2].partition(b"]")[0]
    assert np.array(page.split(), float).tolist() == [0, 0, 540, 270]


def test_a_failed_picture_leaves_the_old_one(sheet, tmp_path, monkeypatch):
    path = tmp_path / "a.png"
    path.write_text("old")
    with pytest.raises(FileExistsError):
        save_picture(sheet, path)
    with pytest.raises(ValueError, match=r"\.png, \.svg or \.pdf"):
        save_picture(sheet, tmp_path / "a.bmp")
    monkeypatch.setattr(Sheet, "image", lambda *_: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        save_picture(sheet, path, overwrite=True)
    assert list(tmp_path.iterdir()) == [path] and path.read_text() == "old"
